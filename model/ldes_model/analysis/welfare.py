"""Total cost and unserved energy, measured on consumers' true demand curve whatever price cap the market had."""

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines import accounts
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution

NEAR_PRICE = 1e-6  # share of a price within which another counts as equal to it


def curtailed_mw(solution: Solution) -> Floats:
    """Return the demand that is not consumed in each interval: flexible demand forgone plus load shed."""
    return solution.forgone_mw + solution.shed_mw


def consumption_mw(problem: Problem, solution: Solution) -> Floats:
    """Return the fixed and flexible demand that is met in each interval."""
    return problem.intervals.demand_mw + problem.flexible_mw - curtailed_mw(solution)


def benefit_lost(problem: Problem, solution: Solution) -> Floats:
    """Return the consumer benefit lost in each interval, in $ an hour, when those who value power least are cut first.

    Flexible demand goes first, and its value rises linearly from zero to VOLL. Fixed demand is worth VOLL.
    """
    curtailed = curtailed_mw(solution)
    flexible = np.minimum(curtailed, problem.flexible_mw)
    return problem.demand_slope * flexible**2 / 2 + problem.voll * (curtailed - flexible)


def total_cost(problem: Problem, solution: Solution) -> float:
    """Return fixed cost plus expected variable cost and benefit lost, in $ a year.

    Carbon and capacity payments are transfers, and so are left out.
    """
    lost = problem.intervals.expected(benefit_lost(problem, solution))
    return accounts.fixed_cost(problem, solution) + accounts.variable_cost(problem, solution) + lost


def at_or_above(solution: Solution, price: float) -> Floats:
    """Return 1 for the intervals in which the energy price reaches `price` ($/MWh), and 0 for the others."""
    return np.asarray(solution.price >= price * (1 - NEAR_PRICE), float)


def unserved_mw(problem: Problem, solution: Solution, price_cap: float) -> Floats:
    """Return the demand in each interval that would pay `price_cap` and is not met: the paper's equation (9).

    Its expectation over a year is expected unserved energy (EUE). A run with no cap is measured against the same price.
    """
    beyond = np.maximum(curtailed_mw(solution) - problem.flexible_mw * price_cap / problem.voll, 0)
    # Nobody is cut while power is cheap; what an interior-point method leaves there is noise.
    return np.asarray(beyond * (solution.price > price_cap / 2))
