"""The chart of the selected storage's net revenue in each weather year, and parts that other revenue charts share."""

import statistics
from collections.abc import Iterable, Sequence

from ldes_dash.cards.bounds import is_existing, values_of
from ldes_dash.cards.card import Card, DisplayOptions
from ldes_dash.cards.labels import DESIGNS
from ldes_dash.cards.plot import Axis, Trace, axis, categories, figure, translucent, with_margins
from ldes_dash.charts.fleet import per_kw
from ldes_model.analysis import tables
from ldes_model.analysis.tables.earnings import Spread
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import DrawnYear, Result, drawn_years
from ldes_model.results.run import RunName
from ldes_model.wording import listed

INVESTING: tuple[RunName, ...] = ("eom_voll", "eom_pc", "e_cm")


def net_per_kw(result: Result, run: RunName) -> list[float]:
    """Return the selected storage's net revenue in each weather year, in $ per kW. It is empty if none is built."""
    outcome = result["runs"].get(run)
    storage = result["long_store"]
    if not outcome or storage not in outcome["revenues"]:
        return []
    return [net / outcome["capacity_mw"][storage] / 1000 for net in outcome["revenues"][storage]["yearly_net_revenue"]]


def net_per_kw_where_built(result: Result, runs: Iterable[RunName]) -> dict[RunName, list[float]]:
    """Return `net_per_kw` by run, for those of the runs that build the selected storage."""
    yearly = {run: net_per_kw(result, run) for run in runs}
    return {run: values for run, values in yearly.items() if values}


def spread_per_mw(yearly_per_kw: Iterable[float]) -> Spread:
    """Return the mean, CVaR and other statistics, in $ per MW, of yearly net revenues given in $ per kW."""
    return tables.spread([1000 * value for value in yearly_per_kw])


def revenue_axis(display: DisplayOptions) -> Axis:
    """Return the axis of net revenue per kW a year, in the page's currency."""
    return axis(f"Net revenue after fixed costs ({display.symbol} per kW a year)", tickformat=",")


def not_built(result: Result) -> Card:
    """Return the card that explains why there is none of the selected storage to chart."""
    storage = result["long_store"]
    if storage is None:
        return Card("There is no storage in this scenario")
    if is_existing(result, storage):
        return Card(f"{plain_name(storage)} retires here", "It would not cover its fixed O&M.")
    title = f"{plain_name(storage)} is not built here"
    if values_of(result, storage)["max_mw"] == 0:
        return Card(title, "Its maximum capacity is zero.")
    return Card(title, "A tighter emission limit may bring it in.")


def years_box(
    name: str, place: str, values: Sequence[float], years: Sequence[DrawnYear], colour: str, display: DisplayOptions
) -> Trace:
    """Return a horizontal box plot with a dot for each weather year.

    Parameters
    ----------
    name
        The trace's name in the legend.
    place
        The category on the y axis at which the box stands.
    values
        Each year's net revenue in $ per kW, which is drawn in the page's currency.
    years
        The weather years and their draws of outages, in the same order, for the hover text.
    colour
        A hexadecimal colour.
    look
        The display options, which give the currency.

    Returns
    -------
    Trace
        A plotly box trace.
    """
    return {
        "type": "box",
        "name": name,
        "orientation": "h",
        "x": [display.amount(value) for value in values],
        "y": [place] * len(values),
        "text": list(map(str, years)),
        "boxpoints": "all",
        "pointpos": 0,
        "jitter": 0.7,
        "hoveron": "points",
        "hovertemplate": "Year %{text}: %{x:,.0f}<extra></extra>",
        "marker": {"color": colour, "size": 6, "opacity": 0.75},
        "line": {"color": colour, "width": 1.5},
        "fillcolor": translucent(colour, 0.14),
    }


def _gains_at_bounds(result: Result, display: DisplayOptions) -> list[str]:
    """Describe the selected storage's mean profit or loss in each design where a capacity limit causes one."""
    gains = []
    for row in tables.fleet(result):
        if row["technology"] != result["long_store"]:
            continue
        design = DESIGNS[row["run"]].name.lower()
        if row["rent"]:
            gains.append(f"makes {per_kw(row['rent_per_mw'], display)} ({design})")
        elif row["support"]:
            gains.append(f"loses {per_kw(row['support_per_mw'], display)} ({design})")
    return gains


def _on_average(result: Result, display: DisplayOptions) -> str:
    gains = _gains_at_bounds(result, display)
    if not gains:
        return "A dot is a weather year; on average each design breaks even."
    return f"A dot is a weather year. A capacity limit holds it, so on average it {listed(gains)}."


def _finding(result: Result, storage: str, display: DisplayOptions) -> str:
    name = plain_name(storage)
    uncapped = net_per_kw(result, "eom_voll")
    market = net_per_kw(result, "e_cm")
    has_one_year = len(drawn_years(result)) == 1
    if not (uncapped and market):
        return f"{name} is {'kept' if is_existing(result, storage) else 'built'} under only some of the market designs"
    if has_one_year and not _gains_at_bounds(result, display):
        return f"With one weather year, {name} just breaks even"

    def median_year(values: list[float]) -> str:
        median = statistics.median(values)
        return f"{'loses' if median < 0 else 'makes'} {display.money(abs(median))}/kW"

    year = "its one weather year" if has_one_year else "a typical (median) year"
    alone = median_year(uncapped)
    paid = median_year(market)
    verb, amount = paid.split(" ", 1)
    if alone.startswith(verb):
        paid = amount
    return f"In {year} {name} {alone} with no price cap, and {paid} with a capacity market"


def revenue_distribution(result: Result, display: DisplayOptions) -> Card:
    """Chart the selected storage's net revenue per kW in each weather year, under each market design that builds it."""
    storage = result["long_store"]
    yearly = net_per_kw_where_built(result, INVESTING)
    if storage is None or not yearly:
        return not_built(result)
    traces = []
    losses = []
    for run, values in yearly.items():
        design = DESIGNS[run]
        traces.append(years_box(design.name, design.name, values, drawn_years(result), design.colour, display))
        years_of_loss = [value for value in values if value < -1e-3]
        losses.append(f"{len(years_of_loss)} ({design.name.lower()})")
    chart = figure(traces, revenue_axis(display), categories(autorange="reversed"), showlegend=False)
    chart = with_margins(chart, l=118, t=8)
    caption = f"{_on_average(result, display)} Years of loss, of {len(drawn_years(result))}: {', '.join(losses)}."
    rows = [row for row in tables.yearly_net_revenue(result) if row["technology"] == storage]
    return Card(_finding(result, storage, display), caption, chart, rows=rows)
