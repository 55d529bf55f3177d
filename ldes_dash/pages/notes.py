"""The notes to show with a set of charts: those of the page's scenario, and of the others that they draw."""

from collections.abc import Iterable

from ldes_dash.cards.card import Chart
from ldes_dash.cards.labels import setting_text
from ldes_dash.charts.variants import AcrossSetting
from ldes_dash.pages.view import View
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import Choice
from ldes_model.results.notes import EVIDENCE_CODES, NoteCode, notes_in
from ldes_model.results.result import Result, all_settings
from ldes_model.wording import listed


def own_notes(result: Result) -> list[str]:
    """Return a result's notes, without the one on an earlier model version, which pages show with a button instead."""
    return [note.text for note in notes_in(result) if note.code != NoteCode.EARLIER_MODEL]


def notes_on_other_scenarios(view: View, charts: Iterable[Chart]) -> list[str]:
    """Return the further notes of scenarios compared across a setting, each led by the values that it applies to."""
    known = set(view.result()["notes"])
    # The page chose the values, so it is no fault of the user's if they leave another setting idle.
    skipped = {NoteCode.EARLIER_MODEL, NoteCode.IDLE_SETTING}
    if any(note.code in EVIDENCE_CODES for note in notes_in(view.result())):
        skipped.update(EVIDENCE_CODES)  # they share its weather and its draws, so one such caution covers them all
    notes = []
    by_setting = {chart.over.setting: chart for chart in charts if isinstance(chart.over, AcrossSetting)}
    for name, chart in by_setting.items():
        setting = Scenario.settings()[name]
        values_by_note: dict[str, list[str]] = {}
        for request in view.variants(chart):
            result = view.result(request)
            value = setting_text(setting, all_settings(result)[name])
            for note in notes_in(result):
                if note.code not in skipped:
                    values_by_note.setdefault(note.text, []).append(value)
        for text, values in values_by_note.items():
            if text not in known:
                which = f"({listed(values)})" if isinstance(setting, Choice) else listed(values)
                notes.append(f"{setting.label} {which}: {text}")
    return notes
