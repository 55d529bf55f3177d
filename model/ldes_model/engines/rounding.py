"""Snapping a solution to its bounds, since an interior-point method stops just short of every one."""

from dataclasses import replace

from ldes_model.engines import accounts
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.solution import Solution

SNAP_DISTANCE = 1e-6  # of peak demand: a capacity this near a bound is put on it
NON_BINDING_SLACK = 1e-4  # of the emission limit: with this much left over, it does not bind
MIN_CARBON_PRICE = 0.01  # $/t: below this, a limit that does not bind has its price set to zero


def _snapped_mix(problem: Problem, mix: Mix, distance_mw: float) -> Mix:
    power = dict(mix.capacity_mw)
    for technology in problem.technologies:
        nearest = min(technology.power_range, key=lambda bound: abs(bound - mix.capacity_mw[technology.name]))
        if abs(nearest - power[technology.name]) < distance_mw:
            power[technology.name] = nearest
    energy = {name: size if power[name] else 0.0 for name, size in mix.energy_mwh.items()}
    initial_soc = {name: soc if power[name] else 0.0 for name, soc in mix.initial_soc_mwh.items()}
    return Mix(power, energy, initial_soc)


def snap_to_bounds(problem: Problem, solution: Solution, peak_mw: float) -> Solution:
    """Snap optimised capacities to any bound that they nearly touch, and a non-binding limit's carbon price to zero."""
    solution = replace(solution, mix=_snapped_mix(problem, solution.mix, SNAP_DISTANCE * peak_mw))
    limit = problem.emission_limit_t
    if (
        limit
        and accounts.emissions_t(problem, solution) < (1 - NON_BINDING_SLACK) * limit
        and solution.carbon_price < MIN_CARBON_PRICE
    ):
        return replace(solution, carbon_price=0.0)
    return solution
