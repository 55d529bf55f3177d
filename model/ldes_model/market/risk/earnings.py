"""What 1 MW earns in each weather year at a solution's prices, for built capacity and for entrants of any duration."""

from functools import cached_property

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.credits.marginal_units import DURATIONS_HOURS, MarginalUnit, durations_of
from ldes_model.credits.rents import Rents
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.inputs.technologies import Generator, Storage

USUAL_HOURS = (*DURATIONS_HOURS[::2], 500.0, 1000.0, 3000.0)
NEAR_BUILT = (0.8, 0.9, 0.95, 0.98, 1.0, 1.02, 1.05, 1.1, 1.25, 2.0)  # times the duration that is built


class Earnings:
    """Yearly revenues at one solution's prices, in $ per MW.

    They are after variable costs, and include the capacity payment, which is the same in every year.
    """

    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem = problem
        self.solution = solution
        self.mix = solution.mix

    @cached_property
    def _rents(self) -> Rents:
        return Rents(self.problem.intervals, self.solution.price, max(self.solution.carbon_price, 0.0))

    def capacity_payment(self, technology: Generator | Storage, hours: float = 0.0) -> float:
        """Return capacity price times capacity credit, in $ per MW a year. `hours` is a storage duration."""
        market = self.problem.market
        if market is None:
            return 0.0
        if isinstance(technology, Generator):
            credit = market.credits.generators[technology.name]
        else:
            credit = market.credits.stores[technology.name].at(hours)
        return max(self.solution.capacity_price, 0.0) * credit

    def of_generator(self, generator: Generator) -> Floats:
        """Return the revenue of 1 MW of the generator in each weather year."""
        margin = np.maximum(self.solution.price - generator.running_cost(max(self.solution.carbon_price, 0.0)), 0)
        rent = self.problem.intervals.yearly(margin * self.problem.available(generator))
        return rent + self.capacity_payment(generator)

    def _start_share(self, storage: Storage) -> float:
        size = self.mix.energy_mwh[storage.name]
        return float(np.clip(self.mix.initial_soc_mwh[storage.name] / size, 0, 1)) if size else 0.0

    def of_entrant(self, storage: Storage, hours: float) -> Floats:
        """Return the revenue in each weather year of 1 MW of new, price-taking storage that lasts `hours`.

        Its initial state of charge is the built storage's or, with none built, the one that earns most on average.
        """
        unit = MarginalUnit(storage, hours)
        start = self._start_share(storage) if self.mix.capacity_mw[storage.name] else self._rents.best_initial_soc(unit)
        return self._rents.yearly(unit, start) + self.capacity_payment(storage, hours)

    def margins(self, storage: Storage) -> tuple[Floats, Floats]:
        """Return the yearly energy rents of one more MW, and of one more MWh, of built storage, from its duals."""
        value = self.solution.stored_value[storage.name]
        price = self.solution.price
        selling = np.maximum(price - storage.variable_cost - value / storage.discharge_efficiency, 0)
        buying = np.maximum(value * storage.charge_efficiency - price, 0)
        per_mw = self.problem.intervals.yearly(storage.discharge_share * selling + storage.charge_share * buying)
        per_mwh = np.maximum(np.diff(value), 0).sum(axis=1) + self._start_share(storage) * (value[:, 0] - value[:, -1])
        return per_mw, per_mwh


def durations_to_try(storage: Storage, earnings: Earnings) -> list[float]:
    """Return the durations at which to test entry: a usual set, the credit curve's knots, and some near its own."""
    built = earnings.mix.duration_hours(storage)
    market = earnings.problem.market
    knots = market.credits.stores[storage.name].hours if market else ()
    few_knots = knots if len(knots) < len(USUAL_HOURS) else ()
    near = [built * ratio for ratio in NEAR_BUILT] if built else []
    return durations_of(storage, [*USUAL_HOURS, *few_knots, *near])
