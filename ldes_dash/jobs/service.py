"""The service through which the pages and the API use the workspace and the job queue."""

from collections import OrderedDict
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ldes_dash.jobs.job import BATCH, INTERACTIVE, Job
from ldes_dash.jobs.queue import JobQueue, QueueFull
from ldes_dash.persistence.disk_cache import DISK_ERRORS
from ldes_dash.persistence.reader import ResultReader
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.workspace import Workspace
from ldes_model.errors import InputError
from ldes_model.importers.pecd.archive import require_country_code
from ldes_model.inputs.synthetic import SYNTHETIC
from ldes_model.study.goals import COMPILING, progress_message

if TYPE_CHECKING:
    from ldes_model.analysis.dispatch import Dispatch

MAX_UNWRITTEN_IDS = 1000  # study ids held in memory when the disk cannot be written
FETCH_WATCHER = "fetch"  # not a page's id, so that a download goes on when its user leaves the page


class Status(NamedTuple):
    """The progress of a request or a download, as users see it."""

    state: str  # "queued", "running", "done", "failed" or "cancelled"
    message: str = ""
    share: float = 0.0  # the fraction done, of the whole request
    estimated_seconds: float = 0.0  # of the whole solve, from when it was queued


class ReadOnly(InputError):
    """A read-only server was asked to solve or to change something."""

    pass


