"""Checks on the arguments of `Weather`. Each returns its argument in the type that the model uses."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from ldes_model.errors import InputError
from ldes_model.inputs.settings import plain, quoted

if TYPE_CHECKING:
    from ldes_model.arrays import Floats

COMMON_YEAR_HOURS = 8760
LEAP_YEAR_HOURS = 8784
AVAILABILITY_TOLERANCE = 1e-6  # the importers' rounding can leave a value just above 1
RESERVED_NAMES = ("", "demand")  # no series at all; and the name under which demand is stored beside the others


def _whole_numbers(values: Any, what: str) -> tuple[int, ...]:
    try:
        numbers = [] if isinstance(values, str) else list(values)
        if numbers and all(number == int(number) for number in numbers):
            return tuple(int(number) for number in numbers)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{what} must be a sequence of one or more whole numbers, not {quoted(values)}.")


def checked_years(years: Any) -> tuple[int, ...]:
    """Return the weather years as integers, if they are in rising order with none repeated."""
    numbers = _whole_numbers(years, "Weather years (years)")
    if numbers[0] < 0 or any(earlier >= later for earlier, later in pairwise(numbers)):
        raise InputError(
            f"Weather years (years) must name each year once, in rising order, with none negative, not {quoted(numbers)}."
        )
    return numbers


def checked_hours(hours: Any, years: Sequence[int]) -> tuple[int, ...]:
    """Return each year's number of hours as an integer, if it is that of a common or a leap year."""
    lengths = _whole_numbers(hours, "The hours in each year (hours)")
    if len(lengths) != len(years):
        raise InputError(f"The hours in each year (hours) need one entry a year: {len(years)}, not {len(lengths)}.")
    for year, length in zip(years, lengths, strict=True):
        if length not in (COMMON_YEAR_HOURS, LEAP_YEAR_HOURS):
            raise InputError(
                f"The hours in each year (hours) must be 8,760 or 8,784, but year {year} has {length:,}. "
                "read_weather takes data with another time step, or with partial years."
            )
    return lengths


def _hourly_series(values: Any, what: str, hours: Sequence[int]) -> "Floats":
    try:
        series = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{what} must hold only numbers, one for each hour.") from None
    if series.shape != (sum(hours),):
        found = f"{len(series):,} values" if series.ndim == 1 else f"the shape {series.shape}"
        raise InputError(f"{what} must be a flat array of the years' {sum(hours):,} hours, but it has {found}.")
    return series


def _require_all(is_valid: Any, series: "Floats", what: str, rule: str) -> None:
    if is_valid.all():
        return
    position = int(is_valid.argmin())
    value = series[position]
    found = "missing (NaN)" if np.isnan(value) else plain(value)
    raise InputError(f"{what} must be {rule} in every hour, but at position {position} it is {found}.")


def checked_demand(demand_mw: Any, hours: Sequence[int]) -> "Floats":
    """Return demand as an array of floats, if it is finite, never negative and not zero throughout."""
    what = "Demand (demand_mw)"
    series = _hourly_series(demand_mw, what, hours)
    _require_all((series >= 0) & (series < np.inf), series, what, "a finite number, 0 or more,")
    if not series.any():
        raise InputError(f"{what} is zero throughout.")
    return series


def checked_availability(availability: Any, hours: Sequence[int]) -> "dict[str, Floats]":
    """Return each availability series as an array of floats, if all of its values are from 0 to 1."""
    if not isinstance(availability, Mapping):
        raise InputError('Availability (availability) must be a dict of series by name, such as {"wind": values}.')
    checked = {}
    for name, values in availability.items():
        if not isinstance(name, str) or name in RESERVED_NAMES:
            raise InputError(f"An availability series needs a name in text, other than 'demand', not {quoted(name)}.")
        what = f"The availability of {quoted(name)}"
        series = _hourly_series(values, what, hours)
        _require_all((series >= 0) & (series <= 1 + AVAILABILITY_TOLERANCE), series, what, "from 0 to 1")
        checked[name] = series
    return checked
