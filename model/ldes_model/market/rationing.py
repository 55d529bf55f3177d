"""The paper's rationing re-dispatch: generation and charging are held, and storage discharges to the true demand curve.

Under a price cap the market does not care which hours of a shortage go short. Consumers do, so the re-dispatch
separates that loss from the rest.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ldes_model.analysis.lost_load import yearly_lost_load_hours
from ldes_model.analysis.welfare import benefit_lost
from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.engines.redispatch import fixed_mix, held_charging, years_reaching
from ldes_model.engines.solution import Solution, WarmStart
from ldes_model.engines.solve import solve
from ldes_model.progress import Tick

ROOM = 1e-5  # of flexible demand, which is worth next to nothing: left unmet, so that every price has a bound


def _movable_cost(problem: Problem, solution: Solution) -> Floats:
    """Return each year's cost, in $, that the re-dispatch can change: benefit lost plus storage's variable cost."""
    variable_cost = sum(storage.variable_cost * solution.discharge_mw[storage.name] for storage in problem.stores)
    return problem.intervals.yearly(benefit_lost(problem, solution) + variable_cost)


class Rationed(NamedTuple):
    """What the rationing re-dispatch saves, and the hours of lost load in each weather year after it."""

    gain: float  # $ a year
    yearly_lost_load_hours: Floats


def ration(problem: Problem, solution: Solution, engine: str, tick: Tick) -> Rationed:
    """Re-dispatch storage to share shortages out best in time, and return the saving and the hours of lost load.

    Only years that reach the price cap can gain, and only if flexible demand gives the demand curve a slope.
    """
    lost_load = yearly_lost_load_hours(problem, solution)
    rows = years_reaching(solution, problem.price_cap * 0.999)
    charge = held_charging(problem, solution)
    if not (len(rows) and charge and problem.flexible_mw and problem.price_cap < problem.voll):
        return Rationed(0.0, lost_load)
    max_generation = problem.load_mw + sum(charge.values()) - ROOM * problem.flexible_mw
    held = replace(
        fixed_mix(problem, solution.mix, 0.0),
        generators=(),
        price_cap=problem.voll,
        held_charge_mw=charge,
        held_generation_mw=np.minimum(sum(solution.generation_mw.values()), max_generation),
    ).only(rows)
    rationed = solve(held, engine, tick, WarmStart(solution, "sliver").only(rows))
    gain = _movable_cost(problem, solution)[rows] - _movable_cost(held, rationed)
    lost_load[rows] = yearly_lost_load_hours(held, rationed)
    return Rationed(float(gain.sum()) / len(problem.load_mw), lost_load)
