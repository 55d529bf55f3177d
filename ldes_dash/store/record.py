"""A study as it was saved. It keeps its numbers, whatever has been corrected in the model since."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ldes_dash.store.request import Request
from ldes_model.results.result import Result, Summary
from ldes_model.study.assemble import assemble
from ldes_model.study.stage import Stage
from ldes_model.study.stages import model_version

Read = Callable[[str], Summary | None]  # finds a summary by its key


@dataclass(frozen=True, eq=False)
class Record:
    request: Request
    keys: Mapping[str, str]  # of its stages, by label
    model_version: int
    read: Read
    name: str = ""  # if it is a pin

    @classmethod
    def from_json(cls, saved: Mapping[str, Any], read: Read) -> "Record":
        keys = {str(label): str(key) for label, key in saved["stages"].items()}
        return cls(Request.from_json(saved), keys, int(saved["model_version"]), read, str(saved["name"]))

    def to_json(self) -> dict[str, Any]:
        about = {"name": self.name, "model_version": self.model_version, "stages": dict(self.keys)}
        return self.request.to_json() | about

    @property
    def changed_stages(self) -> list[Stage[Any]]:
        """Those that today's model would solve otherwise."""
        today = self.request.stage_keys
        return [stage for stage in self.request.stages if self.keys.get(stage.label) != today[stage.label]]

    def summaries(self) -> dict[str, Summary] | None:
        """None unless all are there."""
        found = {}
        for label in self.request.stage_keys:
            summary = self.read(self.keys[label]) if label in self.keys else None
            if summary is None:
                return None
            found[label] = summary
        return found

    def result(self) -> Result | None:
        """With a note, and the version that it was saved with, if today's could differ."""
        summaries = self.summaries()
        if summaries is None:
            return None
        result = assemble(self.request.scenario, self.request.data, summaries)
        if self.changed_stages:
            steps = "; ".join(stage.doing[0].lower() + stage.doing[1:] for stage in self.changed_stages)
            result["model_version"] = self.model_version
            result["notes"].insert(
                0,
                f"These figures are as model version {self.model_version} saved them. "
                f"Today's, version {model_version()}, may differ in these steps: {steps}.",
            )
        return result


def is_outdated(result: Result) -> bool:
    return result["model_version"] != model_version()
