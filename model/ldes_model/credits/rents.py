"""The energy-market rents of marginal units at given prices."""

from functools import cached_property

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.credits.marginal_units import MarginalUnit
from ldes_model.engines.price_taker import PriceTaker
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.technologies import Storage


class Rents:
    """What 1 MW of a price-taking unit earns after variable cost and carbon, at one dispatch's prices.

    `price` is in $/MWh, with a row for each year and a column for each interval. `carbon_price` is in $/t.
    """

    def __init__(self, intervals: Intervals, price: Floats, carbon_price: float) -> None:
        self.intervals = intervals
        self.price = price
        self.carbon_price = carbon_price

    @cached_property
    def _price_taker(self) -> PriceTaker:
        return PriceTaker(self.price, self.intervals.hours)

    def best_initial_soc(self, unit: MarginalUnit) -> float:
        """Return the initial state of charge that earns the unit most, as a share. It is 0 for a generator."""
        if isinstance(unit.technology, Storage):
            return self._price_taker.best_initial_soc(unit.technology, unit.hours)
        return 0.0

    def yearly(self, unit: MarginalUnit, start_share: float = 0.0) -> Floats:
        """Return the unit's rent in each year, in $ per MW. Storage begins and ends the year `start_share` full."""
        technology = unit.technology
        if isinstance(technology, Storage):
            return self._price_taker.rents(technology, unit.hours, start_share)
        margin = np.maximum(self.price - technology.running_cost(self.carbon_price), 0)
        return self.intervals.yearly(margin * self.intervals.available(technology))
