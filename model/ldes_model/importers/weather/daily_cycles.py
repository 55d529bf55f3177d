"""Measures the daily cycles of solar output and of demand, which show what time zone a series is in."""

from contextlib import suppress

import numpy as np
import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.dates import MINUTES_PER_DAY
from ldes_model.importers.weather.numbers import is_numeric, read_numbers
from ldes_model.importers.weather.time_words import is_time_header, words
from ldes_model.importers.weather.time_zones import as_dates
from ldes_model.importers.weather.timing import TimedTable

MAX_COLUMNS_SEARCHED = 8


def wrap_hours(hours: float) -> float:
    """Wrap a difference between times of day into the range from -12 to 12 hours."""
    return (hours + 12) % 24 - 12


def _profile(minutes: pd.Series, values: pd.Series) -> pd.Series:
    """Return the mean value at each time of day, indexed by hours since midnight."""
    return values.groupby(minutes % MINUTES_PER_DAY / 60).mean().dropna()


def daily_peak_hour(minutes: pd.Series, values: pd.Series) -> float | None:
    """Return the hour at which the best-fitting 24-hour sine wave peaks; None if the values have no such cycle."""
    profile = _profile(minutes, values)
    if len(profile) < 8:
        return None
    swing = profile - profile.mean()
    wave = (swing.to_numpy() * np.exp(2j * np.pi * profile.index.to_numpy() / 24)).mean()
    is_large = abs(wave) > 0.015 * profile.mean()
    is_most_of_the_swing = 2 * abs(wave) ** 2 > 0.4 * (swing**2).mean()
    if not (is_large and is_most_of_the_swing):
        return None
    return float(np.angle(wave) * 24 / (2 * np.pi) % 24)


def solar_noon(minutes: pd.Series, values: pd.Series) -> float | None:
    """Return the hour at which solar output peaks; None unless the values fall to nothing at night, as solar does."""
    profile = _profile(minutes, values)
    if profile.empty or (profile.abs() < 0.02 * profile.max()).mean() < 0.15:
        return None
    return daily_peak_hour(minutes, values)


def noon_moves_in_summer(minutes: pd.Series, values: pd.Series) -> bool:
    """Return whether solar noon moves by an hour between winter and summer.

    It does on a clock with summer time, even if every day was given 24 rows.
    """
    months = as_dates(minutes).month
    june = months.isin([5, 6, 7, 8])
    december = months.isin([11, 12, 1, 2])
    in_june = solar_noon(minutes[june], values[june])
    in_december = solar_noon(minutes[december], values[december])
    if in_june is None or in_december is None:
        return False
    return 0.75 < abs(wrap_hours(in_june - in_december)) < 1.25


def solar_values(table: TimedTable, decimal: str) -> pd.Series | None:
    """Return the values of a column that follows the sun, whatever it is called; None if the table has none."""
    assert table.minutes is not None
    cells = table.grid.cells
    headers = [header for header in cells if header not in table.columns and not is_time_header(header)]
    headers.sort(key=lambda header: not words(header) & {"solar", "pv"})
    for header in [header for header in headers if is_numeric(cells[header])][:MAX_COLUMNS_SEARCHED]:
        with suppress(InputError):  # it is reported if the column is used
            values = read_numbers(table.grid, header, decimal)
            if solar_noon(table.minutes, values) is not None:
                return values
    return None
