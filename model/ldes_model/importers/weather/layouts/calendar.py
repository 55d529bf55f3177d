"""Gives times to a year's worth of rows that run in order from 1 January."""

import calendar

import numpy as np
import pandas as pd

from ldes_model.importers.weather.dates import MINUTES_PER_DAY

STEPS = (5, 10, 15, 30, 60, 120, 180)  # minutes
DAYS_BEFORE_LEAP_DAY = 59


def step_from_row_count(rows: int) -> int:
    """Return the step, in minutes, at which this many rows make a year of 365 or 366 days; 0 if there is none."""
    return next((step for step in STEPS if rows * step in (365 * MINUTES_PER_DAY, 366 * MINUTES_PER_DAY)), 0)


def minutes_of_year(year: int, rows: int) -> np.ndarray:
    """Return the times, in minutes since 1970, of rows that fill a year. Rows for 365 days skip 29 February."""
    step = step_from_row_count(rows)
    into = np.arange(rows) * step
    if calendar.isleap(year) and rows * step == 365 * MINUTES_PER_DAY:
        into[into >= DAYS_BEFORE_LEAP_DAY * MINUTES_PER_DAY] += MINUTES_PER_DAY
    return np.datetime64(f"{year}-01-01T00:00").astype("int64") + into


def as_stamps(minutes: np.ndarray) -> pd.Series:
    """Return minutes since 1970 as ISO timestamps in text, to be a table's cells."""
    return pd.Series(np.datetime_as_string(minutes.astype("datetime64[m]")), dtype="str")
