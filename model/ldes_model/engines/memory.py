"""Estimates of memory use, so that a problem that would not fit is refused before it starts."""

import os

from ldes_model.errors import InputError
from ldes_model.inputs.settings import Number
from ldes_model.process_limits import ProcessLimit, process_limits, reserved_bytes
from ldes_model.resources import chosen_threads, cores, memory_bytes

# Rounded up from the benchmarks' peaks: the bytes of an idle process, and those per operating variable on each engine.
BASE_BYTES = 400e6
CHAIN_BYTES = 160
CVXPY_BYTES = 1600
# Bytes per hourly weather value: at the peak, while it is loaded and clustered, and afterwards.
WEATHER_PEAK_BYTES = 40
WEATHER_HELD_BYTES = 8
USABLE_SHARE = 0.8
OTHER_THREADS = 4  # beside the solver's: Arrow's, and the one with which a worker watches its pool
LIMIT = Number("Memory limit", "The most memory that one solve may take.", 100, 100_000_000, "MB")


def shared_memory_bytes() -> float:
    """Return the memory for all workers together: LDES_DASH_MEMORY_MB if set, or else a share of what is available."""
    if chosen := os.environ.get("LDES_DASH_MEMORY_MB"):
        return float(1e6 * LIMIT.parse("LDES_DASH_MEMORY_MB", chosen))
    return USABLE_SHARE * memory_bytes()


def _usable_bytes(limit: ProcessLimit) -> float:
    """Return the memory that a solve may take under a limit, once libraries and threads have reserved their part."""
    threads = (chosen_threads() or cores()) + OTHER_THREADS
    return USABLE_SHARE * max(limit.total_bytes - reserved_bytes(limit, threads), 0)


def _binding_limit() -> ProcessLimit | None:
    """Return the limit on this process that leaves a solve the least memory, unless something else decides."""
    if os.environ.get("LDES_DASH_MEMORY_MB"):
        return None
    tighter = [limit for limit in process_limits() if _usable_bytes(limit) < shared_memory_bytes()]
    return min(tighter, key=_usable_bytes, default=None)


def memory_limit_bytes() -> float:
    """Return the memory that one solve may take: that of `shared_memory_bytes`, or less under a `ulimit`."""
    limit = _binding_limit()
    return _usable_bytes(limit) if limit else shared_memory_bytes()


def needed_bytes(intervals: int, generators: int, storage_units: int, engine: str) -> float:
    """Estimate a study's peak memory on an engine. `intervals` counts those of all years together."""
    variables = intervals * (2 + generators + 3 * storage_units)
    per_variable = CHAIN_BYTES if engine in ("auto", "chain") else CVXPY_BYTES
    return BASE_BYTES + variables * per_variable + 8 * intervals * storage_units**2


def _require(needed: float, subject: str, advice: str) -> None:
    usable = memory_limit_bytes()
    if needed <= usable:
        return
    message = f"{subject} needs about {needed / 1e9:,.2f} GB of memory, and {usable / 1e9:,.2f} GB can be used here"
    if limit := _binding_limit():
        message += (
            f", since `{limit.command}` allows {limit.total_bytes / 1e9:,.2f} GB and libraries reserve part of it"
        )
        advice = (
            f"{advice} Or raise that limit." if usable > BASE_BYTES else "No study fits until that limit is raised."
        )
    raise InputError(f"{message}. {advice}")


def require_memory(intervals: int, generators: int, storage_units: int, engine: str, weather_values: int) -> None:
    """Raise `InputError` if the study, or loading its `weather_values` hourly values, would exceed the memory limit."""
    _require(
        needed_bytes(intervals, generators, storage_units, engine) + weather_values * WEATHER_HELD_BYTES,
        "This study",
        "Use fewer years, outage draws, intervals or technologies, or the chain engine.",
    )
    _require(
        BASE_BYTES + weather_values * WEATHER_PEAK_BYTES,
        "This weather",
        "All of a data set is loaded, whichever years are picked, so use one with fewer years or series.",
    )


def require_sample_memory(kept_bytes: float) -> None:
    """Raise `InputError` if the adequacy study cannot hold the hours that it keeps, of which it has up to three copies."""
    _require(BASE_BYTES + 3 * kept_bytes, "This adequacy study", "Use fewer sample years (adequacy_samples).")
