"""Charts that exist only across emission limits."""

from collections.abc import Sequence

from ldes_dash.cards.card import Card, Look, Table, number
from ldes_dash.cards.labels import DESIGNS, colour_of, limit_colour, limit_label, technologies, trend
from ldes_dash.cards.plot import Panel, axis, bars, categories, figure, label, labelled, panels
from ldes_dash.charts.credits import (
    baseline_marker,
    credit_axis,
    duration_axis,
    fitted_line,
    measured_dots,
    quoted_credit,
    r_squared,
    without_credits,
)
from ldes_dash.charts.revenue import (
    net_per_kw_where_built,
    not_built,
    revenue_axis,
    spread_per_mw,
    years_box,
)
from ldes_model.analysis import tables
from ldes_model.analysis.tables.earnings import BREAK_EVEN, Spread, SpreadRow
from ldes_model.analysis.tables.mix import CapacityRow
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result


def _best_mix(result: Result) -> list[CapacityRow]:
    return [row for row in tables.capacities(result) if row["run"] == "eom_voll"]


def _long_store_in_best_mix(result: Result) -> list[CapacityRow]:
    return [row for row in _best_mix(result) if row["technology"] == result["long_store"]]


def _long_store_spread(result: Result) -> list[SpreadRow]:
    return [row for row in tables.net_revenue_spread(result) if row["technology"] == result["long_store"]]


def share_of_peak(results: Sequence[Result], look: Look) -> Card:
    shares = [{row["technology"]: row["share_of_peak_pct"] for row in _best_mix(result)} for result in results]
    limits = list(map(limit_label, results))
    subject = results[0]["long_store"] or results[0]["settings"]["reference"]
    traces = [
        bars(label(name), limits, [each[name] for each in shares], colour_of(results[0], name))
        for name in technologies(results[0])
    ]
    texts = [f"{each[subject]:.0f}% of peak demand" for each in shares]
    title = f"{plain_name(subject)} is {trend(results, texts)}"
    chart = figure(traces, categories("Emission limit"), axis("Installed power (% of peak demand)"), showlegend=True)
    return Card(title, "The mix built with no price cap.", chart, rows=tables.across(_best_mix, results, "ei"))


def duration(results: Sequence[Result], look: Look) -> Card:
    store = results[0]["long_store"]
    if store is None:
        return not_built(results[0])
    hours = [result["runs"]["eom_voll"]["duration_hours"].get(store) for result in results]
    built = [result for result, each in zip(results, hours, strict=True) if each]
    if not built:
        return not_built(results[0])
    trace = bars(label(store), list(map(limit_label, results)), hours, colour_of(results[0], store), **labelled(hours))
    texts = [f"{each:,.0f} hours" for each in hours if each]
    title = f"{plain_name(store)} is built to last {trend(built, texts)}"
    chart = figure([trace], categories("Emission limit"), axis("Hours of delivery at full power"), bargap=0.45)
    caption = "Duration is deliverable energy over power: discharge efficiency × MWh ÷ MW."
    return Card(title, caption, chart, rows=tables.across(_long_store_in_best_mix, results, "ei"))


def credit_curves(results: Sequence[Result], look: Look) -> Card:
    store = results[0]["long_store"]
    credited = []
    fits_by_limit = []
    for result in results:
        if result["credit_curves"]:
            credited.append(result)
            fits_by_limit.append(result["credit_curves"]["stores"])
    if not credited or store is None:
        return without_credits(results[0])
    parts = []
    quality = []
    for name in fits_by_limit[0]:
        fits = [each[name] for each in fits_by_limit]
        traces = []
        for k, (result, fit) in enumerate(zip(credited, fits, strict=True)):
            limit = limit_label(result)
            colour = limit_colour(k, len(credited))
            traces.append(measured_dots(limit, fit, colour))
            traces.append(fitted_line(limit, fit, colour))
            traces += baseline_marker(limit, fit, colour)
        parts.append(Panel(label(name), traces, duration_axis(), credit_axis()))
        quality.append(f"{plain_name(name)} {', '.join(map(r_squared, fits))}")
    at_48 = [
        quoted_credit(result, each[store], store, 48) for result, each in zip(credited, fits_by_limit, strict=True)
    ]
    caption = f"Dots are measured, lines fitted; ◆ is what is built with no cap. R² in the legend's order: {'; '.join(quality)}."
    title = f"48 hours of {plain_name(store)} count as {trend(credited, at_48)}"
    return Card(title, caption, panels(parts), rows=tables.across(tables.credits, credited, "ei"))


def _spread_cells(spread: Spread, look: Look) -> list[str]:
    return [
        number(look.amount(spread["mean"] / 1000)),
        number(look.amount(spread["median"] / 1000)),
        number(spread["skew"], 1),
        number(spread["loss_years_pct"]),
        number(look.amount(spread["worst_tenth_mean"] / 1000)),
    ]


def _spread_finding(results: Sequence[Result], name: str) -> str:
    compared = []
    changes = []
    for result in results:
        yearly = net_per_kw_where_built(result, ("eom_voll", "e_cm"))
        deviations = {run: spread_per_mw(values)["standard_deviation"] for run, values in yearly.items()}
        free = deviations.get("eom_voll")
        market = deviations.get("e_cm")
        if free and market and free > BREAK_EVEN:
            compared.append(result)
            changes.append(f"{number(100 * (market / free - 1), 0, '+')}%")
    if not compared:
        return f"{name} breaks even on average"
    return f"A capacity market changes the spread of {name}'s yearly revenue by {trend(compared, changes)}"


def net_revenue(results: Sequence[Result], look: Look) -> Card:
    traces = []
    body = []
    in_legend = set()
    for result in results:
        for run, values in net_per_kw_where_built(result, ("eom_voll", "e_cm")).items():
            design = DESIGNS[run]
            box = years_box(design.plain, limit_label(result), values, result["years"], design.colour, look)
            traces.append(box | {"offsetgroup": run, "legendgroup": run, "showlegend": run not in in_legend})
            in_legend.add(run)
            body.append([f"{limit_label(result)}: {design.short.lower()}", *_spread_cells(spread_per_mw(values), look)])
    store = results[0]["long_store"]
    if store is None or not traces:
        return not_built(results[0])
    unit = f"{look.symbol}/kW"
    header = ["", f"Mean\n{unit}", f"Median\n{unit}", "Skew", "Years of loss\n%", f"Worst tenth, mean\n{unit}"]
    title = _spread_finding(results, plain_name(store))
    yaxis = categories(autorange="reversed")
    chart = figure(traces, revenue_axis(look), yaxis, boxmode="group", boxgap=0.15, boxgroupgap=0.15)
    rows = tables.across(_long_store_spread, results, "ei")
    return Card(title, "A dot is a weather year. Spread is the standard deviation.", chart, Table(header, body), rows)
