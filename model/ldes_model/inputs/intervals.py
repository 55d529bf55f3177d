"""The model's time axis: equally likely years, each cut into the same number of intervals."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ldes_model.arrays import Floats, Ints
from ldes_model.inputs.technologies import Generator


@dataclass(frozen=True, eq=False)
class Intervals:
    """Every array has a row per year and a column per interval."""

    years: tuple[int, ...]
    hours: Floats
    demand_mw: Floats
    availability: Mapping[str, Floats]  # by weather series
    units_up: Mapping[str, Floats] = field(default_factory=dict)  # by generator, where outages are drawn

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

    def available(self, generator: Generator) -> Floats:
        """The share of its power that the weather and its outages leave."""
        weather = self.availability[generator.series] if generator.series else np.ones_like(self.hours)
        if generator.drawn_outages:
            return weather * self.units_up[generator.name]
        return weather * (1 - generator.outage_rate) if generator.outage_rate else weather

    def only(self, rows: Ints) -> "Intervals":
        return Intervals(
            years=tuple(self.years[row] for row in rows),
            hours=self.hours[rows],
            demand_mw=self.demand_mw[rows],
            availability={name: values[rows] for name, values in self.availability.items()},
            units_up={name: values[rows] for name, values in self.units_up.items()},
        )
