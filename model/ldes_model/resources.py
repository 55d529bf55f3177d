"""The cores and memory that this process may use: the machine's, or less inside a container or a batch job."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

from ldes_model.inputs.settings import Number

OWN_PROCESS = Path("/proc/self")
THREADS = Number("Threads", "How many one solve uses.", 1, 4096, whole=True)


def _lines(path: Path) -> list[str]:
    try:
        return os.fsdecode(path.read_bytes()).splitlines()
    except OSError:
        return []


def _own_groups() -> dict[str, PurePosixPath]:
    """Return this process's control group (cgroup) for each controller.

    Version 2 has one group for all controllers, under the empty name.
    """
    groups = {}
    for line in _lines(OWN_PROCESS / "cgroup"):
        _, controllers, group = line.split(":", 2)
        for controller in controllers.split(","):
            groups[controller] = PurePosixPath(group)
    return groups


def _group_folders(controller: str) -> Iterator[Path]:
    """Yield the folders of this process's control group and of all its ancestors, since each one's limit applies."""
    groups = _own_groups()
    for line in _lines(OWN_PROCESS / "mountinfo"):
        mount, _, filesystem = line.partition(" - ")
        if filesystem.startswith("cgroup2 "):
            group = groups.get("")
        elif filesystem.startswith("cgroup ") and controller in filesystem.split()[-1].split(","):
            group = groups.get(controller)
        else:
            continue
        mounted_group, mount_point = mount.split()[3:5]
        yield Path(mount_point)
        if group and group.is_relative_to(mounted_group):
            inside = group.relative_to(mounted_group)
            for each in (inside, *inside.parents):
                yield Path(mount_point) / each


def _memory_limits() -> Iterator[int]:
    for folder in _group_folders("memory"):
        limits = _lines(folder / "memory.max") + _lines(folder / "memory.limit_in_bytes")
        for line in _lines(folder / "memory.stat"):
            if line.startswith("hierarchical_memory_limit "):  # version 1 tells of groups that are out of sight
                limits.append(line.split()[1])
        yield from (int(limit) for limit in limits if limit.isdigit())


def _core_limits() -> Iterator[int]:
    for folder in _group_folders("cpu"):
        version_1 = _lines(folder / "cpu.cfs_quota_us") + _lines(folder / "cpu.cfs_period_us")
        words = " ".join(_lines(folder / "cpu.max") or version_1).split()
        with suppress(ValueError):  # no such files, or a quota of "max"
            quota, period = map(int, words)
            if quota > 0:
                yield math.ceil(quota / period)


def memory_bytes() -> int:
    """Return the memory that this process may use: the lowest of the machine's and any control group's limit."""
    return min([int(psutil.virtual_memory().total), *_memory_limits()])


def cores() -> int:
    """Return the number of cores that this process may use, given its CPU affinity and any control group's quota."""
    if hasattr(os, "sched_getaffinity"):
        present = len(os.sched_getaffinity(0))
    else:
        present = os.cpu_count() or 1
    return min([present, *_core_limits()])


def chosen_threads() -> int | None:
    """Return the number of threads for each solve that NUMBA_NUM_THREADS asks for, or None if it is not set."""
    if chosen := os.environ.get("NUMBA_NUM_THREADS"):
        return int(THREADS.parse("NUMBA_NUM_THREADS", chosen))
    return None
