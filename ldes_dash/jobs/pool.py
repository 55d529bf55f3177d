"""The worker pool: a fixed number of worker processes, supervised and restarted for as long as the pool runs."""

import logging
import os
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Self

from ldes_dash.jobs.job import BLOCKING_SECONDS
from ldes_dash.jobs.process import WorkerProcess
from ldes_dash.jobs.queue import JobQueue
from ldes_dash.logs import LEVEL_VARIABLE, current_level
from ldes_dash.persistence.disk_cache import DISK_ERRORS
from ldes_model.engines.memory import shared_memory_bytes
from ldes_model.resources import chosen_threads, cores

WATCH_SECONDS = 0.25  # between two checks of the workers
GRACE_SECONDS = 1.0  # a cancelled job still running after this is inside a solver that cannot be interrupted
PROVEN_SECONDS = 2.0  # a worker that has been ready for this long counts as having started successfully
MAX_FAILED_STARTS = 3  # in a row; fewer may be bad luck
RETRY_SECONDS = 30.0  # between attempts to start a worker, after that many failures
CORES_PER_WORKER = 4
BYTES_PER_WORKER = 700e6  # the memory for a study of the usual size
SPARE_KEPT_SECONDS = 300.0  # after it was last needed

log = logging.getLogger(__name__)


def default_workers() -> int:
    """Return the default pool size: one worker for every four cores, from 1 to 4, and no more than fit in memory."""
    by_cores = cores() // max(CORES_PER_WORKER, chosen_threads() or 1)
    by_memory = int(shared_memory_bytes() / BYTES_PER_WORKER)
    return max(min(by_cores, by_memory, 4), 1)


