"""The chart of the main results against any one input, which the user chooses."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ldes_dash.cards.card import Card, DisplayOptions, Table
from ldes_dash.cards.labels import DESIGNS, selected_storage_name, setting_text
from ldes_dash.cards.plot import Panel, as_text, axis, categories, line, panels
from ldes_dash.cards.units import units_of
from ldes_dash.charts.measures import MEASURES, Measure
from ldes_dash.charts.varied_input import is_risk_input, path_label
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.setting_paths import setting_at, value_at
from ldes_model.inputs.settings import Number, Setting
from ldes_model.results.notes import NoteCode, texts_with
from ldes_model.results.result import Result, all_settings
from ldes_model.results.risk import INVESTING_RUNS
from ldes_model.wording import listed

PLOTTED_MEASURES = ("ldes_mw", "total_cost", "capacity_price", "loss_alone")


class Point(NamedTuple):
    """One solved value of the varied input: the value, its label, and the results at it."""

    value: Any
    text: str
    figures: dict[str, float | None]  # by measure; all None where the investment equilibrium did not converge


def _duration(result: Result) -> float | None:
    """Return the selected storage's duration in hours with a capacity market, or None if it is not built."""
    return result["runs"]["e_cm"]["duration_hours"].get(result["long_store"] or "")


def _measures(result: Result) -> dict[str, Measure]:
    """Return the measures in the card's table, with the selected storage's name in their labels."""
    units = units_of(result)
    per_sum = 1e6 * units.size
    measures = {
        "ldes_mw": MEASURES["ldes_mw"],
        "ldes_hours": Measure("LDES duration, capacity market", "hours", 0, _duration),
        "total_cost": Measure(
            "Total cost, capacity market",
            f"${units.sums_short} a year",
            2,
            lambda r: r["runs"]["e_cm"]["total_cost"] / per_sum,
        ),
        **MEASURES,
    }
    return {
        key: each._replace(label=each.label.replace("LDES", selected_storage_name(result)))
        for key, each in measures.items()
    }


def _with_risk_runs(result: Result) -> Result | None:
    """Return the result with any risk-averse or contract runs in place of the risk-neutral ones.

    Return None if one of those equilibria did not converge.
    """
    if "risk" not in result:
        return result
    runs = result["risk"].get("runs_with_contract", result["risk"]["runs"])
    if len(runs) < len(INVESTING_RUNS):
        return None
    return {**result, "runs": {**result["runs"], **runs}}


def _in_page_currency(setting: Setting, value: Any, display: DisplayOptions) -> tuple[Setting, Any]:
    """Return the setting and its value converted to the page's currency, or unchanged if it is not money."""
    if not isinstance(setting, Number) or "$" not in setting.unit or display.symbol == "$":
        return setting, value
    return replace(setting, unit=setting.unit.replace("$", display.symbol)), float(f"{display.amount(value):.4g}")


def _points(results: Sequence[Result], setting: Setting, display: DisplayOptions) -> list[Point]:
    points = []
    for result in results[1:]:
        value = value_at(all_settings(result), display.varied)
        built = _with_risk_runs(result)
        figures = {key: each.read(built) if built else None for key, each in _measures(results[0]).items()}
        points.append(Point(value, setting_text(*_in_page_currency(setting, value, display)), figures))
    if all(isinstance(point.value, int | float) for point in points):
        points.sort(key=lambda point: point.value)
    return points


def _finding(result: Result, points: Sequence[Point], subject: str) -> str:
    """Return the title, which says where the selected storage starts to be built, or else how much is built."""
    units = units_of(result)
    known = [point for point in points if point.figures["total_cost"] is not None]
    if len(known) < 2:
        return f"{subject}: there are not two results to compare"
    storage = selected_storage_name(result)
    powers = [point.figures["ldes_mw"] or 0.0 for point in known]
    is_built = [units.number(power, 1) != units.number(0, 1) for power in powers]
    if not any(is_built):
        return f"{subject}: the market builds no {storage} at any of these values"
    turns = [place for place in range(1, len(known)) if is_built[place] != is_built[place - 1]]
    if len(turns) == 1:
        before = known[turns[0] - 1]
        after = known[turns[0]]
        built, unbuilt = (before, after) if is_built[0] else (after, before)
        return f"{subject}: at {built.text} the market builds {storage}, and at {unbuilt.text} it builds none"
    first = f"at {known[0].text} the market builds {units.power_text(powers[0])} of {storage}"
    return f"{subject}: {first}, and at {known[-1].text} it builds {units.power_text(powers[-1])}"


