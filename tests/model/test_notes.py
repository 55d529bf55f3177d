"""Programs find notes by their codes, also in summaries that were saved before notes had codes."""

import json
from pathlib import Path

import pytest

from ldes_dash.charts.investor_groups import non_convergence_notes
from ldes_model import Scenario, run_study
from ldes_model.analysis.evidence_notes import evidence_notes
from ldes_model.results.notes import Note, NoteCode, note_fields, notes_in, texts_with
from tests.helpers import SMALL, two_years

RELEASED = json.loads((Path(__file__).parents[1] / "formats/2-folder/saved.json").read_text(encoding="utf-8"))
ON_REACCREDITATION = "Credits did not settle in 2 rounds: on the market's own mix they still differ by up to 0.160."
ON_INVESTORS = "With the cap alone, investors' choices did not settle, so no figures are shown."


def test_each_note_of_a_result_has_its_code():
    result = run_study(Scenario(**SMALL, reaccredit=1), two_years())
    assert len(result["note_codes"]) == len(result["notes"])
    assert NoteCode.OTHER not in result["note_codes"]
    assert texts_with(result, NoteCode.REACCREDITATION) == [result["reaccreditation"]["statement"]]


def test_released_notes_get_their_codes():
    codes = [note.code for note in notes_in(RELEASED["bundle"]["Theirs"]["result"])]
    assert codes == ["plant_priced_out", "few_scarcity_events", "no_bootstrap_interval", "few_years_for_water_values"]
    assert notes_in({"notes": ["Something else."]}) == [Note(NoteCode.OTHER, "Something else.")]


@pytest.mark.parametrize("has_codes", [True, False])
def test_the_investors_cards_leave_out_the_note_on_reaccreditation(has_codes):
    notes = note_fields(
        [Note(NoteCode.REACCREDITATION, ON_REACCREDITATION), Note(NoteCode.EQUILIBRIUM_NOT_CONVERGED, ON_INVESTORS)]
    )
    assert non_convergence_notes(notes if has_codes else {"notes": notes["notes"]}) == ON_INVESTORS


SAMPLED = {"generators": [{"name": "ccgt", "units": 4, "outage_rate": 0.1}]}


def evidence(events, years):
    return {"events": events, "years_with_events": years, "low": {} if years >= 5 else None}


@pytest.mark.parametrize(
    ("settings", "found", "code", "words"),
    [
        ({}, evidence(9, 5), "few_scarcity_events", "rest on only 9 scarcity events. Other weather"),
        ({}, evidence(1, 1), "few_scarcity_events", "only 1 scarcity event, with shortages in too few weather years"),
        ({}, evidence(10, 4), "no_bootstrap_interval", "Fewer than 5 weather years"),
        (SAMPLED, None, "one_outage_draw", "(EUE) rest on one draw of forced outages. Use more outage draws"),
        (SAMPLED, evidence(50, 20), "one_outage_draw", "credits rest on one draw of forced outages. Use more"),
        (SAMPLED, evidence(3, 3), "one_outage_draw", "one draw of forced outages and only 3 scarcity events, with"),
        (SAMPLED | {"outage_draws": 2}, evidence(9, 5), "few_scarcity_events", "more years or outage draws"),
    ],
)
def test_thin_evidence_gets_one_note(settings, found, code, words):
    (note,) = evidence_notes(Scenario(**settings), found, None)
    assert note.code == code
    assert words in note.text


@pytest.mark.parametrize("settings", [{}, {"outage_draws": 2, "look_ahead_hours": 24}, SAMPLED | {"outage_draws": 2}])
def test_enough_evidence_gets_no_note(settings):
    assert evidence_notes(Scenario(**settings), evidence(10, 5), None) == []
