"""An interior-point method stops just short of every bound. This reports what it was heading for."""

from dataclasses import replace

from ldes_model.engines import accounts
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.solution import Solution

DUST = 1e-6  # of peak demand: so near a bound, a capacity is on it
UNUSED = 1e-4  # of the emission limit: with this much left over, it does not bind
LEAST_PRICE = 0.01  # $/t


def _on_its_bounds(problem: Problem, mix: Mix, dust_mw: float) -> Mix:
    power = dict(mix.capacity_mw)
    for technology in problem.technologies:
        nearest = min(technology.power_range, key=lambda bound: abs(bound - mix.capacity_mw[technology.name]))
        if abs(nearest - power[technology.name]) < dust_mw:
            power[technology.name] = nearest
    energy = {name: size if power[name] else 0.0 for name, size in mix.energy_mwh.items()}
    start = {name: level if power[name] else 0.0 for name, level in mix.start_mwh.items()}
    return Mix(power, energy, start)


def without_dust(problem: Problem, solution: Solution, peak_mw: float) -> Solution:
    """For a problem that invests."""
    solution = replace(solution, mix=_on_its_bounds(problem, solution.mix, DUST * peak_mw))
    limit = problem.emission_limit_t
    if limit and accounts.emissions_t(problem, solution) < (1 - UNUSED) * limit and solution.carbon_price < LEAST_PRICE:
        return replace(solution, carbon_price=0.0)
    return solution
