"""The fixed-point iteration on risk premiums, which solves the risk-neutral program until every investor breaks even.

Each investor bears their own worst years: CVaR enters through `Investor.certainty_equivalent`, from which `premiums.py`
sets the premiums. Putting CVaR into the program's objective would instead model the case in which all risk can be traded.
"""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ldes_model.analysis.investor import Investor
from ldes_model.arrays import Floats
from ldes_model.engines.certificate import certify, failures
from ldes_model.engines.problem import Problem
from ldes_model.engines.rounding import snap_to_bounds
from ldes_model.engines.solution import Solution, WarmStart, convex_combination
from ldes_model.engines.solve import solve
from ldes_model.errors import SolveError
from ldes_model.market.risk.anderson import AndersonSteps
from ldes_model.market.risk.bracket import Bracket
from ldes_model.market.risk.check import MAX_ERROR, EquilibriumErrors, equilibrium_errors
from ldes_model.market.risk.earnings import Earnings
from ldes_model.market.risk.premiums import Premium
from ldes_model.market.risk.search import PremiumSearch
from ldes_model.progress import Tick, ignore_progress, progress_between

MAX_SOLVES = 400  # a few years of few intervals make a map full of jumps, but are quick to solve
SOLVES_BEFORE_BRACKET = 100
TOLERANCE = 1e-3  # of each capacity's fixed cost: a solution whose residuals are this small is checked
MIXTURE_TOLERANCE = 3e-3  # the same, for a convex combination of iterates
STUCK_TOLERANCE = 1e-6  # premiums with residuals this small, which fail the check, will not move again
OTHER_BLENDS = (0.02, 0.005, 0.1)  # values of `premiums.BLEND` to try in turn once the iteration is stuck
PATIENT_SOLVES = 12  # after these, a small total residual is enough for a check, however it is split
LEFT_AFTER_A_SOLVE = 0.75  # of what remained of the progress bar


class EquilibriumOutcome(NamedTuple):
    """How the iteration ended: the equilibrium, its errors, the number of solves, and the risk premiums."""

    solution: Solution | None  # None if it did not converge
    findings: dict[str, EquilibriumErrors]  # empty if a solve had no certified answer
    solves: int
    premiums: dict[str, Premium]


class Iterate(NamedTuple):
    """One iterate: the premiums charged, the solution that they led to, and the residual."""

    shares: Floats  # the premiums, as `PremiumSearch` holds them
    solution: Solution
    residual: Floats  # counted only where the premium decides a capacity


def _passes(found: Mapping[str, EquilibriumErrors]) -> bool:
    return all(finding.error <= MAX_ERROR for finding in found.values())


def _mixed_equilibrium(
    search: PremiumSearch, iterates: Sequence[Iterate], weights: Floats, solves: int
) -> EquilibriumOutcome | None:
    """Return the convex combination of recent iterates with these weights, if it passes as an equilibrium.

    At a discontinuity the program has many optima, and an engine returns one or another. The equilibrium mixes them.
    """
    mixed_residual = np.tensordot(weights, [each.residual for each in iterates], 1)
    if weights.max() == 1 or np.abs(mixed_residual).max() > MIXTURE_TOLERANCE:
        return None
    problem = search.problem
    there = copy(search)
    there.move_to(np.tensordot(weights, [each.shares for each in iterates], 1))
    solution = convex_combination([each.solution for each in iterates], weights)
    solution = snap_to_bounds(problem, solution, problem.intervals.demand_mw.max())
    certificate = certify(there.program(), solution)
    if failures(certificate):
        return None
    found = equilibrium_errors(search.investors, Earnings(problem, solution))
    if not _passes(found):
        return None
    return EquilibriumOutcome(replace(solution, certificate=certificate), found, solves, there.charged())


def find_equilibrium(
    problem: Problem,
    investors: Sequence[Investor],
    start: Solution,
    engine: str,
    tick: Tick = ignore_progress,
    first: Mapping[str, Premium] | None = None,
) -> EquilibriumOutcome:
    """Find the risk premiums at which each investor's certainty equivalent equals their fixed cost, within any bounds.

    The premiums are added to fixed costs, the program is solved, and its prices call for new premiums. Anderson
    acceleration takes the steps at first, and `Bracket` after `SOLVES_BEFORE_BRACKET` solves. Only a solution that
    passes `check.equilibrium_errors` is returned.

    Parameters
    ----------
    problem
        The design's investment problem, at true costs.
    investors
        One for each technology.
    start
        A risk-neutral solution over the same intervals. Its prices give the first premiums, unless `first` does.
    engine, tick
        The engine's name, and the progress callback.
    first
        The premiums to start from, by technology.

    Returns
    -------
    EquilibriumOutcome
        Its `solution` is None if the iteration did not converge.
    """
    search = PremiumSearch(problem, investors)
    if first:
        search.charge(first)
    else:
        search.step(search.residual(Earnings(problem, start)), np.ones_like(search.shares), AndersonSteps())
    steps: AndersonSteps | Bracket = AndersonSteps()
    iterates: list[Iterate] = []
    other_blends = iter(OTHER_BLENDS)
    solution = start
    for solves in range(1, MAX_SOLVES + 1):
        this_solve = progress_between(tick, 1 - LEFT_AFTER_A_SOLVE ** (solves - 1), 1 - LEFT_AFTER_A_SOLVE**solves)
        try:
            solution = solve(search.program(), engine, this_solve, WarmStart(solution, "costs"))
        except SolveError:
            return EquilibriumOutcome(None, {}, solves, {})
        earnings = Earnings(problem, solution)
        residual = search.residual(earnings)
        decisive = search.decisive(solution.mix)
        is_close = np.abs(residual * decisive).max() < TOLERANCE
        if is_close or (solves > PATIENT_SOLVES and search.total_residual(residual, solution.mix) < MAX_ERROR):
            found = equilibrium_errors(investors, earnings)
            if _passes(found):
                return EquilibriumOutcome(solution, found, solves, search.charged())
            if search.admit_entrants(found, earnings):
                steps.forget()
                residual = search.residual(earnings)
            elif np.abs(residual).max() < STUCK_TOLERANCE:
                other_blend = next(other_blends, None)
                if other_blend is None:
                    return EquilibriumOutcome(None, found, solves, {})
                search.blend = other_blend
                steps.forget()
                residual = search.residual(earnings)
        if solves == SOLVES_BEFORE_BRACKET:
            steps = Bracket()
        this_iterate = Iterate(search.shares, solution, residual * decisive)
        search.step(residual, decisive, steps)
        if isinstance(steps, Bracket):
            iterates = [*iterates, this_iterate][-len(steps.mixture) :]
            outcome = _mixed_equilibrium(search, iterates, steps.mixture, solves)
            if outcome:
                return outcome
    return EquilibriumOutcome(None, equilibrium_errors(investors, earnings), MAX_SOLVES, {})
