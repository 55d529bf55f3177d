"""The rolling horizon: solve a window, commit its first steps, and start the next from the state of charge left."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats, allocating_kernel, kernel
from ldes_model.engines.certificate import failures, infeasibility
from ldes_model.engines.certificate_limits import LIMITS, Certificate
from ldes_model.engines.chain.intrinsics import MAX_STORAGE_UNITS
from ldes_model.engines.problem import Problem
from ldes_model.engines.scaling import scaled_problem, scaled_solution, working_unit_mw
from ldes_model.engines.solution import Solution
from ldes_model.errors import SolveError
from ldes_model.foresight.fleet import CommittedDispatch, build_fleet, built_storage, empty_dispatch, solution_of
from ldes_model.foresight.window import Fleet, Window, build_window, reward_holding, storage_offset
from ldes_model.foresight.window_check import window_errors
from ldes_model.foresight.window_solver import solve_window
from ldes_model.progress import Tick, ignore_progress

WINDOWS_PER_TICK = 400
MAX_INFEASIBILITY = LIMITS.infeasibility
MAX_GAP = LIMITS.duality_gap


class RollingHorizon(NamedTuple):
    """The length of each window, how much of it is committed, and what energy left at its end is worth."""

    look_ahead_steps: int
    committed_steps: int
    terminal_values: Floats  # window, built storage unit, edge of a piece: $ per MWh left at the window's end
    early_steps: int = 0  # every window but the first starts this much earlier; less than `committed_steps`


@kernel
def _committed_span(horizon: RollingHorizon, number: int) -> tuple[int, int]:
    """Return a window's first step, and the number of its steps that are committed."""
    first = max(number * horizon.committed_steps - horizon.early_steps, 0)
    return first, (number + 1) * horizon.committed_steps - horizon.early_steps - first


@kernel
def _commit(
    w: Window, y: Floats, duals: Floats, first: int, count: int, soc: Floats, committed: CommittedDispatch
) -> None:
    """Copy a window's first `count` steps into `committed`, and advance `soc` to the end of them."""
    steps = duals.shape[1]
    for t in range(min(count, steps)):
        for j in range(w.supplies):
            committed.supply_mw[j, first + t] = y[j * steps + t]
        for row in range(len(duals)):
            committed.duals[row, first + t] = duals[row, t]
        for i in range(len(soc)):
            own = y[storage_offset(w, i) + t :]
            step_soc = own[2 * steps]
            if t == steps - 1:
                for k in range(1, w.pieces):
                    step_soc += own[2 * steps + k]
            committed.storage[i, 0, first + t] = own[0]
            committed.storage[i, 1, first + t] = own[steps]
            committed.storage[i, 2, first + t] = step_soc
            soc[i] = step_soc


@allocating_kernel
def _window(fleet: Fleet, horizon: RollingHorizon, number: int, soc: Floats) -> Window:
    first, count = _committed_span(horizon, number)
    steps = min(horizon.look_ahead_steps, len(fleet.load) - first)
    w = build_window(fleet, first, steps, soc, horizon.terminal_values[number])
    reward_holding(w, count - 1)
    return w


@allocating_kernel
def _roll(
    fleet: Fleet,
    horizon: RollingHorizon,
    first: int,
    last: int,
    soc: Floats,
    committed: CommittedDispatch,
    checks: Floats,
) -> int:
    """Solve and commit windows from `first`, and return the index of the first that fails its check, or else `last`.

    `checks` takes each window's duality gap and number of iterations.
    """
    for number in range(first, last):
        w = _window(fleet, horizon, number, soc)
        y, duals, iterations = solve_window(w)
        violation, gap = window_errors(w, y, duals)
        if not (violation <= MAX_INFEASIBILITY and gap <= MAX_GAP):
            return number
        checks[number, 0] = gap
        checks[number, 1] = iterations
        start, count = _committed_span(horizon, number)
        _commit(w, y, duals, start, count, soc, committed)
    return last


def _solve_with_cvxpy(w: Window) -> tuple[Floats, Floats, float]:
    """Solve a window through cvxpy, and return y, the duals and the duality gap of the first answer that passes."""
    from ldes_model.foresight.window_convex import solve_window_convex  # cvxpy takes a second to import

    for solver in ("clarabel", "piqp"):
        with suppress(SolveError):
            y, duals = solve_window_convex(w, solver)
            violation, gap = window_errors(w, y, duals)
            if violation <= MAX_INFEASIBILITY and gap <= MAX_GAP:
                return y, duals, gap
    raise SolveError("No certified answer: no engine could plan one of the windows. Try another look-ahead.")


def _run(problem: Problem, horizon: RollingHorizon, tick: Tick) -> Solution:
    assert problem.mix is not None
    if len(built_storage(problem)) > MAX_STORAGE_UNITS:  # the window solver's blocks are of a fixed size
        raise SolveError(
            f"A look-ahead takes at most {MAX_STORAGE_UNITS} built storage technologies, and this mix has "
            f"{len(built_storage(problem))}. Merge some, or set the look-ahead (look_ahead_hours) to 0."
        )
    fleet = build_fleet(problem)
    committed = empty_dispatch(fleet)
    soc = np.array([problem.mix.initial_soc_mwh[storage.name] for storage in built_storage(problem)], float)
    windows = len(horizon.terminal_values)
    checks = np.zeros((windows, 2))
    engine = "chain"
    number = 0
    while number < windows:
        tick(number / windows)
        last = min(number + WINDOWS_PER_TICK, windows)
        number = _roll(fleet, horizon, number, last, soc, committed, checks)
        if number < last:
            w = _window(fleet, horizon, number, soc)
            y, duals, checks[number, 0] = _solve_with_cvxpy(w)
            _commit(w, y, duals, *_committed_span(horizon, number), soc, committed)
            engine = "chain+cvxpy"
            number += 1
    gap, iterations = checks.max(axis=0).tolist()
    solution = solution_of(problem, committed, engine, int(iterations))
    certificate = Certificate(infeasibility(problem, solution, cyclic=False), gap, 0.0)
    if failures(certificate):
        raise SolveError(f"No certified answer: the windows' plans do not add up ({failures(certificate)[0]}).")
    return replace(solution, certificate=certificate)


def run_rolling(problem: Problem, horizon: RollingHorizon, tick: Tick = ignore_progress) -> Solution:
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
