"""Turns hours into a weather year into dates, for every table and chart that shows one."""

import datetime

import numpy as np
from numpy.typing import ArrayLike

from ldes_model.inputs.weather_checks import COMMON_YEAR_HOURS


def is_calendar_year(year: int) -> bool:
    """Return whether a weather year is one of the calendar. Synthetic and undated years are numbered from 1."""
    return year > 1000


def times_in_year(year: int, first_month: int, year_hours: float, hours_into_year: ArrayLike) -> np.ndarray:
    """Return the times, to the second, that lie some hours into a weather year of `year_hours` hours.

    A year of 365 days skips any 29 February, which climate data often lacks.
    """
    first = np.datetime64(12 * (year - 1970) + first_month - 1, "M")
    times = first + (3600 * np.asarray(hours_into_year)).round().astype("timedelta64[s]")
    march = first + (2 - first_month) % 12 + 1
    leap_day = (march - 1).astype("datetime64[D]") + 28
    if round(year_hours) == COMMON_YEAR_HOURS and leap_day < march:
        return np.where(times >= leap_day, times + np.timedelta64(1, "D"), times)
    return np.asarray(times)


def date_in_year(year: int, first_month: int, year_hours: float, hours_into_year: float) -> datetime.date:
    """Return the date that lies some hours into a weather year. For a numbered year, only its day and month hold."""
    if not is_calendar_year(year):
        is_common = round(year_hours) == COMMON_YEAR_HOURS
        year = 2001 if is_common else 2004 - (first_month > 2)  # a year with as many days
    date: datetime.date = times_in_year(year, first_month, year_hours, hours_into_year).astype("datetime64[D]").item()
    return date
