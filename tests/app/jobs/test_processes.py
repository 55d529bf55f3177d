"""Real servers and workers on loopback, stopped in every way."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from urllib.request import urlopen

import pandas as pd
import psutil
import pytest

from benchmarks.faults import busy_worker, has_ended, kill_at_random
from benchmarks.serving import running_app, wait_for
from ldes_dash.jobs.pool import WorkerPool
from ldes_dash.jobs.queue import JobQueue
from tests.helpers import SMALL, run_cli

pytestmark = [
    pytest.mark.integration,
    pytest.mark.skipif(sys.platform == "win32", reason="these tests use POSIX signals and gunicorn"),
]
ROOT = Path(__file__).parents[3]
UNINTERRUPTIBLE = {"years": "1-4", "steps": 8760, "engine": "clarabel"}  # minutes inside one call to a solver
GRID = ("--vary", "ldes.capex_per_kwh=5,10", "--price-cap", "1500,2000", "--credit-scale", "0.8:1.2:0.2")
SWEEP = ("sweep", "--years", "1-2", "--steps", "400", *GRID)

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def start():
    """Starts `python -m ...`, and ends it after the test."""
    with ExitStack() as stack:

        def started(*words, **options):
            process = stack.enter_context(subprocess.Popen([sys.executable, "-m", *map(str, words)], **options))
            stack.callback(process.terminate)
            return process

        yield started


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def fetch(url, body=None):
    content = json.dumps(body).encode() if body else None
    with suppress(OSError):
        return json.load(urlopen(url, content))


def solving_points(client):
    """Return the addresses of the cluster's workers that are solving a sweep's points."""
    return [name for name, tasks in client.processing().items() if any("points" in str(task) for task in tasks)]


@pytest.mark.slow
def test_random_kills_lose_no_job(home):
    assert kill_at_random(home, kills=2).keys() == {"done"}


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_stopping_the_app_leaves_no_orphan_and_keeps_the_job(home, service, how):
    request = service.request(UNINTERRUPTIBLE)
    service.queue.submit(request, "test", persistent=True)
    with running_app(home) as app:
        worker = wait_for(partial(busy_worker, psutil.Process(app.process.pid), service.queue))
        app.process.send_signal(how)
        wait_for(partial(has_ended, worker), 20)
        app.process.wait(20)
    assert service.queue.get(request.id).is_open


def test_a_killed_job_resumes_from_its_last_finished_stage(home, service):
    request = service.request(SMALL)
    queue = JobQueue(home, lease_seconds=-1)

    def die_in_credits(stage, _):
        if stage == "credits":
            raise SystemExit

    queue.submit(request, "test")
    queue.claim("doomed")
    with pytest.raises(SystemExit):
        service.workspace.compute(request, die_in_credits)
    with WorkerPool(home, 1):
        wait_for(lambda: queue.get(request.id).state == "done")
    assert queue.get(request.id).reached[0] == "credits"


@pytest.mark.slow
def test_cancel_stops_a_solver_that_cannot_be_interrupted(home, service):
    slow = service.request(UNINTERRUPTIBLE)
    quick = service.request(SMALL)
    with WorkerPool(home, 1) as pool:
        service.replace_jobs("page", [slow], slow)
        wait_for(lambda: service.queue.get(slow.id).stage == "baseline")
        first = pool.workers[0].process
        inside_solver = psutil.Process(first.pid).cpu_times().user + 3  # past importing cvxpy
        wait_for(lambda: psutil.Process(first.pid).cpu_times().user > inside_solver)
        service.replace_jobs("page", [quick], quick)
        wait_for(lambda: service.workspace.is_done(quick), 60)
        assert first.poll() is not None


def test_gunicorn_with_a_separate_worker(start):
    address = f"127.0.0.1:{free_port()}"
    start("gunicorn", "--workers", 2, "--bind", address, "app:server", cwd=ROOT)
    start("ldes_dash", "worker")
    job_id = wait_for(lambda: fetch(f"http://{address}/api/studies", SMALL))["id"]
    assert wait_for(lambda: fetch(f"http://{address}/api/studies/{job_id}").get("result"))["net_cone"] > 0


@pytest.mark.slow
def test_a_sweep_resumes_and_a_cluster_that_loses_a_worker_agrees(start, capsys, tmp_path, workspace, monkeypatch):
    interrupted = start("ldes_dash", *SWEEP, "--out", tmp_path / "local.csv", stderr=subprocess.PIPE, text=True)
    next(line for line in interrupted.stderr if line.startswith("2/12"))
    interrupted.send_signal(signal.SIGINT)
    interrupted.wait(30)
    resumed = run_cli(capsys, *SWEEP, "--out", tmp_path / "local.csv")
    assert resumed.code == 0
    assert " 0 of them" not in resumed.err
    assert workspace.is_done(workspace.request(SMALL))

    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    start("distributed.cli.dask_scheduler", "--port", port, *LOOPBACK, cwd=tmp_path)
    elsewhere = {**os.environ, "LDES_DASH_HOME": os.devnull, "NUMBA_NUM_THREADS": "1"}
    worker_command = ("distributed.cli.dask_worker", address, "--no-nanny", "--nthreads", 1, *LOOPBACK)
    workers = [start(*worker_command, env=elsewhere, cwd=tmp_path) for _ in range(2)]
    from distributed import Client

    with Client(address, timeout=60) as client:
        client.wait_for_workers(2)
        pids = client.run(os.getpid)
        monkeypatch.setenv("LDES_DASH_HOME", str(tmp_path / "second"))
        remote = start("ldes_dash", *SWEEP, "--scheduler", address, "--out", tmp_path / "remote.parquet")
        busy = wait_for(partial(solving_points, client))
        next(worker for worker in workers if worker.pid == pids[busy[0]]).kill()
    assert remote.wait(180) == 0
    local = pd.read_csv(tmp_path / "local.csv")
    cluster = pd.read_parquet(tmp_path / "remote.parquet")
    assert len(local) == 12 * 4
    same = [
        "ldes.capex_per_kwh",
        "price_cap",
        "credit_scale",
        "run",
        "total_cost_rationed",
        "mean_price",
        "capacity_price",
        "capacity_mw_ldes",
    ]
    pd.testing.assert_frame_equal(local[same], cluster[same], rtol=1e-5, check_dtype=False)


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_a_sweep_says_that_its_cluster_has_no_workers_and_then_no_scheduler(start, tmp_path, how):
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    scheduler = start("distributed.cli.dask_scheduler", "--port", port, *LOOPBACK, cwd=tmp_path, stderr=subprocess.PIPE)
    next(line for line in scheduler.stderr if b"Scheduler at" in line)
    out = tmp_path / "earlier.csv"
    out.write_text("kept")
    sweep = start("ldes_dash", *SWEEP, "--scheduler", address, "--out", out, stderr=subprocess.PIPE, text=True)
    assert "12 scenarios" in sweep.stderr.readline()
    assert "has no workers" in sweep.stderr.readline()
    scheduler.send_signal(how)
    assert sweep.wait(60) == 1
    assert sweep.stderr.read() == f"Error: The Dask scheduler at {address} was lost. Run the sweep again to carry on.\n"
    assert out.read_text() == "kept"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--ei", "5:1:1"), "FIRST:LAST:STEP"),
        (("--ei", "1,9999"), "0.1 to 1,000"),
        (("--out", "x.txt"), ".csv or .parquet"),
        (("--voll", "5000", "--price-cap", "6000,7000"), "500 to VOLL"),
    ],
)
def test_a_bad_sweep_is_refused(capsys, flags, message):
    ran = run_cli(capsys, "sweep", *flags)
    assert ran.code == 2
    assert message in ran.err
