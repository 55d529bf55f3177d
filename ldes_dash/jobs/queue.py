"""A priority queue of jobs in a disk cache, shared by every process that uses the same data folder.

A job stays open while it has watchers: the pages, sweeps or API clients that wait for it. A worker claims a job under
a lease, which its pool renews with a heartbeat. If the lease expires, the job is queued again. `job.py` says which goes first.
"""

import logging
import time
from collections.abc import Callable, Collection
from dataclasses import asdict
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

from ldes_dash.jobs.job import BATCH, CANCELLED_BY_HAND, INTERACTIVE, Job
from ldes_dash.persistence.disk_cache import UNLIMITED_BYTES, DiskCache
from ldes_dash.persistence.request import Request

JOB_FORMAT = 3
READABLE_FORMATS = (1, 2, JOB_FORMAT)  # the earlier ones only lack fields that have defaults
# A new job is refused once this many are open. The limits differ so that bulk work cannot take a slider's place.
MAX_OPEN_FOR_BATCH, MAX_OPEN_JOBS, MAX_OPEN_FOR_PAGES = 70, 100, 200
FETCH_SECONDS = 600.0  # what a weather download is taken to last
MAX_ENDED_JOBS = 50
MAX_WORKER_DEATHS = 5  # in one stage; with fewer, unrelated deaths could be mistaken for a job that kills its workers
LEASE_SECONDS = 10.0
WATCH_SECONDS = 90.0  # a page that has not polled for this long no longer waits; a hidden one polls once a minute
LEAVING_SECONDS = 3.0  # the same once a page says that it is closing, which it also does when it is reloaded
JOB_TTL_SECONDS = 30 * 86_400  # how long a job is remembered after its last change
FOREVER = 1e18

log = logging.getLogger(__name__)
P = ParamSpec("P")
T = TypeVar("T")


class QueueFull(RuntimeError):
    """The queue has no place for another job of this kind."""


def _limit(priority: int, persistent: bool) -> int:
    """Return the number of open jobs at which a new one of this kind is refused."""
    if priority == BATCH:
        return MAX_OPEN_FOR_BATCH
    return MAX_OPEN_JOBS if persistent else MAX_OPEN_FOR_PAGES


