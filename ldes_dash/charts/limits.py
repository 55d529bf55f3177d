"""Charts that exist only across emission limits."""

from collections.abc import Sequence
from typing import Any

from ldes_dash.cards.card import Card, Look, Table, explained, number
from ldes_dash.cards.labels import DESIGNS, colour_of, limit_colour, limit_label, technologies, trend
from ldes_dash.cards.plot import Panel, axis, bars, categories, figure, label, labelled, panels
from ldes_dash.charts.credits import (
    UNDEFINED,
    baseline_marker,
    credit_axis,
    duration_axis,
    fitted_line,
    measured_dots,
    r_squared,
)
from ldes_dash.charts.revenue import net_per_kw, not_built, years_box
from ldes_model.analysis import tables
from ldes_model.inputs.technologies import plain_name
from ldes_model.study.assemble import Result


def _best_mix(result: tables.Result) -> tables.Rows:
    return [row for row in tables.capacities(result) if row["run"] == "eom_voll"]


def share_of_peak(results: Sequence[Result], look: Look) -> Card:
    shares = [{row["technology"]: row["share_of_peak_pct"] for row in _best_mix(result)} for result in results]
    limits, subject = list(map(limit_label, results)), results[0]["long_store"] or results[0]["settings"]["reference"]
    traces = [
        bars(label(name), limits, [each[name] for each in shares], colour_of(results[0], name))
        for name in technologies(results[0])
    ]
    title = f"{plain_name(subject)} is {trend(results, [f'{each[subject]:.0f}% of peak demand' for each in shares])}"
    chart = figure(traces, categories("Emission limit"), axis("Installed power (% of peak demand)"), showlegend=True)
    return Card(title, "The mix built with no price cap.", chart, rows=tables.across(_best_mix, results, "ei"))


def duration(results: Sequence[Result], look: Look) -> Card:
    store = results[0]["long_store"]
    hours = [result["runs"]["eom_voll"]["duration_hours"].get(store) for result in results]
    built = [result for result, each in zip(results, hours, strict=True) if each]
    if not built:
        return not_built(results[0])
    trace = bars(label(store), list(map(limit_label, results)), hours, colour_of(results[0], store), **labelled(hours))
    title = f"{plain_name(store)} is built to last {trend(built, [f'{each:,.0f} hours' for each in hours if each])}"
    chart = figure([trace], categories("Emission limit"), axis("Hours of delivery at full power"), bargap=0.45)
    caption = "Duration is deliverable energy over power: discharge efficiency × MWh ÷ MW."
    return Card(
        title,
        caption,
        chart,
        rows=[row for row in tables.across(_best_mix, results, "ei") if row["technology"] == store],
    )


def credit_curves(results: Sequence[Result], look: Look) -> Card:
    credited, store = [result for result in results if result["credit_curves"]], results[0]["long_store"]
    if not credited or store is None:
        return explained(results[0], UNDEFINED if store else "There is no storage to accredit")
    parts: list[Panel] = []
    quality = []
    for name in credited[0]["credit_curves"]["stores"]:
        traces, fits = [], [result["credit_curves"]["stores"][name] for result in credited]
        for k, (result, fit) in enumerate(zip(credited, fits, strict=True)):
            limit, colour = limit_label(result), limit_colour(k, len(credited))
            traces += [
                measured_dots(limit, fit, colour),
                fitted_line(limit, fit, colour),
                *baseline_marker(limit, fit, colour),
            ]
        parts.append((label(name), traces, duration_axis(), credit_axis()))
        quality.append(f"{plain_name(name)} {', '.join(map(r_squared, fits))}")
    at_48 = [f"{tables.credit_at(result['credit_curves']['stores'][store], 48):.0%} firm" for result in credited]
    caption = f"Dots are measured, lines fitted; ◆ is what is built with no cap. R² in the legend's order: {'; '.join(quality)}."
    title = f"48 hours of {plain_name(store)} count as {trend(credited, at_48)}"
    return Card(title, caption, panels(parts), rows=tables.across(tables.credits, credited, "ei"))


def net_revenue(results: Sequence[Result], look: Look) -> Card:
    traces: list[dict[str, Any]] = []
    store, body, cuts, compared = results[0]["long_store"], [], [], []
    for result in results:
        yearly = {run: values for run in ("eom_voll", "e_cm") if (values := net_per_kw(result, run))}
        spreads = {run: tables.spread([1000 * value for value in values]) for run, values in yearly.items()}
        for run, each in spreads.items():
            design = DESIGNS[run]
            box = years_box(design.plain, limit_label(result), yearly[run], result["years"], design.colour, look)
            traces.append(
                box
                | {
                    "offsetgroup": run,
                    "legendgroup": run,
                    "showlegend": design.plain not in (t["name"] for t in traces),
                }
            )
            mean, median, worst = (
                number(look.amount((each[f] or 0) / 1000)) for f in ("mean", "median", "worst_tenth_mean")
            )
            body.append(
                [
                    f"{limit_label(result)}: {design.short.lower()}",
                    mean,
                    median,
                    number(each["skew"], 1),
                    number(each["loss_years_pct"]),
                    worst,
                ]
            )
        free, market = (spreads.get(run, {}).get("standard_deviation") for run in ("eom_voll", "e_cm"))
        if free and market and free > tables.BREAK_EVEN:
            cuts.append(f"{number(100 * (market / free - 1), 0, '+')}%")
            compared.append(result)
    if not traces:
        return not_built(results[0])
    unit, name = f"{look.symbol}/kW", plain_name(store)
    header = ["", f"Mean\n{unit}", f"Median\n{unit}", "Skew", "Years of loss\n%", f"Worst tenth, mean\n{unit}"]
    title = (
        f"A capacity market changes the spread of {name}'s yearly revenue by {trend(compared, cuts)}"
        if cuts
        else f"{name} breaks even on average"
    )
    xaxis = axis(f"Net revenue after capital costs ({look.symbol} per kW a year)", tickformat=",")
    chart = figure(traces, xaxis, categories(autorange="reversed"), boxmode="group", boxgap=0.15, boxgroupgap=0.15)
    rows = [row for row in tables.across(tables.net_revenue_spread, results, "ei") if row["technology"] == store]
    return Card(title, "A dot is a weather year. Spread is the standard deviation.", chart, Table(header, body), rows)
