"""Helpers that build a re-dispatch: a problem that holds part of an earlier solution fixed."""

from dataclasses import replace

import numpy as np

from ldes_model.arrays import Floats, Ints
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.solution import Solution


def fixed_mix(problem: Problem, mix: Mix, carbon_price: float) -> Problem:
    """Return the dispatch problem of a fixed mix at a fixed carbon price in $/t, with no capacity market.

    The carbon price is a first-stage decision, so it replaces the emission limit, unless that limit is zero.
    """
    limit = 0.0 if problem.emission_limit_t == 0 else None
    return replace(problem, mix=mix, market=None, emission_limit_t=limit, carbon_price=carbon_price)


def years_reaching(solution: Solution, price: float) -> Ints:
    """Return the row indices of the years in which the energy price reaches `price`, in $/MWh."""
    return np.flatnonzero(solution.price.max(axis=1) >= price)


def held_charging(problem: Problem, solution: Solution) -> dict[str, Floats]:
    """Return the charging in MW of each built storage technology, to hold fixed in a re-dispatch."""
    built = [storage.name for storage in problem.stores if solution.mix.capacity_mw[storage.name] > 0]
    return {name: solution.charge_mw[name].clip(0) for name in built}
