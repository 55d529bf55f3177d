"""Refuses a problem that would not fit in memory, before it starts."""

import os
from contextlib import suppress
from pathlib import Path

import psutil

from ldes_model.errors import InputError
from ldes_model.inputs.settings import Number

# Rounded up from the benchmarks' peaks: a process at rest, and each operating variable of a whole study.
BASE_BYTES = 400e6
CHAIN_BYTES = 160
CVXPY_BYTES = 1600
USABLE_SHARE = 0.8
LIMIT = Number("Memory limit", "The most that one solve may take.", 100, 100_000_000, "MB")


def memory_limit_bytes() -> float:
    if chosen := os.environ.get("LDES_DASH_MEMORY_MB"):
        return float(1e6 * LIMIT.parse("LDES_DASH_MEMORY_MB", chosen))
    total = psutil.virtual_memory().total
    with suppress(OSError, ValueError):  # a container may have less
        total = min(total, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return float(USABLE_SHARE * total)


def needed_bytes(intervals: int, generators: int, stores: int, engine: str) -> float:
    variables = intervals * (2 + generators + 3 * stores)
    per_variable = CHAIN_BYTES if engine in ("auto", "chain") else CVXPY_BYTES
    return BASE_BYTES + variables * per_variable + 8 * intervals * stores**2


def require_memory(intervals: int, generators: int, stores: int, engine: str) -> None:
    needed = needed_bytes(intervals, generators, stores, engine)
    limit = memory_limit_bytes()
    if needed > limit:
        raise InputError(
            f"This study needs about {needed / 1e9:,.1f} GB of memory, and {limit / 1e9:,.1f} GB can be used here. "
            "Use fewer years, intervals or technologies, or the chain engine."
        )
