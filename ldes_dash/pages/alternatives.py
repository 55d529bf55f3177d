"""The alternatives that a page offers when its scenario is not stored and cannot be solved here."""

from dataclasses import replace
from math import log
from typing import NamedTuple

from ldes_dash.cards.labels import settings_line
from ldes_dash.cards.markup import render
from ldes_dash.pages.tabs import Tab
from ldes_dash.pages.view import View
from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.persistence.request import Request
from ldes_model.errors import InputError
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.scenario import SLIDERS, Scenario
from ldes_model.inputs.synthetic import SYNTHETIC
from ldes_model.inputs.weather import chosen_years

MAX_OTHER_DATA = 3


class Alternative(NamedTuple):
    label: str
    detail: str
    link: str


def _distance(one: Scenario, other: Scenario) -> tuple[int, float]:
    """Return how many settings besides the sliders differ, and then how far apart the sliders are, by ratio."""
    differing = [name for name, value in one if name not in SLIDERS and value != getattr(other, name)]
    return len(differing), sum(abs(log(getattr(one, name) / getattr(other, name))) for name in SLIDERS)


def _nearest(view: View) -> Request | None:
    wanted = view.request
    stored = [
        replace(wanted, scenario=request.scenario)
        for request in ScenarioCollection(view.service.workspace).origins()
        if request.data.fingerprint == wanted.data.fingerprint
    ]
    stored.sort(key=lambda request: _distance(request.scenario, wanted.scenario))
    return next((request for request in stored if view.record(request)), None)


def _on_other_data(view: View, data: DataInfo) -> Request | None:
    """Return the same settings on other weather data, if they can be shown. If it lacks the years, use all it has."""
    scenario = view.request.scenario
    try:
        chosen_years(data.years, scenario.years)
    except InputError:
        scenario = scenario.model_copy(update={"years": ""})
    if data.fingerprint == view.request.data.fingerprint or not set(scenario.series) <= set(data.series):
        return None
    request = Request(data, scenario)
    return request if view.service.can_solve(request) or view.record(request) else None


def _alternatives(tab: Tab, view: View) -> list[Alternative]:
    def link(path: str, request: Request) -> str:
        return f"{path}?{View(view.service, request, view.options).query}"

    alternatives = []
    if view.missing([]) and (nearest := _nearest(view)):
        settings = settings_line(view.result(nearest), view.display)
        alternatives.append(Alternative("Open the nearest stored scenario", settings, link(tab.path, nearest)))
    if synthetic := _on_other_data(view, SYNTHETIC):
        detail = "Your settings, on generated years that resemble Great Britain's."
        alternatives.append(Alternative("Use the synthetic weather", detail, link(tab.path, synthetic)))
    others = filter(None, (_on_other_data(view, data) for data in view.service.workspace.datasets.stored()))
    for request in list(others)[:MAX_OTHER_DATA]:
        alternatives.append(
            Alternative(f"Use {request.data.name}", "Your settings, on data that is here.", link(tab.path, request))
        )
    if not view.service.read_only:
        detail = "Fetch 35 years for a European country, or add your own files."
        alternatives.append(Alternative("Get real weather", detail, link("/data", view.request)))
    return alternatives


def render_alternatives(tab: Tab, view: View) -> str:
    """Render the alternatives, or return "" if there are none."""
    alternatives = _alternatives(tab, view)
    return render("alternatives", alternatives=alternatives) if alternatives else ""
