"""Scarcity: the hours and events in which prices are high, and what storage does in them."""

from typing import NamedTuple

import numpy as np

from ldes_model.analysis.welfare import NEAR_PRICE, at_or_above
from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.results.run import ScarcityHours

EVENT_GAP_HOURS = 24  # spells of scarcity closer than this are one event
CHARGING_SHARE = 1e-4  # of a storage unit's power capacity: less is an interior-point method's noise


def scarcity_hours(problem: Problem, solution: Solution, price_cap: float) -> ScarcityHours:
    """Return the paper's Table II for a run with no price cap, in hours a year.

    It counts the hours priced between `price_cap` and VOLL, and those in which each storage unit charges at a price
    that selling at the cap would not repay after round-trip losses.
    """
    intervals = problem.intervals
    above_cap = solution.price > price_cap * (1 + NEAR_PRICE)
    charging: dict[str, float | None] = {}
    for storage in problem.stores:
        power = solution.mix.capacity_mw[storage.name]
        worthwhile = price_cap * storage.charge_efficiency * storage.discharge_efficiency
        dear = (solution.charge_mw[storage.name] > CHARGING_SHARE * power) & (solution.price > worthwhile)
        charging[storage.name] = intervals.expected(dear.astype(float)) if power else None
    between = above_cap * (1 - at_or_above(solution, problem.voll))
    return {"intermediate": intervals.expected(between), "high_price_charging": charging}


class EventSpan(NamedTuple):
    """Where a scarcity event lies: the row of its weather year, and its first and last interval."""

    row: int
    first: int
    last: int


def events(hours: Floats, scarce: Floats) -> list[EventSpan]:
    """Group scarce intervals into scarcity events, joining those less than `EVENT_GAP_HOURS` apart in one year.

    `hours` holds each interval's length, and `scarce` is 1 where it is scarce and 0 elsewhere. Both have a row a year.
    """
    found = []
    for row in np.flatnonzero(scarce.any(axis=1)):
        steps = np.flatnonzero(scarce[row])
        ends = np.cumsum(hours[row])
        gaps = ends[steps[1:] - 1] - ends[steps[:-1]]
        for run in np.split(steps, 1 + np.flatnonzero(gaps >= EVENT_GAP_HOURS)):
            found.append(EventSpan(int(row), int(run[0]), int(run[-1])))
    return found
