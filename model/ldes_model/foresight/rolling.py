"""Runs a fixed mix through a record: plan a window, keep its first part, and plan again from the levels that it leaves."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats, allocating_kernel, kernel
from ldes_model.engines.certificate import failures, infeasibility
from ldes_model.engines.limits import LIMITS, Certificate
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.engines.units import scaled_problem, scaled_solution, working_unit_mw
from ldes_model.errors import SolveError
from ldes_model.foresight.fleet import Kept, built_stores, fleet_of, nothing_kept, solution_of
from ldes_model.foresight.window import Fleet, Window, store_start, window_of
from ldes_model.foresight.window_check import errors_of
from ldes_model.foresight.window_method import plan
from ldes_model.progress import Tick, ignore

WINDOWS_A_TICK = 400
MOST_INFEASIBILITY = LIMITS.infeasibility
MOST_GAP = LIMITS.duality_gap


class Schedule(NamedTuple):
    steps_seen: int
    steps_kept: int
    worth: Floats  # window, built store, edge of a piece: $ for one more MWh that is left at the window's end


@kernel
def _keep(w: Window, y: Floats, duals: Floats, first: int, count: int, levels: Floats, kept: Kept) -> None:
    """Also moves `levels` on."""
    steps = duals.shape[1]
    for t in range(min(count, steps)):
        for j in range(w.supplies):
            kept.supply_mw[j, first + t] = y[j * steps + t]
        for row in range(len(duals)):
            kept.duals[row, first + t] = duals[row, t]
        for i in range(len(levels)):
            own = y[store_start(w, i) + t :]
            level = own[2 * steps]
            if t == steps - 1:
                for k in range(1, w.pieces):
                    level += own[2 * steps + k]
            kept.store[i, 0, first + t] = own[0]
            kept.store[i, 1, first + t] = own[steps]
            kept.store[i, 2, first + t] = level
            levels[i] = level


@allocating_kernel
def _window(fleet: Fleet, schedule: Schedule, number: int, levels: Floats) -> Window:
    first = number * schedule.steps_kept
    steps = min(schedule.steps_seen, len(fleet.load) - first)
    return window_of(fleet, first, steps, levels, schedule.worth[number])


@allocating_kernel
def _roll(fleet: Fleet, schedule: Schedule, first: int, last: int, levels: Floats, kept: Kept, checks: Floats) -> int:
    """Returns the first window whose plan fails its check, or else `last`."""
    for number in range(first, last):
        w = _window(fleet, schedule, number, levels)
        y, duals, iterations = plan(w)
        breach, gap = errors_of(w, y, duals)
        if not (breach <= MOST_INFEASIBILITY and gap <= MOST_GAP):
            return number
        checks[number, 0] = gap
        checks[number, 1] = iterations
        _keep(w, y, duals, number * schedule.steps_kept, schedule.steps_kept, levels, kept)
    return last


def _plan_otherwise(w: Window) -> tuple[Floats, Floats, float]:
    from ldes_model.foresight.window_convex import plan_convex  # cvxpy takes a second to import

    for solver in ("clarabel", "piqp"):
        with suppress(SolveError):
            y, duals = plan_convex(w, solver)
            breach, gap = errors_of(w, y, duals)
            if breach <= MOST_INFEASIBILITY and gap <= MOST_GAP:
                return y, duals, gap
    raise SolveError("No certified answer: no engine could plan one of the windows. Try another look-ahead.")


def _run(problem: Problem, schedule: Schedule, tick: Tick) -> Solution:
    assert problem.mix is not None
    fleet = fleet_of(problem)
    kept = nothing_kept(fleet)
    levels = np.array([problem.mix.start_mwh[store.name] for store in built_stores(problem)], float)
    windows = len(schedule.worth)
    checks = np.zeros((windows, 2))
    engine = "chain"
    number = 0
    while number < windows:
        tick(number / windows)
        last = min(number + WINDOWS_A_TICK, windows)
        number = _roll(fleet, schedule, number, last, levels, kept, checks)
        if number < last:
            w = _window(fleet, schedule, number, levels)
            y, duals, checks[number, 0] = _plan_otherwise(w)
            _keep(w, y, duals, number * schedule.steps_kept, schedule.steps_kept, levels, kept)
            engine = "chain+cvxpy"
            number += 1
    gap, iterations = checks.max(axis=0).tolist()
    solution = solution_of(problem, kept, engine, int(iterations))
    certificate = Certificate(infeasibility(problem, solution, ends_as_it_starts=False), gap, 0.0)
    if failures(certificate):
        raise SolveError(f"No certified answer: the windows' plans do not add up ({failures(certificate)[0]}).")
    return replace(solution, certificate=certificate)


def run_rolling(problem: Problem, schedule: Schedule, tick: Tick = ignore) -> Solution:
    """`problem` has a fixed mix, and one row of equal steps. Every window is certified, and so is their sum."""
    unit = working_unit_mw(problem)
    return scaled_solution(_run(scaled_problem(problem, 1 / unit), schedule, tick), unit)
