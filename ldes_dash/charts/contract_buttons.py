"""The buttons that offer a contract, and those that try the terms at which investors would sign it."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ldes_dash.cards.card import Offer
from ldes_dash.cards.units import units_of
from ldes_dash.charts.horizons import horizon_of, horizon_text, suggested_investors
from ldes_dash.charts.investor_groups import runs_of
from ldes_dash.charts.ofgem_terms import OFGEM, OFGEM_TERMS, are_ofgem_terms
from ldes_model.analysis.tables.risk import TakeUpRow
from ldes_model.errors import InputError
from ldes_model.inputs.contract import Contract
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import plain
from ldes_model.results.result import Result, all_settings

VOLUNTARY: Mapping[str, str] = {"contract": "cap_and_floor", "take_up": "voluntary"}
# Where a floor would repay the whole cost, a button must limit the volume. It offers this much of peak demand beyond
# what is built with no contract.
EXTRA_VOLUME = 0.05


class Sweetener(NamedTuple):
    """A change to one term that makes investors sign."""

    text: str
    changes: Mapping[str, float]


def terms_to_sign(row: TakeUpRow, terms: Contract) -> list[Sweetener]:
    """Return the floor, and the WACC under contract, at which investors would sign, as far as either is enough.

    Each is rounded to 0.01% in the investor's favour, since at the exact value signing gains nothing.
    """
    found = []
    if row["floor_to_sign"] is not None:
        floor = min((math.floor(100 * row["floor_to_sign"]) + 1) / 100, getattr(terms, f"cap_{terms.basis}"))
        unit = "% of cost" if terms.basis == "share" else "%"
        found.append(Sweetener(f"a floor of {plain(floor)}{unit}", {terms.floor_name: floor}))
    if row["wacc_to_sign"] is not None:
        basis_points = max(math.ceil(10_000 * row["wacc_to_sign"]) - 1, 0)
        found.append(Sweetener(f"a WACC of {plain(basis_points / 100)}%", {"contract_wacc": basis_points / 10_000}))
    return found


def _is_allowed(result: Result, changes: Mapping[str, float | str]) -> bool:
    try:
        Scenario(**all_settings(result)).replace(**changes)
    except InputError:
        return False
    return True


def _bounded_offer(result: Result, text: str, changes: Mapping[str, float | str], merchant_mw: float) -> list[Offer]:
    """Return the link to these changes, with a limit on the volume if entry would otherwise be unlimited."""
    if _is_allowed(result, changes):
        return [Offer(text, changes)]
    volume_mw = float(f"{merchant_mw + EXTRA_VOLUME * result['settings']['peak_mw']:.3g}")
    limited = {**changes, "contract_mw": volume_mw}
    if not _is_allowed(result, limited):
        return []
    return [Offer(f"{text}, for up to {units_of(result).power_text(volume_mw)}", limited)]


def signing_offers(result: Result, row: TakeUpRow) -> list[Offer]:
    """Return links to a voluntary contract that investors would sign, if they decline this one."""
    offers = []
    for each in terms_to_sign(row, Scenario(**all_settings(result)).terms):
        merchant_mw = runs_of(result, "averse")[row["run"]]["capacity_mw"][result["long_store"] or ""]
        offers += _bounded_offer(result, f"Try {each.text}", {**VOLUNTARY, **each.changes}, merchant_mw)
    return offers


def opening_offers(result: Result) -> list[Offer]:
    """Return links that offer a voluntary contract to risk-averse investors, on the present terms and on Ofgem's."""
    investors = suggested_investors(result["settings"]["risk_aversion"], horizon_of(result))
    changes: dict[str, float | str] = {**VOLUNTARY, **investors}
    merchant_mw = result["runs"]["e_cm"]["capacity_mw"][result["long_store"] or ""]
    to_whom = f"risk aversion {plain(investors['risk_aversion'])}, {horizon_text(int(investors['risk_years']))}"
    offers = _bounded_offer(result, f"Offer it: voluntary, {to_whom}", changes, merchant_mw)
    if not are_ofgem_terms(Scenario(**all_settings(result)).terms):
        ofgem = {name: getattr(OFGEM, name) for name in OFGEM_TERMS}
        offers += _bounded_offer(result, "The same, on Ofgem's terms", changes | ofgem, merchant_mw)
    return offers