class Service:
    """A workspace and its job queue, with the server's default weather and its read-only rule.

    Parameters
    ----------
    workspace
        The stored data sets and results.
    default_data
        The name of the data set for requests that name none.
    read_only
        Whether to refuse all solves and changes. Otherwise the data folder must be writable, or `OSError` is raised.
    """

    def __init__(self, workspace: Workspace, default_data: str = SYNTHETIC.name, read_only: bool = False) -> None:
        self.workspace = workspace
        self.queue = JobQueue(workspace.home)
        self.default_data = default_data
        self.read_only = read_only
        self._unwritten: OrderedDict[str, Request] = OrderedDict()
        if not read_only:
            self._require_data_folder()

    def _require_data_folder(self) -> None:
        try:
            self.queue.disk_cache.require_writable()
        except DISK_ERRORS as error:
            advice = "Name another in LDES_DASH_HOME, or show what is stored with: ldes-dash --read-only"
            raise OSError(f"The data folder {self.workspace.home} cannot be written ({error}). {advice}") from None

    def request(self, fields: Mapping[str, Any], goal: str = "study") -> Request:
        """Validate a user's settings and return them as a request, on `default_data` if they name no weather."""
        return self.workspace.request(fields, self.default_data, goal)

    def require_writable(self, otherwise: str = "it changes nothing") -> None:
        """Raise `ReadOnly` on a read-only server. `otherwise` completes the message "This server is read-only: "."""
        if self.read_only:
            raise ReadOnly(f"This server is read-only: {otherwise}.")

    def can_solve(self, request: Request) -> bool:
        """Return whether this server may solve, and has the request's hourly weather."""
        return not self.read_only and self.workspace.datasets.has_series(request.data)

    def require_solvable(self, request: Request) -> None:
        """Raise `InputError` if this server is read-only, or lacks the weather or the memory for a request."""
        self.require_writable("it shows stored results, and some that this needs are not stored")
        self.workspace.require_solvable(request)

    def submit(self, request: Request, watcher: str, priority: int = INTERACTIVE, persistent: bool = False) -> Job:
        """Check that a request can be solved here, and queue it. The parameters are those of `JobQueue.submit`."""
        self.require_solvable(request)
        return self.queue.submit(request, watcher, priority, persistent, self.workspace.estimated_seconds(request))

    def series_or_status(self, request: Request, is_polling: bool) -> "Dispatch | Status":
        """Return a run's dispatch from the cache, or else the status of its solve. It never waits.

        The first call queues the solve. Later ones, with `is_polling`, keep it alive, and raise `InputError` if it has
        ended with no result.
        """
        job = self.queue.get(request.id)  # before the series: if the job is done by now, they are sure to be found
        found: Dispatch | None = self.workspace.series(request)
        if found is not None:
            return found
        self.require_writable("it holds no series, and cannot solve for them")
        if is_polling and job and not job.is_open and not job.has_lapsed:
            raise InputError(job.error or "This run's intervals did not fit in the cache (LDES_DASH_CACHE_MB).")
        watcher = f"series:{request.id}"
        if job and job.is_open and watcher in job.watchers:
            self.queue.keep_watching(watcher)
        else:
            job = self.submit(request, watcher)
        if job.state == "running":
            return Status("running", progress_message(job.stage), job.share)
        return Status("queued", self._why_waiting(job.id))

    def fetch(self, country: str) -> Job:
        """Queue the download of a country's real weather, given its code or name."""
        self.require_writable("it downloads nothing")
        return self.queue.submit_fetch(require_country_code(country), FETCH_WATCHER)

    def open_fetches(self) -> list[Job]:
        """Return the weather downloads that are running or queued."""
        return [job for job in self.queue.open_jobs() if job.country]

    def cancel_fetch(self) -> None:
        """Cancel the weather download that is running, or else the next one in the queue."""
        self.require_writable()
        if fetches := self.open_fetches():
            self.queue.withdraw(FETCH_WATCHER, only=fetches[0].id)

    def fetch_status(self, job: Job) -> Status:
        """Return the progress of a weather download that is running or queued."""
        if job.state == "running":
            return Status("running", job.stage or "Starting", job.share)
        return Status("queued", self._why_waiting(job.id))

    def register_done(self, request: Request) -> None:
        """Let a stored result be looked up by its id. Where the disk cannot be written, the id is kept in memory."""
        try:
            self.queue.register_done(request)
        except DISK_ERRORS:
            self._unwritten[request.id] = request
            if len(self._unwritten) > MAX_UNWRITTEN_IDS:
                self._unwritten.popitem(last=False)

    def request_by_id(self, study_id: str) -> Request | None:
        """Return the request with this study id, or None.

        Jobs are forgotten after a month, but a result keeps its id for as long as it is stored.
        """
        if job := self.queue.get(study_id):
            return None if job.country else Request.from_json(job.request)
        if record := self.workspace.results.solved_record(study_id):
            return record.request
        in_bundles = (
            record.request
            for bundle in self.workspace.bundles
            for record in (*bundle.readable_records, *bundle.readable_simulations)
        )
        return self._unwritten.get(study_id) or next(
            (request for request in in_bundles if request.id == study_id), None
        )

    def replace_jobs(self, watcher: str, missing: Sequence[Request], main: Request | None = None) -> None:
        """Make `missing` the only jobs that a page waits for, so that moving a slider never piles jobs up.

        Requests with the scenario of `main`, the one on screen, get interactive priority, and the rest batch priority.
        Those of the rest that find no place are left to `keep_jobs`.
        """
        self.queue.withdraw(watcher, keep={request.id for request in missing})
        self._submit_for_page(watcher, missing, main)

    def keep_jobs(self, watcher: str, missing: Sequence[Request], main: Request) -> None:
        """Keep a polling page's jobs alive, and queue any that found no place before, or lapsed while it was silent."""
        self.queue.keep_watching(watcher)
        jobs = {request: self.queue.get(request.id) for request in missing}
        self._submit_for_page(watcher, [each for each, job in jobs.items() if job is None or job.has_lapsed], main)

    def _submit_for_page(self, watcher: str, requests: Sequence[Request], main: Request | None) -> None:
        has_place = True
        for request in requests:
            if main and request.scenario == main.scenario:
                self.submit(request, watcher)
            elif has_place:
                try:
                    self.submit(request, watcher, BATCH)
                except QueueFull:
                    has_place = False

    def cancel(self, job_id: str) -> None:
        """Cancel a job, whoever waits for it."""
        self.require_writable()
        self.queue.cancel(job_id)

    def status(self, request: Request, reader: ResultReader | None = None, job_id: str = "") -> Status:
        """Return how far today's model has got with a request.

        `job_id` is needed only for a job that an earlier release queued, under an id that is not the request's.
        """
        job_id = job_id or request.id
        status = self._progress(request, self.queue.get(job_id), reader)
        return status._replace(message=self._why_waiting(job_id)) if status.state == "queued" else status

    def statuses(self, requests: Sequence[Request], reader: ResultReader) -> list[Status]:
        """Return the status of each request that a page waits for. Only the first queued one says why it waits."""
        statuses = []
        is_explained = False
        for request in requests:
            job = self.queue.get(request.id)
            status = self._progress(request, job, reader)
            if status.state != "done" and (job is None or job.has_lapsed):
                status = Status("queued", "Waiting for a place in the queue")
            elif status.state == "queued" and not is_explained:
                status = status._replace(message=self._why_waiting(request.id))
                is_explained = True
            statuses.append(status)
        return statuses

    def _progress(self, request: Request, job: Job | None, reader: ResultReader | None) -> Status:
        """Return a request's status. The job is read before the stages: if it is done, they are sure to be found."""
        finished = len((reader or self.workspace.reader()).summaries(request))
        stages = len(request.stages)
        if finished == stages:
            return Status("done", share=1.0)
        if job is None or job.state == "done":
            return Status("failed", "This result is no longer in the cache. Ask for it again.")
        if job.state == "running":
            share = min((finished + job.share) / stages, 0.99)
            return Status("running", progress_message(job.stage), share, job.estimated_seconds)
        if job.state == "queued":
            return Status("queued", "", finished / stages, job.estimated_seconds)
        return Status(job.state, job.error)

    def _why_waiting(self, job_id: str) -> str:
        """Describe a queued job's place in the queue, or whatever else keeps it from starting."""
        jobs = self.queue.open_jobs()
        waiting = [job.id for job in jobs if job.state == "queued"]
        place = f"Number {waiting.index(job_id) + 1 if job_id in waiting else 1} in the queue"
        if failure := self.queue.pool_failure():
            return f"{failure}. This solve waits while they are tried again"
        if any(job.state == "running" and job.country for job in jobs):
            place += ", while a download runs that can be cancelled under Setup"
        match self.queue.pool_state():
            case "ready":
                return place
            case "starting" if self.queue.is_compiling():
                return progress_message(COMPILING)
            case "starting":
                return f"{place}. The solver is starting"
        return f"{place}, but no worker is running. Start one with: ldes-dash worker"
