"""A request for a study, with its cache keys and its two serialised forms: a URL query and JSON."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ldes_model.errors import InputError
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.known_technologies import non_default_fields
from ldes_model.inputs.scenario import DEFAULTS, SLIDERS, Scenario, preset_values
from ldes_model.inputs.weather import chosen_years, require_series
from ldes_model.study.goals import WHOLE_STUDY, stage_by_label, stages_of
from ldes_model.study.keys import content_key, non_default_values, stage_key
from ldes_model.study.stage import Stage
from ldes_model.study.stages import eom_voll


@dataclass(frozen=True, eq=False)
class Request:
    """A scenario on a weather data set, and how much of its study to compute. Requests with the same `id` are equal.

    Creating one raises `InputError` if the data set lacks the years or the series that the scenario needs.

    Attributes
    ----------
    data
        The description of the weather data set. The hourly series are not loaded.
    scenario
        The settings and technologies.
    goal
        "study" for the whole study, or the label of one stage, to compute only that and what it needs.
    """

    data: DataInfo
    scenario: Scenario
    goal: str = WHOLE_STUDY

    def __post_init__(self) -> None:
        chosen_years(self.data.years, self.scenario.years)
        require_series(self.data.series, self.scenario.series)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Request) and self.id == other.id

    def __hash__(self) -> int:
        return hash(self.id)

    @cached_property
    def scenario_key(self) -> str:
        """A hash of the weather's content and of the settings that affect the runs.

        It does not depend on the goal, the data set's name or the model version.
        """
        idle = self.scenario.idle_settings
        settings = {name: value for name, value in non_default_values(self.scenario).items() if name not in idle}
        return content_key([self.data.fingerprint, settings])

    @cached_property
    def id(self) -> str:
        """The study's id in the API and the job queue: a hash of the request alone, whatever the model version."""
        return content_key([self.data.name, self.data.fingerprint, self.goal, non_default_values(self.scenario)])

    @cached_property
    def stages(self) -> list[Stage[Any]]:
        """The stages whose summaries make up the goal's result, in the order in which they are solved."""
        return stages_of(self.goal, self.scenario)

    @property
    def goal_stage(self) -> Stage[Any]:
        """The stage that the goal names. It is not defined when the goal is the whole study."""
        return stage_by_label(self.goal)

    @property
    def is_for_series(self) -> bool:
        """Whether the goal is a stage that yields arrays, such as a run's dispatch, and not a summary."""
        return self.goal != WHOLE_STUDY and self.goal_stage.is_series

    @property
    def needs_solve(self) -> bool:
        """Whether the goal rests on the optimal mix. Only the adequacy study of the installed fleet does not."""
        return eom_voll in self.stages

    @property
    def is_for_simulation(self) -> bool:
        """Whether the goal is the adequacy study of a fleet, or the simulated LOLE of a run's mix."""
        return self.goal.startswith(("adequacy_", "lole_"))

    @cached_property
    def stage_keys(self) -> dict[str, str]:
        """The cache key of each stage under today's model, by stage label."""
        return {stage.label: stage_key(stage, self.scenario, self.data.fingerprint) for stage in self.stages}

    def to_json(self) -> dict[str, Any]:
        return {"data": self.data.model_dump(mode="json"), "settings": self.scenario.plain_values(), "goal": self.goal}

    @classmethod
    def from_json(cls, saved: Mapping[str, Any]) -> "Request":
        return cls(DataInfo(**saved["data"]), Scenario(**saved["settings"]), saved["goal"])

    def query(self) -> str:
        """Return the URL query: the sliders, the data set's name, and whatever else differs from the preset."""
        preset = self.scenario.preset
        declared = Scenario.settings()
        fields = {}
        for name, value in self.scenario.plain_values().items():
            if name not in SLIDERS and value == preset_values(preset)[name]:
                continue
            if name in declared:
                fields[name] = declared[name].write(value)
            else:
                technologies = [non_default_fields(technology, preset) for technology in getattr(self.scenario, name)]
                fields[name] = json.dumps(technologies, separators=(",", ":"))
        return urlencode({**fields, "data": self.data.name})


def read_query(query: str) -> dict[str, Any]:
    """Parse a URL query into fields, without validating them. Lists of technologies are decoded from JSON."""
    fields: dict[str, Any] = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
    for name in fields.keys() & (DEFAULTS.keys() - Scenario.settings().keys()):
        try:
            fields[name] = json.loads(fields[name])
        except (ValueError, RecursionError):
            raise InputError(f"The link's {name} are cut short or damaged: they must be a JSON list.") from None
    return fields
