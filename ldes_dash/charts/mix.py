"""What gets built, or kept."""

from collections.abc import Mapping, Sequence

from ldes_dash.cards.bounds import (
    has_existing_plant,
)
from ldes_dash.cards.card import Card, Figure, Look, number
from ldes_dash.cards.labels import DESIGNS, colour_of, has_many, technologies
from ldes_dash.cards.plot import INK, axis, bars, categories, figure, label, labelled, legend_height, line, with_margins
from ldes_dash.cards.units import Units, units_of
from ldes_model.analysis import tables
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.results.run import RunName

INVESTING: tuple[RunName, ...] = ("eom_voll", "e_cm", "eom_pc")
MARKS: Mapping[RunName, str] = {"e_cm": "diamond-open", "eom_pc": "x-thin-open"}


def firm_mw(result: Result, run: RunName) -> float:
    """Plant and storage that need no weather."""
    weather_driven = {generator["name"] for generator in result["settings"]["generators"] if generator["series"]}
    return float(sum(mw for name, mw in result["runs"][run]["capacity_mw"].items() if name not in weather_driven))


def _finding(result: Result) -> str:
    units = units_of(result)
    best = firm_mw(result, "eom_voll")
    is_fleet = has_existing_plant(result)
    if not {"e_cm", "eom_pc"} <= result["runs"].keys():
        verb = "keep or build" if is_fleet else "build"
        return f"With no price cap, investors {verb} {units.power_text(best)} of firm plant and storage"

    def change(run: RunName) -> str:
        difference = firm_mw(result, run) - best
        if units.number(difference, 1) == units.number(0, 1):
            return "no less"
        return f"{units.power_text(abs(difference))} {'less' if difference < 0 else 'more'}"

    verb = "leaves" if is_fleet else "builds"
    return f"The cap alone {verb} {change('eom_pc')} firm plant and storage; with a capacity market, {change('e_cm')}"


def _bar_text(mw: float, units: Units) -> str:
    return units.number(mw, 1 if units.scaled(mw) < 99.95 else 0)


def _by_design(result: Result, runs: Sequence[RunName]) -> Figure:
    units = units_of(result)
    designs = [DESIGNS[name].plain.replace(" with", "<br>with").replace(", ", ",<br>") for name in runs]
    traces = []
    for name in technologies(result):
        power = [result["runs"][run]["capacity_mw"][name] for run in runs]
        text = labelled(power) | {"text": [_bar_text(mw, units) for mw in power]}
        traces.append(bars(label(name), designs, list(map(units.scaled, power)), colour_of(result, name), **text))
    yaxis = axis(f"Installed power ({units.power})")
    chart = figure(traces, categories(tickangle=0), yaxis, bargap=0.1, showlegend=True)
    return with_margins(chart, t=8 + legend_height(traces))


def _differs(result: Result, run: RunName, name: str) -> bool:
    units = units_of(result)
    runs = result["runs"]
    return units.number(runs[run]["capacity_mw"][name] - runs["eom_voll"]["capacity_mw"][name], 1) != units.number(0, 1)


def _by_technology(result: Result, runs: Sequence[RunName]) -> Figure:
    """A row for each: a bar for the best mix, and a mark for each design that differs."""
    units = units_of(result)
    names = technologies(result)
    places = list(map(label, names))
    power = {run: [units.scaled(result["runs"][run]["capacity_mw"][name]) for name in names] for run in runs}
    hover = {"hovertemplate": "%{x:,.2~f}"}
    colours = {"color": [colour_of(result, name) for name in names]}
    best = bars(DESIGNS["eom_voll"].short, power["eom_voll"], places, INK, orientation="h", marker=colours, **hover)
    traces = [best | {"showlegend": False}]
    for run in runs[1:]:
        marker = {"symbol": MARKS[run], "size": 8, "color": INK, "line": {"width": 1.3}}
        moved = [row for row, name in enumerate(names) if _differs(result, run, name)]
        x = [power[run][row] for row in moved]
        y = [places[row] for row in moved]
        traces.append(line(DESIGNS[run].short, x, y, INK, "markers", marker=marker, cliponaxis=False, **hover))
    beside = {"xanchor": "left", "xshift": 7, "showarrow": False, "font": {"size": 13}}
    values = []
    for row, name in enumerate(names):
        text = _bar_text(result["runs"]["eom_voll"]["capacity_mw"][name], units)
        values.append({"text": text, "x": max(each[row] for each in power.values()), "y": row, **beside})
    longest = max(max(each) for each in power.values())
    xaxis = axis(f"Installed power ({units.power})", range=[0, 1.12 * longest])
    yaxis = categories(range=[len(names) - 0.5, -0.5], dtick=1, ticklabelstandoff=7, tickfont={"size": 13})
    return figure(traces, xaxis, yaxis, annotations=values, showlegend=True, bargap=0.25)


def _caption(result: Result) -> str:
    units = units_of(result)
    best = result["runs"]["eom_voll"]
    stores = [
        f"{plain_name(name)} {units.energy_text(best['energy_mwh'][name])}, {hours:,.1f} h"
        for name, hours in best["duration_hours"].items()
        if hours is not None
    ]
    peak = number(units.scaled(result["settings"]["peak_mw"]), 2).rstrip("0").removesuffix(".")
    caption = f"For a peak demand of {peak} {units.power}."
    if has_many(result):
        caption += " Bars and figures are with no price cap; marks show where another design differs."
    if stores:
        caption += f" Storage with no cap: {'; '.join(stores)} of delivery at full power."
    return caption


def capacity_mix(result: Result, look: Look) -> Card:
    runs = [name for name in INVESTING if name in result["runs"]]
    draw = _by_technology if has_many(result) else _by_design
    rows = tables.capacities(result)
    return Card(_finding(result), _caption(result), draw(result, runs), rows=rows, roomy=has_many(result))
