"""Tie-breaks among the many dispatches of a fixed mix that cost the same.

An interior-point method returns the middle of a tie, which means nothing economically. Each tie-break here solves again
with one cost nudged, and keeps the new dispatch only if the certificate shows it to be optimal at the original prices.
"""

from dataclasses import replace

import numpy as np

from ldes_model.engines.accounts import emissions_t
from ldes_model.engines.certificate import certify, failures
from ldes_model.engines.problem import Problem
from ldes_model.engines.redispatch import fixed_mix
from ldes_model.engines.solution import Solution, WarmStart, convex_combination
from ldes_model.engines.solve import solve
from ldes_model.progress import Tick, progress_between

# The nudge to the carbon price must exceed the error with which a solve puts that price on a tie.
CARBON_NUDGE_SHARE, MIN_CARBON_NUDGE = 1e-5, 1e-4  # of the price, and $/t
SAME_EMISSIONS = 1e-4  # as a share: with no tie, the nudge moves emissions by far less
THROUGHPUT_NUDGE = 1e-3  # $/MWh discharged


def _at_prices_of(original: Solution, problem: Problem, dispatch: Solution) -> Solution:
    """Return `dispatch` with the original's capacities and prices, or the original if that fails the certificate."""
    candidate = replace(
        original,
        generation_mw=dispatch.generation_mw,
        charge_mw=dispatch.charge_mw,
        discharge_mw=dispatch.discharge_mw,
        soc_mwh=dispatch.soc_mwh,
        forgone_mw=dispatch.forgone_mw,
        shed_mw=dispatch.shed_mw,
    )
    certificate = certify(problem, candidate)
    return original if failures(certificate) else replace(candidate, certificate=certificate)


def towards_emissions(problem: Problem, solution: Solution, target_t: float, engine: str, tick: Tick) -> Solution:
    """Return the optimal dispatch whose emissions are nearest a target, at the same prices.

    An emission limit is often met by sharing output between cleaner and dirtier plant, at a carbon price that makes
    them cost the same. Holding that price without the limit leaves their shares open.

    Parameters
    ----------
    problem, solution
        A fixed mix's dispatch problem at a held carbon price, and its solution.
    target_t
        Expected emissions to aim for, in tonnes a year.
    engine, tick
        The engine's name, and the progress callback.
    """
    emitted = emissions_t(problem, solution)
    noise = SAME_EMISSIONS * max(emitted, target_t)
    if abs(emitted - target_t) <= noise:
        return solution
    nudge = np.sign(emitted - target_t) * (CARBON_NUDGE_SHARE * problem.carbon_price + MIN_CARBON_NUDGE)
    nudged = replace(problem, carbon_price=problem.carbon_price + float(nudge))
    far_end = solve(nudged, engine, tick, WarmStart(solution, "sliver"))
    reach = emissions_t(problem, far_end) - emitted
    if abs(reach) <= noise:
        return solution
    share = float(np.clip((target_t - emitted) / reach, 0, 1))
    return _at_prices_of(solution, problem, convex_combination([solution, far_end], np.array([1 - share, share])))


def with_least_cycling(problem: Problem, solution: Solution, engine: str, tick: Tick) -> Solution:
    """Return the optimal dispatch in which storage discharges least, with the same capacities, prices and emissions.

    Storage with no variable cost can burn surplus energy in its losses for free, even by charging and discharging at
    once. Curtailing the surplus costs the same, and is what an operator would do. `problem` may be an investment problem.
    """
    if all(
        each.variable_cost >= THROUGHPUT_NUDGE or not solution.mix.capacity_mw[each.name] for each in problem.stores
    ):
        return solution
    dispatch = fixed_mix(problem, solution.mix, max(solution.carbon_price, 0.0))
    stores = [
        each.model_copy(update={"variable_cost": max(each.variable_cost, THROUGHPUT_NUDGE)}) for each in problem.stores
    ]
    nudged = replace(dispatch, stores=tuple(stores))
    sparing = solve(nudged, engine, progress_between(tick, 0, 0.5), WarmStart(solution))
    emitted = emissions_t(problem, solution)
    sparing = towards_emissions(nudged, sparing, emitted, engine, progress_between(tick, 0.5, 1))
    return _at_prices_of(solution, dispatch, sparing)
