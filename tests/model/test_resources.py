"""Control groups, simulated by folders laid out as Linux shows them."""

import os
import subprocess
import sys

import psutil
import pytest

from ldes_model import resources
from ldes_model.engines.memory import memory_limit_bytes
from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario
from ldes_model.study.goals import require_enough_memory

GB = 10**9
VERSION_1 = """\
33 32 0:30 {root} {mount}/cpu rw,relatime shared:9 - cgroup cgroup rw,cpu,cpuacct
36 32 0:33 {root} {mount}/memory rw,relatime - cgroup cgroup rw,memory
42 32 0:39 / {mount}/unified rw,relatime - cgroup2 cgroup2 rw
"""
VERSION_2 = """\
23 1 8:1 / / rw,relatime - ext4 /dev/sda1 rw
42 32 0:39 {root} {mount} rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate
"""
GROUPS_1 = "4:memory:/jobs/mine\n3:cpuset:/\n1:cpu,cpuacct:/jobs/mine\n0::/\n"
UNLIMITED_1 = 9223372036854771712
CASES = {
    "a container": (VERSION_2, "/", "0::/", {"memory.max": GB, "cpu.max": "150000 100000"}, (GB, 2)),
    "nested, with the lowest limit outside": (
        VERSION_2,
        "/",
        "0::/jobs/mine/step",
        {
            "jobs/memory.max": GB,
            "jobs/cpu.max": "800000 100000",
            "jobs/mine/memory.max": 2 * GB,
            "jobs/mine/cpu.max": "300000 100000",
            "jobs/mine/step/memory.max": "max",
            "jobs/mine/step/cpu.max": "max 100000",
            "jobs/other/memory.max": 1,
        },
        (GB, 3),
    ),
    "version 1, nested": (
        VERSION_1,
        "/",
        GROUPS_1,
        {
            "memory/memory.limit_in_bytes": UNLIMITED_1,
            "memory/jobs/mine/memory.limit_in_bytes": GB,
            "cpu/jobs/cpu.cfs_quota_us": 50000,
            "cpu/jobs/cpu.cfs_period_us": 100000,
            "cpu/jobs/mine/cpu.cfs_quota_us": -1,
            "cpu/jobs/mine/cpu.cfs_period_us": 100000,
        },
        (GB, 1),
    ),
    "version 1, in a container that sees only its own group": (
        VERSION_1,
        "/jobs/mine",
        GROUPS_1,
        {
            "memory/memory.limit_in_bytes": UNLIMITED_1,
            "memory/memory.stat": f"cache 0\nhierarchical_memory_limit {GB}",
            "cpu/cpu.cfs_quota_us": 400000,
            "cpu/cpu.cfs_period_us": 100000,
        },
        (GB, 4),
    ),
    "no limits": (VERSION_2, "/", "0::/", {"memory.max": "max", "cpu.max": "max 100000"}, (256 * GB, 64)),
}


@pytest.fixture
def large_machine(tmp_path, monkeypatch):
    memory = psutil.virtual_memory()._replace(total=256 * GB)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(resources, "OWN_PROCESS", tmp_path)


@pytest.mark.parametrize("case", CASES)
def test_the_lowest_limit_of_any_group_holds(large_machine, tmp_path, case):
    mounts, root, groups, files, (memory, cores) = CASES[case]
    (tmp_path / "mountinfo").write_text(mounts.format(root=root, mount=tmp_path / "groups"))
    (tmp_path / "cgroup").write_text(groups)
    for name, content in files.items():
        file = tmp_path / "groups" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"{content}\n")
    assert memory_limit_bytes() == 0.8 * memory
    assert resources.cores() == cores


def test_a_system_without_control_groups_has_the_whole_machine(large_machine):
    assert (resources.memory_bytes(), resources.cores()) == (256 * GB, 64)


@pytest.mark.parametrize(("chosen", "threads"), [({}, 7), ({"NUMBA_NUM_THREADS": "3"}, 3)])
def test_a_solve_uses_the_cores_that_it_may_unless_the_user_chose(monkeypatch, chosen, threads):
    monkeypatch.delenv("NUMBA_NUM_THREADS", raising=False)
    code = "import ldes_model.resources as r; r.cores = lambda: 7; import ldes_model.arrays as a; print(a.THREADS)"
    assert int(subprocess.check_output([sys.executable, "-c", code], env=os.environ | chosen)) == threads


def test_a_senseless_number_of_threads_is_refused(monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", "0")
    with pytest.raises(InputError, match="NUMBA_NUM_THREADS"):
        resources.chosen_threads()


@pytest.mark.parametrize(("years", "series"), [(400, ["wind", "solar"]), (200, ["wind", "solar", "a", "b", "c"])])
def test_all_the_weather_counts_though_one_year_is_solved(monkeypatch, years, series):
    monkeypatch.setenv("LDES_DASH_MEMORY_MB", "700")  # loading 400 synthetic years peaks at about 730 MB
    one_year = Scenario(years="1", steps=50)
    require_enough_memory(one_year, range(1, 41), series)
    with pytest.raises(InputError, match=r"This weather needs about 0\.82 GB"):
        require_enough_memory(one_year, range(1, years + 1), series)
