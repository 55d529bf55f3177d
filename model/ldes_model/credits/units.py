"""The marginal units that get a credit, and what they earn at given prices."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.credits.price_taker import Prices
from ldes_model.engines.problem import Problem
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.technologies import Generator, Storage

DURATIONS_HOURS = tuple(map(float, (
    0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 22, 24, 27, 30, 33, 36,
    42, 48, 54, 60, 66, 72, 80, 90, 100, 110, 120, 130, 140, 150, 165, 180, 200, 220, 240, 260, 280, 300, 330, 360,
    390, 420, 460, 500,
)))  # fmt: skip


class Unit(NamedTuple):
    """One MW of a generator, or of a separate store with its own level."""

    technology: Generator | Storage
    hours: float = 0.0


def all_units(problem: Problem) -> list[Unit]:
    generators = [Unit(generator) for generator in problem.generators]
    return generators + [Unit(store, hours) for store in problem.stores for hours in DURATIONS_HOURS]


def by_technology(units: Sequence[Unit], credits: Iterable[float]) -> dict[str, Any]:
    """A number for each generator, and hours against credit for each store."""
    table: dict[str, Any] = {}
    for (technology, hours), credit in zip(units, credits, strict=True):
        if isinstance(technology, Generator):
            table[technology.name] = float(credit)
        else:
            curve = table.setdefault(technology.name, {"hours": [], "credit": []})
            curve["hours"].append(hours)
            curve["credit"].append(float(credit))
    return table


def in_order(units: Sequence[Unit], table: Mapping[str, Any]) -> Floats:
    """The inverse of `by_technology`."""

    def credit(name: str, hours: float) -> float:
        return float(table[name]["credit"][table[name]["hours"].index(hours)] if hours else table[name])

    return np.array([credit(technology.name, hours) for technology, hours in units])


class Rents:
    """What marginal units earn, year by year, at one dispatch's prices."""

    def __init__(self, intervals: Intervals, price: Floats, carbon_price: float) -> None:
        self.intervals, self.price, self.carbon_price = intervals, price, carbon_price

    @cached_property
    def _for_stores(self) -> Prices:
        return Prices(self.price, self.intervals.hours)

    def best_start(self, unit: Unit) -> float:
        return self._for_stores.best_start(unit.technology, unit.hours) if isinstance(unit.technology, Storage) else 0.0

    def yearly(self, unit: Unit, start_share: float = 0.0) -> Floats:
        technology = unit.technology
        if isinstance(technology, Storage):
            return self._for_stores.rents(technology, unit.hours, start_share)
        margin = np.maximum(self.price - technology.running_cost(self.carbon_price), 0)
        return self.intervals.yearly(margin * self.intervals.available(technology.series))
