"""The chart of the capacity mix: what is built or kept with no price cap, and how each market design changes it."""

from collections.abc import Sequence

from ldes_dash.cards.bounds import has_existing_plant, is_existing
from ldes_dash.cards.card import Card, DisplayOptions, Figure, Offer, number
from ldes_dash.cards.labels import DESIGNS, colour_of, has_many_technologies, selected_storage_name, technologies
from ldes_dash.cards.plot import (
    INK,
    LETTER,
    Panel,
    Trace,
    axis,
    bar_labels,
    bars,
    categories,
    label,
    panels,
    with_margins,
)
from ldes_dash.cards.units import Units, units_of
from ldes_model.analysis import tables
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.results.run import RunName

COMPARED_RUNS: tuple[RunName, ...] = ("eom_pc", "e_cm")
HORIZONTAL = {"orientation": "h", "hovertemplate": "%{x:,.2~f}"}
MIN_QUOTED_OVERSHOOT = (
    0.25  # of the capacity that the cap deters; the title mentions only an overshoot larger than this
)
LABEL_ROOM = 0.35  # of the span of the changes, on either side


def backup_and_storage_mw(result: Result, run: RunName) -> float:
    """Return a run's installed capacity, in MW, of storage and of generators that do not depend on the weather."""
    weather_driven = {generator["name"] for generator in result["settings"]["generators"] if generator["series"]}
    return float(sum(mw for name, mw in result["runs"][run]["capacity_mw"].items() if name not in weather_driven))


def _finding(result: Result) -> str:
    units = units_of(result)
    optimal = backup_and_storage_mw(result, "eom_voll")
    is_fleet = has_existing_plant(result)
    if not {"e_cm", "eom_pc"} <= result["runs"].keys():
        verb = "keep or build" if is_fleet else "build"
        return f"With no price cap, investors {verb} {units.power_text(optimal)} of backup plant and storage"

    deterred = optimal - backup_and_storage_mw(result, "eom_pc")
    with_market = backup_and_storage_mw(result, "e_cm") - optimal
    if _rounds_to_nothing(deterred, units):
        return "The cap alone leaves backup plant and storage as they were"
    if deterred < 0:
        return f"The cap alone leads to {units.power_text(-deterred)} more backup plant and storage"
    loss = f"The cap alone {'loses' if is_fleet else 'deters'} {units.power_text(deterred)} of backup plant and storage"
    restored = deterred + with_market
    if restored < 0 or _rounds_to_nothing(restored, units):
        return f"{loss}, and a capacity market brings none of it back"
    if with_market < 0 and not _rounds_to_nothing(with_market, units):
        return f"{loss}; a capacity market brings {units.power_text(restored)} of it back"
    if with_market > MIN_QUOTED_OVERSHOOT * deterred:
        return f"{loss}; a capacity market brings it back, and {units.power_text(with_market)} more"
    return f"{loss}; a capacity market brings it all back"


def _rounds_to_nothing(mw: float, units: Units) -> bool:
    return units.number(mw, 1) == units.number(0, 1)


def _bar_text(mw: float, units: Units) -> str:
    return units.number(mw, 1 if units.scaled(mw) < 99.95 else 0)


def _changes(result: Result, runs: Sequence[RunName]) -> list[Trace]:
    units = units_of(result)
    names = technologies(result)
    optimal = result["runs"]["eom_voll"]["capacity_mw"]
    traces = []
    for run in runs:
        moved = [result["runs"][run]["capacity_mw"][name] - optimal[name] for name in names]
        text = ["" if _rounds_to_nothing(mw, units) else units.number(mw, 1, "+") for mw in moved]
        style = bar_labels(moved) | {"text": text, "textfont": {"size": 12}, "offsetgroup": run, **HORIZONTAL}
        design = DESIGNS[run]
        traces.append(
            bars(design.name, list(map(units.scaled, moved)), list(map(label, names)), design.colour, **style)
        )
    return traces


def _mix_and_changes(result: Result) -> Figure:
    """Return two panels with a row for each technology: the optimal mix, and each design's change from it."""
    units = units_of(result)
    names = technologies(result)
    power = [result["runs"]["eom_voll"]["capacity_mw"][name] for name in names]
    drawn = list(map(units.scaled, power))
    style = bar_labels(power) | {"text": [_bar_text(mw, units) for mw in power], "showlegend": False, **HORIZONTAL}
    colours = {"color": [colour_of(result, name) for name in names]}
    optimal = bars(DESIGNS["eom_voll"].name, drawn, list(map(label, names)), INK, marker=colours, **style)
    changes = _changes(result, [run for run in COMPARED_RUNS if run in result["runs"]])
    moves = [0.0, *(move for trace in changes for move in trace["x"])]
    room = LABEL_ROOM * max(max(moves) - min(moves), 0.001 * max(drawn))
    rows = categories(range=[len(names) - 0.5, -0.5], dtick=1, ticklabelstandoff=7, tickfont={"size": 13})
    moved_axis = axis(f"Change ({units.power})", range=[min(moves) - room, max(moves) + room])
    parts = [
        Panel("", [optimal], axis(f"No price cap ({units.power})", range=[0, 1.25 * max(drawn)]), rows),
        Panel("", changes, moved_axis, rows | {"visible": False}),
    ]
    chart = panels(parts, gap=0.05, showlegend=True, bargap=0.25)
    layout = chart["layout"]
    del layout["annotations"]  # the axes name the panels, and each annotation slows the sliders
    for name in ("yaxis", "yaxis2"):
        layout[name]["domain"] = [0, 1]
    layout["legend"] |= {"x": 1, "xanchor": "right"}
    return with_margins(chart, l=20 + LETTER * max(len(plain_name(name)) for name in names), t=30)


def _caption(result: Result) -> str:
    units = units_of(result)
    optimal = result["runs"]["eom_voll"]
    storage_units = [
        f"{plain_name(name)} {units.energy_text(optimal['energy_mwh'][name])}, {hours:,.1f} h"
        for name, hours in optimal["duration_hours"].items()
        if hours is not None
    ]
    peak = number(units.scaled(result["settings"]["peak_mw"]), 2).rstrip("0").removesuffix(".")
    caption = f"For a peak demand of {peak} {units.power}."
    caption += " Backup is plant that needs no wind or sun."
    if storage_units:
        caption += f" Storage with no price cap: {'; '.join(storage_units)} of delivery at full power."
    return caption


def capacity_mix(result: Result, display: DisplayOptions) -> Card:
    """Chart the optimal mix, and the change in each capacity under the price cap with and without a capacity market."""
    offers = []
    if result["long_store"] and not is_existing(result, result["long_store"]):
        offers.append(
            Offer(f"How cheap must {selected_storage_name(result)} be?", {"vary": "", "values": ""}, "/any-input")
        )
    chart = _mix_and_changes(result)
    rows = tables.capacities(result)
    return Card(
        _finding(result), _caption(result), chart, rows=rows, offers=offers, roomy=has_many_technologies(result)
    )
