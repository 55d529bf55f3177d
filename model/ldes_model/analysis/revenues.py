"""What each technology earns in the energy market and the capacity market."""

from ldes_model.analysis.book_value import booked_margin
from ldes_model.analysis.welfare import at_or_above
from ldes_model.arrays import Floats
from ldes_model.engines import accounts
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.results.run import Account


def cash_margin(solution: Solution, technology: Generator | Storage) -> Floats:
    """Return a technology's energy revenue less variable cost, carbon and charging, in $ an hour for each interval."""
    name = technology.name
    if isinstance(technology, Generator):
        return solution.generation_mw[name] * (solution.price - technology.running_cost(solution.carbon_price))
    sold = solution.discharge_mw[name] * (solution.price - technology.variable_cost)
    return sold - solution.charge_mw[name] * solution.price


def contracted_mw(problem: Problem, solution: Solution) -> dict[str, float]:
    """Return the accredited MW that each technology sells in the capacity auction.

    Should more be offered than is wanted at a price of zero, all offers are scaled down alike.
    """
    if problem.market is None:
        return {technology.name: 0.0 for technology in problem.technologies}
    offered = {t.name: problem.market.credits.accredited_mw(t, solution.mix) for t in problem.technologies}
    share = accounts.cleared_mw(problem, solution) / (sum(offered.values()) or 1.0)
    return {name: share * power for name, power in offered.items()}


def revenues(problem: Problem, solution: Solution, price_cap: float) -> dict[str, Account]:
    """Return each built technology's fixed cost, energy margin and capacity payment, in $ a year.

    The margin is split between intervals below `price_cap` ($/MWh) and those at or above it. For that split, storage
    discharge is costed at book value.
    """
    contracted = contracted_mw(problem, solution)
    scarce = at_or_above(solution, price_cap)
    table: dict[str, Account] = {}
    for technology in problem.technologies:
        if solution.mix.capacity_mw[technology.name] == 0:
            continue
        margin = problem.intervals.yearly(cash_margin(solution, technology))
        cost = solution.mix.fixed_cost(technology)
        payment = solution.capacity_price * contracted[technology.name]
        if isinstance(technology, Storage):
            booked = booked_margin(solution, technology, problem.intervals.hours)
        else:
            booked = cash_margin(solution, technology)
        table[technology.name] = {
            "fixed_cost": cost,
            "energy_margin": float(margin.mean()),
            "margin_below_cap": problem.intervals.expected(booked * (1 - scarce)),
            "margin_at_cap": problem.intervals.expected(booked * scarce),
            "contracted_mw": contracted[technology.name],
            "capacity_payment": payment,
            "yearly_net_revenue": (margin + payment - cost).tolist(),
        }
    return table
