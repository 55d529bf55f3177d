"""The few figures that answer the question before any chart does."""

from collections.abc import Callable
from typing import NamedTuple

from ldes_dash.cards.card import Look, number, small_percent
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.results.run import RunName


class Headline(NamedTuple):
    name: str
    label: str
    needs: tuple[str, ...]
    read: Callable[[Result, Look], tuple[str, str]]  # the figure, and a line under it


def missing_money_pct(result: Result) -> float | None:
    """The share of its costs that the long store fails to earn when the best mix meets the cap."""
    revenues = result["runs"]["eom_pc_opt_mix"]["revenues"]
    store = result["long_store"]
    if store not in revenues:
        return None
    account = revenues[store]
    return float(100 * (1 - account["energy_margin"] / account["fixed_cost"]))


def _missing_money(result: Result, look: Look) -> tuple[str, str]:
    name = plain_name(result["long_store"] or "Storage")
    share = missing_money_pct(result)
    if share is None:
        return "–", f"{name} is not built"
    return f"{number(share)}%", f"of {name} costs, under the cap"


def _capacity_price(result: Result, look: Look) -> tuple[str, str]:
    return look.money(result["runs"]["e_cm"]["capacity_price"] / 1000), "per firm kW a year"


def _loss(run: RunName, line: str) -> Callable[[Result, Look], tuple[str, str]]:
    return lambda result, _: (small_percent(-result["runs"][run]["welfare_loss_pct"]), line)


def _unserved(result: Result, look: Look) -> tuple[str, str]:
    runs = result["runs"]
    return small_percent(runs["e_cm"]["eue_pct"]), f"with market; {small_percent(runs['eom_pc']['eue_pct'])} without"


HEADLINES = (
    Headline("missing-money", "Missing money", ("eom_pc_opt_mix",), _missing_money),
    Headline("capacity-price", "Capacity price", ("e_cm",), _capacity_price),
    Headline("loss-alone", "Welfare loss, cap alone", ("eom_voll", "eom_pc"), _loss("eom_pc", "of total cost")),
    Headline("loss-market", "Welfare loss, with market", ("eom_voll", "e_cm"), _loss("e_cm", "of total cost")),
    Headline("unserved", "Unserved energy", ("e_cm", "eom_pc"), _unserved),
)
