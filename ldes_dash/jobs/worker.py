"""A worker process, which claims and runs jobs until its pool ends.

The pool starts it as `python -m ldes_dash.jobs.worker POOL_PID NAME`.
"""

import ctypes
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

import psutil

from ldes_dash.jobs.queue import Job, JobQueue
from ldes_dash.persistence.disk_cache import DISK_ERRORS, disk_error_message
from ldes_dash.persistence.fetch import fetch_country
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.workspace import Workspace
from ldes_model.errors import InputError, SolveError
from ldes_model.importers.weather.choices import Choices
from ldes_model.study.goals import COMPILING

SET_PARENT_DEATH_SIGNAL = 1  # Linux's PR_SET_PDEATHSIG
IDLE_SECONDS = 0.03  # between two attempts to claim a job
REPORT_SECONDS = 0.2  # between two progress reports within a stage
POOL_POLL_SECONDS = 0.5


class Interrupted(Exception):
    """The running job was cancelled, or must give way to one of higher priority."""


def error_message(error: Exception) -> str:
    """Return the message that a user sees for an error. An unexpected one also has its traceback printed."""
    if isinstance(error, InputError | SolveError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The machine ran out of memory. Try fewer intervals or years."
    if isinstance(error, DISK_ERRORS):
        return disk_error_message(error)
    traceback.print_exception(error)
    return f"Unexpected {type(error).__name__}: {error}"


def _solve(workspace: Workspace, request: Request, progress: Callable[[str, float], None]) -> None:
    if request.is_for_series:
        workspace.compute_series(request, progress)
    else:
        workspace.compute(request, progress)


def run_job(job: Job, name: str, queue: JobQueue, workspace: Workspace) -> None:
    """Run a job that the worker `name` has claimed, and record its progress and outcome in the queue.

    It returns early, at a progress report, if the job has been cancelled or one of higher priority is waiting.
    """
    from ldes_model.study.warm_up import on_compile

    last_stage = job.stage
    last_report = 0.0

    def progress(stage: str, share: float) -> None:
        nonlocal last_stage, last_report
        if stage == last_stage and time.monotonic() - last_report < REPORT_SECONDS:
            return
        last_stage = stage
        last_report = time.monotonic()
        if not queue.update(job.id, name, stage=stage, share=share):
            raise Interrupted
        waiting = queue.open_jobs()
        own_priority = min((other.priority for other in waiting if other.id == job.id), default=job.priority)
        if any(other.state == "queued" and other.priority < own_priority for other in waiting):
            queue.release(name, died=False)
            raise Interrupted

    def report_compiling() -> None:
        nonlocal last_stage
        if last_stage != COMPILING:
            last_stage = COMPILING
            queue.update(job.id, name, stage=COMPILING)

    try:
        if job.country:
            fetch_country(workspace, Choices(zone=job.country), progress)
        else:
            with on_compile(report_compiling):
                _solve(workspace, Request.from_json(job.request), progress)
        queue.update(job.id, name, state="done")
    except Interrupted:
        pass
    except Exception as error:
        queue.update(job.id, name, state="failed", error=error_message(error))


def exit_with_process(pid: int) -> None:
    """Block until the process `pid` has ended, and then exit this process.

    It polls, and does not wait for a pipe to close: on Windows, a thread that is blocked on standard input makes
    the import of SciPy hang (https://github.com/numpy/numpy/issues/24290).
    """
    with suppress(psutil.NoSuchProcess):
        pool = psutil.Process(pid)
        while pool.is_running() and pool.status() != psutil.STATUS_ZOMBIE:
            time.sleep(POOL_POLL_SECONDS)
    os._exit(0)


def preload() -> None:
    """Compile or load the kernels and import the slow modules, so that the first job does not wait for them."""
    from ldes_model.study.warm_up import warm_up

    warm_up()
    for module in ("pyarrow.parquet", "pandas", "ldes_model.study.runner"):  # pyarrow imports pandas on first use
        import_module(module)


def main(pool_pid: int, name: str) -> None:
    threading.Thread(target=exit_with_process, args=(pool_pid,), daemon=True).start()
    if sys.platform == "linux":  # that thread cannot run while a solver holds the interpreter lock
        ctypes.CDLL(None).prctl(SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    if hasattr(os, "nice"):
        os.nice(10)  # so that the web server stays responsive
    from ldes_model.study.warm_up import is_first_start

    workspace = Workspace()
    queue = JobQueue(workspace.home)
    queue.announce_compiling(is_first_start())
    preload()
    queue.announce_compiling(False)
    while True:
        queue.announce(name, "idle")
        while not (job := queue.claim(name)):
            time.sleep(IDLE_SECONDS)
        queue.announce(name, job.id)
        run_job(job, name, queue, workspace)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
