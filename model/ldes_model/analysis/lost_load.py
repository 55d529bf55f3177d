"""Loss-of-load expectation (LOLE), the measure in which reliability standards are set."""

import numpy as np

from ldes_model.analysis.scarcity import events
from ldes_model.analysis.welfare import at_or_above, curtailed_mw
from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution

MIN_SHARE = 1e-5  # of peak demand: less lost load is rounding


def yearly_lost_load_hours(problem: Problem, solution: Solution) -> Floats:
    """Return the hours of lost load in each weather year. Their mean is the loss-of-load expectation (LOLE).

    An hour counts if fixed demand is cut in it, all flexible demand having given way. Storage can gather a shortage
    into few hours or spread it over many at no cost, so it is always counted as spread. With no flexible demand, that
    means every hour at the price cap of a scarcity event in which any load is lost.

    EUE also counts flexible demand that would pay the cap, so it can be positive while LOLE is zero.
    """
    intervals = problem.intervals
    is_cut = curtailed_mw(solution) > problem.flexible_mw + MIN_SHARE * intervals.demand_mw.max()
    # Flexible demand's rising cost spreads a shortage. Under a cap, `market.rationing` re-dispatches and counts again.
    if problem.flexible_mw:
        return intervals.yearly(is_cut.astype(float))
    scarce = at_or_above(solution, problem.price_cap)
    short = np.zeros_like(scarce)
    for row, first, last in events(intervals.hours, scarce):
        if is_cut[row, first : last + 1].any():
            short[row, first : last + 1] = scarce[row, first : last + 1]
    return intervals.yearly(short)
