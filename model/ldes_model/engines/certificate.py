"""Checks a solution from the problem's statement alone, trusting nothing of the engine that found it."""

from collections.abc import Iterator

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines import accounts
from ldes_model.engines.limits import LIMITS, Certificate
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.profits import judge, prospects
from ldes_model.engines.solution import Solution
from ldes_model.inputs.technologies import Storage


def certify(problem: Problem, solution: Solution) -> Certificate:
    cost = accounts.objective(problem, solution)
    bound = _consumers_bound(problem, solution)
    break_even = [0.0]
    for technology in problem.technologies:
        if problem.is_barred(technology):
            continue
        outlook = prospects(problem, solution, technology)
        if problem.mix:
            bound -= outlook.profit
            continue
        verdict = judge(problem, solution.mix, technology, outlook, cost)
        bound -= max(outlook.profit, verdict.best_profit)
        break_even += [verdict.break_even, verdict.entry]
    return Certificate(
        infeasibility=infeasibility(problem, solution),
        duality_gap=float(abs(cost - bound) / cost),
        break_even=float(np.max(break_even)),
    )


def infeasibility(problem: Problem, solution: Solution, ends_as_it_starts: bool = True) -> float:
    """The worst broken constraint, over peak demand."""
    peak = problem.intervals.demand_mw.max() + problem.flexible_mw
    breaches = _breaches(problem, solution, peak, ends_as_it_starts)
    return float(np.max([np.max(breach) for breach in breaches]) / peak)


def failures(certificate: Certificate) -> list[str]:
    return [
        f"{name.replace('_', ' ')} {error:.1e} is over {getattr(LIMITS, name):.0e}"
        for name, error in vars(certificate).items()
        if not error <= getattr(LIMITS, name)
    ]


def _outside(values: Floats | float, limit: Floats | float) -> Floats:
    return np.asarray(np.maximum(-values, values - limit))


def _bounds_broken(problem: Problem, mix: Mix) -> Iterator[float]:
    for technology in problem.technologies:
        power = mix.capacity_mw[technology.name]
        least, most = technology.power_range
        yield max(least - power, power - most)
        if isinstance(technology, Storage):
            deliverable = technology.discharge_efficiency * mix.energy_mwh[technology.name]
            yield technology.hours_range[0] * power - deliverable
            if technology.max_hours:
                yield deliverable - technology.max_hours * power


def _breaches(problem: Problem, solution: Solution, peak: float, ends_as_it_starts: bool) -> Iterator[Floats | float]:
    """By how many MW, or MWh, each family of constraints is broken."""
    intervals = problem.intervals
    mix = problem.mix or solution.mix
    supply = solution.shed_mw + solution.forgone_mw
    yield _outside(solution.shed_mw, problem.shed_limit_mw)
    yield _outside(solution.forgone_mw, problem.forgone_limit_mw)
    for generator in problem.generators:
        output = solution.generation_mw[generator.name]
        supply = supply + output
        yield _outside(output, mix.capacity_mw[generator.name] * problem.available(generator))
    for store in problem.stores:
        name = store.name
        held = problem.held_charge_mw.get(store.name)
        charge = solution.charge_mw[name]
        discharge = solution.discharge_mw[name]
        level = solution.level_mwh[name]
        supply = supply + discharge - (charge if held is None else 0.0)
        start = mix.start_mwh.get(name, solution.mix.start_mwh[name])
        gained = intervals.hours * (store.charge_efficiency * charge - discharge / store.discharge_efficiency)
        yield _outside(charge, store.charge_share * mix.capacity_mw[name] if held is None else held)
        yield _outside(discharge, store.discharge_share * mix.capacity_mw[name])
        yield _outside(level, mix.energy_mwh[name])
        yield abs(np.diff(level, prepend=start) - gained)
        if ends_as_it_starts:
            yield abs(level[:, -1] - start)
    yield abs(supply - problem.load_mw)
    if problem.mix is None:
        yield from _bounds_broken(problem, mix)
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
