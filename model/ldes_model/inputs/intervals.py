"""The model's time axis: equally likely weather years, each cut into the same number of intervals."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ldes_model.arrays import Floats, Ints
from ldes_model.inputs.technologies import Generator


@dataclass(frozen=True, eq=False)
class Intervals:
    """Demand and availability by interval. Every array has a row for each year and a column for each interval.

    Attributes
    ----------
    years : tuple of int
        The weather year of each row. With several draws of outages, the years run in order once for each draw.
    hours : ndarray
        The length of each interval, in hours.
    demand_mw : ndarray
        Mean fixed demand in each interval, in MW, scaled to the scenario's peak.
    availability : mapping of str to ndarray
        The mean of each weather series, as a fraction of capacity.
    units_up : mapping of str to ndarray
        For each generator with sampled forced outages, the mean share of its units that are available.
    """

    years: tuple[int, ...]
    hours: Floats
    demand_mw: Floats
    availability: Mapping[str, Floats]  # by weather series
    units_up: Mapping[str, Floats] = field(default_factory=dict)  # share of units up, by generator with sampled outages

    @cached_property
    def weight(self) -> Floats:
        """Each interval's weight in an expected yearly total: its hours times its year's probability."""
        return self.hours / len(self.years)

    @property
    def draws(self) -> int:
        """How many times each weather year is taken, each time with new forced outages."""
        return self.years.count(self.years[0])

    def draw_of(self, row: int) -> int:
        """Return the draw of outages that a row belongs to, counting from 1."""
        return self.years[: row + 1].count(self.years[row])

    def expected(self, per_hour: Floats | float) -> float:
        """Return the expected yearly total of an hourly rate, such as MWh a year from MW."""
        return float((self.weight * per_hour).sum())

    def yearly(self, per_hour: Floats | float) -> Floats:
        """Return each year's total of an hourly rate, such as MWh from MW."""
        return np.asarray((self.hours * per_hour).sum(axis=1))

    def available(self, generator: Generator) -> Floats:
        """Return the share of a generator's capacity that is available in each interval, after weather and outages."""
        weather = self.availability[generator.series] if generator.series else np.ones_like(self.hours)
        if generator.drawn_outages:
            return weather * self.units_up[generator.name]
        return weather * (1 - generator.outage_rate) if generator.outage_rate else weather

    def select_years(self, rows: Ints) -> "Intervals":
        """Return the intervals of just the years in these rows."""
        return Intervals(
            years=tuple(self.years[row] for row in rows),
            hours=self.hours[rows],
            demand_mw=self.demand_mw[rows],
            availability={name: values[rows] for name, values in self.availability.items()},
            units_up={name: values[rows] for name, values in self.units_up.items()},
        )
