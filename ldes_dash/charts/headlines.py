"""The headline figures that stand above the Overview's charts."""

from collections.abc import Callable
from typing import NamedTuple

from ldes_dash.cards.bootstrap_text import interval_text, percent
from ldes_dash.cards.bounds import absence_phrase
from ldes_dash.cards.card import DisplayOptions, small_percent, welfare_loss
from ldes_dash.cards.labels import selected_storage_name
from ldes_model.analysis.tables.earnings import missing_money_interval, missing_money_pct
from ldes_model.analysis.tables.outcomes import eue_interval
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
    read: Callable[[Result, DisplayOptions], Reading]


def _missing_money(result: Result, display: DisplayOptions) -> Reading:
    storage = result["long_store"]
    share = missing_money_pct(result, storage)
    if storage is None:
        return Reading("–", "There is no storage")
    if share is None:
        cause = (
            "has no fixed cost"
            if storage in result["runs"]["eom_voll"]["revenues"]
            else absence_phrase(result, storage)
        )
        return Reading("–", f"{selected_storage_name(result)} {cause}")
    doubt = interval_text(missing_money_interval(result, storage), percent)
    return Reading(percent(share), f"of {selected_storage_name(result)} costs, under the cap", doubt)


def _capacity_price(result: Result, display: DisplayOptions) -> Reading:
    return Reading(display.money(result["runs"]["e_cm"]["capacity_price"] / 1000), "per firm kW a year")


def _loss(run: RunName) -> Callable[[Result, DisplayOptions], Reading]:
    return lambda result, _: Reading(small_percent(welfare_loss(result["runs"][run])), "of total cost")


def _unserved(result: Result, display: DisplayOptions) -> Reading:
    market = result["runs"]["e_cm"]
    doubt = interval_text(eue_interval(market), small_percent)
    return Reading(small_percent(market["eue_pct"]), "of demand, capacity market", doubt)


HEADLINES = (
    Headline("missing-money", "Missing money", ("eom_pc_opt_mix",), _missing_money),
    Headline("capacity-price", "Capacity price", ("e_cm",), _capacity_price),
    Headline("loss-alone", "Welfare loss, cap alone", ("eom_voll", "eom_pc"), _loss("eom_pc")),
    Headline("loss-market", "Welfare loss, capacity market", ("eom_voll", "e_cm"), _loss("e_cm")),
    Headline("unserved", "Unserved energy (EUE)", ("e_cm",), _unserved),
)
