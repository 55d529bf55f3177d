"""Everything in one home folder, behind the few questions that the rest of the application asks."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ldes_dash.store.datasets import DataSets
from ldes_dash.store.home import home_folder
from ldes_dash.store.kept import Kept
from ldes_dash.store.request import Request
from ldes_dash.store.results import ResultStore
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import Number
from ldes_model.inputs.synthetic import SYNTHETIC
from ldes_model.inputs.weather import chosen_years
from ldes_model.study.assemble import Result, assemble
from ldes_model.study.cache import StageCache
from ldes_model.study.stages import Summary, require_room

if TYPE_CHECKING:
    from ldes_model.study.packing import Arrays
    from ldes_model.study.runner import Progress

CACHE_LIMIT = Number("Cache limit", "The most that cached results may take on disk.", 1, 10_000_000, "MB")


class Store:
    def __init__(self, home: Path | None = None) -> None:
        self.home = home or home_folder()
        limit_mb = CACHE_LIMIT.parse("LDES_DASH_CACHE_MB", os.environ.get("LDES_DASH_CACHE_MB", 4000))
        self.results = ResultStore(self.home / "results", int(limit_mb * 1e6))
        self.kept = Kept(self.home)
        self.datasets = DataSets(
            self.home / "data", lambda: [DataInfo(**data) for bundle in self.kept for data in bundle.data]
        )

    def request(self, fields: Mapping[str, Any], default_data: str = SYNTHETIC.name, goal: str = "study") -> Request:
        """Check what a user asked for. Data is given by name only, never by path."""
        scenario = Scenario(**{name: value for name, value in fields.items() if name != "data"})
        return Request(self.datasets.named(str(fields.get("data", default_data))), scenario, goal)

    def require_solvable(self, request: Request) -> None:
        self.datasets.require_series(request.data)
        require_room(request.scenario, len(chosen_years(request.data.years, request.scenario.years)))

    # These four make the store a study's cache.

    def summary(self, key: str) -> Summary | None:
        """What ships or was solved here goes before what someone else sent."""
        sources = self.kept.library, self.results, self.kept.pins, self.kept.imported
        return next((found for source in sources if (found := source.summary(key)) is not None), None)

    def put_summary(self, key: str, summary: Summary) -> None:
        self.results.put_summary(key, summary)

    def series(self, key: str) -> "tuple[Summary, Arrays] | None":
        return self.results.series(key)

    def put_series(self, key: str, plain: Summary, arrays: "Arrays") -> None:
        self.results.put_series(key, plain, arrays)

    def result(self, request: Request) -> Result:
        """The stages that are done so far."""
        found = {stage: self.summary(key) for stage, key in request.stage_keys.items()}
        return assemble(request.scenario, request.data, {stage: s for stage, s in found.items() if s is not None})

    def is_done(self, request: Request) -> bool:
        return all(self.summary(key) is not None for key in request.stage_keys.values())

    def compute(self, request: Request, progress: "Progress | None" = None, cache: StageCache | None = None) -> Result:
        """Solve what is missing, here and now, keeping each stage in the store, or else in `cache`."""
        if cache is None and self.is_done(request):
            return self.result(request)
        self.require_solvable(request)
        from ldes_model.study.runner import Study

        data, cache = request.data, cache or self
        study = Study(request.scenario, data.fingerprint, lambda: self.datasets.load(data), cache, progress)
        result = assemble(request.scenario, data, study.run(request.goal))
        if cache is self and request.goal == "study":
            self.results.note_solved(request)
        return result
