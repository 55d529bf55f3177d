"""Joins the summaries of whichever stages are done into the result that users see."""

from collections.abc import Mapping
from typing import Any, cast

from ldes_model.analysis.comparison import with_welfare_loss
from ldes_model.analysis.general_notes import general_notes
from ldes_model.analysis.market_notes import market_notes
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.weather import chosen_years
from ldes_model.results.inputs import DataUsed
from ldes_model.results.notes import Note, NoteCode, WithNotes, note_fields, notes_in
from ldes_model.results.result import RESULT_FORMAT, Result, Summary
from ldes_model.study.stages import adequacy_installed, eom_voll, model_version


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
        notes += notes_in(summary)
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
        notes += general_notes(scenario, optimal)
        notes += market_notes(scenario, cast(Result, result))
    return cast(Result, result | note_fields(notes))
