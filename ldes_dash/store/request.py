"""What a user asks for, and its two written forms: a URL's query and JSON."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ldes_model.errors import InputError
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.scenario import DEFAULTS, SLIDERS, Scenario
from ldes_model.inputs.technologies import briefly
from ldes_model.inputs.weather import chosen_years, require_series
from ldes_model.study.stages import content_key, stage_key, stages_of


@dataclass(frozen=True, eq=False)
class Request:
    data: DataInfo
    scenario: Scenario
    goal: str = "study"

    def __post_init__(self) -> None:
        chosen_years(self.data.years, self.scenario.years)
        require_series(self.data.series, self.scenario.series)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Request) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @cached_property
    def _identity(self) -> str:
        """How the data was read in is no part of it."""
        return f"{self.data.name}\n{self.data.fingerprint}\n{self.goal}\n{self.scenario.model_dump_json()}"

    @cached_property
    def stage_keys(self) -> dict[str, str]:
        return {stage: stage_key(stage, self.scenario, self.data.fingerprint) for stage in stages_of(self.goal)}

    @property
    def id(self) -> str:
        return content_key([self.data.name, self.stage_keys])

    def to_json(self) -> dict[str, Any]:
        return {"data": self.data.model_dump(mode="json"), "settings": self.scenario.plain_values(), "goal": self.goal}

    @classmethod
    def from_json(cls, record: Mapping[str, Any]) -> "Request":
        return cls(DataInfo(**record["data"]), Scenario(**record["settings"]), record["goal"])

    def query(self) -> str:
        """The sliders and the data, and whatever else is not at its default."""
        declared, fields = Scenario.settings(), {}
        for name, value in self.scenario.plain_values().items():
            if name in SLIDERS or value != DEFAULTS[name]:
                brief = (
                    None
                    if name in declared
                    else json.dumps(list(map(briefly, getattr(self.scenario, name))), separators=(",", ":"))
                )
                fields[name] = brief or declared[name].write(value)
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
