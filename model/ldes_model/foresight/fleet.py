"""Translation of a fixed-mix problem into the arrays that windows are cut from, and of their dispatch back."""

from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.foresight.window import MIN_LIMIT, Fleet
from ldes_model.inputs.technologies import Generator, Storage

PIECES = 24
# The states of charge, as shares of energy capacity, that divide the terminal value into pieces. They are closest
# together near empty, where the marginal value changes fastest.
PIECE_EDGES = np.linspace(0, 1, PIECES + 1) ** 1.5
# The rise in the cost of shedding from none to the whole peak load, as a share of the cap. A market at its cap does not
# care which hours go short, but the true cost does. This only breaks that tie: it spreads a shortage evenly, as the
# paper's rationing does.
SHED_COST_RISE = 1e-3
# In $/MWh. Storage that costs nothing to run would otherwise cycle, or charge and discharge at once, whenever the price
# is zero. It is above `HOLDING_REWARD`, so that no cycle is run to earn that. The accounts use the true cost.
MIN_DISCHARGE_COST = 0.01
DEMAND_SUPPLIES = 2  # the first supplies are shed load and forgone demand; the generators follow


class CommittedDispatch(NamedTuple):
    """The dispatch and duals that are committed from each window. The last axis is the timeline's steps."""

    supply_mw: Floats
    storage: Floats  # storage unit, (charge, discharge, state of charge), step
    duals: Floats  # row, step: the energy balance, then each storage unit's balance


def built_generators(problem: Problem) -> list[Generator]:
    """Return the generators that the problem's fixed mix contains."""
    return [each for each in problem.generators if not problem.is_excluded(each)]


def built_storage(problem: Problem) -> list[Storage]:
    """Return the storage technologies that the problem's fixed mix contains."""
    return [each for each in problem.stores if not problem.is_excluded(each)]


def build_fleet(problem: Problem) -> Fleet:
    """Return the arrays of a fixed-mix problem over a `Timeline`."""
    mix = problem.mix
    assert mix is not None
    generators = built_generators(problem)
    storage_units = built_storage(problem)
    supply_mw = [problem.shed_limit_mw[0], np.full(problem.load_mw.size, problem.forgone_limit_mw)]
    supply_mw += [mix.capacity_mw[each.name] * problem.available(each)[0] for each in generators]
    costs = [problem.price_cap, 0.0, *(each.running_cost(problem.carbon_price) for each in generators)]
    curvature = np.zeros(len(costs))
    curvature[0] = SHED_COST_RISE * problem.price_cap / problem.load_mw.max()
    curvature[1] = problem.demand_slope
    power = np.array([mix.capacity_mw[each.name] for each in storage_units], float)
    energy = np.array([mix.energy_mwh[each.name] for each in storage_units], float)
    return Fleet(
        hours=float(problem.intervals.hours[0, 0]),
        load=problem.load_mw[0].copy(),
        supply_mw=np.stack(supply_mw),
        supply_cost=np.array(costs, float),
        supply_curvature=curvature,
        charge_mw=power * [each.charge_share for each in storage_units],
        discharge_mw=power * [each.discharge_share for each in storage_units],
        discharge_cost=np.array([max(each.variable_cost, MIN_DISCHARGE_COST) for each in storage_units], float),
        charge_efficiency=np.array([each.charge_efficiency for each in storage_units], float),
        discharge_efficiency=np.array([each.discharge_efficiency for each in storage_units], float),
        piece_mwh=np.maximum(np.outer(energy, np.diff(PIECE_EDGES)), MIN_LIMIT),
    )


def empty_dispatch(fleet: Fleet) -> CommittedDispatch:
    """Return a dispatch of zeros, for the windows to fill."""
    steps = len(fleet.load)
    storage_units = len(fleet.charge_mw)
    return CommittedDispatch(
        np.zeros_like(fleet.supply_mw), np.zeros((storage_units, 3, steps)), np.zeros((1 + storage_units, steps))
    )


def solution_of(problem: Problem, committed: CommittedDispatch, engine: str, iterations: int) -> Solution:
    """Return the committed dispatch as a `Solution`, not yet certified, with prices cut off at the cap."""
    assert problem.mix is not None
    zeros = np.zeros_like(problem.load_mw)

    def by_name(every: tuple[Generator | Storage, ...], rows: Floats) -> dict[str, Floats]:
        built = [each.name for each in every if not problem.is_excluded(each)]
        found = dict(zip(built, rows[:, None], strict=True))
        return {each.name: found.get(each.name, zeros) for each in every}

    return Solution(
        mix=problem.mix,
        generation_mw=by_name(problem.generators, committed.supply_mw[DEMAND_SUPPLIES:]),
        charge_mw=by_name(problem.stores, committed.storage[:, 0]),
        discharge_mw=by_name(problem.stores, committed.storage[:, 1]),
        soc_mwh=by_name(problem.stores, committed.storage[:, 2]),
        stored_value=by_name(problem.stores, committed.duals[1:]),
        forgone_mw=committed.supply_mw[1:2],
        shed_mw=committed.supply_mw[:1],
        price=np.minimum(committed.duals[:1] / problem.intervals.hours, problem.price_cap),
        carbon_price=problem.carbon_price,
        capacity_price=0.0,
        engine=engine,
        iterations=iterations,
    )