def _setting(result: Result, display: DisplayOptions) -> tuple[Setting, str]:
    """Return the declaration and the label of the varied input."""
    scenario = Scenario(**all_settings(result))
    return setting_at(scenario, display.varied), path_label(scenario, display.varied)


def _rows(result: Result, points: Sequence[Point], path: str) -> list[dict[str, Any]]:
    """Return the download's rows, one for each value of the input, with total cost in $ a year."""
    per_sum = 1e6 * units_of(result).size
    rows = []
    for point in points:
        cost = point.figures["total_cost"]
        rows.append({path: point.value, **point.figures, "total_cost": None if cost is None else cost * per_sum})
    return rows


def _market_cautions(results: Sequence[Result], display: DisplayOptions) -> str:
    """Return sentences that name the values at which an imposed contract is declined, or the auction is at its ceiling."""
    setting, _ = _setting(results[0], display)
    cautions = {
        NoteCode.CONTRACT_DECLINED: "the contract is imposed where investors would decline it, unlike a real offer",
        NoteCode.AUCTION_AT_CEILING: "an auction clears at or near its price ceiling, so it is the demand curve that falls short",
    }
    text = ""
    for code, caution in cautions.items():
        values = [value_at(all_settings(each), display.varied) for each in results[1:] if texts_with(each, code)]
        if values:
            text += f" At {listed([setting_text(*_in_page_currency(setting, value, display)) for value in values])}, {caution}."
    return text


def _caption(results: Sequence[Result], points: Sequence[Point], path: str) -> str:
    caption = "Each point is a whole study, in which all else stays as it is set."
    if is_risk_input(path):
        caption += (
            " Investors are as risk-averse as the settings say, and hold the contract if it or its terms are varied."
        )
    field = path.rpartition(".")[2]
    idle = [text for each in results[1:] for text in texts_with(each, NoteCode.IDLE_SETTING) if f"({field}) " in text]
    if idle and all(point.figures == points[0].figures for point in points):
        caption += f" {idle[0]}"
    if any(point.figures["total_cost"] is None for point in points):
        caption += " A gap is where the equilibrium did not converge."
    noted = [each for each in results[1:] if set(each["notes"]) - set(results[0]["notes"])]
    if noted:
        caption += " Some have notes of their own, which the CSV holds."
    return caption


def against_the_input(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart storage capacity, total cost, capacity price and welfare loss against the varied input.

    `results` holds the page's own result, and then one for each value of the input that is solved so far.
    """
    result = results[0]
    setting, subject = _setting(result, display)
    points = _points(results, setting, display)
    if len(points) < 2:
        return Card(f"{subject}: the chart appears once two values are solved")
    units = units_of(result)
    is_numeric = all(isinstance(point.value, int | float) for point in points)
    x = [_in_page_currency(setting, point.value, display)[1] if is_numeric else as_text(point.text) for point in points]
    unit = getattr(setting, "unit", "").replace("$", display.symbol)
    xaxis = axis(unit or as_text(setting.label)) if is_numeric else categories()
    measures = _measures(result)
    parts = []
    for key in PLOTTED_MEASURES:
        measure = measures[key]
        y = [measure.shown(point.figures[key], display, units) for point in points]
        heading = as_text(measure.label.removesuffix(", capacity market"))
        trace = line(heading, x, y, DESIGNS["eom_pc" if key == "loss_alone" else "e_cm"].colour, "lines+markers")
        parts.append(Panel(heading, [trace], xaxis, axis(measure.unit_in(display, units), rangemode="tozero")))
    body = []
    for key, measure in measures.items():
        cells = [measure.text(point.figures[key], display, units) for point in points]
        body.append([f"{measure.label}, {measure.unit_in(display, units)}", *cells])
    card = Card(
        _finding(result, points, subject),
        _caption(results, points, display.varied) + _market_cautions(results, display),
    )
    table = Table([subject, *(point.text for point in points)], body)
    return replace(
        card, figure=panels(parts, gap=0.085, showlegend=False), table=table, rows=_rows(result, points, display.varied)
    )
