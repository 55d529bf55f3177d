"""Finds the premiums at which every investor just breaks even, by solving the usual program again and again.

Each investor bears their own worst years. Putting a risk measure into the program's objective would instead be the case
in which all risk can be traded.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ldes_model.analysis.investor import Investor
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Near, Solution
from ldes_model.engines.solve import solve
from ldes_model.errors import SolveError
from ldes_model.market.risk.check import MOST_ERROR, Finding, findings
from ldes_model.market.risk.earnings import Earnings
from ldes_model.market.risk.premiums import Premium
from ldes_model.market.risk.search import Search
from ldes_model.market.risk.steps import Steps
from ldes_model.progress import Tick, ignore, part_of

MOST_SOLVES = 200  # a few years of few intervals make a rough map, but are quick to solve
AGREED = 1e-3  # of each capacity's cost: premiums this close to those that they lead to are checked
AT_REST = 1e-6  # premiums that agree so well, and fail the check, will not move again
OTHER_BLENDS = (0.02, 0.005, 0.1)  # of a tie's two sides, to try from there
PATIENT_SOLVES = 12  # after these, any answer is checked whose premiums agree in total, however they are split
AT_A_BOUND = 0.05  # how much a premium matters while a bound holds its technology
LEFT_AFTER_A_SOLVE = 0.75  # of what remained of the progress bar


class Outcome(NamedTuple):
    solution: Solution | None  # None if it did not settle
    findings: dict[str, Finding]  # none if a program had no certified answer
    solves: int
    premiums: dict[str, Premium]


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
    steps = Steps()
    other_blends = iter(OTHER_BLENDS)
    solution = start
    for solves in range(1, MOST_SOLVES + 1):
        this_solve = part_of(tick, 1 - LEFT_AFTER_A_SOLVE ** (solves - 1), 1 - LEFT_AFTER_A_SOLVE**solves)
        try:
            solution = solve(search.program(), engine, this_solve, Near(solution))
        except SolveError:
            return Outcome(None, {}, solves, {})
        earnings = Earnings(problem, solution)
        gap = search.gap(earnings)
        decisive = search.decisive(solution.mix)
        agrees = np.abs(gap * decisive).max() < AGREED
        if agrees or (solves > PATIENT_SOLVES and search.gap_in_total(gap, solution.mix) < MOST_ERROR):
            found = findings(investors, earnings)
            if all(finding.error <= MOST_ERROR for finding in found.values()):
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
        search.step(gap, np.maximum(decisive, AT_A_BOUND), steps)
    return Outcome(None, findings(investors, earnings), MOST_SOLVES, {})
