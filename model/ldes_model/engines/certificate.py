"""Checks a solution from the problem's statement alone, trusting nothing of the engine that found it."""

from collections.abc import Iterator

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines import accounts
from ldes_model.engines.limits import LIMITS, Certificate
from ldes_model.engines.problem import CreditCurve, Problem
from ldes_model.engines.solution import Solution
from ldes_model.inputs.technologies import Generator, Storage

SMALLEST_SHARE = 1e-3  # of total cost: the least that a technology's profit is measured against
NO_CREDIT = CreditCurve(hours=(0.0,), credit=(0.0,))


def certify(problem: Problem, solution: Solution) -> Certificate:
    peak = problem.intervals.demand_mw.max() + problem.flexible_mw
    cost = accounts.objective(problem, solution)
    bound = _consumers_bound(problem, solution)
    break_even = [0.0]
    for technology in problem.technologies:
        if problem.is_barred(technology):
            continue
        profit, entry = _best_profit(problem, solution, technology)
        if problem.mix is None:
            bound -= max(profit, 0.0)
            break_even += [abs(profit) / max(solution.mix.fixed_cost(technology), SMALLEST_SHARE * cost), entry]
        else:
            bound -= profit
    return Certificate(
        infeasibility=float(np.max([np.max(breach) for breach in _breaches(problem, solution, peak)]) / peak),
        duality_gap=float(abs(cost - bound) / cost),
        break_even=float(np.max(break_even)),
    )


def failures(certificate: Certificate) -> list[str]:
    return [
        f"{name.replace('_', ' ')} {error:.1e} is over {getattr(LIMITS, name):.0e}"
        for name, error in vars(certificate).items()
        if not error <= getattr(LIMITS, name)
    ]


def _outside(values: Floats | float, limit: Floats | float) -> Floats:
    return np.asarray(np.maximum(-values, values - limit))


def _breaches(problem: Problem, solution: Solution, peak: float) -> Iterator[Floats | float]:
    """By how many MW, or MWh, each family of constraints is broken."""
    intervals = problem.intervals
    mix = problem.mix or solution.mix
    supply = solution.shed_mw + solution.forgone_mw
    yield _outside(solution.shed_mw, problem.shed_limit_mw)
    yield _outside(solution.forgone_mw, problem.forgone_limit_mw)
    for generator in problem.generators:
        output = solution.generation_mw[generator.name]
        supply = supply + output
        yield _outside(output, mix.capacity_mw[generator.name] * intervals.available(generator.series))
    for store in problem.stores:
        name = store.name
        held = problem.held_charge_mw.get(store.name)
        charge = solution.charge_mw[name]
        discharge = solution.discharge_mw[name]
        level = solution.level_mwh[name]
        supply = supply + discharge - (charge if held is None else 0.0)
        start = mix.start_mwh.get(name, solution.mix.start_mwh[name])
        gained = intervals.hours * (store.charge_efficiency * charge - discharge / store.discharge_efficiency)
        yield _outside(charge, mix.capacity_mw[name] if held is None else held)
        yield _outside(discharge, mix.capacity_mw[name])
        yield _outside(level, mix.energy_mwh[name])
        yield abs(np.diff(level, prepend=start) - gained)
        yield abs(level[:, -1] - start)
    yield abs(supply - problem.load_mw)
    if problem.emission_limit_t:
        yield peak * (accounts.emissions_t(problem, solution) / problem.emission_limit_t - 1)
    elif problem.emission_limit_t == 0:
        yield accounts.emissions_t(problem, solution)


def _consumers_bound(problem: Problem, solution: Solution) -> float:
    """The part of the dual bound that belongs to no technology."""
    price, slope = solution.price, problem.demand_slope
    forgone = np.clip(price / slope, 0, problem.forgone_limit_mw) if slope else 0.0
    paid = price * problem.load_mw + (slope * forgone / 2 - price) * forgone
    bound = problem.intervals.expected(paid - np.maximum(price - problem.price_cap, 0) * problem.shed_limit_mw)
    bound -= max(solution.carbon_price, 0.0) * (problem.emission_limit_t or 0.0)
    if problem.market:
        offer = max(solution.capacity_price, 0.0)
        for width, low, steepness in problem.market.segments:
            if steepness:
                unmet = min(max((offer - low) / steepness, 0.0), width)
            elif offer > low:
                unmet = width
            else:
                unmet = 0.0
            bound += offer * (width - unmet) + (low + steepness * unmet / 2) * unmet
    return bound


def _best_profit(problem: Problem, solution: Solution, technology: Generator | Storage) -> tuple[float, float]:
    """The most that the technology could earn at these prices as built, and an entrant per $ of cost."""
    intervals = problem.intervals
    name = technology.name
    market = problem.market
    mix = problem.mix or solution.mix
    offer = max(solution.capacity_price, 0.0)
    profit = (offer * market.credits.accredited_mw(technology, mix) if market else 0.0) - mix.fixed_cost(technology)
    if isinstance(technology, Generator):
        margin = np.maximum(solution.price - technology.running_cost(max(solution.carbon_price, 0.0)), 0)
        rent = intervals.expected(margin * intervals.available(technology.series))
        payment = offer * market.credits.generators[name] if market else 0.0
        return profit + rent * mix.capacity_mw[name], (rent + payment) / technology.cost_per_mw - 1

    value = solution.stored_value[name]
    held = problem.held_charge_mw.get(name)
    selling = solution.price - technology.variable_cost - value / technology.discharge_efficiency
    per_mw = intervals.expected(np.maximum(selling, 0))
    if held is None:
        per_mw += intervals.expected(np.maximum(value * technology.charge_efficiency - solution.price, 0))
    else:
        profit += intervals.expected(held * np.maximum(value * technology.charge_efficiency, 0))
    per_mwh = np.maximum(np.diff(value), 0).sum(axis=1).mean()
    per_start = (value[:, 0] - value[:, -1]).mean()
    if problem.mix and name in problem.mix.start_mwh:
        profit += per_start * problem.mix.start_mwh[name]
    else:
        per_mwh += max(per_start, 0.0)
    # Return on cost is a ratio of piecewise linear functions of duration, so it peaks at a knot or at infinity.
    curve = market.credits.stores[name] if market else NO_CREDIT
    energy = np.array(curve.hours) / technology.discharge_efficiency
    earned = per_mw + per_mwh * energy + offer * np.array(curve.credit)
    at_knots = earned / (technology.cost_per_mw + technology.cost_per_mwh * energy)
    at_infinity = per_mwh / technology.cost_per_mwh
    best_return = float(np.max([*at_knots, at_infinity]))
    return profit + per_mw * mix.capacity_mw[name] + per_mwh * mix.energy_mwh[name], best_return - 1
