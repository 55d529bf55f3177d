"""A large system reads in GW, GWh and billions. Downloads keep MW and $."""

from typing import NamedTuple

from ldes_dash.cards.card import Look, number
from ldes_model.results.result import Result

LARGE_MW = 1_000  # of peak demand


class Units(NamedTuple):
    """`digits` are always those that suit a 100 MW system."""

    power: str = "MW"
    energy: str = "MWh"
    sums: str = "million"
    sums_short: str = "m"
    size: float = 1.0  # in MW, MWh and millions
    more_digits: int = 0

    def scaled(self, mw_or_mwh: float) -> float:
        return mw_or_mwh / self.size

    def number(self, mw_or_mwh: float, digits: int = 0, sign: str = "") -> str:
        return number(self.scaled(mw_or_mwh), digits + self.more_digits, sign)

    def power_text(self, mw: float, digits: int = 1) -> str:
        return f"{self.number(mw, digits)} {self.power}"

    def energy_text(self, mwh: float, digits: int = 0, sign: str = "") -> str:
        return f"{self.number(mwh, digits, sign)} {self.energy}"

    def sum_unit(self, look: Look) -> str:
        """Such as "$bn"."""
        return f"{look.symbol}{self.sums_short}"

    def sum_number(self, dollars: float, look: Look, digits: int = 2, sign: str = "") -> str:
        return self.number(look.amount(dollars) / 1e6, digits, sign)

    def sum_text(self, dollars: float, look: Look, digits: int = 2) -> str:
        """Such as "$1.25 billion"."""
        return f"{look.money(self.scaled(dollars / 1e6), digits + self.more_digits)} {self.sums}"


def units_for(peak_mw: float) -> Units:
    if peak_mw < LARGE_MW:
        return Units()
    more_digits = 1 if peak_mw < 10 * LARGE_MW else 0
    return Units("GW", "GWh", "billion", "bn", 1000.0, more_digits)


def units_of(*results: Result) -> Units:
    """Those of the smallest system, whose figures would round to nothing in any other's."""
    return units_for(min(result["settings"]["peak_mw"] for result in results))
