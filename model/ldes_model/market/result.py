"""Joins the summaries of whichever stages are done into the result that users see."""

from collections.abc import Mapping
from typing import Any

from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.weather import chosen_years
from ldes_model.market.stages import MODEL_VERSION, RUNS, Summary

RESULT_FORMAT = 1
Result = dict[str, Any]


def assemble(scenario: Scenario, data: DataInfo, summaries: Mapping[str, Summary]) -> Result:
    if "eom_voll" not in summaries:  # the others are reported against it
        summaries = {}
    result: Result = {
        "format": RESULT_FORMAT,
        "model_version": MODEL_VERSION,
        "settings": scenario.plain_values(),
        "data": data.model_dump(mode="json", include={"name", "fingerprint", "synthetic", "source"}),
        "years": chosen_years(data.years, scenario.years),
        "long_store": scenario.long_store,
        "stages": list(summaries),
        "runs": {},
        "notes": [note for summary in summaries.values() for note in summary.get("notes", ())],
    }
    for name in RUNS:
        if name in summaries:
            run, best = summaries[name]["run"], summaries["eom_voll"]["run"]["total_cost"]
            result["runs"][name] = {**run, "welfare_loss_pct": 100 * (best - run["total_cost"]) / best}
    if "credits" in summaries:
        result |= {"credits": summaries["credits"]["points"], "net_cone": summaries["credits"]["net_cone"]}
    if "curves" in summaries:
        result["credit_curves"] = summaries["curves"]["curves"]
    if "e_cm" in summaries:
        result["capacity_target_mw"] = summaries["e_cm"]["target_mw"]
    return result
