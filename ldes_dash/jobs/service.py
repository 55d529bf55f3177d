"""What the pages and the API ask of the store and the queue together."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ldes_dash.jobs.queue import BATCH, INTERACTIVE, Job, JobQueue
from ldes_dash.store.request import Request
from ldes_dash.store.store import Store
from ldes_model.errors import InputError
from ldes_model.inputs.synthetic import SYNTHETIC
from ldes_model.study.stages import STAGES


class Status(NamedTuple):
    state: str
    message: str = ""
    share: float = 0.0  # of the whole request


class ReadOnly(InputError):
    pass


class Service:
    def __init__(self, store: Store, default_data: str = SYNTHETIC.name, read_only: bool = False) -> None:
        self.read_only = read_only
        self.store, self.queue, self.default_data = store, JobQueue(store.home), default_data

    def request(self, fields: Mapping[str, Any], goal: str = "study") -> Request:
        return self.store.request(fields, self.default_data, goal)

    def require_writable(self, otherwise: str = "it changes nothing") -> None:
        if self.read_only:
            raise ReadOnly(f"This server is read-only: {otherwise}.")

    def submit(self, request: Request, watcher: str, priority: int = INTERACTIVE, patient: bool = False) -> Job:
        self.require_writable("it shows stored results, and some that this needs are not stored")
        self.store.require_solvable(request)
        return self.queue.submit(request, watcher, priority, patient)

    def want(self, watcher: str, missing: Sequence[Request], main: Request | None = None) -> None:
        """Make these the only jobs that a page waits for, so that moving a slider never piles them up."""
        self.queue.withdraw(watcher, keep={request.id for request in missing})
        for request in missing:
            self.submit(request, watcher, INTERACTIVE if main and request.scenario == main.scenario else BATCH)

    def status(self, request: Request) -> Status:
        keys = request.stage_keys
        finished = sum(self.store.summary(key) is not None for key in keys.values())
        if finished == len(keys):
            return Status("done", share=1.0)
        job = self.queue.get(request.id)
        if job is None or job.state == "done":
            if self.store.is_done(request):  # it ended between the two looks
                return Status("done", share=1.0)
            return Status("failed", "This result is no longer in the cache. Ask for it again.")
        if job.state == "running":
            doing = STAGES[job.stage].doing if job.stage else "Starting"
            return Status("running", doing, min((finished + job.share) / len(keys), 0.99))
        if job.state == "queued":
            return Status("queued", self._why_waiting(job.id), finished / len(keys))
        return Status(job.state, job.error)

    def _why_waiting(self, job_id: str) -> str:
        waiting = [job.id for job in self.queue.open_jobs() if job.state == "queued"]
        place = f"Number {waiting.index(job_id) + 1 if job_id in waiting else 1} in the queue"
        match self.queue.pool_state():
            case "ready":
                return place
            case "starting":
                return f"{place}. The solver is starting, which takes up to a minute the first time"
        return f"{place}, but no worker is running. Start one with: ldes-dash worker"
