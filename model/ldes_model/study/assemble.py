"""Joins the summaries of whichever stages are done into the result that users see."""

from collections.abc import Mapping
from typing import Any, cast

from ldes_model.analysis.comparison import with_welfare_loss
from ldes_model.analysis.evidence_notes import evidence_notes
from ldes_model.analysis.general_notes import general_notes
from ldes_model.analysis.market_notes import market_notes
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.weather import chosen_years
from ldes_model.results.inputs import DataUsed
from ldes_model.results.notes import EVIDENCE_CODES, Note, NoteCode, WithNotes, note_fields, notes_in
from ldes_model.results.result import RESULT_FORMAT, Result, Summary
from ldes_model.study.stages import adequacy_installed, eom_voll, model_version


def _own_notes(summary: Summary) -> list[Note]:
    """Return a summary's notes, less any stored ones on the evidence, which `evidence_notes` joins into one.

    A summary without codes was saved by an earlier release, and opens with every note that it had.
    """
    if "note_codes" not in summary:
        return notes_in(summary)
    return [note for note in notes_in(summary) if note.code not in EVIDENCE_CODES]


def assemble(scenario: Scenario, data: DataInfo, summaries: Mapping[str, Summary]) -> Result:
    """Join stage summaries, keyed by stage label, into one result.

    A summary's `run` goes under `runs` and its `equilibrium` under `risk`, each with its welfare loss against the
    optimal mix. Notes and the parts of `foresight` and `simulated_lole` are merged. Every other field is copied as it is.
    """
    if eom_voll.name not in summaries:  # the others are reported against it
        summaries = {label: each for label, each in summaries.items() if label == adequacy_installed.name}
    years = chosen_years(data.years, scenario.years)
    result: dict[str, Any] = {
        "format": RESULT_FORMAT,
        "model_version": model_version(),
        "settings": scenario.plain_values(),
        "data": data.model_dump(mode="json", include=set(DataUsed.__annotations__)),
        "years": years,
        "long_store": scenario.long_store,
        "stages": list(summaries),
        "runs": {},
    }
    notes = [Note(NoteCode.SUSPECT_DATA, caution.text) for caution in data.cautions if set(caution.years) & set(years)]
    for label, summary in summaries.items():
        notes += _own_notes(summary)
        for field, value in summary.items():
            if field == "run":
                result["runs"][label] = with_welfare_loss(value, summaries[eom_voll.name]["run"])
            elif field == "equilibrium":
                runs = result.setdefault("risk", {"runs": {}}).setdefault(value["group"], {})
                if value["run"]:
                    runs[value["design"]] = with_welfare_loss(value["run"], summaries[eom_voll.name]["run"])
            elif field == "foresight":
                so_far = result.get(field, {"runs": {}})
                result[field] = so_far | value | {"runs": so_far["runs"] | value["runs"]}
            elif field == "simulated_lole":
                result[field] = result.get(field, {}) | value
            elif field not in WithNotes.__annotations__:
                result[field] = value
    if eom_voll.name in summaries:
        optimal = summaries[eom_voll.name]["run"]
        result["reliability"] = {"standard_hours": scenario.reliability_standard}
        accrediting = summaries.get(f"adequacy_{scenario.accredited_fleet}", {}).get("adequacy")
        is_noted = any(note.code in EVIDENCE_CODES for note in notes)
        notes += evidence_notes(scenario, None if is_noted else result.get("credit_evidence"), accrediting)
        notes += general_notes(scenario, optimal)
        notes += market_notes(scenario, cast(Result, result))
    return cast(Result, result | note_fields(dict.fromkeys(notes)))  # two adequacy studies may give one note
