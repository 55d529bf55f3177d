"""From a solution to a problem that keeps part of it."""

from dataclasses import replace

import numpy as np

from ldes_model.arrays import Floats, Ints
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.solution import Solution


def fixed_mix(problem: Problem, mix: Mix, carbon_price: float) -> Problem:
    """The carbon price is a first-stage decision, so a fixed mix holds it and drops the limit (unless that is zero)."""
    limit = 0.0 if problem.emission_limit_t == 0 else None
    return replace(problem, mix=mix, market=None, emission_limit_t=limit, carbon_price=carbon_price)


def years_reaching(solution: Solution, price: float) -> Ints:
    return np.flatnonzero(solution.price.max(axis=1) >= price)


def held_charging(problem: Problem, solution: Solution) -> dict[str, Floats]:
    """The charging of each built store, to hold in a re-dispatch."""
    built = [store.name for store in problem.stores if solution.mix.capacity_mw[store.name] > 0]
    return {name: solution.charge_mw[name].clip(0) for name in built}
