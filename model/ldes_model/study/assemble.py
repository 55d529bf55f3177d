"""Joins the summaries of whichever stages are done into the result that users see."""

from collections.abc import Mapping
from typing import Any

from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.weather import chosen_years
from ldes_model.study.stages import MODEL_VERSION, RUNS, Summary

RESULT_FORMAT = 1
Result = dict[str, Any]

# The fields of each stage's summary that a result holds, and their names there.
REPORTED = {
    "eom_voll": {"scarcity_hours": "scarcity_hours"},
    "credits": {"points": "credits", "evidence": "credit_evidence", "net_cone": "net_cone"},
    "curves": {"curves": "credit_curves"},
    "e_cm": {"target_mw": "capacity_target_mw", "auction": "auction", "reaccreditation": "reaccreditation"},
    "stress": {"stress": "stress"},
    "check": {"check": "credit_check"},
}


def assemble(scenario: Scenario, data: DataInfo, summaries: Mapping[str, Summary]) -> Result:
    if "eom_voll" not in summaries:  # the others are reported against it
        summaries = {}
    result: Result = {
        "format": RESULT_FORMAT,
        "model_version": MODEL_VERSION,
        "settings": scenario.plain_values(),
        "data": data.model_dump(mode="json", include={"name", "fingerprint", "synthetic", "source", "first_month"}),
        "years": chosen_years(data.years, scenario.years),
        "long_store": scenario.long_store,
        "stages": list(summaries),
        "runs": {},
        "notes": [note for summary in summaries.values() for note in summary.get("notes", ())],
    }
    for stage, summary in summaries.items():
        result |= {name: summary.get(field) for field, name in REPORTED.get(stage.partition(":")[0], {}).items()}
        if stage in RUNS:
            run, best = summary["run"], summaries["eom_voll"]["run"]["total_cost"]
            result["runs"][stage] = {
                **run,
                "welfare_loss_pct": 100 * (best - run["total_cost_rationed"]) / best,
                "welfare_loss_pct_unrationed": 100 * (best - run["total_cost"]) / best,
            }
    return result
