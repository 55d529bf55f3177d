"""What a user asks for, and its two written forms: a URL's query and JSON."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ldes_model.errors import InputError
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.named import briefly
from ldes_model.inputs.scenario import DEFAULTS, SLIDERS, Scenario, preset_values
from ldes_model.inputs.weather import chosen_years, require_series
from ldes_model.study.goals import WHOLE_STUDY, stage_labelled, stages_of
from ldes_model.study.keys import content_key, off_default, stage_key
from ldes_model.study.stage import Stage


@dataclass(frozen=True, eq=False)
class Request:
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
    def question(self) -> str:
        """Equal for the same settings on the same weather, whatever the goal, the data's name or the model's version."""
        idle = self.scenario.idle_settings
        settings = {name: value for name, value in off_default(self.scenario).items() if name not in idle}
        return content_key([self.data.fingerprint, settings])

    @cached_property
    def id(self) -> str:
        return content_key([self.data.name, self.data.fingerprint, self.goal, off_default(self.scenario)])

    @cached_property
    def stages(self) -> list[Stage[Any]]:
        return stages_of(self.goal, self.scenario)

    @property
    def goal_stage(self) -> Stage[Any]:
        """For a goal other than the whole study."""
        return stage_labelled(self.goal)

    @property
    def is_for_series(self) -> bool:
        return self.goal != WHOLE_STUDY and self.goal_stage.is_series

    @cached_property
    def stage_keys(self) -> dict[str, str]:
        return {stage.label: stage_key(stage, self.scenario, self.data.fingerprint) for stage in self.stages}

    def to_json(self) -> dict[str, Any]:
        return {"data": self.data.model_dump(mode="json"), "settings": self.scenario.plain_values(), "goal": self.goal}

    @classmethod
    def from_json(cls, record: Mapping[str, Any]) -> "Request":
        return cls(DataInfo(**record["data"]), Scenario(**record["settings"]), record["goal"])

    def query(self) -> str:
        """The sliders and the data, and whatever else differs from the preset."""
        preset = self.scenario.preset
        declared = Scenario.settings()
        fields = {}
        for name, value in self.scenario.plain_values().items():
            if name not in SLIDERS and value == preset_values(preset)[name]:
                continue
            if name in declared:
                fields[name] = declared[name].write(value)
            else:
                technologies = [briefly(technology, preset) for technology in getattr(self.scenario, name)]
                fields[name] = json.dumps(technologies, separators=(",", ":"))
        return urlencode({**fields, "data": self.data.name})


def read_query(query: str) -> dict[str, Any]:
    """A URL's fields, not yet checked. Lists of technologies stand in it as JSON."""
    fields: dict[str, Any] = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
    for name in fields.keys() & (DEFAULTS.keys() - Scenario.settings().keys()):
        try:
            fields[name] = json.loads(fields[name])
        except (ValueError, RecursionError):
            raise InputError(f"The link's {name} are cut short or damaged: they must be a JSON list.") from None
    return fields
