"""Whole studies in one call."""

from collections.abc import Iterable
from typing import Any

from threadpoolctl import threadpool_limits

from ldes_model.analysis.tables import Rows, comparison, with_tables
from ldes_model.errors import InputError
from ldes_model.inputs.data_info import describe
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.synthetic import synthetic_weather
from ldes_model.inputs.weather import Weather
from ldes_model.results.result import Result
from ldes_model.results.run import RUNS
from ldes_model.study.assemble import assemble
from ldes_model.study.cache import MemoryCache
from ldes_model.study.comparisons import variants
from ldes_model.study.goals import WHOLE_STUDY, require_room
from ldes_model.study.runner import Study


def _solved(scenario: Scenario, weather: Weather, goal: str, cache: MemoryCache | None = None) -> Result:
    require_room(scenario, weather.years, list(weather.availability))
    with threadpool_limits(1, "blas"):  # the kernels' own threads use the cores
        summaries = Study(scenario, weather.fingerprint, lambda: weather, cache).run(goal)
    return assemble(scenario, describe(weather, "synthetic" if weather.synthetic else "weather"), summaries)


def run_study(
    scenario: Scenario | None = None, weather: Weather | None = None, *, run: str | None = None
) -> dict[str, Any]:
    """What `ldes-dash solve --json` prints. With no weather, the built-in synthetic set; `run` stops after that run."""
    if run is not None and run not in RUNS:
        raise InputError(f"Run (run) must be one of {', '.join(RUNS)}, not {quoted(run)}.")
    return with_tables(_solved(scenario or Scenario(), weather or synthetic_weather(), run or WHOLE_STUDY))


def compare_studies(
    setting: str,
    values: Iterable[Any] | None = None,
    *,
    scenario: Scenario | None = None,
    weather: Weather | None = None,
) -> dict[str, Rows]:
    """Every tidy table, over studies that differ in one setting. They share the stages that it does not touch."""
    scenarios = variants(scenario or Scenario(), setting, values)
    data = weather or synthetic_weather()
    cache = MemoryCache()
    return comparison([_solved(each, data, WHOLE_STUDY, cache) for each in scenarios], setting)
