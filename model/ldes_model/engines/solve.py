"""The entry point to the engines: try them in turn, and return only a solution that passes the certificate."""

import logging
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from ldes_model.arrays import parallel_map
from ldes_model.engines import presolve
from ldes_model.engines.certificate import certify, failures
from ldes_model.engines.chain.layout import solve_chain
from ldes_model.engines.memory import memory_limit_bytes, needed_bytes
from ldes_model.engines.problem import Problem
from ldes_model.engines.rounding import snap_to_bounds
from ldes_model.engines.scaling import scaled_problem, scaled_solution, working_unit_mw
from ldes_model.engines.solution import Solution, WarmStart, join_years
from ldes_model.errors import SolveError
from ldes_model.progress import Tick, ignore_progress

log = logging.getLogger(__name__)
Attempt = Callable[[Problem], Solution]

TOLERANCE = 1e-9  # on the relative duality gap
FINE_TOLERANCE = 1e-12  # for a dispatch, since capacity credits are differences between dispatches
HELD_TOLERANCE = 1e-10  # for a general solver, when charging is held
# In a linear program, plant that is exactly used up leaves prices undetermined, and the Newton matrix singular. Dual
# regularisation bounds the step in prices. It is not in the residuals, so the optimum is unchanged.
LINEAR_REGULARISATION = 1e-7
REGULARISATIONS = (0.0, LINEAR_REGULARISATION, 1e-5, 1e-3)  # to try in turn
MAX_CLARABEL_INTERVALS = 2000  # intervals up to which Clarabel is tried before PIQP
# $ per unit of the objective, times the number of years. The first usually converges; the others are retries.
OBJECTIVE_SCALES = {"clarabel": (0.1, 0.002, 10.0), "piqp": (1.0, 40.0, 4000.0), "highs": (1.0,)}


def solve(
    problem: Problem, engine: str = "auto", tick: Tick = ignore_progress, warm_start: WarmStart | None = None
) -> Solution:
    """Solve a capacity expansion or dispatch problem, and certify the solution.

    Parameters
    ----------
    problem
        The problem, at any scale of MW.
    engine
        "chain" for the structured interior-point method; "clarabel", "piqp" or "highs" for that solver through cvxpy;
        or "auto" for chain, with cvxpy as its fallback.
    tick
        Progress callback. It receives the share of the work done, and may raise to cancel the solve.
    warm_start
        A similar problem's solution, which only the chain engine uses.

    Returns
    -------
    Solution
        The optimum with its certificate. Optimised capacities that lie next to a bound are snapped to it.

    Raises
    ------
    SolveError
        If no attempt passes the certificate. The message gives each attempt's reason.
    """
    unit = working_unit_mw(problem)
    working = scaled_problem(problem, 1 / unit)
    if warm_start:
        warm_start = replace(warm_start, solution=scaled_solution(warm_start.solution, 1 / unit))
    if problem.years_are_independent:
        solution = _year_by_year(working, engine, tick, warm_start)
    elif engine in ("auto", "chain") and presolve.is_worthwhile(working):
        solution = _with_presolve(working, engine, tick, warm_start)
    else:
        solution = _first_certified(working, _attempts(working, engine, tick, warm_start))
    solution = scaled_solution(solution, unit)
    return solution if problem.mix else snap_to_bounds(problem, solution, 100 * unit)


