"""Notes on what the user has set, but which changes none of the runs."""

from ldes_model.inputs.conditions import (
    CONDITIONS,
    CONDITIONS_ON_FIGURES,
    FIELD_CONDITIONS,
    RETURNS,
    RETURNS_NEED_CAPEX,
    unmet_conditions,
)
from ldes_model.inputs.known_technologies import non_default_fields
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import Generator, plain_name
from ldes_model.results.notes import Note, NoteCode
from ldes_model.wording import listed


def _note(subjects: list[str], only: str) -> Note:
    subject = listed(subjects)
    verbs = "changes none of the runs. It acts" if len(subjects) == 1 else "change none of the runs. They act"
    return Note(NoteCode.IDLE_SETTING, f"{subject[0].upper()}{subject[1:]} {verbs} only {only}.")


def _on_settings(scenario: Scenario) -> list[Note]:
    chosen = set(scenario.overrides)
    if not RETURNS_NEED_CAPEX.holds(scenario):  # a contract's terms are quoted even at their defaults
        chosen.update(RETURNS)
    unmet = unmet_conditions(scenario, (*CONDITIONS, *CONDITIONS_ON_FIGURES))
    subjects: dict[str, list[str]] = {}
    for name, setting in Scenario.settings().items():
        if name in chosen and name in unmet:
            subjects.setdefault(unmet[name].only, []).append(f"{setting.label_in_sentence} ({name})")
    return [_note(listed_here, only) for only, listed_here in subjects.items()]


def _on_technologies(scenario: Scenario) -> list[Note]:
    notes = []
    for field, holds, only in FIELD_CONDITIONS:
        edited = [each for each in scenario.technologies if field in non_default_fields(each, scenario.preset)]
        names = [plain_name(each.name) for each in edited if getattr(each, field) and not holds(scenario, each)]
        if names:
            label = Generator.settings()[field].label_in_sentence
            notes.append(_note([f"{label} ({field}) of {listed(names)}"], only))
    return notes


def idle_notes(scenario: Scenario) -> list[Note]:
    """Return a note for each group of settings that differ from the preset's, and are idle for the same reason."""
    return [*_on_settings(scenario), *_on_technologies(scenario)]