def worker_environment(home: Path, workers: int) -> dict[str, str]:
    """Return a worker's environment variables, which divide the cores among the workers' Numba threads.

    BLAS and OpenMP get one thread each, so that no library adds threads of its own.
    """
    single = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    threads = chosen_threads() or max(cores() // workers, 1)
    own = {"NUMBA_NUM_THREADS": str(threads), "LDES_DASH_HOME": str(home), LEVEL_VARIABLE: current_level()}
    return {**os.environ, **single, **own}


class WorkerPool:
    """A context manager that runs worker processes, and a thread that supervises them.

    The thread replaces workers that die, and kills one that goes on with a cancelled job. It also sends the heartbeat
    that renews each job's lease, since a solver may hold a worker's interpreter lock for minutes.

    While every worker is busy and one of the jobs is slow, a *spare* worker runs short jobs beside them. It shares
    their cores, so the slow job loses no work, even inside a solver that cannot be interrupted.

    Parameters
    ----------
    home
        The data folder, which holds the queue and the results.
    size
        The number of workers. With 0 the pool does nothing.
    queue
        The folder's job queue, if one is open already.
    with_spare
        Whether to start a spare worker when it is needed, if memory allows.
    """

    def __init__(self, home: Path, size: int, queue: JobQueue | None = None, with_spare: bool = True) -> None:
        self.queue = queue or JobQueue(home)
        self.size = size
        self.environment = worker_environment(home, max(size, 1))
        self.workers: list[WorkerProcess] = []
        self._has_room_for_spare = with_spare and shared_memory_bytes() >= (size + 1) * BYTES_PER_WORKER
        self._spare_needed_at = 0.0
        self._failed_starts = 0
        self._failed_at = 0.0
        self._cause = ""
        self._was_failing = False
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        if self.size:
            self._start_workers()
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self.size:
            return
        self._stopping.set()
        self._thread.join()
        for worker in self.workers:
            worker.stop()
            with suppress(*DISK_ERRORS):
                self.queue.release(worker.name, died=False)
        with suppress(*DISK_ERRORS):
            self.queue.announce_pool(None)
            self.queue.announce_failure(None)

    @property
    def failure(self) -> str | None:
        """The reason why there is no worker if they keep dying at start-up, and otherwise None."""
        if self._failed_starts < MAX_FAILED_STARTS or any(worker.proven for worker in self.workers):
            return None
        return f"The workers cannot start ({self._cause})"

    def _watch(self) -> None:
        while True:
            for worker in list(self.workers):
                with suppress(*DISK_ERRORS):  # a full disk must not end the supervision
                    self._check(worker)
            self._start_workers()
            with suppress(*DISK_ERRORS):
                self._announce()
                self.queue.cancel_abandoned()
                self._manage_spare()
            if self._stopping.wait(WATCH_SECONDS):
                return

    def _any_ready(self) -> bool:
        return any(worker.ready_at is not None for worker in self.workers)

    def _start(self, is_spare: bool = False) -> None:
        if self._failed_starts >= MAX_FAILED_STARTS and time.monotonic() - self._failed_at < RETRY_SECONDS:
            return
        try:
            self.workers.append(WorkerProcess(self.environment, is_spare))
        except OSError as error:
            log.error("A worker could not be started: %s", error)
            self._note_failed_start(str(error))

    def _start_workers(self) -> None:
        # The others start once the first has compiled the kernels, which they then only load.
        wanted = self.size if self._any_ready() else 1
        for _ in range(wanted - sum(not worker.is_spare for worker in self.workers)):
            self._start()

    def _manage_spare(self) -> None:
        """Start the spare worker when it is needed, keep it free for short jobs, and stop it when it has long been idle."""
        regular = {worker.name for worker in self.workers if not worker.is_spare}
        running = [job for job in self.queue.open_jobs() if job.state == "running" and job.worker in regular]
        spare = next((worker for worker in self.workers if worker.is_spare), None)
        if len(running) == self.size and any(job.seconds > BLOCKING_SECONDS for job in running):
            self._spare_needed_at = time.monotonic()
            if spare is None and self._has_room_for_spare:
                self._start(is_spare=True)
        if spare is None:
            return
        held = self.queue.held_by(spare.name)
        waiting = self.queue.claimable(spare.name, is_spare=True) if held else []
        if waiting and waiting[0].may_pass(held[0]) and waiting[0].passing_order < held[0].passing_order:
            self.queue.release(spare.name, died=False)  # there is no second spare to pass this one
        elif not held and time.monotonic() - self._spare_needed_at > SPARE_KEPT_SECONDS:
            self._remove(spare, died=False)

    def _note_failed_start(self, cause: str) -> None:
        self._cause = cause
        self._failed_at = time.monotonic()
        self._failed_starts += 1

    def _check(self, worker: WorkerProcess) -> None:
        """Renew a worker's lease, or remove the worker if it has died or is stuck in a job that it no longer holds."""
        if worker.process.poll() is not None:
            self._remove(worker, died=True)
            return
        now = time.monotonic()
        state = self.queue.worker_state(worker.name)
        holds_job = self.queue.renew_lease(worker.name)
        if holds_job or state in ("starting", "idle"):
            worker.accounted_for_at = now
        if state != "starting" and not worker.proven:
            worker.ready_at = worker.ready_at or now
            if holds_job or now - worker.ready_at >= PROVEN_SECONDS:
                worker.proven = True
                self._failed_starts = 0
        if now - worker.accounted_for_at >= GRACE_SECONDS:
            log.info("Worker %d is stopped, since job %s could not be interrupted.", worker.process.pid, state)
            self._remove(worker, died=False)

    def _remove(self, worker: WorkerProcess, died: bool) -> None:
        worker.stop()
        self.workers.remove(worker)
        if died:
            cause = worker.cause_of_death()
            log.warning("Worker %d died: %s.", worker.process.pid, cause)
            if not worker.proven:
                self._note_failed_start(cause)
        self.queue.release(worker.name, died)

    def _announce(self) -> None:
        """Publish the pool's state, or the reason for its failure, in the queue's database."""
        failure = self.failure
        if failure is None:
            self.queue.announce_pool("ready" if self._any_ready() else "starting")
        else:
            self.queue.announce_failure(failure)
            if not self._was_failing:  # only once, since another pool on this folder may be healthy
                self.queue.announce_pool(None)
        self._was_failing = failure is not None
