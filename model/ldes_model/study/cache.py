"""The interface that a study needs of a cache, and an in-memory implementation of it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from ldes_model.results.result import Summary

if TYPE_CHECKING:
    from ldes_model.inputs.weather import Weather
    from ldes_model.study.packing import Arrays

MAX_SERIES = 4  # the intervals, the baseline and a capped dispatch or two


class StageCache(Protocol):
    """Holds stages' values by key: JSON summaries, and series packed as JSON fields plus arrays."""

    def summary(self, key: str) -> Summary | None: ...
    def put_summary(self, key: str, summary: Summary) -> None: ...
    def series(self, key: str) -> tuple[Summary, Arrays] | None: ...
    def put_series(self, key: str, plain: Summary, arrays: Arrays) -> None: ...


class MemoryCache:
    """A stage cache in memory, which keeps every summary but only the most recently used series."""

    def __init__(self) -> None:
        self.summaries: dict[str, Summary] = {}
        self._series: dict[str, tuple[Summary, Arrays]] = {}

    def fingerprint_of(self, weather: Weather) -> str:
        return weather.fingerprint

    def summary(self, key: str) -> Summary | None:
        return self.summaries.get(key)

    def put_summary(self, key: str, summary: Summary) -> None:
        self.summaries[key] = summary

    def series(self, key: str) -> tuple[Summary, Arrays] | None:
        if key in self._series:
            self._series[key] = self._series.pop(key)
        return self._series.get(key)

    def put_series(self, key: str, plain: Summary, arrays: Arrays) -> None:
        self._series[key] = plain, arrays
        if len(self._series) > MAX_SERIES:
            least_recent = next(iter(self._series))
            del self._series[least_recent]
