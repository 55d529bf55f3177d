"""The worker pool, mostly with stand-ins for its workers."""

import os
import subprocess
import sys
from unittest.mock import MagicMock

import pytest

from benchmarks.serving import wait_for
from ldes_dash.jobs import pool, process
from ldes_dash.jobs.pool import WorkerPool
from ldes_dash.pages.routes import screen_at
from ldes_dash.pages.screen import Shown
from tests.helpers import SMALL, SMALL_FLAGS, run_cli

pytestmark = pytest.mark.integration

BROKEN = "raise ImportError('no DLL for CO\\u2082')"
CAUSE = "The workers cannot start (ImportError: no DLL for CO₂)"
ANNOUNCING = """
import sys, time
from ldes_dash.jobs.queue import JobQueue
from ldes_dash.persistence.home import home_folder
JobQueue(home_folder()).announce(sys.argv[-1], "idle")
"""


@pytest.fixture
def workers_run(monkeypatch):
    monkeypatch.setattr(pool, "WATCH_SECONDS", 0.01)
    return lambda code: monkeypatch.setattr(process, "COMMAND", (sys.executable, "-c", code))


def test_workers_that_die_at_start_are_reported_until_one_lives(home, service, client, workers_run, monkeypatch):
    workers_run(BROKEN)
    with WorkerPool(home, 2) as running:
        wait_for(service.queue.pool_failure)
        health = client.get("/healthz")
        assert health.status_code == 503
        assert health.json.keys() == {"status", "model_version", "workers"}
        assert (health.json["status"], health.json["workers"]) == ("failing", "failing")
        for path in ("/", "/jobs"):
            assert (
                CAUSE in screen_at(service, path, f"?{service.request(SMALL).query()}", "", "page", Shown()).bar.message
            )
        assert running.workers == []

        workers_run(f"{ANNOUNCING}time.sleep(600)")
        monkeypatch.setattr(pool, "RETRY_SECONDS", 0)
        monkeypatch.setattr(pool, "PROVEN_SECONDS", 0)
        wait_for(lambda: service.queue.pool_state() == "ready")
        assert client.get("/healthz").json["status"] == "ok"
        assert len(running.workers) == 2


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        (BROKEN, CAUSE),
        ("raise SystemExit(7)", "(exit code 7)"),
        (f"{ANNOUNCING}raise SystemExit('no room to claim a job')", "(no room to claim a job)"),
    ],
    ids=["a traceback", "in silence", "once it is ready"],
)
def test_a_sweep_whose_workers_die_at_start_ends_with_the_cause(capsys, tmp_path, service, workers_run, code, cause):
    workers_run(code)
    ran = run_cli(capsys, "sweep", *SMALL_FLAGS, "--out", tmp_path / "sweep.csv")
    assert ran.code == 1
    assert cause in ran.err.splitlines()[-1]
    assert (service.queue.open_jobs(), service.queue.pool_state()) == ([], None)


def test_a_worker_that_cannot_be_launched_is_reported(home, service, monkeypatch):
    monkeypatch.setattr(process, "COMMAND", (str(home / "no-python"),))
    with WorkerPool(home, 1):
        assert "cannot start" in wait_for(service.queue.pool_failure)


def test_a_healthy_pool_hides_a_failing_one(service):
    service.queue.announce_pool("ready")
    service.queue.announce_failure(CAUSE)
    assert (service.queue.pool_state(), service.queue.pool_failure()) == ("ready", None)


def test_a_worker_ends_with_its_pool_and_not_with_its_input():
    """Only Linux kills a worker whose parent dies; elsewhere it relies on this."""
    with subprocess.Popen([sys.executable, "-c", "import sys; sys.stdin.read()"], stdin=subprocess.PIPE) as parent:
        code = (
            f"from ldes_dash.jobs.worker import exit_with_process; print(flush=True); exit_with_process({parent.pid})"
        )
        with subprocess.Popen([sys.executable, "-c", code], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as worker:
            worker.stdout.readline()
            with pytest.raises(subprocess.TimeoutExpired):
                worker.wait(0.3)
            parent.kill()
            assert worker.wait(60) == 0


def test_on_windows_a_worker_has_its_own_group_and_no_input(monkeypatch):
    launcher = MagicMock(CREATE_NEW_PROCESS_GROUP=0x200, BELOW_NORMAL_PRIORITY_CLASS=0x4000)
    monkeypatch.setattr(process, "subprocess", launcher)
    monkeypatch.setattr(process, "sys", MagicMock(platform="win32"))
    process.WorkerProcess({}).stop()
    options = launcher.Popen.call_args.kwargs
    assert (options["creationflags"], options["stdin"]) == (0x4200, launcher.DEVNULL)


@pytest.mark.skipif(sys.platform == "win32", reason="process groups are POSIX's")
def test_ctrl_c_in_our_group_does_not_reach_a_worker(home, workers_run):
    workers_run("import time; time.sleep(600)")
    with WorkerPool(home, 1) as running:
        assert os.getpgid(running.workers[0].process.pid) != os.getpgid(0)


@pytest.mark.parametrize(
    ("cores", "memory_mb", "chosen", "workers", "threads"),
    [
        (1, 8000, "", 1, 1),
        (2, 8000, "", 1, 2),
        (9, 8000, "", 2, 4),
        (64, 8000, "", 4, 16),
        (64, 1500, "", 2, 32),
        (64, 8000, "2", 4, 2),
        (16, 8000, "8", 2, 8),
    ],
)
def test_workers_share_the_cores_and_the_memory(monkeypatch, home, cores, memory_mb, chosen, workers, threads):
    monkeypatch.setattr(pool, "cores", lambda: cores)
    monkeypatch.setenv("LDES_DASH_MEMORY_MB", str(memory_mb))
    monkeypatch.setenv("NUMBA_NUM_THREADS", chosen)
    assert pool.default_workers() == workers
    environment = pool.worker_environment(home, workers)
    assert (environment["NUMBA_NUM_THREADS"], environment["OPENBLAS_NUM_THREADS"]) == (str(threads), "1")
