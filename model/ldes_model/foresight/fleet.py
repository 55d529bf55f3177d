"""From a problem with a fixed mix to the arrays that windows are cut from, and from their plans to a solution."""

from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.foresight.window import THINNEST, Fleet
from ldes_model.inputs.technologies import Generator, Storage

PIECES = 24
# Where each piece of a store ends, as a share of its energy. Its worth changes fastest when it is nearly empty.
PIECE_EDGES = np.linspace(0, 1, PIECES + 1) ** 1.5
# Of the cap, for each MW shed. A market at its cap does not care which hours go short, but the true cost does. So slight
# a slope only breaks that tie, by spreading a shortage evenly, as the paper's rationing does.
SHED_SLOPE = 1e-5
DEMAND_SUPPLIES = 2  # shed, then forgone


class Kept(NamedTuple):
    """What is carried out of each plan. The last axis is the record's steps."""

    supply_mw: Floats
    store: Floats  # store, (charge, discharge, level), step
    duals: Floats  # the balance, then each store


def built_generators(problem: Problem) -> list[Generator]:
    return [each for each in problem.generators if not problem.is_barred(each)]


def built_stores(problem: Problem) -> list[Storage]:
    return [each for each in problem.stores if not problem.is_barred(each)]


def fleet_of(problem: Problem) -> Fleet:
    mix = problem.mix
    assert mix is not None
    generators = built_generators(problem)
    stores = built_stores(problem)
    supply_mw = [problem.shed_limit_mw[0], np.full(problem.load_mw.size, problem.forgone_limit_mw)]
    supply_mw += [mix.capacity_mw[each.name] * problem.available(each)[0] for each in generators]
    costs = [problem.price_cap, 0.0, *(each.running_cost(problem.carbon_price) for each in generators)]
    curvature = np.zeros(len(costs))
    curvature[0] = SHED_SLOPE * problem.price_cap
    curvature[1] = problem.demand_slope
    power = np.array([mix.capacity_mw[each.name] for each in stores], float)
    energy = np.array([mix.energy_mwh[each.name] for each in stores], float)
    return Fleet(
        hours=float(problem.intervals.hours[0, 0]),
        load=problem.load_mw[0].copy(),
        supply_mw=np.stack(supply_mw),
        supply_cost=np.array(costs, float),
        supply_curvature=curvature,
        charge_mw=power * [each.charge_share for each in stores],
        discharge_mw=power * [each.discharge_share for each in stores],
        discharge_cost=np.array([each.variable_cost for each in stores], float),
        charge_efficiency=np.array([each.charge_efficiency for each in stores], float),
        discharge_efficiency=np.array([each.discharge_efficiency for each in stores], float),
        piece_mwh=np.maximum(np.outer(energy, np.diff(PIECE_EDGES)), THINNEST),
    )


def nothing_kept(fleet: Fleet) -> Kept:
    steps = len(fleet.load)
    stores = len(fleet.charge_mw)
    return Kept(np.zeros_like(fleet.supply_mw), np.zeros((stores, 3, steps)), np.zeros((1 + stores, steps)))


def solution_of(problem: Problem, kept: Kept, engine: str, iterations: int) -> Solution:
    assert problem.mix is not None
    nothing = np.zeros_like(problem.load_mw)

    def by_name(every: tuple[Generator | Storage, ...], rows: Floats) -> dict[str, Floats]:
        built = [each.name for each in every if not problem.is_barred(each)]
        found = dict(zip(built, rows[:, None], strict=True))
        return {each.name: found.get(each.name, nothing) for each in every}

    return Solution(
        mix=problem.mix,
        generation_mw=by_name(problem.generators, kept.supply_mw[DEMAND_SUPPLIES:]),
        charge_mw=by_name(problem.stores, kept.store[:, 0]),
        discharge_mw=by_name(problem.stores, kept.store[:, 1]),
        level_mwh=by_name(problem.stores, kept.store[:, 2]),
        stored_value=by_name(problem.stores, kept.duals[1:]),
        forgone_mw=kept.supply_mw[1:2],
        shed_mw=kept.supply_mw[:1],
        price=np.minimum(kept.duals[:1] / problem.intervals.hours, problem.price_cap),
        carbon_price=problem.carbon_price,
        capacity_price=0.0,
        engine=engine,
        iterations=iterations,
    )
