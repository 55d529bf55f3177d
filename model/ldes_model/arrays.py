"""Array types, and the one way that loops are compiled and spread over cores."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

THREADS: int = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]


def kernel(function: Function) -> Function:
    """Compile for speed: sums may be reordered so that they vectorise."""
    return cast(Function, numba.njit(cache=True, fastmath=True, error_model="numpy", nogil=True)(function))


def inlined(function: Function) -> Function:
    """A kernel that is copied into its callers, where its constant arguments unroll its loops."""
    return cast(Function, numba.njit(inline="always", fastmath=True, error_model="numpy")(function))


def exact_kernel(function: Function) -> Function:
    """Compile with strict arithmetic, where every caller and processor must round alike."""
    return cast(Function, numba.njit(cache=True, fastmath=False, error_model="numpy", nogil=True)(function))


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(THREADS, thread_name_prefix="kernel")


def side_by_side(function: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """Map over the kernel threads. `function` must not itself fan out over more than one item."""
    listed = list(items)
    if len(listed) == 1 or THREADS == 1:
        return [function(item) for item in listed]
    return list(_pool().map(function, listed))
