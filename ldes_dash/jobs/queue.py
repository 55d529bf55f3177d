"""A priority queue in diskcache, shared by every process that uses the same home folder."""

import time
from collections.abc import Callable, Collection
from dataclasses import asdict, dataclass, field
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

from ldes_dash.store.disk import NEVER_FULL, Shelf
from ldes_dash.store.request import Request

JOB_FORMAT = 1
FETCH_FORMAT = 2  # a release that knows only solves passes over these
INTERACTIVE, BATCH = 0, 1
MOST_OPEN = 100
MOST_LISTED = 50  # of the jobs that have ended
MOST_TRIES = 5  # with fewer, a run of unrelated deaths passes for a job that kills its workers
LEASE_SECONDS = 10.0
WATCH_SECONDS = 90.0  # a page that has not asked for this long no longer keeps a job from being cancelled
KEEP_SECONDS = 30 * 86_400
FOREVER = 1e18

P = ParamSpec("P")
T = TypeVar("T")


class QueueFull(RuntimeError):
    pass


@dataclass
class Job:
    id: str
    request: dict[str, Any]  # a study's, or {"fetch": a country's code}
    priority: int
    queued_at: float
    state: str = "queued"  # then running, and done, failed or cancelled
    watchers: dict[str, float] = field(default_factory=dict)  # who waits for it, and until when
    worker: str = ""
    lease_until: float = 0.0
    deaths: int = 0  # since it last reached a new stage
    reached: list[str] = field(default_factory=list)
    stage: str = ""
    share: float = 0.0
    error: str = ""

    @property
    def is_open(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def country(self) -> str:
        """Whose weather it fetches. Empty for a solve."""
        return str(self.request.get("fetch", ""))


def _atomic(method: "Callable[Concatenate[JobQueue, P], T]") -> "Callable[Concatenate[JobQueue, P], T]":
    @wraps(method)
    def in_transaction(queue: "JobQueue", /, *given: P.args, **named: P.kwargs) -> T:
        return queue.shelf.atomically(lambda: method(queue, *given, **named))

    return in_transaction


class JobQueue:
    def __init__(self, home: Path, lease_seconds: float = LEASE_SECONDS) -> None:
        # No job gets a file of its own, since diskcache deletes the old one before a transaction ends.
        self.shelf = Shelf(home / "jobs", file_from_bytes=NEVER_FULL)
        self.lease_seconds = lease_seconds
        self._announced: dict[str, str] = {}

    def get(self, job_id: str) -> Job | None:
        record = self.shelf.get_json(f"job:{job_id}")
        return Job(**record["job"]) if record and record["format"] in (JOB_FORMAT, FETCH_FORMAT) else None

    def _listed(self, which: str) -> list[Job]:
        return list(filter(None, map(self.get, self.shelf.get_json(which) or [])))

    def open_jobs(self) -> list[Job]:
        """In the order in which they are served."""
        return sorted(self._listed("open"), key=lambda job: (job.state != "running", job.priority, job.queued_at))

    def ended_jobs(self) -> list[Job]:
        """The latest first."""
        return [job for job in self._listed("ended") if not job.is_open]

    def _save(self, job: Job) -> None:
        """Call inside a transaction."""
        version = FETCH_FORMAT if job.country else JOB_FORMAT
        self.shelf.put_json(f"job:{job.id}", {"format": version, "job": asdict(job)}, KEEP_SECONDS)
        open_ids = self.shelf.get_json("open") or []
        if job.is_open and job.id not in open_ids:
            self.shelf.put_json("open", [*open_ids, job.id])
        elif not job.is_open and job.id in open_ids:
            self.shelf.put_json("open", [other for other in open_ids if other != job.id])
            earlier = [other for other in self.shelf.get_json("ended") or [] if other != job.id]
            self.shelf.put_json("ended", [job.id, *earlier][:MOST_LISTED])

    def submit(self, request: Request, watcher: str, priority: int = INTERACTIVE, patient: bool = False) -> Job:
        """Equal requests share one job. A `patient` watcher need not keep asking to count as waiting."""
        return self._enqueue(request.id, request.to_json(), watcher, priority, patient)

    def submit_fetch(self, code: str, watcher: str) -> Job:
        """It never makes way, since the file under way would have to begin again."""
        return self._enqueue(f"fetch-{code}", {"fetch": code}, watcher, INTERACTIVE, patient=True)

    @_atomic
    def _enqueue(self, job_id: str, request: dict[str, Any], watcher: str, priority: int, patient: bool) -> Job:
        job = self.get(job_id)
        if job is None or not job.is_open:
            if len(self._listed("open")) >= MOST_OPEN:
                raise QueueFull(f"The queue is full: {MOST_OPEN} solves are waiting. Try again when some have ended.")
            self.shelf.trim()
            job = Job(job_id, request, priority, time.time())
        job.priority = min(job.priority, priority)
        job.watchers[watcher] = FOREVER if patient else time.time() + WATCH_SECONDS
        self._save(job)
        return job

    def keep_watching(self, watcher: str) -> None:
        if any(job.watchers.get(watcher, FOREVER) < time.time() + WATCH_SECONDS * 0.9 for job in self._listed("open")):
            self._watch_longer(watcher)

    @_atomic
    def _watch_longer(self, watcher: str) -> None:
        for job in self._listed("open"):
            if watcher in job.watchers:
                job.watchers[watcher] = time.time() + WATCH_SECONDS
                self._save(job)

    @_atomic
    def note_done(self, request: Request) -> Job:
        """Give an id to a request that needed no work, so that it can be asked for like any other."""
        job = self.get(request.id)
        if job is None or job.state in ("failed", "cancelled"):
            job = Job(request.id, request.to_json(), INTERACTIVE, time.time(), "done")
            self._save(job)
        return job

    def withdraw(self, watcher: str, keep: Collection[str] = (), only: str | None = None) -> None:
        """Stop waiting for all jobs but `keep`. A job that nobody waits for is cancelled."""

        def affected() -> list[Job]:
            watched = [job for job in self._listed("open") if watcher in job.watchers]
            return [job for job in watched if job.id not in keep and only in (None, job.id)]

        def leave() -> None:
            for job in affected():
                now = time.time()
                job.watchers = {who: until for who, until in job.watchers.items() if who != watcher and until > now}
                if not job.watchers:
                    job.state = "cancelled"
                self._save(job)

        if affected():  # the usual case takes no lock
            self.shelf.atomically(leave)

    def claim(self, worker: str) -> Job | None:
        """Lease the next job, after taking back those whose lease has run out."""
        if worker in self._announced and self.shelf.get(f"worker:{worker}") is None:  # lost to damage, or to age
            self.announce(worker, self._announced[worker])
        if not any(job.state == "queued" or job.lease_until < time.time() for job in self._listed("open")):
            return None
        return self._lease_next(worker)

    @_atomic
    def _lease_next(self, worker: str) -> Job | None:
        for job in self._listed("open"):
            if job.state == "running" and job.lease_until < time.time():
                self._take_back(job, died=True)
        for job in self.open_jobs():
            if job.state == "queued":
                job.state = "running"
                job.worker = worker
                job.lease_until = time.time() + self.lease_seconds
                self._save(job)
                return job
        return None

    def _take_back(self, job: Job, died: bool) -> None:
        job.state = "queued"
        job.worker = ""
        if died:
            job.deaths += 1
        if job.deaths >= MOST_TRIES:
            job.state = "failed"
            job.error = f"Its worker died {job.deaths} times in one stage, perhaps for lack of memory."
            if not job.country:
                job.error += " Try fewer intervals."
        self._save(job)

    def _held_by(self, worker: str) -> list[Job]:
        return [job for job in self._listed("open") if job.state == "running" and job.worker == worker]

    @_atomic
    def release(self, worker: str, died: bool) -> None:
        """Put a worker's job back. It resumes from its last finished stage."""
        for job in self._held_by(worker):
            self._take_back(job, died)

    def renew(self, worker: str) -> bool:
        """The heartbeat. False if the worker holds no job."""
        if not self._held_by(worker):
            return False
        self._lease_longer(worker)
        return True

    @_atomic
    def _lease_longer(self, worker: str) -> None:
        for job in self._held_by(worker):
            job.lease_until = time.time() + self.lease_seconds
            self._save(job)

    @_atomic
    def update(self, job_id: str, worker: str, **changes: Any) -> bool:
        """False, and no change, if the job is no longer this worker's."""
        job = self.get(job_id)
        if job is None or job.state != "running" or job.worker != worker:
            return False
        vars(job).update(changes)
        if job.stage not in job.reached:
            job.reached.append(job.stage)
            job.deaths = 0
        self._save(job)
        return True

    def announce(self, worker: str, doing: str) -> None:
        """Record what a worker does: "starting", "idle", or a job's id."""
        self.shelf.put_json(f"worker:{worker}", doing, KEEP_SECONDS)
        self._announced[worker] = doing

    def doing(self, worker: str) -> str:
        return str(self.shelf.get_json(f"worker:{worker}") or "starting")

    def announce_compiling(self, is_so: bool) -> None:
        self.shelf.put_json("compiling", is_so, KEEP_SECONDS)

    def is_compiling(self) -> bool:
        """Whether the worker that is starting has to compile the kernels."""
        return bool(self.shelf.get_json("compiling"))

    def announce_pool(self, state: str | None) -> None:
        """The state is "starting" or "ready". It lapses unless a pool repeats it."""
        self.shelf.put_json("pool", state, self.lease_seconds)

    def announce_failure(self, failure: str | None) -> None:
        """Why a pool's workers cannot start. It lapses likewise."""
        self.shelf.put_json("pool-failure", failure, self.lease_seconds)

    def pool_failure(self) -> str | None:
        """None while any pool on this folder is well."""
        failure: str | None = self.shelf.get_json("pool-failure")
        return None if self.shelf.get_json("pool") else failure

    def pool_state(self) -> str | None:
        """One of "starting", "ready" and "failing", or None with no pool."""
        state: str | None = self.shelf.get_json("pool")
        return "failing" if self.pool_failure() else state
