"""The model's time axis: equally likely years, each cut into the same number of intervals."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ldes_model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Intervals:
    """Every array has a row per year and a column per interval."""

    years: tuple[int, ...]
    hours: Floats
    demand_mw: Floats
    availability: Mapping[str, Floats]

    @cached_property
    def weight(self) -> Floats:
        """Hours times the year's probability."""
        return self.hours / len(self.years)

    def expected(self, per_hour: Floats | float) -> float:
        """The expected yearly total of a rate."""
        return float((self.weight * per_hour).sum())

    def yearly(self, per_hour: Floats | float) -> Floats:
        """Each year's total of a rate."""
        return np.asarray((self.hours * per_hour).sum(axis=1))

    def available(self, series: str) -> Floats:
        return self.availability[series] if series else np.ones_like(self.hours)

    def only(self, rows: Ints) -> "Intervals":
        availability = {name: values[rows] for name, values in self.availability.items()}
        return Intervals(tuple(self.years[row] for row in rows), self.hours[rows], self.demand_mw[rows], availability)
