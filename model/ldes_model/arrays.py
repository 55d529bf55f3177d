"""Array types, and the one way that loops are compiled and spread over cores."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from ldes_model.kernel_cache import KernelCache
from ldes_model.resources import chosen_threads, cores

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

THREADS = chosen_threads() or cores()


def _compiled(function: Function, **options: Any) -> Function:
    options.update(error_model="numpy", nogil=True, no_cfunc_wrapper=True)
    dispatcher = numba.njit(**options)(function)
    dispatcher._cache = KernelCache(function, options)
    return cast(Function, dispatcher)


def _inner(function: Function, **options: Any) -> Function:
    """It is not cached: its callers hold its code."""
    options.update(error_model="numpy", _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
    return cast(Function, numba.njit(**options)(function))


def kernel(function: Function) -> Function:
    """Compile for speed. Sums may be reordered so that they vectorise. It cannot allocate: that spares it the
    counting of references to its arrays, over which threads would contend."""
    return _compiled(function, fastmath=True, _nrt=False)


def exact_kernel(function: Function) -> Function:
    """Like `kernel` but with strict arithmetic, where every caller and processor must round alike."""
    return _compiled(function, fastmath=False, _nrt=False)


def inner_kernel(function: Function) -> Function:
    """Like `kernel`, but only other kernels may call it. An entry from Python takes long to compile."""
    return _inner(function, fastmath=True)


def exact_inner_kernel(function: Function) -> Function:
    return _inner(function, fastmath=False)


def allocating_kernel(function: Function) -> Function:
    """Strict arithmetic, and free to make arrays and lists."""
    return _compiled(function, fastmath=False)


def inlined(function: Function) -> Function:
    """A kernel that is copied into its callers, where its constant arguments unroll its loops."""
    return cast(Function, numba.njit(inline="always", fastmath=True, error_model="numpy")(function))


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(THREADS, thread_name_prefix="kernel")


def side_by_side(function: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """Map over the kernel threads. `function` must not itself fan out over more than one item."""
    listed = list(items)
    if len(listed) == 1 or THREADS == 1:
        return [function(item) for item in listed]
    return list(_pool().map(function, listed))
