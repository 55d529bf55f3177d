"""The optimality certificate: a check of a solution against the problem's statement, independent of any engine."""

from collections.abc import Iterator

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines import accounts
from ldes_model.engines.certificate_limits import LIMITS, Certificate
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.profits import check_break_even, price_taker_profit
from ldes_model.engines.solution import Solution
from ldes_model.inputs.technologies import Storage


def certify(problem: Problem, solution: Solution) -> Certificate:
    """Measure a solution's infeasibility, duality gap and break-even error.

    The dual bound is the Lagrangian dual function at the solution's prices: consumers' part, less the most that each
    technology could earn as a price-taker. Pass the result to `failures` to learn whether it is within the limits.
    """
    cost = accounts.objective(problem, solution)
    bound = _consumers_bound(problem, solution)
    break_even = [0.0]
    for technology in problem.technologies:
        if problem.is_excluded(technology):
            continue
        earnings = price_taker_profit(problem, solution, technology)
        if problem.mix:
            bound -= earnings.profit
            continue
        check = check_break_even(problem, solution.mix, technology, earnings, cost)
        bound -= max(earnings.profit, check.best_profit)
        break_even += [check.break_even, check.entry]
    return Certificate(
        infeasibility=infeasibility(problem, solution),
        duality_gap=float(abs(cost - bound) / cost),
        break_even=float(np.max(break_even)),
    )


def infeasibility(problem: Problem, solution: Solution, cyclic: bool = True) -> float:
    """Return the largest violation of any constraint, in MW or MWh, over peak demand.

    With `cyclic`, storage must also end each year at its initial state of charge.
    """
    peak = problem.intervals.demand_mw.max() + problem.flexible_mw
    violations = _violations(problem, solution, peak, cyclic)
    return float(np.max([np.max(violation) for violation in violations]) / peak)


def failures(certificate: Certificate) -> list[str]:
    """Return a phrase for each error that is over its limit or is NaN. An empty list means that the solution passes."""
    return [
        f"{name.replace('_', ' ')} {error:.1e} is over {getattr(LIMITS, name):.0e}"
        for name, error in vars(certificate).items()
        if not error <= getattr(LIMITS, name)
    ]


def _outside(values: Floats | float, limit: Floats | float) -> Floats:
    """Return how far values lie outside the range from 0 to `limit`, which is negative for those inside."""
    return np.asarray(np.maximum(-values, values - limit))


def _bound_violations(problem: Problem, mix: Mix) -> Iterator[float]:
    for technology in problem.technologies:
        power = mix.capacity_mw[technology.name]
        lower, upper = technology.power_range
        yield max(lower - power, power - upper)
        if isinstance(technology, Storage):
            deliverable = technology.discharge_efficiency * mix.energy_mwh[technology.name]
            yield technology.hours_range[0] * power - deliverable
            if technology.max_hours:
                yield deliverable - technology.max_hours * power


def _violations(problem: Problem, solution: Solution, peak: float, cyclic: bool) -> Iterator[Floats | float]:
    """Yield the violation of each family of constraints, in MW or MWh."""
    intervals = problem.intervals
    mix = problem.mix or solution.mix
    supply = solution.shed_mw + solution.forgone_mw
    yield _outside(solution.shed_mw, problem.shed_limit_mw)
    yield _outside(solution.forgone_mw, problem.forgone_limit_mw)
    for generator in problem.generators:
        output = solution.generation_mw[generator.name]
        supply = supply + output
        yield _outside(output, mix.capacity_mw[generator.name] * problem.available(generator))
    for storage in problem.stores:
        name = storage.name
        held = problem.held_charge_mw.get(storage.name)
        charge = solution.charge_mw[name]
        discharge = solution.discharge_mw[name]
        soc = solution.soc_mwh[name]
        supply = supply + discharge - (charge if held is None else 0.0)
        initial_soc = mix.initial_soc_mwh.get(name, solution.mix.initial_soc_mwh[name])
        gained = intervals.hours * (storage.charge_efficiency * charge - discharge / storage.discharge_efficiency)
        yield _outside(charge, storage.charge_share * mix.capacity_mw[name] if held is None else held)
        yield _outside(discharge, storage.discharge_share * mix.capacity_mw[name])
        yield _outside(soc, mix.energy_mwh[name])
        yield abs(np.diff(soc, prepend=initial_soc) - gained)
        if cyclic:
            yield abs(soc[:, -1] - initial_soc)
    yield abs(supply - problem.load_mw)
    if problem.mix is None:
        yield from _bound_violations(problem, mix)
    if problem.emission_limit_t:
        yield peak * (accounts.emissions_t(problem, solution) / problem.emission_limit_t - 1)
    elif problem.emission_limit_t == 0:
        yield accounts.emissions_t(problem, solution)


def _consumers_bound(problem: Problem, solution: Solution) -> float:
    """Return the terms of the dual bound that belong to no technology: demand, the emission limit, capacity demand."""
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
