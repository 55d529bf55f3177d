"""Hours of lost load, the measure in which reliability standards are set."""

import numpy as np

from ldes_model.analysis.scarcity import events
from ldes_model.analysis.welfare import at_or_above, curtailed_mw
from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution

LEAST_SHARE = 1e-5  # of peak demand: a smaller cut is rounding


def yearly_lost_load_hours(problem: Problem, solution: Solution) -> Floats:
    """Those in which fixed demand is cut, all flexible demand having given way.

    Storage can gather a shortage into few hours or spread it over many at no cost. This counts it spread.
    """
    intervals = problem.intervals
    is_cut = curtailed_mw(solution) > problem.flexible_mw + LEAST_SHARE * intervals.demand_mw.max()
    if problem.flexible_mw:  # every engine that can solve this spreads a shortage
        return intervals.yearly(is_cut.astype(float))
    scarce = at_or_above(solution, problem.price_cap)
    short = np.zeros_like(scarce)
    for row, first, last in events(intervals.hours, scarce):
        if is_cut[row, first : last + 1].any():
            short[row, first : last + 1] = scarce[row, first : last + 1]
    return intervals.yearly(short)
