"""The marginal units that get a credit."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ldes_model.analysis.resampling import band_of_ratios
from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.results.credits import Band, Credits, generator_credit, store_points

DURATIONS_HOURS = tuple(map(float, (
    0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 22, 24, 27, 30, 33, 36,
    42, 48, 54, 60, 66, 72, 80, 90, 100, 110, 120, 130, 140, 150, 165, 180, 200, 220, 240, 260, 280, 300, 330, 360,
    390, 420, 460, 500,
)))  # fmt: skip


class Unit(NamedTuple):
    """One MW of a generator, or of a separate store with its own level."""

    technology: Generator | Storage
    hours: float = 0.0


def durations_of(store: Storage, usual: Iterable[float] = DURATIONS_HOURS) -> list[float]:
    """Those of the usual ones that its bounds allow, and the bounds themselves."""
    shortest, longest = store.hours_range
    within = {hours for hours in usual if shortest < hours < longest}
    return sorted(within | {bound for bound in (shortest, longest) if 0 < bound < math.inf})


def all_units(problem: Problem, yardstick: Generator) -> list[Unit]:
    """`yardstick` stands in for the generator of its name."""
    generators = [Unit(yardstick if each.name == yardstick.name else each) for each in problem.generators]
    return generators + [Unit(store, hours) for store in problem.stores for hours in durations_of(store)]


def by_technology(units: Sequence[Unit], credits: Iterable[float]) -> Credits:
    """A number for each generator, and hours against credit for each store."""
    table: Credits = {}
    for (technology, hours), credit in zip(units, credits, strict=True):
        if isinstance(technology, Generator):
            table[technology.name] = float(credit)
            continue
        table.setdefault(technology.name, {"hours": [], "credit": []})
        points = store_points(table, technology.name)
        points["hours"].append(hours)
        points["credit"].append(float(credit))
    return table


def band_of(units: Sequence[Unit], yearly: Floats, of_reference: Floats, rounding: float) -> Band:
    """For credits that are each unit's `yearly` total over the reference's."""
    ends = band_of_ratios(yearly, of_reference, rounding)
    if ends is None:
        return {"low": None, "high": None}
    return {"low": by_technology(units, ends[0]), "high": by_technology(units, ends[1])}


def in_order(units: Sequence[Unit], table: Credits) -> Floats:
    """The inverse of `by_technology`."""

    def credit(unit: Unit) -> float:
        if isinstance(unit.technology, Generator):
            return generator_credit(table, unit.technology.name)
        points = store_points(table, unit.technology.name)
        return points["credit"][points["hours"].index(unit.hours)]

    return np.array([credit(unit) for unit in units])
