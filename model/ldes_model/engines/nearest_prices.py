"""Picks one set among the many prices that clear a dispatch with no flexible demand.

A mix that was built to fit is often exactly used up, and then any price up to the cap clears that interval. So the
dispatch is solved again with a sliver of demand that slopes through each wanted price. That adds the squared distance
from those prices to the dual's objective, and in a linear program a thin enough sliver changes nothing else.
"""

from dataclasses import replace

from ldes_model.arrays import Floats
from ldes_model.engines.certificate import certify, failures
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.engines.solve import solve
from ldes_model.errors import SolveError
from ldes_model.progress import Tick

SLIVERS = (1e-2, 1e-3, 1e-4, 1e-5)  # of peak demand. A thicker one gives sharper prices, so it goes first.
HAIR = 1e-4


def _sloping_through(problem: Problem, wanted: Floats, sliver_mw: float) -> Problem:
    """Demand is as it was at the wanted price, and falls by the sliver as the price rises by VOLL."""
    demand = problem.intervals.demand_mw - sliver_mw * (1 - wanted / problem.voll)
    return replace(problem, intervals=replace(problem.intervals, demand_mw=demand.clip(0)), flexible_mw=sliver_mw)


def with_prices_nearest(problem: Problem, solution: Solution, wanted: Floats, tick: Tick) -> Solution:
    """The same dispatch at the clearing prices nearest to `wanted`, by hours, whichever engine found it."""
    for share in SLIVERS:
        sloping = _sloping_through(problem, wanted, share * problem.intervals.demand_mw.max())
        nearest = solve(sloping, "auto", tick)  # from cold, so that nothing of the first answer carries over
        repriced = replace(solution, price=nearest.price, stored_value=nearest.stored_value)
        certificate = certify(problem, repriced)
        if not failures(certificate):
            return replace(repriced, certificate=certificate)
    raise SolveError(
        "With no flexible demand, many prices clear the capped market, and the nearest to the uncapped ones could not "
        "be certified. Set some flexible demand (flexible_mw)."
    )


def highest_carbon_price(problem: Problem, tick: Tick) -> float:
    """A limit that is exactly used up is met at many prices. The highest is the price of one a hair tighter."""
    assert problem.emission_limit_t
    return solve(replace(problem, emission_limit_t=problem.emission_limit_t * (1 - HAIR)), "auto", tick).carbon_price
