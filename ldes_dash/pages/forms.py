"""Small forms inside cards. `assets/controls.js` writes what they submit into the URL."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from ldes_dash.pages.view import View
from ldes_model.inputs.technologies import plain_name

CHECKED_HOURS = (1, 2, 4, 8, 12, 24, 48, 100, 200, 500)


def check_form(view: View) -> Component:
    scenario = view.request.scenario
    points = {
        f"{s.name}:{hours}": f"{plain_name(s.name)}, {hours} h" for s in scenario.stores for hours in CHECKED_HOURS
    }
    points |= {g.name: plain_name(g.name) for g in scenario.generators if g.name != scenario.reference}
    chosen = view.options.check or f"{scenario.long_store}:48"
    options = [
        html.Option(points.get(point, point), value=point) for point in sorted(points, key=lambda p: p != chosen)
    ]
    marked: dict[str, Any] = {"data-sets-url": "true"}
    choice = html.Label(["Credit ", html.Select(options, name="check")])
    return html.Form([choice, html.Button("Check this credit", type="submit")], className="inline-form", **marked)


FORMS = {"check": check_form}
