"""The library's heat map: one measure against two sliders, over the scenarios that are already solved."""

from collections.abc import Sequence
from typing import NamedTuple

from ldes_dash.cards.card import Card, DisplayOptions, number
from ldes_dash.cards.plot import Axis, categories, figure
from ldes_dash.cards.units import Units
from ldes_dash.charts.measures import Measure
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import plain

COLOUR_SCALE = [[0, "#f3f8fc"], [1, "#5ba4d4"]]
CELL_TEXT_COLOUR = "#10202e"  # the colour of the cells' text, in both the light and the dark theme


class Cell(NamedTuple):
    """One solved scenario: its two slider values, the measure's value, its link, and whether its result has notes."""

    x: float
    y: float
    value: float | None
    link: str
    has_notes: bool


def _slider_axis(name: str) -> Axis:
    setting = Scenario.settings()[name]
    return categories(f"{setting.label} ({getattr(setting, 'unit', '') or '×'})")


def _text(cell: Cell | None, measure: Measure, display: DisplayOptions, units: Units) -> str:
    if cell is None:
        return ""
    text = measure.text(cell.value, display, units)
    return f"{text}*" if cell.has_notes else text


def heat_map(
    cells: Sequence[Cell], across: str, down: str, measure: Measure, display: DisplayOptions, units: Units
) -> Card:
    """Chart one measure against two sliders. A scenario that is not solved is left blank, never interpolated.

    Parameters
    ----------
    cells
        The solved scenarios.
    across, down
        The names of the settings on the x axis and the y axis.
    measure
        The measure whose values the cells hold.
    look
        The display options, which give the currency.
    units
        The units in which to show a capacity.

    Returns
    -------
    Card
        The heat map, in which each cell links to its scenario.
    """
    found = {(cell.x, cell.y): cell for cell in cells if cell.value is not None}
    if not found:
        return Card(
            "Nothing is stored for these settings", "Move the other two sliders to marked values, or solve a sweep."
        )
    xs = sorted({x for x, _ in found})
    ys = sorted({y for _, y in found})
    z = [[measure.shown(found[x, y].value, display, units) if (x, y) in found else None for x in xs] for y in ys]
    trace = {
        "type": "heatmap",
        "x": list(map(plain, xs)),
        "y": list(map(plain, ys)),
        "z": z,
        "colorscale": COLOUR_SCALE,
        "xgap": 3,
        "ygap": 3,
        "text": [[_text(found.get((x, y)), measure, display, units) for x in xs] for y in ys],
        "texttemplate": "%{text}",
        "customdata": [[found[x, y].link if (x, y) in found else "" for x in xs] for y in ys],
        "textfont": {"size": 16, "color": CELL_TEXT_COLOUR},
        "hovertemplate": "Open this scenario<extra></extra>",
        "hoverongaps": False,
        "showscale": False,
    }
    values = [value for row in z for value in row if value is not None]
    low = number(min(values), measure.digits_in(units))
    high = number(max(values), measure.digits_in(units))
    span = low if low == high else f"from {low} to {high}"
    title = f"{measure.label}: {span} ({measure.unit_in(display, units)})"
    chart = figure([trace], _slider_axis(across), _slider_axis(down), margin={"l": 58, "r": 14, "t": 6, "b": 48})
    rows = [{across: cell.x, down: cell.y, measure.column: cell.value} for cell in found.values()]
    caption = "All other settings are as they stand. Click a cell to open its scenario, and see its 90% intervals."
    if any(cell.has_notes for cell in found.values()):
        caption += " * marks one with a note to read before quoting it."
    return Card(title, caption, chart, rows=rows)
