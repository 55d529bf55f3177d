"""The weather years end to end, in equal steps. Clustered intervals would not do: their cuts reveal what is to come."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ldes_model.arrays import Floats, Ints
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.outages import share_up
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.weather import Weather, require_series

STEP_HOURS = 3
DAY_STEPS = 24 // STEP_HOURS


@dataclass(frozen=True, eq=False)
class Record(Intervals):
    """Every array has a single row, which runs through all the years."""

    days: tuple[int, ...] = ()  # of each year

    @cached_property
    def first_days(self) -> Ints:
        """Of each year, and then the day after the last."""
        return np.cumsum([0, *self.days])

    @cached_property
    def year_of_day(self) -> Ints:
        """Counted from 0."""
        return np.repeat(np.arange(len(self.days)), self.days)

    @cached_property
    def day_of_year(self) -> Ints:
        return np.arange(sum(self.days)) - self.first_days[self.year_of_day]

    def yearly(self, per_hour: Floats | float) -> Floats:
        return np.add.reduceat((self.hours * per_hour)[0], DAY_STEPS * self.first_days[:-1])


def _in_steps(hourly: Floats) -> Floats:
    return np.asarray(hourly.reshape(1, -1, STEP_HOURS).mean(axis=2))


def record_of(scenario: Scenario, all_weather: Weather) -> Record:
    weather = all_weather.select(scenario.years)
    require_series(list(weather.availability), scenario.series)
    demand = _in_steps(weather.demand_mw * (scenario.peak_mw / weather.demand_mw.max()))
    units_up = {}
    for outages in scenario.drawn_outages:
        by_year = [share_up(outages, year, hours) for year, hours in zip(weather.years, weather.hours, strict=True)]
        units_up[outages.name] = _in_steps(np.concatenate(by_year))
    return Record(
        years=weather.years,
        hours=np.full_like(demand, STEP_HOURS),
        demand_mw=demand,
        availability={name: _in_steps(weather.availability[name]) for name in scenario.series},
        units_up=units_up,
        days=tuple(hours // 24 for hours in weather.hours),
    )
