"""The headline figures by which many scenarios are compared."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ldes_dash.cards.card import Look, number, welfare_loss
from ldes_dash.cards.units import Units
from ldes_model.analysis.tables.earnings import missing_money_pct
from ldes_model.results.result import Result


class Measure(NamedTuple):
    label: str
    unit: str  # a $ in it marks money
    digits: int
    read: Callable[[Result], float | None]

    @property
    def is_power(self) -> bool:
        return self.unit == "MW"

    def unit_in(self, look: Look, units: Units) -> str:
        return units.power if self.is_power else self.unit.replace("$", look.symbol)

    def digits_in(self, units: Units) -> int:
        return self.digits + units.more_digits if self.is_power else self.digits

    def shown(self, value: float | None, look: Look, units: Units) -> float | None:
        if value is None:
            return None
        if self.is_power:
            return units.scaled(value)
        return look.amount(value) if "$" in self.unit else value

    def text(self, value: float | None, look: Look, units: Units) -> str:
        return number(self.shown(value, look, units), self.digits_in(units))


def _long_store_mw(result: Result) -> float | None:
    store = result["long_store"]
    return None if store is None else result["runs"]["e_cm"]["capacity_mw"][store]


MEASURES: Mapping[str, Measure] = {
    "missing_money": Measure("LDES's missing money", "% of cost", 0, lambda r: missing_money_pct(r, r["long_store"])),
    "capacity_price": Measure("Capacity price", "$/kW a year", 0, lambda r: r["runs"]["e_cm"]["capacity_price"] / 1000),
    "loss_alone": Measure("Welfare loss, cap alone", "% of cost", 2, lambda r: welfare_loss(r["runs"]["eom_pc"])),
    "loss_market": Measure("Welfare loss, with market", "% of cost", 3, lambda r: welfare_loss(r["runs"]["e_cm"])),
    "unserved": Measure("Unserved, with market", "% of demand", 4, lambda r: r["runs"]["e_cm"]["eue_pct"]),
    "ldes_mw": Measure("LDES, with market", "MW", 1, _long_store_mw),
    "mean_price": Measure("Energy price, with market", "$/MWh", 0, lambda r: r["runs"]["e_cm"]["mean_price"]),
}


def measures_of(result: Result) -> dict[str, float | None]:
    return {name: measure.read(result) for name, measure in MEASURES.items()}
