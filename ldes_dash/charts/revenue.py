"""How LDES's earnings vary from one weather year to the next."""

import statistics
from collections.abc import Sequence
from typing import Any

from ldes_dash.cards.card import Card, Look
from ldes_dash.cards.labels import DESIGNS
from ldes_dash.cards.plot import axis, categories, figure, washed, with_margins
from ldes_model.analysis import tables
from ldes_model.inputs.technologies import plain_name
from ldes_model.study.assemble import Result

INVESTING = ("eom_voll", "eom_pc", "e_cm")


def net_per_kw(result: Result, run: str) -> list[float]:
    """The long store's net revenue in each year, in $ per kW; empty if it is not built."""
    outcome, store = result["runs"].get(run), result["long_store"]
    if not outcome or store not in outcome["revenues"]:
        return []
    return [net / outcome["capacity_mw"][store] / 1000 for net in outcome["revenues"][store]["yearly_net_revenue"]]


def not_built(result: Result) -> Card:
    if result["long_store"] is None:
        return Card("There is no storage in this scenario")
    return Card(
        f"{plain_name(result['long_store'])} is not built here", "A tighter emission limit usually brings it in."
    )


def years_box(
    name: str, place: str, values: Sequence[float], years: Sequence[Any], colour: str, look: Look
) -> dict[str, Any]:
    """A box with every year as a dot on it."""
    return {
        "type": "box",
        "name": name,
        "orientation": "h",
        "x": [look.amount(value) for value in values],
        "y": [place] * len(values),
        "text": list(map(str, years)),
        "boxpoints": "all",
        "pointpos": 0,
        "jitter": 0.7,
        "hoveron": "points",
        "hovertemplate": "Year %{text}: %{x:,.0f}<extra></extra>",
        "marker": {"color": colour, "size": 6, "opacity": 0.75},
        "line": {"color": colour, "width": 1.5},
        "fillcolor": washed(colour, 0.14),
    }


def _finding(result: Result, look: Look) -> str:
    name, free, market = plain_name(result["long_store"]), net_per_kw(result, "eom_voll"), net_per_kw(result, "e_cm")
    if len(result["years"]) == 1:
        return f"With one weather year, {name} just breaks even"
    if not (free and market):
        return f"{name} is built under only some of the market designs"

    def median_year(values: list[float]) -> str:
        median = statistics.median(values)
        return f"{'loses' if median < 0 else 'makes'} {look.money(abs(median))}/kW"

    return (
        f"In its median year {name} {median_year(free)} with no cap, and {median_year(market)} with a capacity market"
    )


def revenue_distribution(result: Result, look: Look) -> Card:
    yearly = {run: values for run in INVESTING if (values := net_per_kw(result, run))}
    if not yearly:
        return not_built(result)
    traces = []
    for run, values in yearly.items():
        place = DESIGNS[run].plain.replace(" with a", " with<br>a").replace(", no ", ", no<br>")
        traces.append(years_box(DESIGNS[run].plain, place, values, result["years"], DESIGNS[run].colour, look))
    xaxis = axis(f"Net revenue after capital costs ({look.symbol} per kW a year)", tickformat=",")
    chart = with_margins(figure(traces, xaxis, categories(autorange="reversed"), showlegend=False), l=118, t=8)
    losses = [f"{sum(v < -1e-3 for v in values)} ({DESIGNS[run].short.lower()})" for run, values in yearly.items()]
    caption = "A dot is a weather year; on average each design breaks even. "
    caption += f"Years of loss, of {len(result['years'])}: {', '.join(losses)}."
    rows = [row for row in tables.yearly_net_revenue(result) if row["technology"] == result["long_store"]]
    return Card(_finding(result, look), caption, chart, rows=rows)
