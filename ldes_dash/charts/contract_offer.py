"""Tables of whether an investor would sign the cap-and-floor contract, and of its terms beside Ofgem's."""

from ldes_dash.cards.card import Card, DisplayOptions, Table, number
from ldes_dash.cards.labels import DESIGNS
from ldes_dash.charts.investor_groups import (
    DESIGN_PHRASES,
    has_contract,
    has_risk,
    non_convergence_notes,
    runs_of,
    sentences,
    solved_groups,
    unconverged_designs_text,
)
from ldes_dash.charts.ofgem_terms import OFGEM, are_ofgem_terms
from ldes_dash.charts.revenue import not_built
from ldes_model.analysis import tables
from ldes_model.analysis.tables.risk import OfferRow
from ldes_model.inputs.contract import Contract
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result, all_settings
from ldes_model.wording import counted, listed


def _signing_finding(storage: str, offers: list[OfferRow]) -> str:
    who = f"An investor in {plain_name(storage)}"
    signs = [DESIGN_PHRASES[row["run"]] for row in offers if row["would_sign"]]
    declines = [DESIGN_PHRASES[row["run"]] for row in offers if not row["would_sign"]]
    if signs and declines:
        return f"{who} would sign {listed(signs)}, and decline {listed(declines)}"
    where = "under every design" if len(offers) == len(DESIGN_PHRASES) else listed(signs or declines)
    return f"{who} would {'sign' if signs else 'decline'} this contract {where}"


def _gain_per_kw(row: OfferRow, display: DisplayOptions) -> str:
    """Format the rise in the investor's certainty equivalent from signing, per kW a year."""
    return number(display.amount(row["worth_with_per_mw"] - row["worth_without_per_mw"]) / 1000, 1, "+")


def would_sign(result: Result, display: DisplayOptions) -> Card:
    """Tabulate whether the contract raises the certainty equivalent of the selected storage's revenue, by design."""
    if not has_risk(result):
        return Card("Investors are risk-neutral here", "They would sign any contract that pays them on average.")
    if not runs_of(result, "averse"):
        return Card("The equilibrium did not converge under any design", non_convergence_notes(result))
    storage = result["long_store"]
    rows = tables.contract_offer(result)
    found = {(row["at_prices_of"], row["run"]): row for row in rows}
    offers = []
    for design in DESIGN_PHRASES:
        offer = found.get(("averse", design)) or found.get(("contract", design))
        if offer:
            offers.append(offer)
    if storage is None or not offers:
        return not_built(result)
    unit = f"{display.symbol}/kW a year"
    header = ["", f"Gain from signing\n{unit}", "Signs?"]
    if has_contract(result):
        header.append(f"Once all have signed\n{unit}")
    body = []
    for row in offers:
        gain = _gain_per_kw(row, display) if row["at_prices_of"] == "averse" else "–"
        cells = [DESIGNS[row["run"]].name, gain, "Yes" if row["would_sign"] else "No"]
        if has_contract(result):
            later = found.get(("contract", row["run"]))
            cells.append(_gain_per_kw(later, display) if later else "–")
        body.append(cells)
    caption = (
        "The gain is what the contract adds to the certainty equivalent, the sure sum that the investor would take for "
        "its revenue. It is at the prices of the market with no contract."
    )
    if has_contract(result):
        caption += " The last column is at the prices that the contract leads to."
        if any(row["at_prices_of"] == "contract" for row in offers):
            caption += " It decides the answer where this storage is not built without the contract."
        if not all(row["would_sign"] for row in offers):
            caption += " The other cards impose the contract, even where an investor would decline it."
    caption = sentences(caption, unconverged_designs_text(result, *solved_groups(result)))
    return Card(_signing_finding(storage, offers), caption, table=Table(header, body), rows=rows)


def _floor_and_cap_text(terms: Contract) -> str:
    if terms.basis == "share":
        return f"{plain(terms.floor_share)}% and {plain(terms.cap_share)}% of cost"
    return f"{plain(terms.floor_return)}% and {plain(terms.cap_return)}%"


def _wacc_caption(result: Result) -> str:
    for each in all_settings(result)["stores"]:
        if each["name"] == result["long_store"]:
            rate = plain(round(100 * each["wacc"], 6))
            return f"{plain_name(each['name'])}'s cost of capital (WACC) here is {rate}%: compare them only if that is real too."
    return ""


def beside_ofgem(result: Result, display: DisplayOptions) -> Card:
    """Tabulate the contract's terms beside the indicative terms of Ofgem's cap-and-floor scheme."""
    terms = display.contract
    body = [
        ["Floor and cap", f"{_floor_and_cap_text(OFGEM)}, real", _floor_and_cap_text(terms)],
        ["Kept above the cap", f"{plain(OFGEM.kept)}%", f"{plain(terms.kept)}%"],
        ["Settled over", counted(OFGEM.settle_years, "year"), counted(terms.settle_years, "weather year")],
        ["Balances", "Carried between periods", "Not carried"],
        ["Term", "25 years", "No term"],
        ["Minimum duration", "8 hours", "Not required"],
    ]
    caption = sentences(
        "Ofgem's figures are indicative, and second-hand: from one digest of its decisions of 2025 and 2026.",
        "Its floor and cap are real returns.",
        _wacc_caption(result),
        "Our periods are consecutive weather years.",
    )
    table = Table(["", "Ofgem, second-hand", "Here"], body)
    if not are_ofgem_terms(terms):
        return Card("These terms differ from Ofgem's indicative ones", caption, table=table)
    rows = [{"term": term, "ofgem_second_hand": theirs, "here": ours} for term, theirs, ours in body]
    return Card("These are Ofgem's indicative terms, but settled more simply", caption, table=table, rows=rows)
