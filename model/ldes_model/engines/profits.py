"""What a technology earns at a solution's prices, and the most that it could within its bounds."""

import math
from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.problem import CreditCurve, Mix, Problem
from ldes_model.engines.solution import Solution
from ldes_model.inputs.technologies import Generator, Storage

SMALLEST_SHARE = 1e-3  # of total cost: the least that a technology's profit is measured against
NO_CREDIT = CreditCurve(hours=(0.0,), credit=(0.0,))


class Prospects(NamedTuple):
    """In $ a year, with dispatch at its best for these prices."""

    profit: float  # as built
    earned: Floats  # by one MW, at each duration that could be the best; a generator has one entry
    cost: Floats
    energy_return: float = -math.inf  # of one more MWh, less its cost and over it, where duration has no bound


def _as_built(problem: Problem, solution: Solution, technology: Generator | Storage) -> float:
    """Its capacity payment less its fixed cost."""
    mix = problem.mix or solution.mix
    accredited = problem.market.credits.accredited_mw(technology, mix) if problem.market else 0.0
    return max(solution.capacity_price, 0.0) * accredited - mix.fixed_cost(technology)


def _of_generator(problem: Problem, solution: Solution, generator: Generator) -> Prospects:
    margin = np.maximum(solution.price - generator.running_cost(max(solution.carbon_price, 0.0)), 0)
    rent = problem.intervals.expected(margin * problem.available(generator))
    credit = problem.market.credits.generators[generator.name] if problem.market else 0.0
    power = (problem.mix or solution.mix).capacity_mw[generator.name]
    return Prospects(
        profit=_as_built(problem, solution, generator) + rent * power,
        earned=np.array([rent + max(solution.capacity_price, 0.0) * credit]),
        cost=np.array([generator.cost_per_mw]),
    )


def _of_store(problem: Problem, solution: Solution, store: Storage) -> Prospects:
    intervals = problem.intervals
    name = store.name
    mix = problem.mix or solution.mix
    profit = _as_built(problem, solution, store)
    value = solution.stored_value[name]
    held = problem.held_charge_mw.get(name)
    selling = solution.price - store.variable_cost - value / store.discharge_efficiency
    per_mw = store.discharge_share * intervals.expected(np.maximum(selling, 0))
    if held is None:
        buying = value * store.charge_efficiency - solution.price
        per_mw += store.charge_share * intervals.expected(np.maximum(buying, 0))
    else:
        profit += intervals.expected(held * np.maximum(value * store.charge_efficiency, 0))
    per_mwh = np.maximum(np.diff(value), 0).sum(axis=1).mean()
    per_start = (value[:, 0] - value[:, -1]).mean()
    if problem.mix and name in problem.mix.start_mwh:
        profit += per_start * problem.mix.start_mwh[name]
    else:
        per_mwh += max(per_start, 0.0)
    # Earnings and cost are piecewise linear in duration, so the best is at a knot, at a bound or at infinity.
    curve = problem.market.credits.stores[name] if problem.market else NO_CREDIT
    shortest, longest = store.hours_range
    hours = np.clip([shortest, *curve.hours, longest], shortest, longest)
    hours = hours[np.isfinite(hours)]
    energy = hours / store.discharge_efficiency
    payment = max(solution.capacity_price, 0.0) * np.interp(hours, curve.hours, curve.credit)
    return Prospects(
        profit=profit + per_mw * mix.capacity_mw[name] + per_mwh * mix.energy_mwh[name],
        earned=per_mw + per_mwh * energy + payment,
        cost=store.cost_per_mw + store.cost_per_mwh * energy,
        energy_return=per_mwh / store.cost_per_mwh - 1 if math.isinf(longest) else -math.inf,
    )


def prospects(problem: Problem, solution: Solution, technology: Generator | Storage) -> Prospects:
    if isinstance(technology, Generator):
        return _of_generator(problem, solution, technology)
    return _of_store(problem, solution, technology)


class Verdict(NamedTuple):
    best_profit: float  # of any size that its bounds allow
    break_even: float  # how far its profit is from that, over its cost
    entry: float  # the return of whatever could grow without bound


def judge(
    problem: Problem, mix: Mix, technology: Generator | Storage, outlook: Prospects, total_cost: float
) -> Verdict:
    """There must be no profit below the upper bound, and no loss above the lower."""
    least, most = technology.power_range
    per_mw = float(np.max(outlook.earned - outlook.cost))
    best = min(per_mw, 0.0) * least
    entry = outlook.energy_return
    peak = problem.intervals.demand_mw.max() + problem.flexible_mw
    # Times a bound that is far out of reach, rounding would pass for a profit. Such a bound is taken as none.
    if most > 2 * mix.capacity_mw[technology.name] + peak and outlook.cost.min() > 0:
        entry = max(entry, float(np.max(outlook.earned / outlook.cost)) - 1)
    else:
        best += max(per_mw, 0.0) * most
    scale = max(mix.fixed_cost(technology), SMALLEST_SHARE * total_cost)
    return Verdict(best, abs(outlook.profit - best) / scale, entry)
