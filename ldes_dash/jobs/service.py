"""What the pages and the API ask of the store and the queue together."""

import time
from collections import OrderedDict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ldes_dash.jobs.queue import BATCH, INTERACTIVE, Job, JobQueue
from ldes_dash.store.disk import STORAGE_ERRORS
from ldes_dash.store.reader import Reader
from ldes_dash.store.request import Request
from ldes_dash.store.store import Store
from ldes_model.errors import InputError
from ldes_model.inputs.pecd.archive import listed_code
from ldes_model.inputs.synthetic import SYNTHETIC
from ldes_model.study.goals import COMPILING, doing

MOST_UNWRITTEN = 1000
SERIES_WATCHER = "series"
SERIES_WAIT_SECONDS = 45  # proxies commonly give up after 60
SERIES_LOOK_SECONDS = 0.1
FETCH_WATCHER = "fetch"  # no page's own, so that a download goes on while its user looks at other things


class Status(NamedTuple):
    state: str
    message: str = ""
    share: float = 0.0  # of the whole request


class ReadOnly(InputError):
    pass


class Service:
    def __init__(self, store: Store, default_data: str = SYNTHETIC.name, read_only: bool = False) -> None:
        self.store = store
        self.queue = JobQueue(store.home)
        self.default_data = default_data
        self.read_only = read_only
        self._unwritten: OrderedDict[str, Request] = OrderedDict()
        if not read_only:
            self._require_data_folder()

    def _require_data_folder(self) -> None:
        try:
            self.queue.shelf.require_writable()
        except STORAGE_ERRORS as error:
            advice = "Name another in LDES_DASH_HOME, or show what is stored with: ldes-dash --read-only"
            raise OSError(f"The data folder {self.store.home} cannot be written ({error}). {advice}") from None

    def request(self, fields: Mapping[str, Any], goal: str = "study") -> Request:
        return self.store.request(fields, self.default_data, goal)

    def require_writable(self, otherwise: str = "it changes nothing") -> None:
        if self.read_only:
            raise ReadOnly(f"This server is read-only: {otherwise}.")

    def can_solve(self, request: Request) -> bool:
        return not self.read_only and self.store.datasets.has_series(request.data)

    def submit(self, request: Request, watcher: str, priority: int = INTERACTIVE, patient: bool = False) -> Job:
        self.require_writable("it shows stored results, and some that this needs are not stored")
        self.store.require_solvable(request)
        return self.queue.submit(request, watcher, priority, patient)

    def wait_for_series(self, request: Request) -> Any:
        """From the cache, or else from a worker. Should that take long, the job goes on after the error."""
        if (found := self.store.series(request)) is not None:
            return found
        self.require_writable("it holds no series, and cannot solve for them")
        job: Job | None = self.submit(request, SERIES_WATCHER, patient=True)
        give_up = time.monotonic() + SERIES_WAIT_SECONDS
        while job and job.is_open and time.monotonic() < give_up:
            time.sleep(SERIES_LOOK_SECONDS)
            job = self.queue.get(request.id)
        if (found := self.store.series(request)) is not None:
            return found
        if job and job.is_open:
            raise InputError(
                "This run's intervals are still being solved. Ask again once Setup → Jobs shows them done."
            )
        cause = job.error if job else ""
        raise InputError(
            cause or "This run's intervals were cancelled, or did not fit in the cache (LDES_DASH_CACHE_MB)."
        )

    def fetch(self, country: str) -> Job:
        self.require_writable("it downloads nothing")
        return self.queue.submit_fetch(listed_code(country), FETCH_WATCHER)

    def open_fetches(self) -> list[Job]:
        return [job for job in self.queue.open_jobs() if job.country]

    def cancel_fetch(self) -> None:
        """The one that is running, or next to."""
        self.require_writable()
        if fetches := self.open_fetches():
            self.queue.withdraw(FETCH_WATCHER, only=fetches[0].id)

    def fetch_status(self, job: Job) -> Status:
        if job.state == "running":
            return Status("running", job.stage or "Starting", job.share)
        return Status("queued", self._why_waiting(job.id))

    def note_done(self, request: Request) -> None:
        """Let a stored result be asked for by its id, even where nothing can be written."""
        try:
            self.queue.note_done(request)
        except STORAGE_ERRORS:
            self._unwritten[request.id] = request
            if len(self._unwritten) > MOST_UNWRITTEN:
                self._unwritten.popitem(last=False)

    def request_with(self, study_id: str) -> Request | None:
        """Jobs are forgotten after a month, but a result keeps its id for as long as it is stored."""
        if job := self.queue.get(study_id):
            return None if job.country else Request.from_json(job.request)
        if record := self.store.results.noted(study_id):
            return record.request
        kept = (record.request for bundle in self.store.kept for record in bundle.readable)
        return self._unwritten.get(study_id) or next((request for request in kept if request.id == study_id), None)

    def want(self, watcher: str, missing: Sequence[Request], main: Request | None = None) -> None:
        """Make these the only jobs that a page waits for, so that moving a slider never piles them up."""
        self.queue.withdraw(watcher, keep={request.id for request in missing})
        for request in missing:
            self.submit(request, watcher, INTERACTIVE if main and request.scenario == main.scenario else BATCH)

    def status(self, request: Request, reader: Reader | None = None, job_id: str = "") -> Status:
        """Of today's model's result. `job_id` is needed only for a job that an earlier release queued."""
        job = self.queue.get(job_id or request.id)  # before the stages, so that one that is done has stored them
        finished = len((reader or self.store.reader()).summaries(request))
        stages = len(request.stages)
        if finished == stages:
            return Status("done", share=1.0)
        if job is None or job.state == "done":
            return Status("failed", "This result is no longer in the cache. Ask for it again.")
        if job.state == "running":
            return Status("running", doing(job.stage), min((finished + job.share) / stages, 0.99))
        if job.state == "queued":
            return Status("queued", self._why_waiting(job.id), finished / stages)
        return Status(job.state, job.error)

    def _why_waiting(self, job_id: str) -> str:
        waiting = [job.id for job in self.queue.open_jobs() if job.state == "queued"]
        place = f"Number {waiting.index(job_id) + 1 if job_id in waiting else 1} in the queue"
        if failure := self.queue.pool_failure():
            return f"{failure}. This solve waits while they are tried again"
        if any(job.state == "running" for job in self.open_fetches()):
            place += ", while a download runs that can be cancelled under Setup"
        match self.queue.pool_state():
            case "ready":
                return place
            case "starting" if self.queue.is_compiling():
                return doing(COMPILING)
            case "starting":
                return f"{place}. The solver is starting"
        return f"{place}, but no worker is running. Start one with: ldes-dash worker"
