"""A fixed number of worker processes, kept alive and answerable for as long as the pool runs."""

import os
import subprocess
import sys
import threading
import time
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Self

from ldes_dash.jobs.queue import JobQueue
from ldes_dash.store.disk import STORAGE_ERRORS

WATCH_SECONDS = 0.25
GRACE_SECONDS = 1.0  # a cancelled job still running after this is inside a solver that cannot be interrupted
RESTART_SECONDS = 1.0  # the least time between two starts of one worker
CORES_PER_WORKER = 4


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def default_workers() -> int:
    return min(max(cores() // CORES_PER_WORKER, 1), 4)


def worker_environment(home: Path, workers: int) -> dict[str, str]:
    """The workers' kernel threads share the cores between them, and no library adds threads of its own."""
    single = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    return {**os.environ, **single, "NUMBA_NUM_THREADS": str(max(cores() // workers, 1)), "LDES_DASH_HOME": str(home)}


class Worker:
    def __init__(self, environment: dict[str, str]) -> None:
        self.name = uuid.uuid4().hex
        self.started = time.monotonic()
        self.wanted_at = self.started
        # -P keeps the user's folder off the import path. In a session of its own, Ctrl-C reaches it only through us.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "ldes_dash.jobs.worker", self.name],
            stdin=subprocess.PIPE,
            env=environment,
            start_new_session=True,
        )

    def stop(self) -> None:
        with self.process:
            self.process.kill()


class WorkerPool:
    """The pool beats its workers' hearts, since a solver may hold a worker's interpreter for minutes."""

    def __init__(self, home: Path, size: int, queue: JobQueue | None = None) -> None:
        self.queue = queue or JobQueue(home)
        self.size = size
        self.environment = worker_environment(home, max(size, 1))
        self.workers: list[Worker] = []
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        if self.size:
            self.workers = [Worker(self.environment)]
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        if self.size:
            self._thread.join()
        for worker in self.workers:
            worker.stop()
            with suppress(*STORAGE_ERRORS):
                self.queue.release(worker.name, died=False)
                self.queue.announce_pool(None)

    def _watch(self) -> None:
        while True:
            with suppress(*STORAGE_ERRORS):  # a full disk must not end the watch
                for place, worker in enumerate(self.workers):
                    self.workers[place] = self._checked(worker)
                starting = all(self.queue.doing(worker.name) == "starting" for worker in self.workers)
                # The others start once the first has compiled the kernels, which they then only load.
                while not starting and len(self.workers) < self.size:
                    self.workers.append(Worker(self.environment))
                self.queue.announce_pool("starting" if starting else "ready")
            if self._stopping.wait(WATCH_SECONDS):
                return

    def _checked(self, worker: Worker) -> Worker:
        """The worker, or its replacement."""
        now = time.monotonic()
        died = worker.process.poll() is not None
        if not died and (self.queue.renew(worker.name) or self.queue.doing(worker.name) in ("starting", "idle")):
            worker.wanted_at = now
        if not died and now - worker.wanted_at < GRACE_SECONDS:
            return worker
        worker.stop()
        self.queue.release(worker.name, died)
        return worker if now - worker.started < RESTART_SECONDS else Worker(self.environment)
