"""Charts of what a cap-and-floor contract does to the selected storage's revenue, and what it costs consumers."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ldes_dash.cards.bounds import is_existing
from ldes_dash.cards.card import Card, DisplayOptions, Offer, Table, number, welfare_loss
from ldes_dash.cards.labels import DESIGNS
from ldes_dash.cards.plot import categories, figure
from ldes_dash.cards.units import units_of
from ldes_dash.charts.investor_groups import (
    DESIGN_PHRASES,
    has_contract,
    is_averse,
    non_convergence_notes,
    runs_of,
    sentences,
    unconverged_designs_text,
)
from ldes_dash.charts.ofgem_terms import are_ofgem_terms
from ldes_dash.charts.revenue import not_built, revenue_axis, spread_per_mw, years_box
from ldes_model.analysis.cap_and_floor import SettlementRow, settlement
from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result, all_settings, drawn_years
from ldes_model.results.run import Run, RunName

# The runs that are shown, in order, and what a title calls each.
SHOWN_RUNS: Mapping[RunName, str] = {
    "eom_pc": "without a capacity market",
    "e_cm": "with a capacity market",
    "eom_voll": "with no price cap",
}
EX_POST_CAPTION = (
    "The contract settles the equilibrium's revenues after the fact. It does not change what is built, or any price."
)
IN_EQUILIBRIUM_CAPTION = (
    "Investors built knowing of the contract. Dispatch is taken as undistorted, which a hard floor does not ensure."
)
SWITCH_ON = Offer("Let this contract change what is built", {"contract": "cap_and_floor"})
OFGEM_CAPTION = "The terms are Ofgem's indicative ones, second-hand."


def runs_to_settle(result: Result) -> Mapping[RunName, Run]:
    """Return the runs whose revenues the contract is settled on, by market design.

    They are the equilibria with the contract if it is switched on. Otherwise they are what the scenario's investors,
    risk-averse or risk-neutral, build without it.
    """
    if has_contract(result):
        return runs_of(result, "contract")
    if is_averse(result):
        return runs_of(result, "averse")
    return result["runs"]


def _nothing_to_settle(result: Result) -> Card:
    """Return the card that explains why there is no revenue to settle the contract on."""
    if not runs_to_settle(result):
        return Card("The equilibrium did not converge under any design", non_convergence_notes(result))
    card = not_built(result)
    if has_contract(result):
        card = replace(card, title=f"{card.title} under the contract")
    return replace(card, caption=sentences(card.caption, _left_out(result)))


def _left_out(result: Result) -> str:
    """Return a sentence that names the designs whose equilibrium did not converge, or "" if all did."""
    if has_contract(result):
        return unconverged_designs_text(result, "contract")
    return unconverged_designs_text(result, "averse") if is_averse(result) else ""


def _switch_on_offers(result: Result) -> list[Offer]:
    """Return the link that switches the contract on, unless it is on already or its terms would be refused."""
    if has_contract(result):
        return []
    try:
        Scenario(**all_settings(result)).replace(**SWITCH_ON.changes)
    except InputError:
        return []
    return [SWITCH_ON]


def _by_run(rows: Sequence[SettlementRow]) -> dict[RunName, list[SettlementRow]]:
    grouped = {run: [row for row in rows if row["run"] == run] for run in SHOWN_RUNS}
    return {run: own for run, own in grouped.items() if own}


def _before_per_kw(rows: Sequence[SettlementRow]) -> list[float]:
    return [row["net_revenue_before"] / row["capacity_mw"] / 1000 for row in rows]


def _after_per_kw(rows: Sequence[SettlementRow]) -> list[float]:
    return [row["net_revenue_after"] / row["capacity_mw"] / 1000 for row in rows]


def revenue_before_and_after(result: Result, display: DisplayOptions) -> Card:
    """Chart the selected storage's net revenue per kW in each weather year, before and after the contract."""
    storage = result["long_store"]
    rows = settlement(result, display.contract, runs_to_settle(result))
    if storage is None or not rows:
        return _nothing_to_settle(result)
    by_run = _by_run(rows)
    first = next(iter(by_run))
    traces = []
    for run, own in by_run.items():
        sides = (("before", _before_per_kw(own), "#8b97a6"), ("after", _after_per_kw(own), "#b5529b"))
        for side, values, colour in sides:
            name = f"{side.capitalize()} the contract"
            box = years_box(name, DESIGNS[run].name, values, drawn_years(result), colour, display)
            traces.append(box | {"offsetgroup": side, "legendgroup": side, "showlegend": run == first})
    before = display.money(min(_before_per_kw(by_run[first])))
    after = display.money(min(_after_per_kw(by_run[first])))
    title = f"The contract moves {plain_name(storage)}'s worst year from {before} to {after} per kW"
    if before == after:
        title = f"The contract leaves {plain_name(storage)}'s worst year at {after} per kW"
    title += f", {DESIGN_PHRASES.get(first, 'with the cap and the same mix')}"
    yaxis = categories(autorange="reversed")
    chart = figure(traces, revenue_axis(display), yaxis, boxmode="group", boxgap=0.2, boxgroupgap=0.15)
    caption = f"A dot is a weather year. {IN_EQUILIBRIUM_CAPTION if has_contract(result) else EX_POST_CAPTION}"
    if is_existing(result, storage):
        caption += (
            " This storage exists already, so floor and cap allow nothing for the sunk capex of its power capacity."
        )
    if are_ofgem_terms(display.contract):
        caption += f" {OFGEM_CAPTION}"
    return Card(title, sentences(caption, _left_out(result)), chart, rows=rows, offers=_switch_on_offers(result))


