"""Whole studies in one call."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any, Protocol

from threadpoolctl import threadpool_limits

from ldes_model.analysis.dispatch import as_frame
from ldes_model.analysis.tables import Rows, comparison, with_tables
from ldes_model.errors import InputError
from ldes_model.inputs.data_info import DataInfo, describe
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.synthetic import synthetic_weather
from ldes_model.inputs.weather import Weather
from ldes_model.results.result import Result
from ldes_model.results.run import RUNS
from ldes_model.study.assemble import assemble
from ldes_model.study.cache import MemoryCache, StageCache
from ldes_model.study.comparisons import variants
from ldes_model.study.dispatch_stage import dispatch_goal
from ldes_model.study.goals import WHOLE_STUDY, doing, require_room, stage_labelled
from ldes_model.study.progress_bar import stage_progress
from ldes_model.study.runner import Progress, Study

if TYPE_CHECKING:
    import pandas as pd

Watcher = bool | Callable[[str, float], None]  # True prints; a function hears what is being done, and its share done


class SharedCache(StageCache, Protocol):
    def fingerprint_of(self, weather: Weather) -> str: ...


@contextmanager
def _watched(progress: Watcher) -> Iterator[Progress | None]:
    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1, "blas"))  # the kernels' own threads use the cores
        if callable(progress):
            yield lambda stage, share: progress(doing(stage), share)
        elif progress:
            yield stack.enter_context(stage_progress())
        else:
            yield None


def _study(scenario: Scenario, weather: Weather, cache: SharedCache | None, progress: Progress | None) -> Study:
    if isinstance(cache, bool | str):
        raise InputError("The cache (cache) must be what ldes_dash.dashboard_cache() returns, or None.")
    require_room(scenario, weather.years, list(weather.availability))
    fingerprint = cache.fingerprint_of(weather) if cache else weather.fingerprint
    return Study(scenario, fingerprint, lambda: weather, cache, progress)


def _described(weather: Weather) -> DataInfo:
    return describe(weather, "synthetic" if weather.synthetic else "weather")


def run_study(
    scenario: Scenario | None = None,
    weather: Weather | None = None,
    *,
    run: str | None = None,
    progress: Watcher = False,
    cache: SharedCache | None = None,
) -> dict[str, Any]:
    """What `ldes-dash solve --json` prints. With no weather, the built-in synthetic set; `run` stops after that run."""
    if run is not None and run not in RUNS:
        raise InputError(f"Run (run) must be one of {', '.join(RUNS)}, not {quoted(run)}.")
    scenario = scenario or Scenario()
    weather = weather or synthetic_weather()
    with _watched(progress) as hear:
        summaries = _study(scenario, weather, cache, hear).run(run or WHOLE_STUDY)
    return with_tables(assemble(scenario, _described(weather), summaries))


def compare_studies(
    setting: str,
    values: Iterable[Any] | None = None,
    *,
    scenario: Scenario | None = None,
    weather: Weather | None = None,
    progress: Watcher = False,
    cache: SharedCache | None = None,
) -> dict[str, Rows]:
    """Every tidy table, over studies that differ in one input. They share the stages that it does not touch."""
    scenarios = variants(scenario or Scenario(), setting, values)
    weather = weather or synthetic_weather()
    cache = cache or MemoryCache()
    results: list[Result] = []
    with _watched(progress) as hear:
        for each in scenarios:
            results.append(assemble(each, _described(weather), _study(each, weather, cache, hear).run()))
    return comparison(results, setting)


def run_dispatch(
    scenario: Scenario | None = None,
    weather: Weather | None = None,
    *,
    run: str = "e_cm",
    progress: Watcher = False,
    cache: SharedCache | None = None,
) -> pd.DataFrame:
    """One run's dispatch, prices and levels, with a row for each interval."""
    scenario = scenario or Scenario()
    goal = dispatch_goal(scenario, run)
    weather = weather or synthetic_weather()
    with _watched(progress) as hear:
        dispatch = _study(scenario, weather, cache, hear).value(stage_labelled(goal))
    return as_frame(dispatch, _described(weather))
