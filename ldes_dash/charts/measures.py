"""The summary measures by which the library, the comparison page and the any-input chart compare scenarios."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ldes_dash.cards.card import DisplayOptions, number, welfare_loss
from ldes_dash.cards.units import Units
from ldes_model.analysis.tables.earnings import missing_money_pct
from ldes_model.results.result import Result


class Measure(NamedTuple):
    """One number that summarises a result, with its label, its unit and how to show it."""

    label: str
    unit: str  # a $ in it marks money, which is shown in the page's currency
    digits: int  # decimal places; for a capacity, those that suit a 100 MW system
    read: Callable[[Result], float | None]
    column: str = ""  # its heading in the heat map's CSV, which stays as released when the label changes

    @property
    def is_capacity(self) -> bool:
        return self.unit == "MW"

    def unit_in(self, display: DisplayOptions, units: Units) -> str:
        """Return the unit as the page shows it: in its currency, and in MW or GW."""
        return units.power if self.is_capacity else self.unit.replace("$", display.symbol)

    def digits_in(self, units: Units) -> int:
        """Return the number of decimal places to show in these units."""
        return self.digits + units.more_digits if self.is_capacity else self.digits

    def shown(self, value: float | None, display: DisplayOptions, units: Units) -> float | None:
        """Convert a value to the unit that `unit_in` gives."""
        if value is None:
            return None
        if self.is_capacity:
            return units.scaled(value)
        return display.amount(value) if "$" in self.unit else value

    def text(self, value: float | None, display: DisplayOptions, units: Units) -> str:
        """Convert a value and format it, without its unit."""
        return number(self.shown(value, display, units), self.digits_in(units))


def _selected_storage_mw(result: Result) -> float | None:
    storage = result["long_store"]
    return None if storage is None else result["runs"]["e_cm"]["capacity_mw"][storage]


MEASURES: Mapping[str, Measure] = {
    "missing_money": Measure(
        "LDES's missing money",
        "% of fixed cost",
        0,
        lambda r: missing_money_pct(r, r["long_store"]),
        column="LDES's missing money (% of cost)",
    ),
    "capacity_price": Measure(
        "Capacity price",
        "$/kW a year",
        0,
        lambda r: r["runs"]["e_cm"]["capacity_price"] / 1000,
        column="Capacity price ($/kW a year)",
    ),
    "loss_alone": Measure(
        "Welfare loss, cap alone",
        "% of total cost",
        2,
        lambda r: welfare_loss(r["runs"]["eom_pc"]),
        column="Welfare loss, cap alone (% of cost)",
    ),
    "loss_market": Measure(
        "Welfare loss, capacity market",
        "% of total cost",
        3,
        lambda r: welfare_loss(r["runs"]["e_cm"]),
        column="Welfare loss, with market (% of cost)",
    ),
    "unserved": Measure(
        "Unserved energy (EUE), capacity market",
        "% of demand",
        4,
        lambda r: r["runs"]["e_cm"]["eue_pct"],
        column="Unserved, with market (% of demand)",
    ),
    "ldes_mw": Measure(
        "LDES capacity, capacity market", "MW", 1, _selected_storage_mw, column="LDES, with market (MW)"
    ),
    "mean_price": Measure(
        "Energy price, capacity market",
        "$/MWh",
        0,
        lambda r: r["runs"]["e_cm"]["mean_price"],
        column="Energy price, with market ($/MWh)",
    ),
}


def measures_of(result: Result) -> dict[str, float | None]:
    """Return every measure of a result by name, in the measure's declared unit, or None where it is undefined."""
    return {name: measure.read(result) for name, measure in MEASURES.items()}
