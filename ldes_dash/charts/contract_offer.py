"""The table of a contract's take-up: whether anyone signs, how much, how much is additional, and at what cost."""

from collections.abc import Callable, Mapping

from ldes_dash.cards.card import Card, DisplayOptions, Offer, Rows, Table, number, small_percent, welfare_loss
from ldes_dash.cards.labels import DESIGNS, selected_storage_name
from ldes_dash.cards.units import units_of
from ldes_dash.charts.contract_buttons import opening_offers, signing_offers, terms_to_sign
from ldes_dash.charts.horizons import horizon_of, horizon_text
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
from ldes_dash.charts.revenue import not_built
from ldes_model.analysis import tables
from ldes_model.analysis.tables.risk import TakeUpRow
from ldes_model.inputs.settings import plain
from ldes_model.results.result import Result
from ldes_model.results.run import Run, RunName

INVITATION = (
    "Consumers top up its revenue to a floor, and share in what passes a revenue cap. Offer it to see whether anyone "
    "would sign, how much is signed, how much of that is additional, and what consumers pay for each additional kW."
)


def _investors_text(result: Result) -> str:
    if not is_averse(result):
        return "Investors are risk-neutral."
    return f"Investors have risk aversion {plain(result['settings']['risk_aversion'])} and {horizon_text(horizon_of(result))}."


def _payment_text(row: TakeUpRow, result: Result, display: DisplayOptions) -> str:
    """Return the clause on what consumers pay: for each additional kW if there is any, and otherwise in all."""
    verb = "pay" if row["paid_by_consumers"] >= 0 else "get back"
    if row["paid_per_additional_mw"] is not None:
        return (
            f"consumers {verb} {display.money(abs(row['paid_per_additional_mw']) / 1000)} a year for each additional kW"
        )
    return f"consumers {verb} {units_of(result).sum_text(abs(row['paid_by_consumers']), display)} a year"


def _finding(row: TakeUpRow, result: Result, display: DisplayOptions) -> str:
    """Return the title, which gives the four answers in order for one design."""
    power = units_of(result).power_text
    storage = selected_storage_name(result)
    where = DESIGN_PHRASES[row["run"]]
    if row["would_sign"] is False:
        title = f"No investor in {storage} would sign {where}"
        if is_imposed(result):
            held = f"{power(row['signed_mw'])} holds it" if row["signed_mw"] else "none is built"
            return f"{title}. The contract is imposed all the same, and {held}"
        needs = [terms.text for terms in terms_to_sign(row, display.contract)]
        return f"{title}. It would take {', or '.join(needs)}" if needs else f"{title}, at any floor or WACC"
    if not row["signed_mw"]:
        return f"No {storage} holds the contract {where}"
    signs = f"{power(row['signed_mw'])} of {storage} {'holds the contract' if is_imposed(result) else 'signs'} {where}"
    if row["additional_mw"] is None:
        return f"{signs}, and {_payment_text(row, result, display)}"
    additional = "None" if row["paid_per_additional_mw"] is None else power(row["additional_mw"])
    return f"{signs}. {additional} of it is additional, and {_payment_text(row, result, display)}"


