"""The seasonal, weekly and daily terms of weather and demand, shared by the generator and its fit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]

SERIES = ("demand", "wind", "solar")
SEASON_CENTRES = (15.0, 106.25, 197.5, 288.75)  # days of the year
SCORES = np.array([-4, -3, -2.25, -1.5, -0.75, 0, 0.75, 1.5, 2.25, 3, 4])  # normal scores at which quantiles are kept
# The time constants of the noise: gusts, weather systems, spells, blocked months and bad years.
TIME_CONSTANTS_HOURS = (8.0, 30.0, 120.0, 480.0, 2400.0)
SMOOTHING_HOURS = 5.0
LATITUDE = np.radians(52.5)
SUMMER_TIME_DAYS = (87, 300)


def correlation(time_constant: float, lag: Values) -> Values:
    """Return the autocorrelation, at lags in hours, of white noise smoothed by two exponential filters.

    One filter has the given time constant, in hours, and the other has SMOOTHING_HOURS.
    """
    slow = time_constant * np.exp(-lag / time_constant)
    fast = SMOOTHING_HOURS * np.exp(-lag / SMOOTHING_HOURS)
    return (slow - fast) / (time_constant - SMOOTHING_HOURS)


@dataclass(frozen=True)
class Calendar:
    """The date of each hour: the day of the year from 0, the hour in UTC, and the day of the week from Monday."""

    day: Values
    hour: Values
    weekday: Values

    def _waves(self, harmonics: int) -> list[Values]:
        """Return a constant, then the cosine and sine of each harmonic of the year."""
        angle = 2 * np.pi * self.day / 365
        return [np.ones_like(angle), *(wave(k * angle) for k in range(1, harmonics + 1) for wave in (np.cos, np.sin))]

    @cached_property
    def season_weights(self) -> Values:
        """The weight of each season (rows) in each hour, interpolated between the seasons' centres."""
        return np.array([np.interp(self.day, SEASON_CENTRES, row, period=365) for row in np.eye(len(SEASON_CENTRES))])

    @cached_property
    def clock_hour(self) -> NDArray[np.int64]:
        """The hour of the day on the local clock, with summer time."""
        in_summer = (self.day >= SUMMER_TIME_DAYS[0]) & (self.day < SUMMER_TIME_DAYS[1])
        return (np.where(in_summer, self.hour + 1, self.hour) % 24).astype(np.int64)

    def demand_terms(self) -> Values:
        """Return the regressors of demand: seasons, weekends and holidays. Each clock hour has its own coefficients."""
        holiday = np.isin(self.day, (358, 359, 0))
        festive = (self.day >= 357) & ~holiday & (self.weekday < 5)
        saturday = (self.weekday == 5) & ~holiday
        sunday = (self.weekday == 6) & ~holiday
        return np.column_stack([*self._waves(2), saturday, sunday, holiday, festive])

    def wind_terms(self) -> Values:
        """Return the seasonal and daily regressors for the log-odds of the wind capacity factor."""
        angle = 2 * np.pi * self.hour / 24
        seasonal = self._waves(2)
        return np.column_stack([*seasonal, *(wave(angle) * term for wave in (np.cos, np.sin) for term in seasonal[:2])])

    def solar_terms(self) -> Values:
        """Return the regressors of the solar capacity factor, built from the sun's elevation."""
        declination = np.radians(-23.44) * np.cos(2 * np.pi * (self.day + 10) / 365)
        angle = 2 * np.pi * (self.hour + 0.5 - 12) / 24
        height = np.sin(LATITUDE) * np.sin(declination) + np.cos(LATITUDE) * np.cos(declination) * np.cos(angle)
        sun = height.clip(0)
        seasonal = [shape * term for shape in (sun, sun**2) for term in self._waves(1)]
        return np.column_stack([*seasonal, sun * np.sin(angle)])
