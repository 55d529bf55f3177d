"""The workspace: one data folder's weather data sets, cached results and bundles, behind one interface."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ldes_dash.persistence.datasets import DataSets
from ldes_dash.persistence.home import home_folder
from ldes_dash.persistence.reader import ResultReader
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.result_cache import ResultCache
from ldes_dash.persistence.saved_bundles import SavedBundles
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import Number
from ldes_model.inputs.synthetic import SYNTHETIC
from ldes_model.inputs.weather import chosen_years
from ldes_model.results.result import Result, Summary
from ldes_model.study.assemble import assemble
from ldes_model.study.cache import StageCache
from ldes_model.study.duration import estimated_seconds
from ldes_model.study.goals import WHOLE_STUDY, require_enough_memory
from ldes_model.study.keys import stage_key

if TYPE_CHECKING:
    from ldes_model.study.runner import Progress, Study

CACHE_LIMIT = Number("Cache limit", "The maximum size of the cached results on disk.", 1, 10_000_000, "MB")


class Workspace:
    """The application's entry point to all that is stored, and to solving what is not.

    Parameters
    ----------
    home
        The data folder. The default is `LDES_DASH_HOME`, or else the platform's folder for user data.

    Attributes
    ----------
    results
        The cache of stages solved here, limited to `LDES_DASH_CACHE_MB`.
    bundles
        The library, the pins and the imported bundles, which are never evicted.
    datasets
        The weather data sets.
    """

    def __init__(self, home: Path | None = None) -> None:
        self.home = home or home_folder()
        limit_mb = CACHE_LIMIT.parse("LDES_DASH_CACHE_MB", os.environ.get("LDES_DASH_CACHE_MB", 4000))
        self.results = ResultCache(self.home / "results", int(limit_mb * 1e6))
        self.bundles = SavedBundles(self.home)
        self.datasets = DataSets(self.home / "data", lambda: [data for bundle in self.bundles for data in bundle.data])

    def request(
        self, fields: Mapping[str, Any], default_data: str = SYNTHETIC.name, goal: str = WHOLE_STUDY
    ) -> Request:
        """Validate a user's settings and return them as a request.

        Parameters
        ----------
        fields
            Scenario settings by name, and optionally `data`: the name of a data set, never a path.
        default_data
            The data set to use if `fields` names none.
        goal
            "study" for the whole study, or the label of one stage.

        Returns
        -------
        Request
            The validated request. Invalid input raises `InputError`.
        """
        scenario = Scenario(**{name: value for name, value in fields.items() if name != "data"})
        return Request(self.datasets.named(str(fields.get("data", default_data))), scenario, goal)

    def require_solvable(self, request: Request) -> None:
        """Raise `InputError` if the request's hourly weather is not here, or solving it would not fit in memory."""
        self.datasets.require_series(request.data)
        require_enough_memory(request.scenario, request.data.years, request.data.series, request.goal)

    def estimated_seconds(self, request: Request, reader: ResultReader | None = None) -> float:
        """Estimate how long the stages that a request still lacks take to solve."""
        stored = (reader or self.reader()).summaries(request)
        lacking = [stage for stage in request.stages if stage.label not in stored]
        if request.is_for_series:
            lacking.append(request.goal_stage)
        years = chosen_years(request.data.years, request.scenario.years)
        return estimated_seconds(lacking, request.scenario, len(years))

    def reader(self) -> ResultReader:
        """Return a new reader of the stored results, for one page request or command."""
        return ResultReader(self.bundles, self.results)

    def result(self, request: Request) -> Result:
        """Assemble today's model's result from the stages stored so far, without solving. It may be partial."""
        return self.reader().result(request)

    def is_done(self, request: Request) -> bool:
        """Return whether every stage of the request is stored for today's model."""
        return self.reader().is_done(request)

    def compute(self, request: Request, progress: "Progress | None" = None, cache: StageCache | None = None) -> Result:
        """Solve a request's missing stages in this process, caching each as it ends, and return the result.

        If the hourly weather is not here, so that nothing can be solved, an earlier model version's result will do.

        Parameters
        ----------
        request
            What to solve.
        progress
            Called with a stage's label and the fraction of that stage done. It may raise to stop the solve.
        cache
            A cache to use in place of the workspace's results, which are then neither read nor written.

        Returns
        -------
        Result
            The result, with every stage of the request's goal.
        """
        if cache is not None:
            return assemble(request.scenario, request.data, self._solve(request, progress, cache))
        reader = self.reader()
        stored = reader.current(request) if self.datasets.has_series(request.data) else reader.any_record(request)
        if stored and (result := stored.result()):
            return result
        generation = self.results.summaries.generation
        summaries = self._solve(request, progress, self.results, reader)
        self.results.mark_solved(request)
        if self.results.summaries.generation != generation:  # a corrupt database was replaced, with the earlier stages
            for label, key in request.stage_keys.items():
                self.results.put_summary(key, summaries[label])
        return assemble(request.scenario, request.data, summaries)

    def _solve(
        self, request: Request, progress: "Progress | None", cache: StageCache, reader: ResultReader | None = None
    ) -> Mapping[str, Summary]:
        return self._study(request, progress, cache, reader).run(request.goal)

    def _study(
        self, request: Request, progress: "Progress | None", cache: StageCache, reader: ResultReader | None
    ) -> "Study":
        self.require_solvable(request)
        from ldes_model.study.runner import Study

        data = request.data
        known = reader.summaries(request) if reader else None
        return Study(request.scenario, data.fingerprint, lambda: self.datasets.load(data), cache, progress, known)

    def series(self, request: Request) -> Any:
        """Return the cached value of a goal that is a series, such as a run's dispatch, or None if it is not cached."""
        from ldes_model.study.packing import unpack

        packed = self.results.series(stage_key(request.goal_stage, request.scenario, request.data.fingerprint))
        return unpack(*packed) if packed else None

    def compute_series(self, request: Request, progress: "Progress | None" = None) -> Any:
        """Return the value of a goal that is a series, solving in this process whatever is not cached."""
        whole = replace(request, goal=WHOLE_STUDY)
        return self._study(whole, progress, self.results, self.reader()).value(request.goal_stage)
