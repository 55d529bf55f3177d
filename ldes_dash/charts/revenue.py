"""How LDES's earnings vary from one weather year to the next."""

import statistics
from collections.abc import Iterable, Sequence

from ldes_dash.cards.card import Card, Look
from ldes_dash.cards.labels import DESIGNS
from ldes_dash.cards.plot import Axis, Trace, axis, categories, figure, washed, with_margins
from ldes_model.analysis import tables
from ldes_model.analysis.tables.earnings import Spread
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.results.run import RunName

INVESTING: tuple[RunName, ...] = ("eom_voll", "eom_pc", "e_cm")


def net_per_kw(result: Result, run: RunName) -> list[float]:
    """The long store's net revenue in each year, in $ per kW; empty if it is not built."""
    outcome = result["runs"].get(run)
    store = result["long_store"]
    if not outcome or store not in outcome["revenues"]:
        return []
    return [net / outcome["capacity_mw"][store] / 1000 for net in outcome["revenues"][store]["yearly_net_revenue"]]


def net_per_kw_where_built(result: Result, runs: Iterable[RunName]) -> dict[RunName, list[float]]:
    yearly = {run: net_per_kw(result, run) for run in runs}
    return {run: values for run, values in yearly.items() if values}


def spread_per_mw(per_kw: Iterable[float]) -> Spread:
    return tables.spread([1000 * value for value in per_kw])


def revenue_axis(look: Look) -> Axis:
    return axis(f"Net revenue after capital costs ({look.symbol} per kW a year)", tickformat=",")


def design_on_two_lines(run: RunName) -> str:
    return DESIGNS[run].plain.replace(" with a", " with<br>a").replace(", no ", ", no<br>")


def not_built(result: Result) -> Card:
    if result["long_store"] is None:
        return Card("There is no storage in this scenario")
    return Card(
        f"{plain_name(result['long_store'])} is not built here", "A tighter emission limit usually brings it in."
    )


def years_box(name: str, place: str, values: Sequence[float], years: Sequence[int], colour: str, look: Look) -> Trace:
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


def _finding(result: Result, name: str, look: Look) -> str:
    free = net_per_kw(result, "eom_voll")
    market = net_per_kw(result, "e_cm")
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
    store = result["long_store"]
    yearly = net_per_kw_where_built(result, INVESTING)
    if store is None or not yearly:
        return not_built(result)
    traces = []
    losses = []
    for run, values in yearly.items():
        design = DESIGNS[run]
        traces.append(years_box(design.plain, design_on_two_lines(run), values, result["years"], design.colour, look))
        years_of_loss = [value for value in values if value < -1e-3]
        losses.append(f"{len(years_of_loss)} ({design.short.lower()})")
    chart = figure(traces, revenue_axis(look), categories(autorange="reversed"), showlegend=False)
    chart = with_margins(chart, l=118, t=8)
    caption = "A dot is a weather year; on average each design breaks even. "
    caption += f"Years of loss, of {len(result['years'])}: {', '.join(losses)}."
    rows = [row for row in tables.yearly_net_revenue(result) if row["technology"] == store]
    return Card(_finding(result, plain_name(store), look), caption, chart, rows=rows)