def _attempts(problem: Problem, engine: str, tick: Tick, warm_start: WarmStart | None) -> Iterator[Attempt]:
    """Yield the ways to solve the problem, in the order in which to try them."""
    tolerance = FINE_TOLERANCE if problem.mix and problem.held_generation_mw is None else TOLERANCE
    if engine in ("auto", "chain"):
        # Regularised steps stop short of the fine tolerance, so a dispatch takes them only as a last resort.
        usual = 0.0 if problem.flexible_mw or problem.mix else LINEAR_REGULARISATION
        chain = partial(solve_chain, tolerance=tolerance, tick=tick, dual_regularisation=usual)
        if warm_start:
            yield partial(chain, aggressive=True, warm_start=warm_start)
        if not problem.mix:  # from cold, a dispatch gains nothing from aggressive steps
            yield partial(chain, aggressive=True)
        yield partial(chain, aggressive=False)
        yield from (
            partial(chain, aggressive=False, dual_regularisation=each) for each in REGULARISATIONS if each != usual
        )
    if engine == "chain":
        return
    size = problem.load_mw.size, len(problem.generators), len(problem.stores)
    if engine == "auto" and needed_bytes(*size, "piqp") > memory_limit_bytes():
        return
    from ldes_model.engines.convex import solve_convex  # cvxpy takes a second to import

    if engine != "auto":
        solvers = [engine]
    elif problem.load_mw.size <= MAX_CLARABEL_INTERVALS:
        solvers = ["clarabel", "piqp"]
    else:
        solvers = ["piqp", "clarabel"]
    # General solvers reach the fine tolerance on a plain dispatch, but seldom with charging held.
    if problem.held_charge_mw:
        tolerance = max(tolerance, HELD_TOLERANCE)
    tolerances = dict.fromkeys([tolerance, TOLERANCE])
    for solver in solvers:
        for scale, each in product(OBJECTIVE_SCALES[solver], tolerances):
            tick(0.0)
            yield partial(solve_convex, solver=solver, tolerance=each, dollars_per_unit=scale / len(problem.load_mw))


def _first_certified(problem: Problem, attempts: Iterator[Attempt]) -> Solution:
    reasons: list[str] = []
    for attempt in attempts:
        try:
            solution = attempt(problem)
        except SolveError as error:
            reasons.append(str(error))
            continue
        certificate = certify(problem, solution)
        failed = failures(certificate)
        if not failed:
            if reasons:
                level = logging.DEBUG if solution.engine == "chain" else logging.INFO
                log.log(level, "A solve fell back on %s: %s.", solution.engine, "; ".join(dict.fromkeys(reasons)))
            return replace(solution, certificate=certificate)
        reasons.append(f"{solution.engine}'s answer failed its check ({', '.join(failed)})")
    raise SolveError(
        f"No certified answer: {'; '.join(dict.fromkeys(reasons))}. Try another engine or fewer intervals."
    )


def _with_presolve(problem: Problem, engine: str, tick: Tick, warm_start: WarmStart | None) -> Solution:
    """Solve without the entrants that the warm start does not build, and add any that might gain after all."""
    if warm_start is None:
        with suppress(SolveError):
            warm_start = WarmStart(presolve.refined(solve(presolve.coarse(problem), "chain"), problem))
    left_out = presolve.unbuilt_entrants(problem, warm_start.solution.mix) if warm_start else []
    while left_out:
        smaller = presolve.without(problem, left_out)
        solution = _first_certified(smaller, _attempts(smaller, engine, tick, warm_start))
        solution, losers = presolve.price_entrants(problem, solution, left_out)
        certificate = certify(problem, solution)
        if losers == left_out and not failures(certificate):
            return replace(solution, certificate=certificate)
        left_out = [] if losers == left_out else losers
        warm_start = WarmStart(solution, "costs")
    return _first_certified(problem, _attempts(problem, engine, tick, warm_start))


def _year_by_year(problem: Problem, engine: str, tick: Tick, warm_start: WarmStart | None) -> Solution:
    """Solve independent years separately, so that each takes its own step lengths and stays in the CPU's cache."""
    years = len(problem.load_mw)
    finished = []

    def one_year(row: int) -> Solution:
        rows = np.array([row])
        year = problem.only(rows)
        year_start = warm_start.only(rows) if warm_start else None
        solution = _first_certified(year, _attempts(year, engine, ignore_progress, year_start))
        finished.append(row)
        tick(len(finished) / years)
        return solution

    return join_years(parallel_map(one_year, range(years)))
