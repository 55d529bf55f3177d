"""What a technology's bounds allow a card to say of it."""

import math

import numpy as np

from ldes_model.analysis.tables.bounds import existing_mw, technology_values
from ldes_model.inputs.technologies import Storage
from ldes_model.results.inputs import TechnologyValues
from ldes_model.results.result import Result, all_settings

SHORTEST_DRAWN = 0.5  # hours
LONGEST_DRAWN = 500.0


def values_of(result: Result, name: str) -> TechnologyValues:
    return next(each for each in technology_values(result) if each["name"] == name)


def has_bounds(result: Result) -> bool:
    """On any technology's power."""
    return any(each["min_mw"] > 0 or each["max_mw"] is not None for each in technology_values(result))


def is_existing(result: Result, name: str) -> bool:
    return existing_mw(values_of(result, name)) > 0


def has_existing_plant(result: Result) -> bool:
    return any(map(existing_mw, technology_values(result)))


def absence(result: Result, name: str) -> str:
    """What to say of a technology that a run has none of."""
    return "retires" if is_existing(result, name) else "is not built"


def hours_range(result: Result, store: str) -> tuple[float, float]:
    values = next(each for each in all_settings(result)["stores"] if each["name"] == store)
    return Storage(**values).hours_range


def nearest_hours(result: Result, store: str, hours: float) -> float:
    """Of the durations that it can have."""
    shortest, longest = hours_range(result, store)
    return min(max(hours, shortest), longest)


def drawn_hours(result: Result, store: str, count: int = 60) -> list[float]:
    """Evenly spaced on a logarithmic axis, within its bounds. Just one if they are equal."""
    shortest, longest = hours_range(result, store)
    last = max(LONGEST_DRAWN, shortest) if math.isinf(longest) else longest
    first = shortest or min(SHORTEST_DRAWN, last)
    return sorted(set(np.geomspace(first, last, count).round(3).tolist()))
