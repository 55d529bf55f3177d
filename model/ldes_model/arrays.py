"""Array types, the decorators that compile loops with numba, and the parallel map over cores."""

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
    """Compile a function that only kernels call. It is not cached on disk, because its callers hold its code."""
    options.update(error_model="numpy", _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
    return cast(Function, numba.njit(**options)(function))


def kernel(function: Function) -> Function:
    """Compile a function for speed, letting the compiler reorder sums so that they vectorise.

    The function cannot allocate. That spares it the counting of references to its arrays, over which threads would
    contend.
    """
    return _compiled(function, fastmath=True, _nrt=False)


def exact_kernel(function: Function) -> Function:
    """Compile like `kernel` but with strict arithmetic, for code that every caller and processor must round alike."""
    return _compiled(function, fastmath=False, _nrt=False)


def inner_kernel(function: Function) -> Function:
    """Compile like `kernel`, for calls from other kernels only. An entry point for Python takes long to compile."""
    return _inner(function, fastmath=True)


def exact_inner_kernel(function: Function) -> Function:
    """Compile like `inner_kernel` but with strict arithmetic."""
    return _inner(function, fastmath=False)


def allocating_kernel(function: Function) -> Function:
    """Compile with strict arithmetic a function that may create arrays and lists."""
    return _compiled(function, fastmath=False)


def inlined(function: Function) -> Function:
    """Compile a function into each of its callers, where its constant arguments unroll its loops."""
    return cast(Function, numba.njit(inline="always", fastmath=True, error_model="numpy")(function))


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(THREADS, thread_name_prefix="kernel")


def parallel_map(function: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """Apply `function` to each item on the shared thread pool, and return the results in order.

    `function` must not itself call this with more than one item: it would wait for threads of the same pool.
    """
    listed = list(items)
    if len(listed) == 1 or THREADS == 1:
        return [function(item) for item in listed]
    return list(_pool().map(function, listed))
