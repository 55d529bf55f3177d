"""The marginal units that are accredited: 1 MW of each generator, and of each storage technology at each duration."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ldes_model.analysis.bootstrap import bootstrap_ratios
from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.results.credits import CreditIntervals, Credits, generator_credit, storage_points

DURATIONS_HOURS = tuple(map(float, (
    0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 22, 24, 27, 30, 33, 36,
    42, 48, 54, 60, 66, 72, 80, 90, 100, 110, 120, 130, 140, 150, 165, 180, 200, 220, 240, 260, 280, 300, 330, 360,
    390, 420, 460, 500,
)))  # fmt: skip


class MarginalUnit(NamedTuple):
    """One MW of a generator, or of a separate storage unit that lasts `hours` and has its own state of charge."""

    technology: Generator | Storage
    hours: float = 0.0


def durations_of(storage: Storage, usual: Iterable[float] = DURATIONS_HOURS) -> list[float]:
    """Return the `usual` durations that the technology's bounds allow, and those bounds themselves, in hours."""
    shortest, longest = storage.hours_range
    within = {hours for hours in usual if shortest < hours < longest}
    return sorted(within | {bound for bound in (shortest, longest) if 0 < bound < math.inf})


def all_units(problem: Problem | Scenario, reference_unit: Generator) -> list[MarginalUnit]:
    """Return every marginal unit to be accredited. `reference_unit` stands in for the generator of the same name."""
    generators = [
        MarginalUnit(reference_unit if each.name == reference_unit.name else each) for each in problem.generators
    ]
    return generators + [MarginalUnit(storage, hours) for storage in problem.stores for hours in durations_of(storage)]


def by_technology(units: Sequence[MarginalUnit], credits: Iterable[float]) -> Credits:
    """Arrange the units' credits by technology: a number for a generator, and credit against duration for storage."""
    table: Credits = {}
    for (technology, hours), credit in zip(units, credits, strict=True):
        if isinstance(technology, Generator):
            table[technology.name] = float(credit)
            continue
        table.setdefault(technology.name, {"hours": [], "credit": []})
        points = storage_points(table, technology.name)
        points["hours"].append(hours)
        points["credit"].append(float(credit))
    return table


def credit_intervals(
    units: Sequence[MarginalUnit], yearly: Floats, of_reference: Floats, rounding: float, draws: int = 1
) -> CreditIntervals:
    """Return 90% bootstrap intervals for credits that are each unit's `yearly` total over the reference unit's."""
    ends = bootstrap_ratios(yearly, of_reference, rounding, draws)
    if ends is None:
        return {"low": None, "high": None}
    return {"low": by_technology(units, ends[0]), "high": by_technology(units, ends[1])}


def in_order(units: Sequence[MarginalUnit], table: Credits) -> Floats:
    """Return the credits in `table` as an array in the order of `units`: the inverse of `by_technology`."""

    def credit(unit: MarginalUnit) -> float:
        if isinstance(unit.technology, Generator):
            return generator_credit(table, unit.technology.name)
        points = storage_points(table, unit.technology.name)
        return points["credit"][points["hours"].index(unit.hours)]

    return np.array([credit(unit) for unit in units])
