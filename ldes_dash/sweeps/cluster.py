"""Run a sweep on a Dask cluster. Weather and summaries travel over Dask's connections, so no disk need be shared."""

import logging
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from copy import deepcopy
from typing import Any

from ldes_dash.persistence.request import Request
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.sweeps.grid import group_by_stage
from ldes_model.errors import InputError, SolveError
from ldes_model.inputs.weather import Weather
from ldes_model.results.result import Summary
from ldes_model.study import stages
from ldes_model.study.cache import MemoryCache

CONNECT_SECONDS = 15
POLL_SECONDS = 0.1
COUNT_SECONDS = 2.0  # between two counts of the workers


def _hold_weather(weather: Weather) -> Weather:
    """Return the weather unchanged. As a task's result, unlike scattered data, it survives the loss of its worker."""
    return weather


def _solve_baseline(request: Request, weather: Weather, model_version: int) -> MemoryCache:
    """Solve the stages up to the run with no price cap, on a Dask worker, and return a cache that holds them."""
    from ldes_model.study.runner import Study

    if model_version != stages.model_version():
        raise InputError(f"A worker has model version {stages.model_version()}, and this sweep {model_version}.")
    cache = MemoryCache()
    if request.needs_solve:
        Study(request.scenario, request.data.fingerprint, lambda: weather, cache).value(stages.eom_voll)
    return cache


def _solve_points(
    requests: Sequence[Request], weather: Weather, baseline: MemoryCache, known: Mapping[str, Summary]
) -> tuple[dict[str, Summary], list[str]]:
    """Solve requests that share a baseline, on a Dask worker.

    Return their summaries by cache key, and each request's error message, which is "" on success.
    """
    from ldes_model.study.runner import Study

    errors = []
    cache = deepcopy(baseline)
    cache.summaries = dict(known)
    for request in requests:
        try:
            Study(request.scenario, request.data.fingerprint, lambda: weather, cache).run(request.goal)
            errors.append("")
        except (InputError, SolveError) as error:
            errors.append(str(error))
    return cache.summaries, errors


def _stored_summaries(workspace: Workspace, requests: Sequence[Request]) -> dict[str, Summary]:
    """Return the summaries of the requests' stages that are already solved, by cache key."""
    reader = workspace.reader()
    return {
        request.stage_keys[label]: summary
        for request in requests
        for label, summary in reader.summaries(request).items()
    }


class SchedulerLost(SolveError):
    """The Dask scheduler stopped or restarted during a sweep."""

    def __init__(self, address: str) -> None:
        super().__init__(f"The Dask scheduler at {address} was lost. Run the sweep again to carry on.")


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    """Yield a Dask client, and turn a failed or lost connection into an error for the user."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. In the repository, run: pip install ".[cluster]"') from None
    # Dask logs a traceback for each attempt to reconnect. What matters to the user is raised.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}).") from None
    with client:
        try:
            yield client
        except Exception:
            if client.status != "running":  # the scheduler is gone, whichever call noticed it first
                raise SchedulerLost(address) from None
            raise


def _as_finished(client: Any, tasks: Sequence[Any], address: str, notify: Callable[[str], None]) -> Iterator[Any]:
    """Yield Dask's futures as they finish.

    With no workers it says so and waits, since a cluster may start them only once there is work.
    """
    from distributed import as_completed

    finished = as_completed(tasks)
    had_workers = True
    count_at = 0.0
    while not finished.is_empty():
        if finished.has_ready():
            yield next(finished)
            continue
        if time.monotonic() >= count_at:
            try:
                has_workers = bool(client.nthreads())
            except OSError:
                raise SchedulerLost(address) from None
            if had_workers and not has_workers:
                notify(f"The Dask scheduler has no workers. Waiting for one: dask worker {address} --nthreads 1")
            had_workers = has_workers
            count_at = time.monotonic() + COUNT_SECONDS
        time.sleep(POLL_SECONDS)


def sweep_on_cluster(
    workspace: Workspace, requests: Sequence[Request], address: str, notify: Callable[[str], None]
) -> Generator[tuple[Request, str], None, None]:
    """Solve requests on a Dask cluster, and store their summaries in the workspace.

    Dask recomputes whatever a lost worker held.

    Parameters
    ----------
    workspace
        Where the weather is loaded from and the results are stored.
    requests
        The sweep's points, all on one weather data set.
    address
        The address of the Dask scheduler.
    notify
        Called with a message for the user when the cluster has no workers.

    Yields
    ------
    tuple of Request and str
        Each request as it finishes, with its error message, which is "" on success.
    """
    weather = workspace.datasets.load(requests[0].data)
    with _connected(address) as client:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # Dask would rather have it scattered
            held = client.submit(_hold_weather, weather, pure=False)
        tasks = {}
        for same_baseline in group_by_stage(stages.baseline, requests):
            baseline = client.submit(_solve_baseline, same_baseline[0], held, stages.model_version(), pure=False)
            for group in group_by_stage(stages.credits, same_baseline):
                tasks[
                    client.submit(_solve_points, group, held, baseline, _stored_summaries(workspace, group), pure=False)
                ] = group
        for task in _as_finished(client, list(tasks), address, notify):
            group = tasks.pop(task)
            try:
                summaries, errors = task.result()
            except CancelledError:  # Dask cancels every task when its scheduler goes or restarts
                raise SchedulerLost(address) from None
            except Exception as error:  # whatever a worker raised, or its death
                summaries = {}
                errors = [str(error) or type(error).__name__] * len(group)
            for key, summary in summaries.items():
                workspace.results.put_summary(key, summary)
            for request in group:
                workspace.results.mark_solved(request)
            yield from zip(group, errors, strict=True)
