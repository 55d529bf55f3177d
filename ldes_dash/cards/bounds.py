"""Queries on a technology's bounds on capacity and duration, so that a card says nothing that they rule out."""

import math

import numpy as np

from ldes_model.analysis.tables.bounds import existing_mw, technology_values
from ldes_model.inputs.technologies import Storage
from ldes_model.results.inputs import TechnologyValues
from ldes_model.results.result import Result, all_settings

MIN_PLOTTED_HOURS = 0.5
MAX_PLOTTED_HOURS = 500.0


def values_of(result: Result, name: str) -> TechnologyValues:
    """Return the input values of the named technology."""
    return next(each for each in technology_values(result) if each["name"] == name)


def has_bounds(result: Result) -> bool:
    """Return whether any technology has a minimum or a maximum capacity."""
    return any(each["min_mw"] > 0 or each["max_mw"] is not None for each in technology_values(result))


def is_existing(result: Result, name: str) -> bool:
    """Return whether the named technology is existing plant, which is kept or retired rather than built."""
    return existing_mw(values_of(result, name)) > 0


def has_existing_plant(result: Result) -> bool:
    """Return whether any technology is existing plant."""
    return any(map(existing_mw, technology_values(result)))


def absence_phrase(result: Result, name: str) -> str:
    """Return the words for a technology that a run has none of: "retires" or "is not built"."""
    return "retires" if is_existing(result, name) else "is not built"


def duration_bounds(result: Result, storage: str) -> tuple[float, float]:
    """Return a storage technology's minimum and maximum duration, in hours. The maximum may be infinite."""
    values = next(each for each in all_settings(result)["stores"] if each["name"] == storage)
    return Storage(**values).hours_range


def nearest_duration(result: Result, storage: str, hours: float) -> float:
    """Return the duration nearest to `hours` that the storage technology's bounds allow."""
    shortest, longest = duration_bounds(result, storage)
    return min(max(hours, shortest), longest)


def plotted_durations(result: Result, storage: str, count: int = 60) -> list[float]:
    """Return durations at which to plot a curve, in hours, evenly spaced on a logarithmic axis.

    They lie within the storage technology's bounds, so a fixed duration gives just one.
    """
    shortest, longest = duration_bounds(result, storage)
    last = max(MAX_PLOTTED_HOURS, shortest) if math.isinf(longest) else longest
    first = shortest or min(MIN_PLOTTED_HOURS, last)
    return sorted(set(np.geomspace(first, last, count).round(3).tolist()))
