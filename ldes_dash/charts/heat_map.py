"""One measure over two sliders, for every stored scenario."""

from collections.abc import Sequence
from typing import NamedTuple

from ldes_dash.cards.card import Card, Look, number
from ldes_dash.cards.plot import Axis, categories, figure
from ldes_dash.cards.units import Units
from ldes_dash.charts.measures import Measure
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import plain

HEAT = [[0, "#f3f8fc"], [1, "#5ba4d4"]]
ON_HEAT = "#10202e"  # in either theme


class Cell(NamedTuple):
    x: float
    y: float
    value: float | None
    link: str
    has_notes: bool


def _slider_axis(name: str) -> Axis:
    setting = Scenario.settings()[name]
    return categories(f"{setting.label} ({getattr(setting, 'unit', '') or '×'})")


def _text(cell: Cell | None, measure: Measure, look: Look, units: Units) -> str:
    if cell is None:
        return ""
    text = measure.text(cell.value, look, units)
    return f"{text}*" if cell.has_notes else text


def heat_map(cells: Sequence[Cell], across: str, down: str, measure: Measure, look: Look, units: Units) -> Card:
    """Only what is stored is drawn: a gap stays a gap."""
    found = {(cell.x, cell.y): cell for cell in cells if cell.value is not None}
    if not found:
        return Card(
            "Nothing is stored for these settings", "Move the other two sliders to marked values, or solve a sweep."
        )
    xs = sorted({x for x, _ in found})
    ys = sorted({y for _, y in found})
    z = [[measure.shown(found[x, y].value, look, units) if (x, y) in found else None for x in xs] for y in ys]
    trace = {
        "type": "heatmap",
        "x": list(map(plain, xs)),
        "y": list(map(plain, ys)),
        "z": z,
        "colorscale": HEAT,
        "xgap": 3,
        "ygap": 3,
        "text": [[_text(found.get((x, y)), measure, look, units) for x in xs] for y in ys],
        "texttemplate": "%{text}",
        "customdata": [[found[x, y].link if (x, y) in found else "" for x in xs] for y in ys],
        "textfont": {"size": 16, "color": ON_HEAT},
        "hovertemplate": "Open this scenario<extra></extra>",
        "hoverongaps": False,
        "showscale": False,
    }
    values = [value for row in z for value in row if value is not None]
    low = number(min(values), measure.digits_in(units))
    high = number(max(values), measure.digits_in(units))
    title = f"{measure.label}: from {low} to {high} ({measure.unit_in(look, units)})"
    chart = figure([trace], _slider_axis(across), _slider_axis(down), margin={"l": 58, "r": 14, "t": 6, "b": 48})
    rows = [{across: cell.x, down: cell.y, f"{measure.label} ({measure.unit})": cell.value} for cell in found.values()]
    caption = "All other settings are as they stand. Click a cell to open its scenario, and see its ranges."
    if any(cell.has_notes for cell in found.values()):
        caption += " * marks one with a note to read before quoting it."
    return Card(title, caption, chart, rows=rows)
