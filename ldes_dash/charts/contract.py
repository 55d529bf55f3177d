"""The chart of what a cap-and-floor contract does to the revenue of the storage that holds it."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ldes_dash.cards.bounds import is_existing
from ldes_dash.cards.card import Card, DisplayOptions, Table, number
from ldes_dash.cards.labels import DESIGNS
from ldes_dash.cards.plot import categories, figure
from ldes_dash.cards.units import units_of
from ldes_dash.charts.horizons import horizon_of
from ldes_dash.charts.investor_groups import (
    DESIGN_PHRASES,
    has_contract,
    is_averse,
    is_imposed,
    non_convergence_notes,
    runs_of,
    sentences,
    unconverged_designs_text,
)
from ldes_dash.charts.ofgem_terms import are_ofgem_terms
from ldes_dash.charts.revenue import not_built, revenue_axis, spread_per_mw, years_box
from ldes_model.analysis.cap_and_floor import SettlementRow, settlement
from ldes_model.analysis.tables import contract_take_up
from ldes_model.inputs.contract import Contract
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result, drawn_years
from ldes_model.results.risk import INVESTING_RUNS
from ldes_model.results.run import Run, RunName

EX_POST_CAPTION = (
    "No contract is on offer yet: this is what its terms would pay after the fact, if all of this storage held it. It "
    "does not change what is built, or any price."
)
IN_EQUILIBRIUM_CAPTION = (
    "Only contracted capacity is shown. Dispatch is taken as undistorted, which a hard floor does not ensure."
)
ONE_HISTORY_CAPTION = "This is one history, the weather years in order, so its mean is not the expected payment."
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


def settled_rows(result: Result, terms: Contract) -> list[SettlementRow]:
    """Settle the contract, year by year, on the capacity that holds it. With no contract, all is taken to hold it."""
    rows = settlement(result, terms, runs_to_settle(result))
    if not has_contract(result):
        return rows
    signed_mw = {row["run"]: row["signed_mw"] for row in contract_take_up(result)}
    held = [row for row in rows if signed_mw[row["run"]]]
    for row in held:
        share = signed_mw[row["run"]] / row["capacity_mw"]
        row["capacity_mw"] = signed_mw[row["run"]]
        row["net_revenue_before"] *= share
        row["paid_by_consumers"] *= share
        row["net_revenue_after"] *= share
    return held


def may_be_held(result: Result) -> bool:
    """Return False once it is known that nobody holds the contract, which leaves no revenue to chart."""
    rows = contract_take_up(result)
    return len(rows) < len(INVESTING_RUNS) or any(row["signed_mw"] for row in rows)


def _nothing_to_settle(result: Result) -> Card:
    """Return the card that explains why there is no revenue to settle the contract on."""
    if not runs_to_settle(result):
        return Card("The equilibrium did not converge under any design", non_convergence_notes(result))
    if any(result["long_store"] in run["revenues"] for run in runs_to_settle(result).values()):
        return Card("Nobody holds the contract, so it pays nothing", _left_out(result))
    card = not_built(result)
    if has_contract(result):
        card = replace(card, title=f"{card.title} under the contract")
    return replace(card, caption=sentences(card.caption, _left_out(result)))


def _left_out(result: Result) -> str:
    """Return a sentence that names the designs whose equilibrium did not converge, or "" if all did."""
    if has_contract(result):
        return unconverged_designs_text(result, "contract")
    return unconverged_designs_text(result, "averse") if is_averse(result) else ""


def _by_run(rows: Sequence[SettlementRow]) -> dict[RunName, list[SettlementRow]]:
    grouped = {run: [row for row in rows if row["run"] == run] for run in INVESTING_RUNS}
    return {run: own for run, own in grouped.items() if own}


def _before_per_kw(rows: Sequence[SettlementRow]) -> list[float]:
    return [row["net_revenue_before"] / row["capacity_mw"] / 1000 for row in rows]


def _after_per_kw(rows: Sequence[SettlementRow]) -> list[float]:
    return [row["net_revenue_after"] / row["capacity_mw"] / 1000 for row in rows]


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


def _table(by_run: Mapping[RunName, Sequence[SettlementRow]], result: Result, display: DisplayOptions) -> Table:
    """Tabulate how often the contract binds, and the risk that it removes.

    With a contract, what consumers pay is left to the table of take-up, which has the expected payment.
    """
    units = units_of(result)
    headings = [
        "Periods in which the floor pays",
        "Periods above the revenue cap",
        f"Standard deviation, before → after, {display.symbol}/kW",
        f"Mean of the worst 10% of years (CVaR), before → after, {display.symbol}/kW",
    ]
    columns = {run: [*_how_often_it_binds(own), *_change_in_risk(own, display)] for run, own in by_run.items()}
    if not has_contract(result):
        headings += [f"Consumers would pay, {units.sum_unit(display)} a year", f"The same, {display.symbol}/MWh"]
        for run, own in by_run.items():
            paid = statistics.fmean(row["paid_by_consumers"] for row in own)
            per_mwh = paid / runs_to_settle(result)[run]["consumption_mwh"]
            columns[run] += [units.sum_number(paid, display), number(display.amount(per_mwh), 2)]
    body = [list(row) for row in zip(headings, *columns.values(), strict=True)]
    return Table(["", *(DESIGNS[run].name for run in by_run)], body)


def _finding(by_run: Mapping[RunName, Sequence[SettlementRow]], result: Result, display: DisplayOptions) -> str:
    design = next(design for design in DESIGN_PHRASES if design in by_run)
    before = display.money(min(_before_per_kw(by_run[design])))
    after = display.money(min(_after_per_kw(by_run[design])))
    worst_year = f"{plain_name(result['long_store'] or '')}'s worst year"
    moves, leaves = ("moves", "leaves") if has_contract(result) else ("would move", "would leave")
    effect = (
        f"{leaves} {worst_year} at {after}" if before == after else f"{moves} {worst_year} from {before} to {after}"
    )
    title = f"The contract {effect} per kW {DESIGN_PHRASES[design]}"
    declined = {row["run"] for row in contract_take_up(result) if row["would_sign"] is False}
    if is_imposed(result) and design in declined:
        title += ". It is imposed: investors would decline it"
    return title


def _caption(result: Result, terms: Contract) -> str:
    parts = ["A dot is a weather year.", IN_EQUILIBRIUM_CAPTION if has_contract(result) else EX_POST_CAPTION]
    if horizon_of(result) > 1 and terms.settle_years > 1:
        parts.append(ONE_HISTORY_CAPTION)
    if has_contract(result) and terms.contract_wacc is not None:
        parts.append("Net revenue is after fixed costs at the technology's own WACC.")
    if is_existing(result, result["long_store"] or ""):
        parts.append(
            "This storage exists already, so the terms allow nothing for the sunk capex of its power capacity."
        )
    if are_ofgem_terms(terms):
        parts.append(OFGEM_CAPTION)
    return sentences(*parts, _left_out(result))


def revenue_before_and_after(result: Result, display: DisplayOptions) -> Card:
    """Chart the net revenue per kW of contracted storage in each weather year, before and after settlement."""
    rows = settled_rows(result, display.contract)
    if not rows:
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
    yaxis = categories(autorange="reversed")
    chart = figure(traces, revenue_axis(display), yaxis, boxmode="group", boxgap=0.2, boxgroupgap=0.15)
    table = _table(by_run, result, display)
    return Card(_finding(by_run, result, display), _caption(result, display.contract), chart, table, rows)
