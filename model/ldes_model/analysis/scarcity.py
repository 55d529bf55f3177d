"""When prices are high, and what storage does then."""

from typing import NamedTuple

import numpy as np

from ldes_model.analysis.welfare import NEAR_PRICE, at_or_above
from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.results.run import ScarcityHours

EVENT_GAP_HOURS = 24  # spells of scarcity closer than this are one event
CHARGING_SHARE = 1e-4  # of a store's power: less is an interior-point method's noise


def scarcity_hours(problem: Problem, solution: Solution, price_cap: float) -> ScarcityHours:
    """The paper's Table II, in hours a year, from an uncapped run."""
    intervals = problem.intervals
    above_cap = solution.price > price_cap * (1 + NEAR_PRICE)
    charging: dict[str, float | None] = {}
    for store in problem.stores:
        power = solution.mix.capacity_mw[store.name]
        worthwhile = price_cap * store.charge_efficiency * store.discharge_efficiency
        dear = (solution.charge_mw[store.name] > CHARGING_SHARE * power) & (solution.price > worthwhile)
        charging[store.name] = intervals.expected(dear.astype(float)) if power else None
    between = above_cap * (1 - at_or_above(solution, problem.voll))
    return {"intermediate": intervals.expected(between), "high_price_charging": charging}


class Spell(NamedTuple):
    """A scarcity event: its year's row, and its first and last interval."""

    row: int
    first: int
    last: int


def events(hours: Floats, scarce: Floats) -> list[Spell]:
    found = []
    for row in np.flatnonzero(scarce.any(axis=1)):
        steps = np.flatnonzero(scarce[row])
        ends = np.cumsum(hours[row])
        gaps = ends[steps[1:] - 1] - ends[steps[:-1]]
        for run in np.split(steps, 1 + np.flatnonzero(gaps >= EVENT_GAP_HOURS)):
            found.append(Spell(int(row), int(run[0]), int(run[-1])))
    return found