def _atomic(method: "Callable[Concatenate[JobQueue, P], T]") -> "Callable[Concatenate[JobQueue, P], T]":
    """Make a method of the queue run in one transaction."""

    @wraps(method)
    def in_transaction(queue: "JobQueue", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return queue.disk_cache.atomically(lambda: method(queue, *args, **kwargs))

    return in_transaction


class JobQueue:
    """The jobs of one data folder, and the states that its workers and pools publish.

    Parameters
    ----------
    home
        The data folder.
    lease_seconds
        How long a claimed job stays with its worker without a heartbeat.
    """

    def __init__(self, home: Path, lease_seconds: float = LEASE_SECONDS) -> None:
        # No job gets a file of its own, since diskcache deletes the old one before a transaction ends.
        self.disk_cache = DiskCache(home / "jobs", min_file_bytes=UNLIMITED_BYTES)
        self.lease_seconds = lease_seconds
        self._announced: dict[str, str] = {}

    def get(self, job_id: str) -> Job | None:
        """Return the job with this id, open or ended, or None."""
        stored = self.disk_cache.get_json(f"job:{job_id}")
        return Job(**stored["job"]) if stored and stored["format"] in READABLE_FORMATS else None

    def _listed(self, which: str) -> list[Job]:
        """Return the jobs on the "open" or the "ended" list."""
        return list(filter(None, map(self.get, self.disk_cache.get_json(which) or [])))

    def open_jobs(self) -> list[Job]:
        """Return the running jobs, then the queued ones in the order in which they will be served."""
        return sorted(self._listed("open"), key=lambda job: (job.state != "running", job.rank, job.queued_at))

    def ended_jobs(self) -> list[Job]:
        """Return the jobs that were recently done, failed or cancelled, the latest first."""
        return [job for job in self._listed("ended") if not job.is_open]

    def _save(self, job: Job) -> None:
        """Write a job, and move it between the "open" and "ended" lists. Call this inside a transaction."""
        self.disk_cache.put_json(f"job:{job.id}", {"format": JOB_FORMAT, "job": asdict(job)}, JOB_TTL_SECONDS)
        open_ids = self.disk_cache.get_json("open") or []
        if job.is_open and job.id not in open_ids:
            self.disk_cache.put_json("open", [*open_ids, job.id])
        elif not job.is_open and job.id in open_ids:
            self.disk_cache.put_json("open", [other for other in open_ids if other != job.id])
            earlier = [other for other in self.disk_cache.get_json("ended") or [] if other != job.id]
            self.disk_cache.put_json("ended", [job.id, *earlier][:MAX_ENDED_JOBS])

    def submit(
        self,
        request: Request,
        watcher: str,
        priority: int = INTERACTIVE,
        persistent: bool = False,
        seconds: float = 0.0,
    ) -> Job:
        """Queue a solve, or add a watcher to the open job of an equal request.

        Parameters
        ----------
        request
            What to solve.
        watcher
            The id of whoever waits for the job.
        priority
            `INTERACTIVE` or `BATCH`. A running batch job gives way to a queued interactive one.
        persistent
            Whether the watcher counts as waiting until it withdraws. Otherwise it expires after `WATCH_SECONDS`
            without a call of `keep_watching`.
        seconds
            How long the solve is estimated to take.

        Returns
        -------
        Job
            The new or shared job. If a new one does not fit, `QueueFull` is raised.
        """
        new = Job(request.id, request.to_json(), priority, time.time(), estimated_seconds=seconds)
        return self._enqueue(new, watcher, persistent)

    def submit_fetch(self, code: str, watcher: str) -> Job:
        """Queue the download of a country's weather, as a long job that short solves pass."""
        new = Job(f"fetch-{code}", {"fetch": code}, INTERACTIVE, time.time(), estimated_seconds=FETCH_SECONDS)
        return self._enqueue(new, watcher, persistent=True)

    @_atomic
    def _enqueue(self, new: Job, watcher: str, persistent: bool) -> Job:
        job = self.get(new.id)
        if job is None or not job.is_open:
            taken = len(self._listed("open"))
            if taken >= _limit(new.priority, persistent):
                raise QueueFull(f"The queue is full: {taken} solves are waiting. Try again when some have ended.")
            self.disk_cache.trim()
            job = new
        job.priority = min(job.priority, new.priority)
        job.watchers[watcher] = FOREVER if persistent else time.time() + WATCH_SECONDS
        self._save(job)
        return job

    def keep_watching(self, watcher: str) -> None:
        """Extend a watcher's interest in its open jobs. To spare writes, a recent extension is not repeated."""
        if any(job.watchers.get(watcher, FOREVER) < time.time() + WATCH_SECONDS * 0.9 for job in self._listed("open")):
            self.watch_for(watcher, WATCH_SECONDS)

    @_atomic
    def watch_for(self, watcher: str, seconds: float) -> None:
        """Let a watcher's interest in its open jobs expire this long from now."""
        for job in self._listed("open"):
            if watcher in job.watchers:
                job.watchers[watcher] = time.time() + seconds
                self._save(job)

    @_atomic
    def register_done(self, request: Request) -> Job:
        """Record a finished job for a request that needed no solve, so that its id can be looked up like any other."""
        job = self.get(request.id)
        if job is None or job.state in ("failed", "cancelled"):
            job = Job(request.id, request.to_json(), INTERACTIVE, time.time(), "done")
            self._save(job)
        return job

    def withdraw(self, watcher: str, keep: Collection[str] = (), only: str | None = None) -> None:
        """Remove a watcher from its open jobs, and cancel any of those that nobody else waits for.

        The jobs whose ids are in `keep` are left alone. With `only`, just the job with that id is affected.
        """

        def affected() -> list[Job]:
            watched = [job for job in self._listed("open") if watcher in job.watchers]
            return [job for job in watched if job.id not in keep and only in (None, job.id)]

        def leave() -> None:
            for job in affected():
                del job.watchers[watcher]
                if job.is_abandoned:
                    job.state = "cancelled"
                self._save(job)

        if affected():  # the usual case takes no lock
            self.disk_cache.atomically(leave)

    def cancel_abandoned(self) -> None:
        """Cancel the jobs whose watchers have all gone."""

        def cancel_all() -> None:
            for job in self._listed("open"):
                if job.is_abandoned:
                    log.info("Job %s is cancelled, since nobody waits for it.", job.id)
                    job.state = "cancelled"
                    self._save(job)

        if any(job.is_abandoned for job in self._listed("open")):
            self.disk_cache.atomically(cancel_all)

    @_atomic
    def cancel(self, job_id: str) -> None:
        """Cancel an open job, whoever waits for it."""
        job = self.get(job_id)
        if job and job.is_open:
            log.info("Job %s is cancelled by hand.", job.id)
            job.state = "cancelled"
            job.error = CANCELLED_BY_HAND
            self._save(job)

    def claimable(self, worker: str, is_spare: bool) -> list[Job]:
        """Return the queued jobs that a worker may take, in order. The spare takes only those that pass another's."""
        jobs = self.open_jobs()
        queued = [job for job in jobs if job.state == "queued" and not job.is_abandoned]
        if not is_spare:
            return queued
        running = [job for job in jobs if job.state == "running" and job.worker != worker]
        passing = [job for job in queued if any(map(job.may_pass, running))]
        return sorted(passing, key=lambda job: job.passing_order)

    def claim(self, worker: str, is_spare: bool = False) -> Job | None:
        """Lease the next queued job to a worker, or return None. Jobs whose lease has expired are first requeued."""
        is_forgotten = worker in self._announced and self.disk_cache.get(f"worker:{worker}") is None
        if is_forgotten:  # its state was lost to corruption, or has expired
            self.announce(worker, self._announced[worker])
        if self._with_expired_lease() or self.claimable(worker, is_spare):
            return self._lease_next(worker, is_spare)
        return None

    def _with_expired_lease(self) -> list[Job]:
        return [job for job in self._listed("open") if job.state == "running" and job.lease_until < time.time()]

    @_atomic
    def _lease_next(self, worker: str, is_spare: bool) -> Job | None:
        for job in self._with_expired_lease():
            log.warning("Job %s has lost its worker.", job.id)
            self._requeue(job, died=True)
        for job in self.claimable(worker, is_spare):
            job.state = "running"
            job.worker = worker
            job.started_at = time.time()
            job.lease_until = job.started_at + self.lease_seconds
            self._save(job)
            return job
        return None

    def _requeue(self, job: Job, died: bool) -> None:
        """Put a running job back in the queue, or fail it if too many workers have died in its current stage."""
        if not died:  # the time since a worker died is no measure of the job
            job.estimated_seconds = job.seconds
        job.state = "queued"
        job.worker = ""
        if died:
            job.deaths += 1
        if job.deaths >= MAX_WORKER_DEATHS:
            job.state = "failed"
            job.error = f"Its worker died {job.deaths} times in one stage, perhaps for lack of memory."
            if not job.country:
                job.error += " Try fewer intervals."
            log.error("Job %s failed. %s", job.id, job.error)
        self._save(job)

    def held_by(self, worker: str) -> list[Job]:
        """Return the job that a worker is running, in a list that is empty if it has none."""
        return [job for job in self._listed("open") if job.state == "running" and job.worker == worker]

    @_atomic
    def release(self, worker: str, died: bool) -> None:
        """Put a worker's job back in the queue, counting a death if `died`. It resumes from its last finished stage."""
        for job in self.held_by(worker):
            self._requeue(job, died)

    def renew_lease(self, worker: str) -> bool:
        """Extend the lease on a worker's job, as its heartbeat. Return False if the worker holds no job."""
        if not self.held_by(worker):
            return False
        self._extend_lease(worker)
        return True

    @_atomic
    def _extend_lease(self, worker: str) -> None:
        for job in self.held_by(worker):
            job.lease_until = time.time() + self.lease_seconds
            self._save(job)

    @_atomic
    def update(self, job_id: str, worker: str, **changes: Any) -> bool:
        """Set fields of a running job. Return False, and change nothing, if the job is no longer this worker's."""
        job = self.get(job_id)
        if job is None or job.state != "running" or job.worker != worker:
            return False
        vars(job).update(changes)
        if job.stage not in job.reached and not job.country:  # a download's steps count down, and so never repeat
            job.reached.append(job.stage)
            job.deaths = 0
        self._save(job)
        return True

    def announce(self, worker: str, state: str) -> None:
        """Publish a worker's state: "starting", "idle", or the id of the job that it is running."""
        self.disk_cache.put_json(f"worker:{worker}", state, JOB_TTL_SECONDS)
        self._announced[worker] = state

    def worker_state(self, worker: str) -> str:
        """Return the state that a worker last published, or "starting" if there is none."""
        return str(self.disk_cache.get_json(f"worker:{worker}") or "starting")

    def announce_compiling(self, is_compiling: bool) -> None:
        """Publish whether the worker that is starting has to compile the Numba kernels."""
        self.disk_cache.put_json("compiling", is_compiling, JOB_TTL_SECONDS)

    def is_compiling(self) -> bool:
        """Return whether the worker that is starting has to compile the Numba kernels."""
        return bool(self.disk_cache.get_json("compiling"))

    def announce_pool(self, state: str | None) -> None:
        """Publish a pool's state, "starting" or "ready", or clear it with None. It expires after one lease period."""
        self.disk_cache.put_json("pool", state, self.lease_seconds)

    def announce_failure(self, failure: str | None) -> None:
        """Publish why a pool's workers cannot start, or clear that with None. It expires after one lease period."""
        self.disk_cache.put_json("pool-failure", failure, self.lease_seconds)

    def pool_failure(self) -> str | None:
        """Return why workers cannot start, or None if no pool is failing or any pool on this folder is healthy."""
        failure: str | None = self.disk_cache.get_json("pool-failure")
        return None if self.disk_cache.get_json("pool") else failure

    def pool_state(self) -> str | None:
        """Return "starting", "ready" or "failing", or None if no pool is running."""
        state: str | None = self.disk_cache.get_json("pool")
        return "failing" if self.pool_failure() else state
