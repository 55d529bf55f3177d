"""Limits set by `ulimit`: a study that cannot fit is refused, and an allocation that fails anyway is one clear line."""

import errno
import json
import os
import subprocess
import sys
from unittest.mock import Mock
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from benchmarks.serving import running_app, wait_for
from ldes_dash.jobs import pool
from ldes_dash.jobs.worker import error_message, exit_with_process
from ldes_model import process_limits, read_weather
from ldes_model.engines import memory
from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario
from ldes_model.process_limits import ProcessLimit, is_out_of_memory
from ldes_model.study.goals import require_enough_memory
from tests.helpers import SMALL, SMALL_FLAGS, hourly_table, two_years

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")

CENTURY = {"data": "synthetic-100-0", "steps": 8760}
CENTURY_FLAGS = ("--data", "synthetic-100-0", "--steps", "8760")
SERIES = ["wind", "solar", "offshore"]


@pytest.fixture(autouse=True)
def two_threads(monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", "2")
    monkeypatch.delenv("LDES_DASH_MEMORY_MB", raising=False)


@pytest.fixture
def limit(monkeypatch):
    """Return a function that makes the guard see limits, in GB by flag, in a new process on a machine of 64 GB."""
    monkeypatch.setattr(memory, "memory_bytes", lambda: 64 * 10**9)
    monkeypatch.setattr(process_limits, "_reserved_so_far", lambda _: 0)
    monkeypatch.setattr(process_limits, "_thread_stack_bytes", lambda: 8 * 2**20)

    def set_limits(**gigabytes):
        limits = [ProcessLimit(f"ulimit -{flag}", int(size * 1e9)) for flag, size in gigabytes.items()]
        monkeypatch.setattr(memory, "process_limits", lambda: limits)

    return set_limits


def python_under(limits):
    return ("sh", "-c", f'{limits} && exec "$@"', "sh", sys.executable)


def solve_under(limits, *flags):
    return subprocess.run([*python_under(limits), "-m", "ldes_dash", "solve", *flags], capture_output=True, text=True)


def outcome(app, settings):
    """Post a study, and return the refusal or the report of its ended job."""
    request = Request(f"{app.url}/api/studies", json.dumps(settings).encode(), {"Content-Type": "application/json"})
    try:
        address = f"{request.full_url}/{json.load(urlopen(request))['id']}"
    except HTTPError as refusal:
        return {"state": refusal.code, **json.load(refusal)}
    wait_for(lambda: json.load(urlopen(address))["state"] in ("done", "failed"))
    return json.load(urlopen(address))


@pytest.mark.parametrize(("limits", "named"), [({"v": 2.5}, "-v"), ({"d": 2.5}, "-d"), ({"v": 9, "d": 2.5}, "-d")])
def test_two_and_a_half_gigabytes_hold_the_default_study_but_not_a_century_of_hours(limit, limits, named):
    limit(**limits)
    require_enough_memory(Scenario(), range(1, 41), SERIES)
    with pytest.raises(InputError, match=rf"needs about 2\.00 GB .* `ulimit {named}` allows 2\.50 GB"):
        require_enough_memory(Scenario(steps=8760), range(1, 101), SERIES)


def test_each_thread_takes_a_stack_out_of_the_limit(limit, monkeypatch):
    limit(v=2.5)
    with_two = memory.memory_limit_bytes()
    monkeypatch.setenv("NUMBA_NUM_THREADS", "66")
    assert with_two - memory.memory_limit_bytes() == pytest.approx(0.8 * 64 * 8 * 2**20)


def test_a_limit_too_low_for_any_study_does_not_advise_a_smaller_one(limit):
    limit(v=0.4)
    with pytest.raises(InputError, match=r"and 0\.00 GB can be used .* No study fits"):
        require_enough_memory(Scenario(steps=2), [1], SERIES)


def test_a_limit_above_the_machines_memory_changes_nothing(limit):
    limit(v=500)
    assert memory.memory_limit_bytes() == 0.8 * 64e9


def test_the_limit_is_each_workers_own_so_the_pool_keeps_its_size(limit, monkeypatch):
    monkeypatch.setattr(pool, "cores", lambda: 16)
    limit(v=1.5)
    assert pool.default_workers() == 4


def caused_by(cause):
    error = ImportError("The library could not be loaded")
    error.__cause__ = cause
    return error


@pytest.mark.parametrize(
    "error",
    [
        MemoryError("Allocation failed (probably too large)."),
        pa.ArrowMemoryError("malloc of size 64 failed"),
        pa.ArrowException("Unknown error: Failed to launch worker thread: Resource temporarily unavailable"),
        RuntimeError("can't start new thread"),
        RuntimeError("std::bad_alloc"),
        OSError(errno.ENOMEM, "No room"),
        caused_by(MemoryError()),
    ],
    ids=repr,
)
def test_each_kind_of_failed_allocation_is_named_as_one(error, caplog):
    assert "ran out of memory" in error_message(error)
    assert not caplog.records


@pytest.mark.parametrize(
    "error",
    [OSError(errno.ENOSPC, "No space left"), InputError("No column 'bad_alloc'."), caused_by(KeyError("x"))],
    ids=repr,
)
def test_other_errors_are_not(error):
    assert not is_out_of_memory(error)


def test_a_sound_file_is_not_called_damaged_when_memory_runs_out(workspace, tmp_path, monkeypatch):
    stored = workspace.datasets.add(two_years(), "mine")
    hourly_table().to_parquet(tmp_path / "mine.parquet")

    def fail(*_, **__):
        raise pa.ArrowMemoryError("malloc of size 64 failed")

    monkeypatch.setattr(pq.ParquetFile, "read", fail)
    with pytest.raises(MemoryError):
        workspace.datasets.load(stored)
    with pytest.raises(MemoryError):
        read_weather(tmp_path / "mine.parquet")


def test_a_worker_goes_on_watching_its_pool_while_memory_is_full(monkeypatch):
    is_running = Mock(side_effect=[MemoryError(), RuntimeError("can't allocate read lock"), False])
    monkeypatch.setattr("psutil.Process.is_running", is_running)
    monkeypatch.setattr("ldes_dash.jobs.worker.POOL_POLL_SECONDS", 0)
    monkeypatch.setattr(os, "_exit", sys.exit)
    with pytest.raises(SystemExit):
        exit_with_process(os.getpid())
    assert is_running.call_count == 3


def test_a_request_that_runs_out_of_memory_says_so(client, monkeypatch):
    def fail(_):
        raise MemoryError

    monkeypatch.setattr("ldes_dash.web.downloads.technologies_workbook", fail)
    response = client.get("/download/technologies.xlsx")
    assert response.status_code == 503
    assert "ran out of memory" in response.json["error"]


@pytest.mark.integration
def test_the_libraries_reserve_no_more_than_is_allowed_for():
    """Left alone, Arrow would reserve 1 GB here, and each thread 64 MB."""
    code = (
        "import ldes_model, psutil, pandas, pyarrow.parquet\n"
        "pandas.Series(['text']).str.upper()\n"
        "ldes_model.run_study(ldes_model.Scenario(steps=50), ldes_model.synthetic_weather(2), run='eom_voll')\n"
        "memory = psutil.Process().memory_info()\n"
        "print(memory.vms - memory.rss)"
    )
    environment = {name: value for name, value in os.environ.items() if name != "OPENBLAS_NUM_THREADS"}
    command = [*python_under("ulimit -v 2500000 && ulimit -s 8192"), "-c", code]
    reserved = int(subprocess.check_output(command, env=environment))
    assert reserved < process_limits.LIBRARY_BYTES["ulimit -v"] + (2 + memory.OTHER_THREADS) * 8 * 2**20


@pytest.mark.integration
@pytest.mark.parametrize("limits", ["ulimit -v 2500000", "ulimit -d 2000000"])
def test_the_command_refuses_before_it_starts(limits):
    ran = solve_under(limits, *CENTURY_FLAGS)
    (line,) = ran.stderr.splitlines()
    assert ran.returncode == 2
    assert line.startswith("Error: This study needs about 2.00 GB")
    assert f"`{limits[:9]}` allows" in line


@pytest.mark.integration
@pytest.mark.parametrize(
    "limits",
    [
        pytest.param("ulimit -v 200000", id="a library cannot be loaded"),
        pytest.param("ulimit -v 2500000 && ulimit -s 3000000", id="a thread cannot start"),
    ],
)
def test_the_command_ends_in_one_line_if_an_allocation_fails_anyway(limits, monkeypatch):
    monkeypatch.setenv("LDES_DASH_MEMORY_MB", "99000")  # overrules the guard
    ran = solve_under(limits, *SMALL_FLAGS)
    assert ran.returncode == 1
    assert "Traceback" not in ran.stderr
    assert ran.stderr.splitlines()[-1].startswith("Error: The process ran out of memory, which is limited to")


@pytest.mark.integration
def test_the_server_refuses_what_cannot_fit(home):
    with running_app(home, command=[*python_under("ulimit -v 2500000"), "-m", "ldes_dash"]) as app:
        refusal = outcome(app, CENTURY)
    assert refusal["state"] == 400
    assert "`ulimit -v` allows 2.56 GB" in refusal["error"]


@pytest.mark.integration
def test_a_job_that_runs_out_of_memory_says_so_and_the_next_one_runs(home, monkeypatch):
    monkeypatch.setenv("LDES_DASH_MEMORY_MB", "99000")  # overrules the guard
    with running_app(home, "--workers", 1, command=[*python_under("ulimit -v 1200000"), "-m", "ldes_dash"]) as app:
        failed = outcome(app, CENTURY)
        assert failed["state"] == "failed"
        assert failed["error"].startswith("The process ran out of memory, which is limited to 1.23 GB by `ulimit -v`.")
        assert outcome(app, SMALL)["result"]["net_cone"] > 0
    assert "Traceback" not in (home / "server.log").read_text()
