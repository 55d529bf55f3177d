"""Scaling of every MW, MWh and tonne, so that engines always see a system whose peak demand is near 100 MW."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.solution import Solution
from ldes_model.inputs.technologies import Generator, Storage

Quantity = TypeVar("Quantity", float, Floats)
Plant = TypeVar("Plant", Generator, Storage)


def working_unit_mw(problem: Problem) -> float:
    """Return the MW in one unit of the scaled problem. It is a power of two, so that scaling loses no digits."""
    return float(2.0 ** np.round(np.log2((problem.intervals.demand_mw.max() + problem.flexible_mw) / 100)))


def _times(values: Mapping[str, Quantity], factor: float) -> dict[str, Quantity]:
    return {name: value * factor for name, value in values.items()}


def _scaled_mix(mix: Mix, factor: float) -> Mix:
    return Mix(_times(mix.capacity_mw, factor), _times(mix.energy_mwh, factor), _times(mix.initial_soc_mwh, factor))


def _scaled_bounds(technology: Plant, factor: float) -> Plant:
    max_mw = None if technology.max_mw is None else technology.max_mw * factor
    return technology.model_copy(update={"min_mw": technology.min_mw * factor, "max_mw": max_mw})


def scaled_problem(problem: Problem, factor: float) -> Problem:
    """Return the problem with every quantity multiplied by `factor`. Prices and unit costs are unchanged."""
    if factor == 1:
        return problem
    market = problem.market
    if market:
        market = replace(market, demand_mw=tuple(corner * factor for corner in market.demand_mw))
    limit = problem.emission_limit_t
    generation = problem.held_generation_mw
    return replace(
        problem,
        intervals=replace(problem.intervals, demand_mw=problem.intervals.demand_mw * factor),
        generators=tuple(_scaled_bounds(generator, factor) for generator in problem.generators),
        stores=tuple(_scaled_bounds(storage, factor) for storage in problem.stores),
        flexible_mw=problem.flexible_mw * factor,
        emission_limit_t=None if limit is None else limit * factor,
        mix=_scaled_mix(problem.mix, factor) if problem.mix else None,
        market=market,
        held_charge_mw=_times(problem.held_charge_mw, factor),
        held_generation_mw=None if generation is None else generation * factor,
    )


def scaled_solution(solution: Solution, factor: float) -> Solution:
    """Return the solution with every quantity multiplied by `factor`. Prices are unchanged."""
    if factor == 1:
        return solution
    return replace(
        solution,
        mix=_scaled_mix(solution.mix, factor),
        generation_mw=_times(solution.generation_mw, factor),
        charge_mw=_times(solution.charge_mw, factor),
        discharge_mw=_times(solution.discharge_mw, factor),
        soc_mwh=_times(solution.soc_mwh, factor),
        forgone_mw=solution.forgone_mw * factor,
        shed_mw=solution.shed_mw * factor,
    )
