"""Run seeded cases in parallel, with one single-threaded process per core."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import TypeVar

from ldes_model.resources import cores

Outcome = TypeVar("Outcome")


def run_seeds(run_case: Callable[[int], Outcome], count: int, first: int) -> Iterator[Outcome]:
    """Yield `run_case(seed)` for `count` consecutive seeds from `first`, in order."""
    os.environ.update(NUMBA_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    with ProcessPoolExecutor(cores(), mp_context=get_context("spawn")) as pool:
        yield from pool.map(run_case, range(first, first + count))
