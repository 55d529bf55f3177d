"""Run a sweep through the data folder's job queue, at a lower priority than the dashboard's own jobs."""

import time
import uuid
from collections.abc import Generator, Sequence
from contextlib import ExitStack, suppress

from ldes_dash.jobs.job import BATCH
from ldes_dash.jobs.pool import WorkerPool
from ldes_dash.jobs.queue import QueueFull
from ldes_dash.jobs.service import Service
from ldes_dash.persistence.request import Request
from ldes_dash.sweeps.grid import group_by_stage
from ldes_model.errors import SolveError
from ldes_model.study import stages

POLL_SECONDS = 0.05


def sweep_locally(
    service: Service, requests: Sequence[Request], workers: int
) -> Generator[tuple[Request, str], None, None]:
    """Solve requests on this machine, and yield each as it finishes, with its error message ("" on success).

    It starts a pool of `workers` processes, unless a pool is already serving the queue.
    """
    queue = service.queue
    watcher = f"sweep:{uuid.uuid4().hex}"
    groups = group_by_stage(stages.baseline, requests)
    submitted: set[Request] = set()
    with ExitStack() as stack:
        stack.callback(queue.withdraw, watcher)
        pool: WorkerPool | None = None
        while any(groups):
            groups = [group for group in groups if group]
            if queue.pool_state() in (None, "failing"):
                pool = pool or stack.enter_context(WorkerPool(service.workspace.home, workers, with_spare=False))
                if failure := pool.failure:
                    raise SolveError(f"{failure}. Run the sweep again to carry on.")
            # Submit one point of each group at a time, so that no two workers solve a stage that they share.
            for group in groups[: workers + 1]:
                job = queue.get(group[0].id) if group[0] in submitted else None
                if job is None or job.has_lapsed:
                    with suppress(QueueFull):
                        queue.submit(group[0], watcher, BATCH, seconds=service.workspace.estimated_seconds(group[0]))
                        submitted.add(group[0])
                elif not job.is_open:
                    yield group.pop(0), job.error
            queue.keep_watching(watcher)
            time.sleep(POLL_SECONDS)
