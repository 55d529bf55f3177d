"""The capacity auction, and what comes of it."""

from collections.abc import Sequence

from ldes_dash.cards.card import Card, Look, Table, explained, number, small_percent
from ldes_dash.cards.labels import DESIGNS, colour_of, limit_label, technologies, trend
from ldes_dash.cards.plot import FAINT, Panel, axis, bars, figure, label, line, panels
from ldes_dash.charts.welfare import design_cell
from ldes_model.analysis import tables
from ldes_model.inputs.technologies import plain_name
from ldes_model.study.assemble import Result


def auction(result: Result, look: Look) -> Card:
    if result["auction"] is None:
        return explained(result, "There is no auction here")
    run, curve, traces, left = result["runs"]["e_cm"], result["auction"], [], 0.0
    price = look.amount(run["capacity_price"] / 1000)
    for name, account in run["revenues"].items():
        width = account["contracted_mw"]
        hover = f"{width:,.1f} firm MW, paid {look.money(account['capacity_payment'] / 1e6, 2)}m a year"
        traces.append(
            bars(label(name), [left + width / 2], [price], colour_of(result, name), width=[width], hovertemplate=hover)
        )
        left += width
    prices = [look.amount(corner / 1000) for corner in curve["demand_price"]]
    traces.append(
        line("Demand", curve["demand_mw"], prices, FAINT, "lines+markers", hovertemplate="%{x:,.1f} MW at %{y:,.0f}")
    )
    title = f"The auction buys {curve['cleared_mw']:,.1f} firm MW at {look.money(run['capacity_price'] / 1000)} per kW a year"
    caption = (
        f"Each block is what a technology sells; its area is its payment. The target is {result['capacity_target_mw']:,.1f} MW "
        f"and net CONE {look.money(result['net_cone'] / 1000)}/kW. Move the curve's anchors under Capacity market, on the left."
    )
    chart = figure(
        traces,
        axis("Accredited capacity (firm MW)", showgrid=False),
        axis(f"{look.symbol} per kW a year"),
        barmode="overlay",
    )
    return Card(title, caption, chart, rows=tables.auction(result))


def _change(result: Result, run: str, name: str) -> str:
    best, built = result["runs"]["eom_voll"], result["runs"][run]
    if best["capacity_mw"][name] == built["capacity_mw"][name] == 0:
        return "–"
    power = number(built["capacity_mw"][name] - best["capacity_mw"][name], 2, "+")
    return (
        f"{power}\n{number(built['energy_mwh'][name] - best['energy_mwh'][name], 1, '+')} MWh"
        if name in best["energy_mwh"]
        else power
    )


def capacity_change(results: Sequence[Result], look: Look) -> Card:
    if len(results) > 1:
        columns = [(limit_label(result), result, "e_cm") for result in results]
    else:
        columns = [(DESIGNS[run].plain, results[0], run) for run in ("e_cm", "eom_pc")]
    body = [
        [plain_name(name), *(_change(result, run, name) for _, result, run in columns)]
        for name in technologies(results[0])
    ]
    rows = [row for row in tables.across(tables.capacities, results, "ei") if row["run"] in ("e_cm", "eom_pc")]
    largest = max((row for row in rows if row["run"] == "e_cm"), key=lambda row: abs(row["change_mw"]))
    title = (
        f"With a capacity market, no technology moves more than {abs(largest['change_mw']):,.2f} MW from the best mix"
    )
    table = Table(["Change, MW", *(heading for heading, _, _ in columns)], body)
    return Card(title, "Against the mix built with no price cap. A dash: built in neither.", table=table, rows=rows)


def _consumer_cost(result: Result, run: str) -> float:
    return float(result["runs"][run]["mean_price"] + result["runs"][run]["capacity_cost"])


def prices(results: Sequence[Result], look: Look) -> Card:
    unit, several, body = f"{look.symbol}/MWh", len(results) > 1, []
    header = [
        "Market design",
        f"Mean price\n{unit}",
        "Variation\nbetween years",
        f"Capacity cost\n{unit}",
        f"Emission benefit\n{unit}",
    ]
    for result in results:
        for name in ("eom_voll", "e_cm") if several else result["runs"]:
            run = result["runs"][name]
            mean, capacity, benefit = (
                number(look.amount(run[f]), 1) for f in ("mean_price", "capacity_cost", "emission_benefit")
            )
            heading = f"{limit_label(result)}\n{DESIGNS[name].short}" if several else design_cell(name)
            body.append([heading, mean, number(run["price_cv"], 2), capacity, benefit])
    if several:
        gaps = [
            f"{number(look.amount(_consumer_cost(r, 'e_cm') - _consumer_cost(r, 'eom_voll')), 1, '+')} {unit}"
            for r in results
        ]
        title = f"A cap with a capacity market changes what consumers pay by {trend(results, gaps)}"
    else:
        market, free = (look.money(_consumer_cost(results[0], run), 1) for run in ("e_cm", "eom_voll"))
        title = f"Consumers pay {market}/MWh with a cap and a capacity market, and {free} with no cap"
    caption = (
        "The mean is weighted by consumption. Variation is the standard deviation of yearly average prices over their mean. "
        "The emission benefit is the value of the carbon permits."
    )
    return Card(title, caption, table=Table(header, body), rows=tables.across(tables.prices, results, "ei"))


def sensitivity(results: Sequence[Result], look: Look) -> Card:
    scales, runs = (
        [result["settings"]["credit_scale"] for result in results],
        [result["runs"]["e_cm"] for result in results],
    )
    measures = (
        ("Energy price", f"{look.symbol}/MWh", [look.amount(run["mean_price"]) for run in runs]),
        ("Capacity price", f"{look.symbol}/kW a year", [look.amount(run["capacity_price"] / 1000) for run in runs]),
        ("Welfare loss", "% of total cost", [run["welfare_loss_pct"] for run in runs]),
        ("Unserved energy", "% of demand", [run["eue_pct"] for run in runs]),
    )
    parts: list[Panel] = [
        (
            name,
            [line(name, scales, values, DESIGNS["e_cm"].colour, "lines+markers")],
            axis("Credit scaling", tickvals=scales),
            axis(unit),
        )
        for name, unit, values in measures
    ]
    low, high = (small_percent(-runs[k]["welfare_loss_pct"]) for k in (0, -1))
    title = f"Storage credited at {scales[0]:.0%} of its measure loses {low} of welfare; at {scales[-1]:.0%}, {high}"
    rows = [
        {
            "credit_scale": scale,
            **{field: run[field] for field in ("mean_price", "capacity_price", "welfare_loss_pct", "eue_pct")},
        }
        for scale, run in zip(scales, runs, strict=True)
    ]
    caption = "The capacity target is set anew from the scaled credits each time; net CONE stays."
    return Card(title, caption, panels(parts, gap=0.085, showlegend=False), rows=rows)
