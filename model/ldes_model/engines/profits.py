"""Each technology's profit as a price-taker at a solution's prices, and the break-even test on it."""

import math
from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.problem import CreditCurve, Mix, Problem
from ldes_model.engines.solution import Solution
from ldes_model.inputs.technologies import Generator, Storage

MIN_COST_SHARE = 1e-3  # of total cost: the smallest cost that a technology's profit is measured against
NO_CREDIT = CreditCurve(hours=(0.0,), credit=(0.0,))


class PriceTakerProfit(NamedTuple):
    """What a technology earns at given prices with its most profitable dispatch, in $ a year.

    Attributes
    ----------
    profit
        Profit at the capacity that is built.
    earned, cost
        Net revenue and fixed cost of one MW, at each duration that could be optimal. A generator has one entry.
    energy_return
        Profit of one more MWh of energy capacity over its cost, where duration has no upper bound.
    """

    profit: float
    earned: Floats
    cost: Floats
    energy_return: float = -math.inf


def _payment_less_fixed_cost(problem: Problem, solution: Solution, technology: Generator | Storage) -> float:
    """Return the technology's capacity payment less its fixed cost, in $ a year."""
    mix = problem.mix or solution.mix
    accredited = problem.market.credits.accredited_mw(technology, mix) if problem.market else 0.0
    return max(solution.capacity_price, 0.0) * accredited - mix.fixed_cost(technology)


def _generator_profit(problem: Problem, solution: Solution, generator: Generator) -> PriceTakerProfit:
    margin = np.maximum(solution.price - generator.running_cost(max(solution.carbon_price, 0.0)), 0)
    rent = problem.intervals.expected(margin * problem.available(generator))
    credit = problem.market.credits.generators[generator.name] if problem.market else 0.0
    power = (problem.mix or solution.mix).capacity_mw[generator.name]
    return PriceTakerProfit(
        profit=_payment_less_fixed_cost(problem, solution, generator) + rent * power,
        earned=np.array([rent + max(solution.capacity_price, 0.0) * credit]),
        cost=np.array([generator.cost_per_mw]),
    )


def _storage_profit(problem: Problem, solution: Solution, storage: Storage) -> PriceTakerProfit:
    intervals = problem.intervals
    name = storage.name
    mix = problem.mix or solution.mix
    profit = _payment_less_fixed_cost(problem, solution, storage)
    value = solution.stored_value[name]
    held = problem.held_charge_mw.get(name)
    selling = solution.price - storage.variable_cost - value / storage.discharge_efficiency
    per_mw = storage.discharge_share * intervals.expected(np.maximum(selling, 0))
    if held is None:
        buying = value * storage.charge_efficiency - solution.price
        per_mw += storage.charge_share * intervals.expected(np.maximum(buying, 0))
    else:
        profit += intervals.expected(held * np.maximum(value * storage.charge_efficiency, 0))
    per_mwh = np.maximum(np.diff(value), 0).sum(axis=1).mean()
    per_initial_mwh = (value[:, 0] - value[:, -1]).mean()
    if problem.mix and name in problem.mix.initial_soc_mwh:
        profit += per_initial_mwh * problem.mix.initial_soc_mwh[name]
    else:
        per_mwh += max(per_initial_mwh, 0.0)
    # Earnings and cost are piecewise linear in duration, so the best is at a knot, at a bound or at infinity.
    curve = problem.market.credits.stores[name] if problem.market else NO_CREDIT
    shortest, longest = storage.hours_range
    hours = np.clip([shortest, *curve.hours, longest], shortest, longest)
    hours = hours[np.isfinite(hours)]
    energy = hours / storage.discharge_efficiency
    payment = max(solution.capacity_price, 0.0) * np.interp(hours, curve.hours, curve.credit)
    return PriceTakerProfit(
        profit=profit + per_mw * mix.capacity_mw[name] + per_mwh * mix.energy_mwh[name],
        earned=per_mw + per_mwh * energy + payment,
        cost=storage.cost_per_mw + storage.cost_per_mwh * energy,
        energy_return=per_mwh / storage.cost_per_mwh - 1 if math.isinf(longest) else -math.inf,
    )


def price_taker_profit(problem: Problem, solution: Solution, technology: Generator | Storage) -> PriceTakerProfit:
    """Return what the technology could earn as a price-taker at the solution's prices."""
    if isinstance(technology, Generator):
        return _generator_profit(problem, solution, technology)
    return _storage_profit(problem, solution, technology)


class BreakEvenCheck(NamedTuple):
    """The result of the break-even test for one technology.

    Attributes
    ----------
    best_profit
        The highest profit at any capacity that its bounds allow, in $ a year.
    break_even
        How far its actual profit is from that, over its fixed cost.
    entry
        Profit over cost of any capacity that could grow without bound. It is positive if entry would pay.
    """

    best_profit: float
    break_even: float
    entry: float


def check_break_even(
    problem: Problem, mix: Mix, technology: Generator | Storage, earnings: PriceTakerProfit, total_cost: float
) -> BreakEvenCheck:
    """Measure how far a technology is from its equilibrium condition.

    There must be no profit below its maximum capacity, and no loss above its minimum. `total_cost` is the system's, in
    $ a year, and sets the smallest cost that a profit is measured against.
    """
    lower, upper = technology.power_range
    per_mw = float(np.max(earnings.earned - earnings.cost))
    best = min(per_mw, 0.0) * lower
    entry = earnings.energy_return
    peak = problem.intervals.demand_mw.max() + problem.flexible_mw
    # Rounding error times a very distant upper bound would look like a profit, so such a bound is treated as none.
    if upper > 2 * mix.capacity_mw[technology.name] + peak and earnings.cost.min() > 0:
        entry = max(entry, float(np.max(earnings.earned / earnings.cost)) - 1)
    else:
        best += max(per_mw, 0.0) * upper
    scale = max(mix.fixed_cost(technology), MIN_COST_SHARE * total_cost)
    return BreakEvenCheck(best, abs(earnings.profit - best) / scale, entry)
