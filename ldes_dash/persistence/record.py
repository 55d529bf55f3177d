"""The record of a study as it was saved. It keeps its numbers, whatever has been corrected in the model since."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ldes_dash.persistence.request import Request
from ldes_model.results.notes import Note, NoteCode, note_fields, notes_in
from ldes_model.results.result import Result, Summary
from ldes_model.study.assemble import assemble
from ldes_model.study.stage import Stage
from ldes_model.study.stages import model_version

ReadSummary = Callable[[str], Summary | None]  # looks a summary up by its cache key


@dataclass(frozen=True, eq=False)
class StudyRecord:
    """A saved study: its request, and the cache keys under which its stages' summaries were stored.

    Attributes
    ----------
    request
        The weather data set, the scenario and the goal.
    keys
        The cache key of each stage, by stage label, as it was when the study was saved.
    model_version
        The version of the model that solved it.
    read
        Looks a summary up by its cache key, and returns None if it is missing.
    name
        The pin's name, or "" if it is not a pin.
    """

    request: Request
    keys: Mapping[str, str]
    model_version: int
    read: ReadSummary
    name: str = ""

    @classmethod
    def from_json(cls, saved: Mapping[str, Any], read: ReadSummary) -> "StudyRecord":
        keys = {str(label): str(key) for label, key in saved["stages"].items()}
        return cls(Request.from_json(saved), keys, int(saved["model_version"]), read, str(saved["name"]))

    def to_json(self) -> dict[str, Any]:
        about = {"name": self.name, "model_version": self.model_version, "stages": dict(self.keys)}
        return self.request.to_json() | about

    @property
    def changed_stages(self) -> list[Stage[Any]]:
        """The stages whose cache keys have changed since the study was saved, so that today's figures may differ."""
        today = self.request.stage_keys
        return [stage for stage in self.request.stages if self.keys.get(stage.label) != today[stage.label]]

    def summaries(self) -> dict[str, Summary] | None:
        """Return every stage's summary by label, or None if any is missing."""
        found = {}
        for label in self.request.stage_keys:
            summary = self.read(self.keys[label]) if label in self.keys else None
            if summary is None:
                return None
            found[label] = summary
        return found

    def result(self) -> Result | None:
        """Assemble the saved result, or return None if a stage is missing.

        If today's model could give other figures, the result carries the version that saved it and a note saying so.
        """
        summaries = self.summaries()
        if summaries is None:
            return None
        result = assemble(self.request.scenario, self.request.data, summaries)
        if self.changed_stages:
            steps = "; ".join(
                stage.progress_message[0].lower() + stage.progress_message[1:] for stage in self.changed_stages
            )
            result["model_version"] = self.model_version
            text = (
                f"These figures are as model version {self.model_version} saved them. "
                f"Today's, version {model_version()}, may differ in these steps: {steps}."
            )
            notes = note_fields([Note(NoteCode.EARLIER_MODEL, text), *notes_in(result)])
            result["notes"] = notes["notes"]
            result["note_codes"] = notes["note_codes"]
        return result


def is_outdated(result: Result) -> bool:
    """Return whether a result was saved by another model version, whose figures may differ from today's."""
    return result["model_version"] != model_version()
