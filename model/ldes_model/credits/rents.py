"""What marginal units earn at given prices."""

from functools import cached_property

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.credits.price_taker import Prices
from ldes_model.credits.units import Unit
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.technologies import Storage


class Rents:
    """Year by year, at one dispatch's prices."""

    def __init__(self, intervals: Intervals, price: Floats, carbon_price: float) -> None:
        self.intervals = intervals
        self.price = price
        self.carbon_price = carbon_price

    @cached_property
    def _for_stores(self) -> Prices:
        return Prices(self.price, self.intervals.hours)

    def best_start(self, unit: Unit) -> float:
        if isinstance(unit.technology, Storage):
            return self._for_stores.best_start(unit.technology, unit.hours)
        return 0.0

    def yearly(self, unit: Unit, start_share: float = 0.0) -> Floats:
        technology = unit.technology
        if isinstance(technology, Storage):
            return self._for_stores.rents(technology, unit.hours, start_share)
        margin = np.maximum(self.price - technology.running_cost(self.carbon_price), 0)
        return self.intervals.yearly(margin * self.intervals.available(technology))
