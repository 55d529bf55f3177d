"""When prices are high, and what storage does then."""

from typing import Any

import numpy as np

from ldes_model.analysis.welfare import NEAR_PRICE, at_or_above
from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution

EVENT_GAP_HOURS = 24  # spells of scarcity closer than this are one event
CHARGING_SHARE = 1e-4  # of a store's power: less is an interior-point method's noise


def scarcity_hours(problem: Problem, solution: Solution, price_cap: float) -> dict[str, Any]:
    """The paper's Table II, in hours a year, from an uncapped run."""
    intervals, above_cap = problem.intervals, solution.price > price_cap * (1 + NEAR_PRICE)
    charging: dict[str, float | None] = {}
    for store in problem.stores:
        power = solution.mix.capacity_mw[store.name]
        worthwhile = price_cap * store.charge_efficiency * store.discharge_efficiency
        dear = (solution.charge_mw[store.name] > CHARGING_SHARE * power) & (solution.price > worthwhile)
        charging[store.name] = intervals.expected(dear.astype(float)) if power else None
    between = above_cap * (1 - at_or_above(solution, problem.voll))
    return {"intermediate": intervals.expected(between), "high_price_charging": charging}


def events(hours: Floats, scarce: Floats) -> list[tuple[int, int, int]]:
    """The year's row, and the first and last interval, of each event."""
    found = []
    for year in np.flatnonzero(scarce.any(axis=1)):
        steps, ends = np.flatnonzero(scarce[year]), np.cumsum(hours[year])
        gaps = ends[steps[1:] - 1] - ends[steps[:-1]]
        found += [
            (int(year), int(run[0]), int(run[-1]))
            for run in np.split(steps, 1 + np.flatnonzero(gaps >= EVENT_GAP_HOURS))
        ]
    return found
