"""The split of output between generators that cost the same at the held carbon price, but emit differently.

An emission limit is often met at just such a price. With the price held and the limit gone, every split costs the same.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.accounts import emissions_t
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.engines.ties import CARBON_NUDGE_SHARE, MIN_CARBON_NUDGE
from ldes_model.foresight.fleet import built_generators
from ldes_model.inputs.technologies import Generator


def _are_tied(one: Generator, other: Generator, carbon_price: float) -> bool:
    """Return whether two generators cost the same, to within the error of a solved carbon price."""
    price_error = CARBON_NUDGE_SHARE * carbon_price + MIN_CARBON_NUDGE
    cost_error = price_error * abs(one.emission_t_per_mwh - other.emission_t_per_mwh)
    return abs(one.running_cost(carbon_price) - other.running_cost(carbon_price)) <= cost_error


def _tied_groups(problem: Problem) -> list[list[Generator]]:
    """Return each group of built generators that cost the same and do not all emit alike, with its cleanest first."""
    groups: list[list[Generator]] = []
    for generator in sorted(built_generators(problem), key=lambda each: each.emission_t_per_mwh):
        for group in groups:
            if any(_are_tied(generator, member, problem.carbon_price) for member in group):
                group.append(generator)
                break
        else:
            groups.append([generator])
    return [group for group in groups if group[0].emission_t_per_mwh < group[-1].emission_t_per_mwh]


def _loaded_in_order(problem: Problem, solution: Solution, groups: Sequence[Sequence[Generator]]) -> dict[str, Floats]:
    """Return all generation in MW, with each group's total given to its members in turn, each as far as it can run."""
    generation = dict(solution.generation_mw)
    for group in groups:
        left = np.sum([generation[each.name] for each in group], axis=0)
        for each in group:
            generation[each.name] = np.minimum(left, solution.mix.capacity_mw[each.name] * problem.available(each))
            left = left - generation[each.name]
    return generation


def split_towards_emissions(problem: Problem, solution: Solution, target_t: float) -> Solution:
    """Share the output of tied generators so that emissions come as near as they can to `target_t` tonnes a year.

    The result blends running the cleanest first with running the dirtiest first, in one proportion throughout. Prices,
    storage, unserved energy and the cost with carbon are unchanged.
    """
    groups = _tied_groups(problem)
    if not groups:
        return solution
    cleanest = _loaded_in_order(problem, solution, groups)
    dirtiest = _loaded_in_order(problem, solution, [group[::-1] for group in groups])
    least, most = (emissions_t(problem, replace(solution, generation_mw=each)) for each in (cleanest, dirtiest))
    share = float(np.clip((target_t - least) / (most - least), 0, 1)) if most > least else 0.0
    blended = {name: clean + share * (dirtiest[name] - clean) for name, clean in cleanest.items()}
    return replace(solution, generation_mw=blended)
