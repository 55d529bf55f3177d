"""Works through a study's stages, and computes only those that its cache lacks."""

import logging
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.weather import Weather
from ldes_model.progress import ignore_progress
from ldes_model.results.result import Summary
from ldes_model.study.cache import StageCache
from ldes_model.study.goals import WHOLE_STUDY, stages_of
from ldes_model.study.keys import stage_key
from ldes_model.study.packing import pack, unpack
from ldes_model.study.stage import Stage, StageContext

log = logging.getLogger(__name__)
Value = TypeVar("Value")
Progress = Callable[[str, float], None]  # hears a stage and the share of it that is done; may raise to stop the study


class Study:
    """One scenario on one data set, whose stages are read from a cache or computed on demand.

    Parameters
    ----------
    scenario : Scenario
        The settings and technologies.
    fingerprint : str
        Identifies the weather in cache keys.
    load_weather : callable
        Returns the weather. It is called only if a stage has to be computed from it.
    cache : StageCache, optional
        Where stages are looked up and stored.
    progress : callable, optional
        Receives a stage's name and the share of it that is done. It may raise to cancel the study.
    known : mapping, optional
        Summaries that are already at hand, by stage label.
    """

    def __init__(
        self,
        scenario: Scenario,
        fingerprint: str,
        load_weather: Callable[[], Weather],
        cache: StageCache | None = None,
        progress: Progress | None = None,
        known: Mapping[str, Summary] | None = None,
    ) -> None:
        self.scenario = scenario
        self.fingerprint = fingerprint
        self.load_weather = load_weather
        self.cache = cache
        self.progress = progress
        self._values: dict[str, Any] = dict(known or {})

    def run(self, goal: str = WHOLE_STUDY) -> dict[str, Summary]:
        """Return the summary of every stage that the goal reports, by stage label."""
        return {stage.label: self.value(stage) for stage in stages_of(goal, self.scenario)}

    def value(self, stage: Stage[Value]) -> Value:
        """Return one stage's value, from the cache if it is there."""
        if stage.label not in self._values:
            key = stage_key(stage, self.scenario, self.fingerprint)
            fetch = self._series if stage.is_series else self._summary
            self._values[stage.label] = fetch(stage, key)
        value: Value = self._values[stage.label]
        return value

    def _summary(self, stage: Stage[Any], key: str) -> Summary:
        summary = self.cache.summary(key) if self.cache else None
        if summary is None:
            summary = self._compute(stage)
            if self.cache:
                self.cache.put_summary(key, summary)
        return summary

    def _series(self, stage: Stage[Any], key: str) -> Any:
        packed = self.cache.series(key) if self.cache else None
        if packed is None:
            packed = pack(self._compute(stage))
            if self.cache:
                self.cache.put_series(key, *packed)
        return unpack(*packed)

    def _compute(self, stage: Stage[Value]) -> Value:
        """Compute a stage. It can warm start only from stages that it reads, so no answer depends on what is cached."""
        for upstream in stage.upstream(self.scenario):
            self.value(upstream)
        tick = partial(self.progress, stage.name) if self.progress else ignore_progress
        tick(0.0)
        began = time.monotonic()
        value = stage.compute(StageContext(stage, self.scenario, self, tick))
        log.debug("Stage %s took %.2f s.", stage.name, time.monotonic() - began)
        return value
