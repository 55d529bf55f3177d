"""Two ways to shrink an investment problem with many storage technologies, whose cost grows with their square.

An entrant that will not be built is left out, and then shown to lose money at the prices found without it. A first guess at
which those are, and a warm start, comes from the same problem on far fewer intervals.
"""

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ldes_model.arrays import Floats, parallel_map
from ldes_model.engines.price_taker import PriceTaker
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.profits import price_taker_profit
from ldes_model.engines.solution import Solution, with_series
from ldes_model.inputs.technologies import Storage

MIN_STORAGE_UNITS = 3  # with fewer, there is too little to gain
MIN_INTERVALS = 20_000  # over all years. A smaller problem is solved sooner than it is guessed at
COARSENESS = 8  # intervals that are merged into one
SEARCHED_HOURS = (0.25, 4000.0)
MAX_DURATIONS = 7


def is_worthwhile(problem: Problem) -> bool:
    """Return whether it is an investment problem with enough storage technologies and intervals."""
    storage_units = sum(not problem.is_excluded(storage) for storage in problem.stores)
    return problem.mix is None and storage_units >= MIN_STORAGE_UNITS and problem.load_mw.size >= MIN_INTERVALS


def coarse(problem: Problem) -> Problem:
    """Return the problem with every few neighbouring intervals merged into one."""
    intervals = problem.intervals
    starts = np.arange(0, intervals.hours.shape[1], COARSENESS)
    hours = np.add.reduceat(intervals.hours, starts, axis=1)

    def means(values: Floats) -> Floats:
        return np.asarray(np.add.reduceat(values * intervals.hours, starts, axis=1) / hours)

    merged = replace(
        intervals,
        hours=hours,
        demand_mw=means(intervals.demand_mw),
        availability={name: means(values) for name, values in intervals.availability.items()},
        units_up={name: means(values) for name, values in intervals.units_up.items()},
    )
    return replace(problem, intervals=merged)


def refined(solution: Solution, problem: Problem) -> Solution:
    """Return a solution of the `coarse` problem spread over the problem's own intervals, to warm-start from."""
    merged_into = np.arange(problem.load_mw.shape[1]) // COARSENESS
    return with_series(solution, lambda values: values[:, merged_into])


def unbuilt_entrants(problem: Problem, mix: Mix) -> list[Storage]:
    """Return the storage technologies that need not be built, and of which a mix has none."""
    optional = [each for each in problem.stores if each.power_range[0] == 0 and not problem.is_excluded(each)]
    return [storage for storage in optional if mix.capacity_mw[storage.name] == 0]


def without(problem: Problem, left_out: Collection[Storage]) -> Problem:
    """Return the problem with these storage technologies barred."""
    stores = (each.model_copy(update={"max_mw": 0.0}) if each in left_out else each for each in problem.stores)
    return replace(problem, stores=tuple(stores))


def _values_that_show_a_loss(
    problem: Problem, solution: Solution, storage: Storage, taker: PriceTaker
) -> Floats | None:
    """Return values of stored energy which prove that new storage loses money at every duration, or None if none are found.

    The values of a price-taker of one duration give a line that touches the concave curve of rent against duration. If that
    line lies below cost everywhere, so does rent. Otherwise the search bisects towards where it does not.
    """
    shortest, longest = np.clip(SEARCHED_HOURS, *storage.hours_range)
    for _ in range(MAX_DURATIONS):
        hours = math.sqrt(shortest * longest)
        values = taker.stored_values(storage, hours)
        bound = price_taker_profit(problem, replace(solution, stored_value={storage.name: values}), storage)
        unproven_costs = bound.cost[bound.earned > bound.cost]
        cost_here = storage.cost_per_mw + storage.cost_per_mwh * hours / storage.discharge_efficiency
        may_gain_if_longer = bound.energy_return > 0 or (unproven_costs >= cost_here).any()
        may_gain_if_shorter = (unproven_costs <= cost_here).any()
        if may_gain_if_longer == may_gain_if_shorter:
            return None if may_gain_if_longer else values
        shortest, longest = (hours, longest) if may_gain_if_longer else (shortest, hours)
    return None


def price_entrants(problem: Problem, solution: Solution, left_out: list[Storage]) -> tuple[Solution, list[Storage]]:
    """Return the solution with the duals of the entrants that were rightly left out, and a list of just those."""
    taker = PriceTaker(solution.price, problem.intervals.hours)
    found = parallel_map(lambda storage: _values_that_show_a_loss(problem, solution, storage, taker), left_out)
    proofs = {storage.name: values for storage, values in zip(left_out, found, strict=True) if values is not None}
    priced = replace(solution, stored_value={**solution.stored_value, **proofs})
    return priced, [storage for storage in left_out if storage.name in proofs]
