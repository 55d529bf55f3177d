"""The rolling horizon: solve a window, commit its first steps, and start the next from the state of charge left."""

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

WINDOWS_PER_TICK = 400
MAX_INFEASIBILITY = LIMITS.infeasibility
MAX_GAP = LIMITS.duality_gap


class Schedule(NamedTuple):
    """The length of each window, how much of it is committed, and what energy left at its end is worth."""

    steps_seen: int
    steps_kept: int
    worth: Floats  # window, built storage unit, edge of a piece: $ per MWh left at the window's end


@kernel
def _commit(w: Window, y: Floats, duals: Floats, first: int, count: int, soc: Floats, committed: Kept) -> None:
    """Copy a window's first `count` steps into `committed`, and advance `soc` to the end of them."""
    steps = duals.shape[1]
    for t in range(min(count, steps)):
        for j in range(w.supplies):
            committed.supply_mw[j, first + t] = y[j * steps + t]
        for row in range(len(duals)):
            committed.duals[row, first + t] = duals[row, t]
        for i in range(len(soc)):
            own = y[store_start(w, i) + t :]
            step_soc = own[2 * steps]
            if t == steps - 1:
                for k in range(1, w.pieces):
                    step_soc += own[2 * steps + k]
            committed.store[i, 0, first + t] = own[0]
            committed.store[i, 1, first + t] = own[steps]
            committed.store[i, 2, first + t] = step_soc
            soc[i] = step_soc


@allocating_kernel
def _window(fleet: Fleet, horizon: Schedule, number: int, soc: Floats) -> Window:
    first = number * horizon.steps_kept
    steps = min(horizon.steps_seen, len(fleet.load) - first)
    return window_of(fleet, first, steps, soc, horizon.worth[number])


@allocating_kernel
def _roll(fleet: Fleet, horizon: Schedule, first: int, last: int, soc: Floats, committed: Kept, checks: Floats) -> int:
    """Solve and commit windows from `first`, and return the index of the first that fails its check, or else `last`.

    `checks` takes each window's duality gap and number of iterations.
    """
    for number in range(first, last):
        w = _window(fleet, horizon, number, soc)
        y, duals, iterations = plan(w)
        violation, gap = errors_of(w, y, duals)
        if not (violation <= MAX_INFEASIBILITY and gap <= MAX_GAP):
            return number
        checks[number, 0] = gap
        checks[number, 1] = iterations
        _commit(w, y, duals, number * horizon.steps_kept, horizon.steps_kept, soc, committed)
    return last


def _plan_otherwise(w: Window) -> tuple[Floats, Floats, float]:
    """Solve a window through cvxpy, and return y, the duals and the duality gap of the first answer that passes."""
    from ldes_model.foresight.window_convex import plan_convex  # cvxpy takes a second to import

    for solver in ("clarabel", "piqp"):
        with suppress(SolveError):
            y, duals = plan_convex(w, solver)
            violation, gap = errors_of(w, y, duals)
            if violation <= MAX_INFEASIBILITY and gap <= MAX_GAP:
                return y, duals, gap
    raise SolveError("No certified answer: no engine could plan one of the windows. Try another look-ahead.")


def _run(problem: Problem, horizon: Schedule, tick: Tick) -> Solution:
    assert problem.mix is not None
    fleet = fleet_of(problem)
    committed = nothing_kept(fleet)
    soc = np.array([problem.mix.start_mwh[storage.name] for storage in built_stores(problem)], float)
    windows = len(horizon.worth)
    checks = np.zeros((windows, 2))
    engine = "chain"
    number = 0
    while number < windows:
        tick(number / windows)
        last = min(number + WINDOWS_PER_TICK, windows)
        number = _roll(fleet, horizon, number, last, soc, committed, checks)
        if number < last:
            w = _window(fleet, horizon, number, soc)
            y, duals, checks[number, 0] = _plan_otherwise(w)
            _commit(w, y, duals, number * horizon.steps_kept, horizon.steps_kept, soc, committed)
            engine = "chain+cvxpy"
            number += 1
    gap, iterations = checks.max(axis=0).tolist()
    solution = solution_of(problem, committed, engine, int(iterations))
    certificate = Certificate(infeasibility(problem, solution, cyclic=False), gap, 0.0)
    if failures(certificate):
        raise SolveError(f"No certified answer: the windows' plans do not add up ({failures(certificate)[0]}).")
    return replace(solution, certificate=certificate)


def run_rolling(problem: Problem, horizon: Schedule, tick: Tick = ignore) -> Solution:
    """Dispatch a fixed mix on a rolling horizon.

    Parameters
    ----------
    problem
        A problem with a fixed mix, over a single row of equal steps such as a `Timeline`.
    horizon
        The windows' lengths and terminal values.
    tick
        Progress callback.

    Returns
    -------
    Solution
        The committed dispatch. Its certificate has the whole run's infeasibility and the worst window's duality gap.

    Raises
    ------
    SolveError
        If no solver's answer to some window passes its check, or if the joined dispatch is infeasible.
    """
    unit = working_unit_mw(problem)
    return scaled_solution(_run(scaled_problem(problem, 1 / unit), horizon, tick), unit)
