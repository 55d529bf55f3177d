"""A tie-break among the many prices (degenerate duals) that clear a dispatch with no flexible demand.

An optimal mix is often exactly used up, and then any price up to the cap clears that interval. So the dispatch is
solved again with a little flexible demand, whose curve passes through each target price. That adds the squared distance
from those prices to the dual's objective, and in a linear program a small enough perturbation changes nothing else.
"""

from dataclasses import replace

from ldes_model.arrays import Floats
from ldes_model.engines.certificate import certify, failures
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.engines.solve import solve
from ldes_model.errors import SolveError
from ldes_model.progress import Tick

FLEXIBLE_SHARES = (1e-2, 1e-3, 1e-4, 1e-5)  # of peak demand. A larger one gives sharper prices, so it goes first.
LIMIT_TIGHTENING = 1e-4  # as a share of the emission limit


def _with_flexible_demand(problem: Problem, target_prices: Floats, flexible_mw: float) -> Problem:
    """Return the problem with demand unchanged at the target prices, and a slope of `flexible_mw` per VOLL."""
    demand = problem.intervals.demand_mw - flexible_mw * (1 - target_prices / problem.voll)
    return replace(problem, intervals=replace(problem.intervals, demand_mw=demand.clip(0)), flexible_mw=flexible_mw)


def with_prices_nearest(problem: Problem, solution: Solution, target_prices: Floats, tick: Tick) -> Solution:
    """Return the same dispatch with the clearing prices nearest to a target, in least squares weighted by hours.

    The target is in $/MWh, by year and interval. The prices do not depend on which engine found the dispatch.
    """
    for share in FLEXIBLE_SHARES:
        perturbed = _with_flexible_demand(problem, target_prices, share * problem.intervals.demand_mw.max())
        nearest = solve(perturbed, "auto", tick)  # from cold, so that nothing of the first answer carries over
        repriced = replace(solution, price=nearest.price, stored_value=nearest.stored_value)
        certificate = certify(problem, repriced)
        if not failures(certificate):
            return replace(repriced, certificate=certificate)
    raise SolveError(
        "With no flexible demand, many prices clear the capped market, and the nearest to the uncapped ones could not "
        "be certified. Set some flexible demand (flexible_mw)."
    )


def highest_carbon_price(problem: Problem, tick: Tick) -> float:
    """Return the highest of the carbon prices, in $/t, at which the emission limit is exactly met.

    It is found as the carbon price of a slightly tighter limit.
    """
    assert problem.emission_limit_t
    return solve(
        replace(problem, emission_limit_t=problem.emission_limit_t * (1 - LIMIT_TIGHTENING)), "auto", tick
    ).carbon_price
