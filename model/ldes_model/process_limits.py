"""Limits on each process's address space, as `ulimit -v` and `ulimit -d` set on Linux, and the errors that they cause.

Such a limit counts memory that is only reserved, so a process meets it long before it has used that much.
"""

import ctypes
import errno
import os
import sys
from contextlib import suppress
from typing import NamedTuple

ADDRESS_SPACE, DATA = "ulimit -v", "ulimit -d"
# What libraries reserve but do not use, rounded up from the gap between a study's peak size and its peak resident memory.
LIBRARY_BYTES = {ADDRESS_SPACE: 450e6, DATA: 50e6}
M_ARENA_MAX = -8  # the parameter of glibc's `mallopt`
USUAL_STACK_BYTES = 8 * 2**20

# Allocation failures that libraries report only in words.
FAILED_ALLOCATIONS = (
    "can't start new thread",
    "can't allocate",
    "Failed to launch worker thread",
    "bad_alloc",
    "Cannot allocate memory",
)
FAILED_LIBRARY_LOADS = ("failed to map segment", "cannot map zero-fill pages")


class ProcessLimit(NamedTuple):
    """A limit on one process, with the command that sets it."""

    command: str
    total_bytes: int


def process_limits() -> list[ProcessLimit]:
    """Return the limits that are set on this process's address space and on its data. Only Linux enforces them."""
    if sys.platform != "linux":
        return []
    import resource

    kinds = {ADDRESS_SPACE: resource.RLIMIT_AS, DATA: resource.RLIMIT_DATA}
    limits = [ProcessLimit(command, resource.getrlimit(kind)[0]) for command, kind in kinds.items()]
    return [limit for limit in limits if limit.total_bytes != resource.RLIM_INFINITY]


def _thread_stack_bytes() -> int:
    """Return the address space that each new thread reserves for its stack, which `ulimit -s` sets."""
    if sys.platform != "linux":
        return USUAL_STACK_BYTES
    import resource

    size = resource.getrlimit(resource.RLIMIT_STACK)[0]
    return USUAL_STACK_BYTES if size == resource.RLIM_INFINITY else size


def _reserved_so_far(limit: ProcessLimit) -> int:
    import psutil

    now = psutil.Process().memory_info()
    return int((now.vms if limit.command == ADDRESS_SPACE else now.data) - now.rss)


def reserved_bytes(limit: ProcessLimit, threads: int) -> float:
    """Estimate how much of a limit libraries and this many threads reserve, beyond the memory that is resident.

    A program that loaded its libraries before `reserve_sparingly` ran may have reserved more than is usual.
    """
    return max(LIBRARY_BYTES[limit.command], _reserved_so_far(limit)) + threads * _thread_stack_bytes()


def reserve_sparingly() -> None:
    """Under a limit, stop libraries from reserving address space that they will not use, unless the user chose so.

    Arrow's own allocator reserves 1 GB, glibc 64 MB for each thread, and OpenBLAS a thread and a buffer for each core.
    Arrow and OpenBLAS read their variables as they load, so this must run before they are imported.
    """
    if not process_limits():
        return
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if "MALLOC_ARENA_MAX" not in os.environ:
        with suppress(AttributeError):  # not glibc
            ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)


def is_out_of_memory(error: BaseException) -> bool:
    """Return whether an error, or one that led to it, is a failed allocation. Many libraries raise no `MemoryError`."""
    # With no limit, a library that cannot be mapped is more likely on a disk that forbids running code.
    signs = FAILED_ALLOCATIONS + (FAILED_LIBRARY_LOADS if process_limits() else ())
    seen: list[BaseException] = []
    each: BaseException | None = error
    while each is not None and each not in seen:
        if isinstance(each, MemoryError) or (isinstance(each, OSError) and each.errno == errno.ENOMEM):
            return True
        if not isinstance(each, ValueError) and any(sign in str(each) for sign in signs):  # those quote users' text
            return True
        seen.append(each)
        each = each.__cause__ or each.__context__
    return False


def raise_if_out_of_memory(error: BaseException) -> None:
    """Raise `MemoryError` if `error` is a failed allocation, so that a reader does not blame the file for it."""
    if is_out_of_memory(error):
        raise MemoryError(str(error)) from error


def out_of_memory_message() -> str:
    """Return the message that a user sees when an allocation has failed. It names any limit on the process."""
    limits = " and ".join(f"{limit.total_bytes / 1e9:,.2f} GB by `{limit.command}`" for limit in process_limits())
    if limits:
        return (
            f"The process ran out of memory, which is limited to {limits}. Raise that, or try fewer intervals or years."
        )
    return "The machine ran out of memory. Try fewer intervals or years."
