"""Finds the premiums at which every investor just breaks even, by solving the usual program again and again.

Each investor bears their own worst years. Putting a risk measure into the program's objective would instead be the case
in which all risk can be traded.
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
from ldes_model.engines.rounding import without_dust
from ldes_model.engines.solution import Near, Solution, mixture
from ldes_model.engines.solve import solve
from ldes_model.errors import SolveError
from ldes_model.market.risk.bracket import Bracket
from ldes_model.market.risk.check import MOST_ERROR, Finding, findings
from ldes_model.market.risk.earnings import Earnings
from ldes_model.market.risk.premiums import Premium
from ldes_model.market.risk.search import Search
from ldes_model.market.risk.steps import Steps
from ldes_model.progress import Tick, ignore, part_of

MOST_SOLVES = 400  # a few years of few intervals make a map full of jumps, but are quick to solve
SOLVES_BEFORE_BRACKET = 100
AGREED = 1e-3  # of each capacity's cost: premiums this close to those that they lead to are checked
MIXTURE_AGREED = 3e-3
AT_REST = 1e-6  # premiums that agree so well, and fail the check, will not move again
OTHER_BLENDS = (0.02, 0.005, 0.1)  # of a tie's two sides, to try from there
PATIENT_SOLVES = 12  # after these, any answer is checked whose premiums agree in total, however they are split
LEFT_AFTER_A_SOLVE = 0.75  # of what remained of the progress bar


class Outcome(NamedTuple):
    solution: Solution | None  # None if it did not settle
    findings: dict[str, Finding]  # none if a program had no certified answer
    solves: int
    premiums: dict[str, Premium]


class Try(NamedTuple):
    shares: Floats  # the premiums, as `Search` holds them
    solution: Solution
    gap: Floats  # where the premium decides anything


def _passes(found: Mapping[str, Finding]) -> bool:
    return all(finding.error <= MOST_ERROR for finding in found.values())


def _between(search: Search, tries: Sequence[Try], shares: Floats, solves: int) -> Outcome | None:
    """On a jump the program has many optima, and an engine returns one or another. The equilibrium mixes them."""
    mixed_gap = np.tensordot(shares, [each.gap for each in tries], 1)
    if shares.max() == 1 or np.abs(mixed_gap).max() > MIXTURE_AGREED:
        return None
    problem = search.problem
    there = copy(search)
    there.move_to(np.tensordot(shares, [each.shares for each in tries], 1))
    solution = mixture([each.solution for each in tries], shares)
    solution = without_dust(problem, solution, problem.intervals.demand_mw.max())
    certificate = certify(there.program(), solution)
    if failures(certificate):
        return None
    found = findings(search.investors, Earnings(problem, solution))
    if not _passes(found):
        return None
    return Outcome(replace(solution, certificate=certificate), found, solves, there.charged())


def find_equilibrium(
    problem: Problem,
    investors: Sequence[Investor],
    start: Solution,
    engine: str,
    tick: Tick = ignore,
    first: Mapping[str, Premium] | None = None,
) -> Outcome:
    """`start` is a risk-neutral solution over the same intervals. Its prices give the first premiums, unless `first` does."""
    search = Search(problem, investors)
    if first:
        search.charge(first)
    else:
        search.step(search.gap(Earnings(problem, start)), np.ones_like(search.shares), Steps())
    steps: Steps | Bracket = Steps()
    tries: list[Try] = []
    other_blends = iter(OTHER_BLENDS)
    solution = start
    for solves in range(1, MOST_SOLVES + 1):
        this_solve = part_of(tick, 1 - LEFT_AFTER_A_SOLVE ** (solves - 1), 1 - LEFT_AFTER_A_SOLVE**solves)
        try:
            solution = solve(search.program(), engine, this_solve, Near(solution, "costs"))
        except SolveError:
            return Outcome(None, {}, solves, {})
        earnings = Earnings(problem, solution)
        gap = search.gap(earnings)
        decisive = search.decisive(solution.mix)
        agrees = np.abs(gap * decisive).max() < AGREED
        if agrees or (solves > PATIENT_SOLVES and search.gap_in_total(gap, solution.mix) < MOST_ERROR):
            found = findings(investors, earnings)
            if _passes(found):
                return Outcome(solution, found, solves, search.charged())
            if search.let_in(found, earnings):
                steps.forget()
                gap = search.gap(earnings)
            elif np.abs(gap).max() < AT_REST:
                other_blend = next(other_blends, None)
                if other_blend is None:
                    return Outcome(None, found, solves, {})
                search.blend = other_blend
                steps.forget()
                gap = search.gap(earnings)
        if solves == SOLVES_BEFORE_BRACKET:
            steps = Bracket()
        this_try = Try(search.shares, solution, gap * decisive)
        search.step(gap, decisive, steps)
        if isinstance(steps, Bracket):
            tries = [*tries, this_try][-len(steps.shares) :]
            outcome = _between(search, tries, steps.shares, solves)
            if outcome:
                return outcome
    return Outcome(None, findings(investors, earnings), MOST_SOLVES, {})
