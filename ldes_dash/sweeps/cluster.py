"""A sweep on Dask. Weather goes out and summaries come back over its connections, so no disk is shared."""

from collections.abc import Generator, Mapping, Sequence
from copy import deepcopy
from typing import Any

from ldes_dash.store.request import Request
from ldes_dash.store.store import Store
from ldes_dash.sweeps.grid import sharing
from ldes_model.errors import InputError, SolveError
from ldes_model.inputs.weather import Weather
from ldes_model.results.result import Summary
from ldes_model.study import stages
from ldes_model.study.cache import MemoryCache

CONNECT_SECONDS = 15


def _held(weather: Weather) -> Weather:
    """As a task, unlike scattered data, the weather outlives the worker that holds it."""
    return weather


def _baseline(request: Request, weather: Weather, model_version: int) -> MemoryCache:
    from ldes_model.study.runner import Study

    if model_version != stages.model_version():
        raise InputError(f"A worker has model version {stages.model_version()}, and this sweep {model_version}.")
    cache = MemoryCache()
    Study(request.scenario, request.data.fingerprint, lambda: weather, cache).value(stages.eom_voll)
    return cache


def _points(
    requests: Sequence[Request], weather: Weather, baseline: MemoryCache, known: Mapping[str, Summary]
) -> tuple[dict[str, Summary], list[str]]:
    from ldes_model.study.runner import Study

    errors = []
    cache = deepcopy(baseline)
    cache.summaries = dict(known)
    for request in requests:
        try:
            Study(request.scenario, request.data.fingerprint, lambda: weather, cache).run()
            errors.append("")
        except SolveError as error:
            errors.append(str(error))
    return cache.summaries, errors


def _known(store: Store, requests: Sequence[Request]) -> dict[str, Summary]:
    """The stages that are solved already, by key."""
    reader = store.reader()
    return {
        request.stage_keys[label]: summary
        for request in requests
        for label, summary in reader.summaries(request).items()
    }


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. In the repository, run: pip install ".[cluster]"') from None
    try:
        return Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}).") from None


def sweep_on_cluster(
    store: Store, requests: Sequence[Request], address: str
) -> Generator[tuple[Request, str], None, None]:
    """Each request as it ends, with its error if it has one. Dask runs again whatever a lost worker held."""
    weather = store.datasets.load(requests[0].data)
    with _connected(address) as client:
        from distributed import as_completed

        held = client.submit(_held, weather, pure=False)
        tasks = {}
        for same_baseline in sharing(stages.baseline, requests):
            baseline = client.submit(_baseline, same_baseline[0], held, stages.model_version(), pure=False)
            for group in sharing(stages.credits, same_baseline):
                tasks[client.submit(_points, group, held, baseline, _known(store, group), pure=False)] = group
        for task in as_completed(list(tasks)):
            group = tasks.pop(task)
            try:
                summaries, errors = task.result()
            except Exception as error:  # whatever a worker raised, or its death
                summaries = {}
                errors = [str(error) or type(error).__name__] * len(group)
            for key, summary in summaries.items():
                store.results.put_summary(key, summary)
            for request in group:
                store.results.note_solved(request)
            yield from zip(group, errors, strict=True)
