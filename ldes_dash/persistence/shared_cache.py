"""Share the dashboard's stored results with the Python API."""

from functools import lru_cache
from typing import TYPE_CHECKING

from ldes_dash.persistence.workspace import Workspace
from ldes_model.inputs.synthetic import synthetic_info, synthetic_weather
from ldes_model.inputs.weather import Weather
from ldes_model.results.result import Summary

if TYPE_CHECKING:
    from ldes_model.study.packing import Arrays


@lru_cache(maxsize=8)
def _built_in_fingerprint(years: int) -> str:
    """Return the fingerprint of the content of the built-in synthetic weather with this many years."""
    return synthetic_weather(years).fingerprint


class DashboardCache:
    """A `cache` for `ldes_model`'s functions that shares results with the dashboard and the command line.

    It reads the library, the cache, pins and imported bundles, and writes to the cache.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def fingerprint_of(self, weather: Weather) -> str:
        """Return the fingerprint that the dashboard uses for this weather in cache keys.

        The built-in synthetic weather is identified by its generator's parameters, and any other by its content.
        """
        years = len(weather.years)
        if weather.synthetic and weather.fingerprint == _built_in_fingerprint(years):
            return synthetic_info("synthetic", years, 0).fingerprint
        return weather.fingerprint

    def summary(self, key: str) -> Summary | None:
        return self._workspace.reader().summary(key)

    def put_summary(self, key: str, summary: Summary) -> None:
        self._workspace.results.put_summary(key, summary)

    def series(self, key: str) -> "tuple[Summary, Arrays] | None":
        return self._workspace.results.series(key)

    def put_series(self, key: str, plain: Summary, arrays: "Arrays") -> None:
        self._workspace.results.put_series(key, plain, arrays)
