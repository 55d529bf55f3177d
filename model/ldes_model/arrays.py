"""Array types, and the one way that loops are compiled and spread over cores."""

import hashlib
import re
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

THREADS: int = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]


@cache
def _kernel_folder() -> str:
    """Outside the package, which may be read-only. It is named after all the kernels' sources, because numba notices
    a change in a kernel's own file but not in the kernels that it calls."""
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    with_kernels = [source for source in sources if re.search(rb"@(\w*kernel|inlined|intrinsic)", source)]
    digest = hashlib.sha256(b"".join(with_kernels))
    root = numba.config.CACHE_DIR or platformdirs.user_cache_dir("ldes-dash", appauthor=False)  # type: ignore[attr-defined]
    return str(Path(root) / f"kernels-{digest.hexdigest()[:12]}")


def _compiled(function: Function, **options: Any) -> Function:
    config: Any = numba.config
    # numba picks a function's cache folder as it is decorated, so other users of numba are not affected.
    usual = config.CACHE_DIR
    config.CACHE_DIR = _kernel_folder()
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy", nogil=True, **options)(function))
    except RuntimeError:  # nowhere to write: compile in each process
        return cast(Function, numba.njit(error_model="numpy", nogil=True, **options)(function))
    finally:
        config.CACHE_DIR = usual


def kernel(function: Function) -> Function:
    """Compile for speed. Sums may be reordered so that they vectorise. It cannot allocate: that spares it the
    counting of references to its arrays, over which threads would contend."""
    return _compiled(function, fastmath=True, _nrt=False)


def exact_kernel(function: Function) -> Function:
    """Like `kernel` but with strict arithmetic, where every caller and processor must round alike."""
    return _compiled(function, fastmath=False, _nrt=False)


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