def _table(rows: list[TakeUpRow], result: Result, display: DisplayOptions) -> Table:
    units = units_of(result)
    storage = result["long_store"] or ""
    without = runs_of(result, "averse")
    contracted = runs_of(result, "contract")

    def per_kw(per_mw: float | None, digits: int = 0, sign: str = "") -> str:
        return number(None if per_mw is None else display.amount(per_mw) / 1000, digits, sign)

    def answer(row: TakeUpRow) -> str:
        if row["would_sign"] is None:
            return "–"
        return f"{'Yes' if row['would_sign'] else 'No'}\n{per_kw(row['gain_per_mw'], 1, '+')}"

    def additional(row: TakeUpRow) -> str:
        if row["additional_mw"] is None:
            return "–"
        merchant = units.number(without[row["run"]]["capacity_mw"][storage], 1)
        return f"{units.number(row['additional_mw'], 1)}\non top of {merchant}"

    def payment(row: TakeUpRow) -> str:
        return f"{per_kw(row['paid_per_additional_mw'])}\n{units.sum_number(row['paid_by_consumers'], display)}"

    def needed(row: TakeUpRow) -> str:
        if row["would_sign"] is not False:
            return "–"
        return "\nor ".join(terms.text for terms in terms_to_sign(row, display.contract)) or "–"

    def bill(run: Run, paid: float = 0.0) -> str:
        return number(display.amount(run["mean_price"] + run["capacity_cost"] + paid / run["consumption_mwh"]), 1)

    def bills(row: TakeUpRow) -> str:
        before = bill(without[row["run"]]) if row["run"] in without else "–"
        return f"{before} → {bill(contracted[row['run']], row['paid_by_consumers'])}"

    def losses(row: TakeUpRow) -> str:
        runs = (without.get(row["run"]), contracted[row["run"]])
        return " → ".join(small_percent(welfare_loss(run)) if run else "–" for run in runs)

    symbol = display.symbol
    lines: dict[str, Callable[[TakeUpRow], str]] = {
        f"Would anyone sign?\ngain from signing, {symbol}/kW a year": answer,
        f"{'Imposed on' if is_imposed(result) else 'Signed'}, {units.power}": lambda row: units.number(
            row["signed_mw"], 1
        ),
        f"Additional, {units.power}\non top of what is built with no contract": additional,
        f"Consumers pay, {symbol} a year for each additional kW\nin all, {units.sum_unit(display)} a year": payment,
    }
    if any(row["would_sign"] is False for row in rows):
        lines["They would sign at"] = needed
    if any(row["signed_mw"] or row["additional_mw"] for row in rows):
        lines[f"Whole bill, {symbol}/MWh\nwithout → with the contract"] = bills
        lines["Welfare loss\nwithout → with the contract"] = losses
    body = [[heading, *map(cell, rows)] for heading, cell in lines.items()]
    return Table(["", *(DESIGNS[row["run"]].name for row in rows)], body)


def _download_rows(result: Result, take_up: Mapping[RunName, TakeUpRow]) -> Rows:
    """Return the investor's worth with and without the contract, at each run's prices, beside its design's take-up."""
    rows: list[Mapping[str, object]] = []
    offers = tables.contract_offer(result)
    for offer in offers:
        beside: Mapping[str, object] = take_up.get(offer["run"], {})
        rows.append({**offer, **{name: value for name, value in beside.items() if name not in offer}})
    asked = {offer["run"] for offer in offers}
    return [*rows, *(row for design, row in take_up.items() if design not in asked)]


def _invitation(result: Result) -> Card:
    """Return the card for a scenario with no contract. With risk-averse investors, it knows whether they would sign."""
    storage = selected_storage_name(result)
    rows = tables.contract_offer(result)
    signs = {row["run"]: row["would_sign"] for row in rows}
    design = next((design for design in DESIGN_PHRASES if design in signs), None)
    if design is None:
        return Card(f"Would anyone sign a cap and floor for {storage}?", INVITATION, offers=opening_offers(result))
    title = f"If it were offered, {'an' if signs[design] else 'no'} investor in {storage} would sign {DESIGN_PHRASES[design]}"
    return Card(title, sentences(_investors_text(result), INVITATION), rows=rows, offers=opening_offers(result))


def take_up(result: Result, display: DisplayOptions) -> Card:
    """Tabulate, by design, whether anyone signs, the capacity signed and additional, and what consumers pay."""
    if result["long_store"] is None:
        return not_built(result)
    if not has_contract(result):
        return _invitation(result)
    rows = tables.contract_take_up(result)
    if not rows:
        return Card("The equilibrium did not converge under any design", non_convergence_notes(result))
    by_design = {row["run"]: row for row in rows}
    quoted = next(by_design[design] for design in DESIGN_PHRASES if design in by_design)
    offers = signing_offers(result, quoted)
    caption = [
        _investors_text(result),
        "The gain is in risk-adjusted profit, at the prices of the market with no contract.",
    ]
    if any(row["signed_mw"] for row in rows):
        caption.append("Payments are expected ones, and negative if consumers get money back.")
    if display.contract.contract_wacc is not None:
        caption.append(
            f"The WACC under contract, {plain(round(100 * display.contract.contract_wacc, 6))}%, is an assumption."
        )
    if is_imposed(result):
        caption.append("This contract is imposed, even where investors would decline it.")
        offers = [Offer("Make it voluntary", {"take_up": "voluntary"}), *offers]
    caption.append(unconverged_designs_text(result, "averse", "contract"))
    table = _table(rows, result, display)
    title = _finding(quoted, result, display)
    return Card(title, sentences(*caption), table=table, rows=_download_rows(result, by_design), offers=offers)
