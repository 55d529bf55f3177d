"""The table of the contract's terms beside Ofgem's."""

from ldes_dash.cards.card import Card, DisplayOptions, Table
from ldes_dash.cards.units import units_of
from ldes_dash.charts.horizons import horizon_of
from ldes_dash.charts.investor_groups import has_contract, sentences
from ldes_dash.charts.ofgem_terms import OFGEM, are_ofgem_terms
from ldes_model.inputs.contract import Contract
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result, all_settings
from ldes_model.wording import counted


def _floor_and_cap_text(terms: Contract) -> str:
    if terms.basis == "share":
        return f"{plain(terms.floor_share)}% and {plain(terms.cap_share)}% of cost"
    return f"{plain(terms.floor_return)}% and {plain(terms.cap_return)}%"


def _take_up_text(result: Result, terms: Contract) -> str:
    if not has_contract(result):
        return "Not offered"
    volume = "any volume" if terms.contract_mw is None else f"up to {units_of(result).power_text(terms.contract_mw)}"
    return f"{terms.take_up.capitalize()}, for {volume}"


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
        ["Floor and revenue cap", f"{_floor_and_cap_text(OFGEM)}, real", _floor_and_cap_text(terms)],
        ["Kept above the revenue cap", f"{plain(OFGEM.kept)}%", f"{plain(terms.kept)}%"],
        ["Settled over", counted(OFGEM.settle_years, "year"), counted(terms.settle_years, "year")],
        ["Take-up", "Voluntary, for a limited volume", _take_up_text(result, terms)],
        ["Balances", "Carried between periods", "Not carried"],
        ["Term", "25 years", "No term"],
        ["Minimum duration", "8 hours", "Not required"],
    ]
    caption = sentences(
        "Ofgem's figures are indicative, and second-hand: from one digest of its decisions of 2025 and 2026.",
        "Its floor and revenue cap are real returns.",
        _wacc_caption(result),
        f"Our periods are consecutive {'weather years' if horizon_of(result) == 1 else 'years of a life'}.",
    )
    table = Table(["", "Ofgem, second-hand", "Here"], body)
    if not are_ofgem_terms(terms):
        return Card("These terms differ from Ofgem's indicative ones", caption, table=table)
    rows = [{"term": term, "ofgem_second_hand": theirs, "here": ours} for term, theirs, ours in body]
    return Card("These are Ofgem's indicative terms, but settled more simply", caption, table=table, rows=rows)