def _how_often_it_binds(rows: Sequence[SettlementRow]) -> list[str]:
    """Return two cells: the number of settlement periods below the floor, and the number above the cap."""
    periods = {row["period"] for row in rows}
    below_floor = {row["period"] for row in rows if row["below_floor"]}
    above_cap = {row["period"] for row in rows if row["above_cap"]}
    return [f"{len(below_floor)} of {len(periods)}", f"{len(above_cap)} of {len(periods)}"]


def _change_in_risk(rows: Sequence[SettlementRow], display: DisplayOptions) -> list[str]:
    """Return two cells: the standard deviation and the CVaR of net revenue per kW, before and after the contract."""
    spreads = [spread_per_mw(_before_per_kw(rows)), spread_per_mw(_after_per_kw(rows))]
    return [
        " → ".join(number(display.amount(each["standard_deviation"] / 1000)) for each in spreads),
        " → ".join(number(display.amount(each["worst_tenth_mean"] / 1000)) for each in spreads),
    ]


def _equilibrium_change_rows(result: Result, paid: Mapping[RunName, float], display: DisplayOptions) -> list[list[str]]:
    """Return the table rows that compare the equilibrium without the contract and the one with it.

    `paid` is consumers' net payment under the contract in each design, in $/MWh.
    """
    storage = result["long_store"] or ""
    units = units_of(result)
    name = plain_name(storage)
    headings = (
        f"{name} power capacity, without → with, {units.power}",
        f"{name} energy capacity, without → with, {units.energy}",
        "Welfare loss, without → with, % of total cost",
        f"Consumers' whole bill, without → with, {display.symbol}/MWh",
    )

    def cells(run: Run | None, contract_per_mwh: float) -> list[str]:
        if run is None:
            return ["–" for _ in headings]
        return [
            units.number(run["capacity_mw"][storage], 1),
            units.number(run["energy_mwh"][storage]),
            number(welfare_loss(run), 2),
            number(display.amount(run["mean_price"] + run["capacity_cost"] + contract_per_mwh), 1),
        ]

    columns = []
    for design in paid:
        without = cells(runs_of(result, "averse").get(design), 0.0)
        signed = cells(runs_of(result, "contract")[design], paid[design])
        columns.append([f"{before} → {after}" for before, after in zip(without, signed, strict=True)])
    return [list(row) for row in zip(headings, *columns, strict=True)]


def _payment(per_mwh: float, display: DisplayOptions) -> str:
    return f"{'pay' if per_mwh >= 0 else 'get back'} {display.money(abs(per_mwh), 2)}/MWh"


def _building_finding(result: Result, paid: Mapping[RunName, float], display: DisplayOptions) -> str:
    """Return the title that says how the contract changes the capacity built, and what consumers pay under it."""
    design = next(design for design in DESIGN_PHRASES if design in paid)
    storage = result["long_store"] or ""
    units = units_of(result)
    without = runs_of(result, "averse").get(design)
    signed = runs_of(result, "contract")[design]
    after = units.power_text(signed["capacity_mw"][storage])
    effect = f"leaves {plain_name(storage)} at {after}"
    if without is None:
        effect = f"leads to {after} of {plain_name(storage)}"
    elif units.power_text(without["capacity_mw"][storage]) != after:
        verb = "raises" if signed["capacity_mw"][storage] > without["capacity_mw"][storage] else "cuts"
        effect = f"{verb} {plain_name(storage)} from {units.number(without['capacity_mw'][storage], 1)} to {after}"
    return f"The contract {effect} {DESIGN_PHRASES[design]}, and consumers {_payment(paid[design], display)} under it"


def contract_cost(result: Result, display: DisplayOptions) -> Card:
    """Tabulate how often the floor and the cap bind, what consumers pay, and how much revenue risk is removed."""
    rows = settlement(result, display.contract, runs_to_settle(result))
    if not rows:
        return _nothing_to_settle(result)
    units = units_of(result)
    header = [""]
    columns = []
    paid_per_mwh = {}
    for run, own in _by_run(rows).items():
        paid = statistics.fmean(row["paid_by_consumers"] for row in own)
        per_mwh = paid / runs_to_settle(result)[run]["consumption_mwh"]
        payments = [units.sum_number(paid, display), number(display.amount(per_mwh), 2)]
        header.append(DESIGNS[run].name)
        columns.append([*_how_often_it_binds(own), *payments, *_change_in_risk(own, display)])
        paid_per_mwh[run] = per_mwh
    headings = (
        "Periods in which the floor pays",
        "Periods in which the cap claws back",
        f"Cost to consumers, {units.sum_unit(display)} a year",
        f"Cost to consumers, {display.symbol}/MWh",
        f"Standard deviation of net revenue, before → after, {display.symbol}/kW",
        f"Mean of the worst 10% of years (CVaR), before → after, {display.symbol}/kW",
    )
    body = [list(row) for row in zip(headings, *columns, strict=True)]
    caption = "A negative cost is money returned to consumers. Periods are consecutive weather years; the last may be shorter."
    if has_contract(result):
        title = _building_finding(result, paid_per_mwh, display)
        body = _equilibrium_change_rows(result, paid_per_mwh, display) + body
        caption += " The whole bill counts energy, capacity and the contract, and so any change in prices."
        caption += f" {IN_EQUILIBRIUM_CAPTION}"
    else:
        costs = [f"{_payment(per_mwh, display)} {SHOWN_RUNS[run]}" for run, per_mwh in paid_per_mwh.items()]
        title = f"Consumers {', and '.join(costs[:2])}"
        if not is_averse(result):
            caption += " A risk-neutral investor would sign only where consumers pay."
    return Card(title, sentences(caption, _left_out(result)), table=Table(header, body), rows=rows)
