"""Cost and adequacy, judged on consumers' true demand curve whatever the market saw."""

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines import accounts
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution

NEAR_PRICE = 1e-6  # share of a price within which another counts as equal to it


def curtailed_mw(solution: Solution) -> Floats:
    return solution.forgone_mw + solution.shed_mw


def consumption_mw(problem: Problem, solution: Solution) -> Floats:
    return problem.intervals.demand_mw + problem.flexible_mw - curtailed_mw(solution)


def benefit_lost(problem: Problem, solution: Solution) -> Floats:
    """$ an hour, when those who value power least are cut first."""
    curtailed = curtailed_mw(solution)
    flexible = np.minimum(curtailed, problem.flexible_mw)
    return problem.demand_slope * flexible**2 / 2 + problem.voll * (curtailed - flexible)


def total_cost(problem: Problem, solution: Solution) -> float:
    """$ a year. Carbon and capacity payments are transfers, and so are left out."""
    lost = problem.intervals.expected(benefit_lost(problem, solution))
    return accounts.fixed_cost(problem, solution) + accounts.running_cost(problem, solution) + lost


def at_or_above(solution: Solution, price: float) -> Floats:
    """1 in intervals where the price reaches `price`, else 0."""
    return np.asarray(solution.price >= price * (1 - NEAR_PRICE), float)


def unserved_mw(problem: Problem, solution: Solution, price_cap: float) -> Floats:
    """Demand that would pay the cap and is not met. An uncapped run is measured against the same line."""
    beyond = np.maximum(curtailed_mw(solution) - problem.flexible_mw * price_cap / problem.voll, 0)
    # Nobody is cut while power is cheap; what an interior-point method leaves there is noise.
    return np.asarray(beyond * (solution.price > price_cap / 2))
