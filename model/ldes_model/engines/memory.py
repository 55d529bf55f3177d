"""Refuses a problem that would not fit in memory, before it starts."""

import os

from ldes_model.errors import InputError
from ldes_model.inputs.settings import Number
from ldes_model.resources import memory_bytes

# Rounded up from the benchmarks' peaks: a process at rest, and each operating variable of a whole study.
BASE_BYTES = 400e6
CHAIN_BYTES = 160
CVXPY_BYTES = 1600
# Each hourly value of the weather: while it is made or read and then clustered, and from then on.
WEATHER_PEAK_BYTES = 40
WEATHER_HELD_BYTES = 8
USABLE_SHARE = 0.8
LIMIT = Number("Memory limit", "The most that one solve may take.", 100, 100_000_000, "MB")


def memory_limit_bytes() -> float:
    if chosen := os.environ.get("LDES_DASH_MEMORY_MB"):
        return float(1e6 * LIMIT.parse("LDES_DASH_MEMORY_MB", chosen))
    return USABLE_SHARE * memory_bytes()


def needed_bytes(intervals: int, generators: int, stores: int, engine: str) -> float:
    variables = intervals * (2 + generators + 3 * stores)
    per_variable = CHAIN_BYTES if engine in ("auto", "chain") else CVXPY_BYTES
    return BASE_BYTES + variables * per_variable + 8 * intervals * stores**2


def _require(needed: float, subject: str, advice: str) -> None:
    limit = memory_limit_bytes()
    if needed > limit:
        raise InputError(
            f"{subject} needs about {needed / 1e9:,.2f} GB of memory, and {limit / 1e9:,.2f} GB can be used here. {advice}"
        )


def require_memory(intervals: int, generators: int, stores: int, engine: str, weather_values: int) -> None:
    _require(
        needed_bytes(intervals, generators, stores, engine) + weather_values * WEATHER_HELD_BYTES,
        "This study",
        "Use fewer years, intervals or technologies, or the chain engine.",
    )
    _require(
        BASE_BYTES + weather_values * WEATHER_PEAK_BYTES,
        "This weather",
        "All of a data set is loaded, whichever years are picked, so use one with fewer years or series.",
    )
