"""What a cap-and-floor contract does to LDES's revenues, and what it costs."""

import statistics
from collections.abc import Mapping, Sequence

from ldes_dash.cards.bounds import (
    is_existing,
)
from ldes_dash.cards.card import Card, Look, Table, number
from ldes_dash.cards.labels import DESIGNS
from ldes_dash.cards.plot import categories, figure
from ldes_dash.cards.units import units_of
from ldes_dash.charts.revenue import design_on_two_lines, not_built, revenue_axis, spread_per_mw, years_box
from ldes_model.analysis.cap_and_floor import SettlementRow, settlement
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.results.run import RunName

# The runs that are shown, in order, and what a title calls each.
SHOWN: Mapping[RunName, str] = {
    "eom_pc": "without a capacity market",
    "e_cm": "with the market",
    "eom_voll": "with no price cap",
}
ONLY_SETTLES = (
    "The contract settles the equilibrium's revenues after the fact. It does not change what is built, or any price."
)


def _by_run(rows: Sequence[SettlementRow]) -> dict[RunName, list[SettlementRow]]:
    grouped = {run: [row for row in rows if row["run"] == run] for run in SHOWN}
    return {run: own for run, own in grouped.items() if own}


def _before_per_kw(rows: Sequence[SettlementRow]) -> list[float]:
    return [row["net_revenue_before"] / row["capacity_mw"] / 1000 for row in rows]


def _after_per_kw(rows: Sequence[SettlementRow]) -> list[float]:
    return [row["net_revenue_after"] / row["capacity_mw"] / 1000 for row in rows]


def before_and_after(result: Result, look: Look) -> Card:
    store = result["long_store"]
    rows = settlement(result, look.contract)
    if store is None or not rows:
        return not_built(result)
    by_run = _by_run(rows)
    first = next(iter(by_run))
    traces = []
    for run, own in by_run.items():
        sides = (("before", _before_per_kw(own), "#8b97a6"), ("after", _after_per_kw(own), "#b5529b"))
        for side, values, colour in sides:
            name = f"{side.capitalize()} the contract"
            box = years_box(name, design_on_two_lines(run), values, result["years"], colour, look)
            traces.append(box | {"offsetgroup": side, "legendgroup": side, "showlegend": run == first})
    before = look.money(min(_before_per_kw(by_run[first])))
    after = look.money(min(_after_per_kw(by_run[first])))
    title = f"The contract moves {plain_name(store)}'s worst year from {before} to {after} per kW"
    title += f" ({DESIGNS[first].plain.lower()})"
    yaxis = categories(autorange="reversed")
    chart = figure(traces, revenue_axis(look), yaxis, boxmode="group", boxgap=0.2, boxgroupgap=0.15)
    caption = f"A dot is a weather year. {ONLY_SETTLES}"
    if is_existing(result, store):
        caption += " This store exists already, so floor and cap count nothing for the capital sunk in its power."
    return Card(title, caption, chart, rows=rows)


def _how_often_it_binds(rows: Sequence[SettlementRow]) -> list[str]:
    periods = {row["period"] for row in rows}
    below_floor = {row["period"] for row in rows if row["below_floor"]}
    above_cap = {row["period"] for row in rows if row["above_cap"]}
    return [f"{len(below_floor)} of {len(periods)}", f"{len(above_cap)} of {len(periods)}"]


def _change_in_risk(rows: Sequence[SettlementRow], look: Look) -> list[str]:
    spreads = [spread_per_mw(_before_per_kw(rows)), spread_per_mw(_after_per_kw(rows))]
    return [
        " → ".join(number(look.amount(each["standard_deviation"] / 1000)) for each in spreads),
        " → ".join(number(look.amount(each["worst_tenth_mean"] / 1000)) for each in spreads),
    ]


def contract_cost(result: Result, look: Look) -> Card:
    rows = settlement(result, look.contract)
    if not rows:
        return not_built(result)
    units = units_of(result)
    header = [""]
    columns = []
    costs = []
    for run, own in _by_run(rows).items():
        paid = statistics.fmean(row["paid_by_consumers"] for row in own)
        per_mwh = paid / result["runs"][run]["consumption_mwh"]
        payments = [units.sum_number(paid, look), number(look.amount(per_mwh), 2)]
        header.append(DESIGNS[run].plain)
        columns.append([*_how_often_it_binds(own), *payments, *_change_in_risk(own, look)])
        verb = "pay" if per_mwh >= 0 else "get back"
        costs.append(f"{verb} {look.money(abs(per_mwh), 2)}/MWh {SHOWN[run]}")
    headings = (
        "Periods in which the floor pays",
        "Periods in which the cap bites",
        f"Cost to consumers, {units.sum_unit(look)} a year",
        f"Cost to consumers, {look.symbol}/MWh",
        f"Spread of net revenue, before → after, {look.symbol}/kW",
        f"Mean of the worst tenth of years, before → after, {look.symbol}/kW",
    )
    table = Table(header, list(zip(headings, *columns, strict=True)))
    caption = "A negative cost is money returned to consumers. Periods are consecutive weather years; the last may be shorter."
    return Card(f"Consumers {', and '.join(costs[:2])}", caption, table=table, rows=rows)
