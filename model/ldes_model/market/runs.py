"""The problem behind each of the paper's runs."""

from dataclasses import replace

import numpy as np

from ldes_model.arrays import Floats, Ints
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.scenario import Scenario


def investment(scenario: Scenario, intervals: Intervals, price_cap: float) -> Problem:
    """EOM VOLL when the cap is VOLL, and EOM PC otherwise. E+CM adds a market to the latter."""
    return Problem(
        intervals=intervals,
        generators=scenario.generators,
        stores=scenario.stores,
        voll=scenario.voll,
        price_cap=price_cap,
        flexible_mw=scenario.flexible_mw,
        emission_limit_t=scenario.ei / 1000 * intervals.expected(intervals.demand_mw + scenario.flexible_mw),
    )


def fixed_mix(problem: Problem, built: Solution, carbon_price: float) -> Problem:
    """The carbon price is a first-stage decision, so a fixed mix holds it and drops the limit (unless that is zero)."""
    limit = 0.0 if problem.emission_limit_t == 0 else None
    return replace(problem, mix=built.mix, market=None, emission_limit_t=limit, carbon_price=carbon_price)


def years_reaching(solution: Solution, price: float) -> Ints:
    return np.flatnonzero(solution.price.max(axis=1) >= price)


def held_charging(problem: Problem, solution: Solution) -> dict[str, Floats]:
    """The charging of each built store, to hold in a re-dispatch."""
    built = [store.name for store in problem.stores if solution.mix.capacity_mw[store.name] > 0]
    return {name: solution.charge_mw[name].clip(0) for name in built}
