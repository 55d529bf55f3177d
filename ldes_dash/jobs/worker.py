"""A worker process, which claims and runs jobs until its pool ends.

The pool starts it as `python -m ldes_dash.jobs.worker POOL_PID NAME [spare]`.
"""

import ctypes
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from urllib.parse import quote

import psutil

from ldes_dash.jobs.job import Job
from ldes_dash.jobs.queue import JobQueue
from ldes_dash.logs import start_logging
from ldes_dash.persistence.disk_cache import DISK_ERRORS, disk_error_message
from ldes_dash.persistence.fetch import fetch_country
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.workspace import Workspace
from ldes_model.errors import InputError, SolveError
from ldes_model.importers.weather.choices import Choices
from ldes_model.process_limits import is_out_of_memory, out_of_memory_message
from ldes_model.study.goals import COMPILING

SET_PARENT_DEATH_SIGNAL = 1  # Linux's PR_SET_PDEATHSIG
IDLE_SECONDS = 0.03  # between two attempts to claim a job
SPARE_IDLE_SECONDS = 0.2  # the same for the spare worker, which may face a long queue that is not for it
REPORT_SECONDS = 0.2  # between two progress reports within a stage
POOL_POLL_SECONDS = 0.5
MAX_LOGGED_QUERY = 200  # characters

log = logging.getLogger("ldes_dash.jobs.worker")  # this module runs as __main__


class Interrupted(Exception):
    """The running job was cancelled, or must give way to another. The message says which, for the log."""


def error_message(error: Exception) -> str:
    """Return the message that a user sees for an error. An unexpected one also has its traceback logged."""
    if isinstance(error, InputError | SolveError):
        return str(error)
    if is_out_of_memory(error):
        return out_of_memory_message()
    if isinstance(error, DISK_ERRORS):
        return disk_error_message(error)
    log.error("Unexpected error", exc_info=error)
    return f"Unexpected {type(error).__name__}: {error}"


def _solve(workspace: Workspace, request: Request, progress: Callable[[str, float], None]) -> None:
    if request.is_for_series:
        workspace.compute_series(request, progress)
    else:
        workspace.compute(request, progress)


class _Reporter:
    """The progress callback of one job. It publishes progress, times the stages, and stops a job that must end."""

    def __init__(self, job: Job, worker: str, queue: JobQueue, is_spare: bool) -> None:
        self.job = job
        self.worker = worker
        self.queue = queue
        self.is_spare = is_spare
        self.stage = ""
        self.stage_began = time.monotonic()
        self.reported_at = 0.0
        self.seconds: dict[str, float] = {}

    def _enter(self, stage: str) -> None:
        now = time.monotonic()
        if self.stage and not self.job.country:
            self.seconds[self.stage] = self.seconds.get(self.stage, 0.0) + now - self.stage_began
        self.stage = stage
        self.stage_began = now

    def __call__(self, stage: str, share: float) -> None:
        if stage == self.stage and time.monotonic() - self.reported_at < REPORT_SECONDS:
            return
        self._enter(stage)
        self.reported_at = time.monotonic()
        if not self.queue.update(self.job.id, self.worker, stage=stage, share=share):
            raise Interrupted("was stopped")
        waiting = self.queue.claimable(self.worker, self.is_spare)
        if waiting and any(own.gives_way_to(waiting[0]) for own in self.queue.held_by(self.worker)):
            self.queue.release(self.worker, died=False)
            raise Interrupted("gave way")

    def compiling(self) -> None:
        if self.stage != COMPILING:
            self._enter(COMPILING)
            self.queue.update(self.job.id, self.worker, stage=COMPILING)

    def stage_times(self) -> str:
        """Return the seconds of each stage so far, for the end of a line in the log."""
        self._enter("")
        times = ", ".join(f"{stage} {seconds:.1f}" for stage, seconds in self.seconds.items())
        return f" ({times})" if times else ""


def run_job(job: Job, name: str, queue: JobQueue, workspace: Workspace, is_spare: bool = False) -> None:
    """Run a job that the worker `name` has claimed, and record its progress and outcome in the queue and the log.

    It returns early, at a progress report, if the job has been cancelled or must give way to another.
    """
    from ldes_model.study.warm_up import on_compile

    began = time.monotonic()
    progress = _Reporter(job, name, queue, is_spare)
    try:
        if job.country:
            log.info("Job %s starts: weather for %s", job.id, job.country)
            fetch_country(workspace, Choices(zone=job.country), progress)
        else:
            request = Request.from_json(job.request)
            log.info("Job %s starts: %s of %.*s", job.id, quote(request.goal, ":"), MAX_LOGGED_QUERY, request.query())
            with on_compile(progress.compiling):
                _solve(workspace, request, progress)
    except Interrupted as why:
        log.info("Job %s %s after %.1f s%s", job.id, why, time.monotonic() - began, progress.stage_times())
    except Exception as error:
        message = error_message(error)
        log.warning(
            "Job %s failed after %.1f s%s: %r", job.id, time.monotonic() - began, progress.stage_times(), message
        )
        queue.update(job.id, name, state="failed", error=message)
    else:
        log.info("Job %s is done in %.1f s%s", job.id, time.monotonic() - began, progress.stage_times())
        queue.update(job.id, name, state="done")


def _is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except Exception as error:
        if not is_out_of_memory(error):
            raise
        return True  # a job has filled the memory for now, and the next look will tell


def exit_with_process(pid: int) -> None:
    """Block until the process `pid` has ended, and then exit this process.

    It polls, and does not wait for a pipe to close: on Windows, a thread that is blocked on standard input makes
    the import of SciPy hang (https://github.com/numpy/numpy/issues/24290).
    """
    with suppress(psutil.NoSuchProcess):
        pool = psutil.Process(pid)
        while _is_alive(pool):
            time.sleep(POOL_POLL_SECONDS)
    os._exit(0)


def preload() -> None:
    """Compile or load the kernels and import the slow modules, so that the first job does not wait for them."""
    from ldes_model.study.warm_up import warm_up

    warm_up()
    for module in ("pyarrow.parquet", "pandas", "ldes_model.study.runner"):  # pyarrow imports pandas on first use
        import_module(module)


def main(pool_pid: int, name: str, is_spare: bool) -> None:
    start_logging(None)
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
        while not (job := queue.claim(name, is_spare)):
            time.sleep(SPARE_IDLE_SECONDS if is_spare else IDLE_SECONDS)
        queue.announce(name, job.id)
        run_job(job, name, queue, workspace, is_spare)


if __name__ == "__main__":
    try:
        main(int(sys.argv[1]), sys.argv[2], is_spare=sys.argv[3:] == ["spare"])
    except Exception as failure:
        if not is_out_of_memory(failure):
            raise
        sys.exit(out_of_memory_message())  # the pool shows a worker's last line as the cause of its death
