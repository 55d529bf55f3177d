"""Generators of fixed capacity with one variable cost and emission factor, which are dispatched as one column."""

from collections.abc import Hashable, Mapping

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.inputs.technologies import Generator


def alike(problem: Problem, generators: list[Generator]) -> list[list[Generator]]:
    """Return the generators in groups that can be dispatched as one. Most groups have a single member."""
    groups: dict[Hashable, list[Generator]] = {}
    for generator in generators:
        lower, upper = generator.power_range
        is_fixed = lower == upper and (problem.mix is None or problem.mix.capacity_mw[generator.name] == lower)
        key = (generator.variable_cost, generator.emission_t_per_mwh) if is_fixed else generator.name
        groups.setdefault(key, []).append(generator)
    return list(groups.values())


def available_mw(problem: Problem, generator: Generator) -> Floats:
    """Return what a generator of fixed capacity can give, by year and interval."""
    return generator.power_range[0] * problem.available(generator)


def joined(groups: list[list[Generator]], generation_mw: Mapping[str, Floats]) -> dict[str, Floats]:
    """Return each group's total output, under its first member's name. A group that has none is left out."""
    known = [group for group in groups if group[0].name in generation_mw]
    return {group[0].name: np.sum([generation_mw[each.name] for each in group], axis=0) for group in known}


def shared_out(problem: Problem, group: list[Generator], output_mw: Floats) -> dict[str, Floats]:
    """Return each member's part of a group's output, in proportion to what it has available."""
    if len(group) == 1:
        return {group[0].name: output_mw}
    available = {each.name: available_mw(problem, each) for each in group}
    total = np.sum(list(available.values()), axis=0)
    used = np.divide(output_mw, total, out=np.zeros_like(total), where=total > 0)
    return {name: used * own for name, own in available.items()}
