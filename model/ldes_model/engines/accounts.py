"""The costs, emissions and objective value of a solution."""

from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution


def emissions_t(problem: Problem, solution: Solution) -> float:
    """Return expected emissions, in tonnes a year."""
    return sum(
        generator.emission_t_per_mwh * problem.intervals.expected(solution.generation_mw[generator.name])
        for generator in problem.generators
    )


def fixed_cost(problem: Problem, solution: Solution) -> float:
    """Return the annualised capex plus fixed O&M of the whole mix, in $ a year."""
    return sum(solution.mix.fixed_cost(technology) for technology in problem.technologies)


def variable_cost(problem: Problem, solution: Solution) -> float:
    """Return the expected variable cost (fuel and variable O&M, without carbon), in $ a year."""
    output: dict[str, Floats] = {**solution.generation_mw, **solution.discharge_mw}
    return sum(t.variable_cost * problem.intervals.expected(output[t.name]) for t in problem.technologies)


def cleared_mw(problem: Problem, solution: Solution) -> float:
    """Return the accredited capacity that the capacity market buys, or zero if there is no such market."""
    if problem.market is None:
        return 0.0
    offered = sum(problem.market.credits.accredited_mw(technology, solution.mix) for technology in problem.technologies)
    return min(offered, problem.market.demand_mw[-1])


def objective(problem: Problem, solution: Solution) -> float:
    """Return what the engines minimise, in $ a year: cost, plus benefit lost on the demand curves.

    Shed load is valued as the market sees it, at the price cap and not at VOLL.
    """
    lost = problem.price_cap * solution.shed_mw + problem.demand_slope * solution.forgone_mw**2 / 2
    total = fixed_cost(problem, solution) + variable_cost(problem, solution) + problem.intervals.expected(lost)
    total += problem.carbon_price * emissions_t(problem, solution)
    if problem.market:
        total += problem.market.benefit_lost(cleared_mw(problem, solution))
    return total
