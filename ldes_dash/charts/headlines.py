"""The headline figures that stand above the Overview's charts."""

from collections.abc import Callable
from typing import NamedTuple

from ldes_dash.cards.bounds import absence
from ldes_dash.cards.card import Look, small_percent, welfare_loss
from ldes_dash.cards.labels import followed_name
from ldes_dash.cards.ranges import percent, range_words
from ldes_model.analysis.tables.earnings import missing_money_pct, missing_money_range
from ldes_model.analysis.tables.outcomes import unserved_range
from ldes_model.results.result import Result
from ldes_model.results.run import RunName


class Reading(NamedTuple):
    """The text of one headline figure for one result."""

    value: str
    line: str  # the unit or context, shown under the value
    doubt: str = ""  # the 90% bootstrap interval in words, shown under the line


class Headline(NamedTuple):
    """One headline figure: its id, its label, and how to read it from a result."""

    name: str
    label: str
    needs: tuple[str, ...]  # the stages that must be solved first
    read: Callable[[Result, Look], Reading]


def _missing_money(result: Result, look: Look) -> Reading:
    storage = result["long_store"]
    share = missing_money_pct(result, storage)
    if storage is None:
        return Reading("–", "There is no storage")
    if share is None:
        cause = "has no fixed cost" if storage in result["runs"]["eom_voll"]["revenues"] else absence(result, storage)
        return Reading("–", f"{followed_name(result)} {cause}")
    doubt = range_words(missing_money_range(result, storage), percent)
    return Reading(percent(share), f"of {followed_name(result)} costs, under the cap", doubt)


def _capacity_price(result: Result, look: Look) -> Reading:
    return Reading(look.money(result["runs"]["e_cm"]["capacity_price"] / 1000), "per firm kW a year")


def _loss(run: RunName) -> Callable[[Result, Look], Reading]:
    return lambda result, _: Reading(small_percent(welfare_loss(result["runs"][run])), "of total cost")


def _unserved(result: Result, look: Look) -> Reading:
    market = result["runs"]["e_cm"]
    doubt = range_words(unserved_range(market), small_percent)
    return Reading(small_percent(market["eue_pct"]), "of demand, with market", doubt)


HEADLINES = (
    Headline("missing-money", "Missing money", ("eom_pc_opt_mix",), _missing_money),
    Headline("capacity-price", "Capacity price", ("e_cm",), _capacity_price),
    Headline("loss-alone", "Welfare loss, cap alone", ("eom_voll", "eom_pc"), _loss("eom_pc")),
    Headline("loss-market", "Welfare loss, with market", ("eom_voll", "e_cm"), _loss("e_cm")),
    Headline("unserved", "Unserved energy (EUE)", ("e_cm",), _unserved),
)
