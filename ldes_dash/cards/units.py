"""Display units that suit the system's size: GW, GWh and billions for a large one. Downloads keep MW and $."""

from typing import NamedTuple

from ldes_dash.cards.card import DisplayOptions, number
from ldes_model.results.result import Result

LARGE_MW = 1_000  # of peak demand


class Units(NamedTuple):
    """The units in which cards show capacity, energy and sums of money.

    Methods take MW, MWh or $. Pass the `digits` that suit a 100 MW system; more are added where the units need them.
    """

    power: str = "MW"
    energy: str = "MWh"
    sums: str = "million"
    sums_short: str = "m"
    size: float = 1.0  # in MW, MWh and millions
    more_digits: int = 0

    def scaled(self, mw_or_mwh: float) -> float:
        """Convert MW or MWh to these units."""
        return mw_or_mwh / self.size

    def number(self, mw_or_mwh: float, digits: int = 0, sign: str = "") -> str:
        """Format MW or MWh in these units, without the unit's name."""
        return number(self.scaled(mw_or_mwh), digits + self.more_digits, sign)

    def power_text(self, mw: float, digits: int = 1) -> str:
        """Format MW with the unit's name, as in "2.84 GW"."""
        return f"{self.number(mw, digits)} {self.power}"

    def energy_text(self, mwh: float, digits: int = 0, sign: str = "") -> str:
        """Format MWh with the unit's name, as in "2.8 GWh"."""
        return f"{self.number(mwh, digits, sign)} {self.energy}"

    def sum_unit(self, display: DisplayOptions) -> str:
        """Return the short unit for sums of money, such as "$bn"."""
        return f"{display.symbol}{self.sums_short}"

    def sum_number(self, dollars: float, display: DisplayOptions, digits: int = 2, sign: str = "") -> str:
        """Format $ in millions or billions of the shown currency, without the unit."""
        return self.number(display.amount(dollars) / 1e6, digits, sign)

    def sum_text(self, dollars: float, display: DisplayOptions, digits: int = 2) -> str:
        """Format $ in the shown currency with its unit, as in "$1.25 billion"."""
        return f"{display.money(self.scaled(dollars / 1e6), digits + self.more_digits)} {self.sums}"


def units_for(peak_mw: float) -> Units:
    """Return the units for a system with this peak demand, in MW."""
    if peak_mw < LARGE_MW:
        return Units()
    more_digits = 1 if peak_mw < 10 * LARGE_MW else 0
    return Units("GW", "GWh", "billion", "bn", 1000.0, more_digits)


def units_of(*results: Result) -> Units:
    """Return the units of the smallest system among the results, whose figures would round to zero in larger units."""
    return units_for(min(result["settings"]["peak_mw"] for result in results))
