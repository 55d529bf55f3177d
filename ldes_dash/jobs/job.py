"""A job as the queue stores it, and the rules for which job goes first."""

import time
from dataclasses import dataclass, field
from typing import Any

INTERACTIVE, BATCH = 0, 1  # priorities: the lower is served first
SHORT_SECONDS = 30.0  # a job that is expected to take longer is long
BLOCKING_SECONDS = 10.0  # a running job that takes longer may be passed, by one of at most half its length
MAX_PASSING_SECONDS = 120.0  # two longer jobs side by side might not fit in memory
CANCELLED_BY_HAND = "Cancelled under Setup → Jobs."


@dataclass
class Job:
    """One solve or one weather download. Its fields are stored as JSON, so their names must not change."""

    id: str
    request: dict[str, Any]  # a study's request as JSON, or {"fetch": a country's code}
    priority: int
    queued_at: float
    state: str = "queued"  # then "running", and finally "done", "failed" or "cancelled"
    watchers: dict[str, float] = field(default_factory=dict)  # each watcher's id, and when its interest expires
    worker: str = ""
    lease_until: float = 0.0
    deaths: int = 0  # of its workers, since it last reached a new stage
    reached: list[str] = field(default_factory=list)  # the stages that it has started
    stage: str = ""  # the label of the current stage, or a download's current step
    share: float = 0.0  # the fraction done, of that stage or of the whole download
    error: str = ""
    estimated_seconds: float = 0.0
    started_at: float = 0.0  # when its present worker claimed it

    @property
    def is_open(self) -> bool:
        """Whether the job is still queued or running."""
        return self.state in ("queued", "running")

    @property
    def country(self) -> str:
        """The code of the country whose weather the job downloads, or "" for a solve."""
        return str(self.request.get("fetch", ""))

    @property
    def is_abandoned(self) -> bool:
        """Whether nobody waits for the job any more."""
        return all(until <= time.time() for until in self.watchers.values())

    @property
    def has_lapsed(self) -> bool:
        """Whether it was cancelled only because nobody waited, so that whoever still wants it should ask again."""
        return self.state == "cancelled" and not self.error

    @property
    def seconds(self) -> float:
        """How long the job takes: its estimate, or the time that it has been running if that is more."""
        if self.state == "running" and self.started_at:
            return max(self.estimated_seconds, time.time() - self.started_at)
        return self.estimated_seconds

    @property
    def is_long(self) -> bool:
        return self.seconds > SHORT_SECONDS

    @property
    def rank(self) -> tuple[int, bool, bool]:
        """The job's class in the queue, the lowest first: by priority, then short before long, then pages before files."""
        return self.priority, self.is_long, str(self.request.get("goal", "")).startswith("dispatch:")

    @property
    def passing_order(self) -> tuple[tuple[int, bool, bool], float]:
        """The job's place among those that the spare worker may take, where the shortest of a class goes first."""
        return self.rank, self.seconds

    def may_pass(self, running: "Job") -> bool:
        """Return whether this job may start on the spare worker, beside a job that is running."""
        return self.seconds <= MAX_PASSING_SECONDS and running.seconds > max(BLOCKING_SECONDS, 2 * self.seconds)

    def gives_way_to(self, waiting: "Job") -> bool:
        """Return whether this running job should stop for one that is queued, and so lose its current stage.

        A long job does so only for a higher priority, since the spare worker lets short jobs pass it.
        """
        if self.is_long:
            return waiting.priority < self.priority
        return waiting.rank < self.rank
