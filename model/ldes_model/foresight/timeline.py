"""The timeline of a rolling horizon: the weather years end to end, in equal steps.

Clustered intervals would not do, because their boundaries reveal the weather to come.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ldes_model.arrays import Floats, Ints
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.outages import available_share
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.weather import Weather, require_series

STEP_HOURS = 3
DAY_STEPS = 24 // STEP_HOURS
# Each plan is kept for a step less than a day, so that planning falls at every time of day in turn. At one fixed hour,
# how far operators see beyond the evening peak would depend on the time zone of the data.
COMMITTED_STEPS = DAY_STEPS - 1


@dataclass(frozen=True, eq=False)
class Timeline(Intervals):
    """Intervals of equal length, in which every array has a single row that runs through all the years."""

    days: tuple[int, ...] = ()  # the number of days in each year

    @cached_property
    def first_days(self) -> Ints:
        """The index of each year's first day, followed by the total number of days."""
        return np.cumsum([0, *self.days])

    @cached_property
    def year_of_day(self) -> Ints:
        """The index, from 0, of the year that each day is in."""
        return np.repeat(np.arange(len(self.days)), self.days)

    @cached_property
    def day_of_year(self) -> Ints:
        """Each day's index within its year, from 0."""
        return np.arange(sum(self.days)) - self.first_days[self.year_of_day]

    def yearly(self, per_hour: Floats | float) -> Floats:
        """Return each year's total of an hourly rate."""
        return np.add.reduceat((self.hours * per_hour)[0], DAY_STEPS * self.first_days[:-1])


def _in_steps(hourly: Floats) -> Floats:
    return np.asarray(hourly.reshape(1, -1, STEP_HOURS).mean(axis=2))


def build_timeline(scenario: Scenario, all_weather: Weather) -> Timeline:
    """Build the scenario's timeline: its weather years and sampled forced outages, averaged over each step.

    It takes only the first draw of outages. A repeated weather year would be learnt from while it was held out.
    """
    weather = all_weather.select(scenario.years)
    require_series(list(weather.availability), scenario.series)
    demand = _in_steps(weather.scaled_demand(scenario.peak_mw, scenario.peak_basis))
    units_up = {}
    for outages in scenario.drawn_outages:
        by_year = [
            available_share(outages, year, hours, scenario.outage_seed)
            for year, hours in zip(weather.years, weather.hours, strict=True)
        ]
        units_up[outages.name] = _in_steps(np.concatenate(by_year))
    return Timeline(
        years=weather.years,
        hours=np.full_like(demand, STEP_HOURS),
        demand_mw=demand,
        availability={name: _in_steps(weather.availability[name]) for name in scenario.series},
        units_up=units_up,
        days=tuple(hours // 24 for hours in weather.hours),
    )
