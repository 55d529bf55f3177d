"""Migrate results that were stored in format 1, in the cache or in a bundle, as they are read.

Format 1's keys hashed every setting, at its default or not, and its summaries had other names for some fields.
The constants here describe that format, so none of them may change.
"""

from collections.abc import Mapping
from typing import Any

from ldes_dash.persistence.record import ReadSummary, StudyRecord
from ldes_dash.persistence.request import Request
from ldes_model.results.result import Summary
from ldes_model.study.keys import HOURS_A_YEAR, content_key, corrections, settings_read
from ldes_model.study.stage import Stage

MODEL_VERSION = 1

_INVESTING = ("steps", "years", "peak_mw", "generators", "stores", "flexible_mw", "ei", "voll", "engine", "price_cap")
_CAPPED = (*_INVESTING, "reference")
_CREDITS = (*_CAPPED, "credit_method", "credit_step")
_CURVES = (*_CREDITS, "segments", "accreditation", "derating")
# The settings that format 1 hashed into each stage's key.
HASHED = {
    "eom_voll": _INVESTING,
    "eom_pc_opt_mix": _CAPPED,
    "credits": _CREDITS,
    "curves": _CURVES,
    "e_cm": (*_CURVES, "credit_scale", "reaccredit", "demand_ceiling", "demand_low", "demand_high"),
    "eom_pc": _INVESTING,
    "stress": _CAPPED,
    "check": (*_CAPPED, "credit_step"),
}
_SHARED = ("name", "capex_per_kw", "fom_per_kw", "variable_cost", "lifetime_years", "wacc")
TECHNOLOGY_FIELDS = {
    "generators": (*_SHARED, "emission_g_per_kwh", "series"),
    "stores": (*_SHARED, "capex_per_kwh", "fom_per_kwh", "charge_efficiency", "discharge_efficiency"),
}
# Each field of a stage's summary besides `notes`, and its name today. An absent field meant null.
FIELDS = {
    "eom_voll": {"run": "run", "scarcity_hours": "scarcity_hours"},
    "eom_pc_opt_mix": {"run": "run"},
    "credits": {"points": "credits", "evidence": "credit_evidence", "net_cone": "net_cone"},
    "curves": {"curves": "credit_curves"},
    "e_cm": {
        "run": "run",
        "target_mw": "capacity_target_mw",
        "auction": "auction",
        "reaccreditation": "reaccreditation",
    },
    "eom_pc": {"run": "run"},
    "stress": {"stress": "stress"},
    "check": {"check": "credit_check"},
}


def _could_be_stored(stage: Stage[Any], request: Request) -> bool:
    """Return whether format 1 could hold this stage: not if the stage, or a setting off its default, came later."""
    if stage.name not in HASHED:
        return False
    changed = settings_read(stage, request.scenario)
    for kind, fields in TECHNOLOGY_FIELDS.items():
        if any(technology.keys() - fields for technology in changed.get(kind, ())):
            return False
    return changed.keys() <= {*HASHED[stage.name], "series"}


def _key(stage: Stage[Any], request: Request) -> str:
    """Return the cache key that format 1 gave this stage."""
    values = dict(request.scenario.plain_values())
    values["steps"] = min(values["steps"], HOURS_A_YEAR)
    if values["accreditation"] != "table":
        values["derating"] = None
    for kind, fields in TECHNOLOGY_FIELDS.items():
        values[kind] = [{field: technology[field] for field in fields} for technology in values[kind]]
    settings = {name: values[name] for name in HASHED[stage.name]}
    return content_key([MODEL_VERSION, stage.label, request.data.fingerprint, settings])


def _migrated(stage: Stage[Any], summary: Summary) -> Summary:
    """Return a format 1 summary with today's field names."""
    renamed = {today: summary.get(then) for then, today in FIELDS[stage.name].items()}
    return renamed | {"notes": summary.get("notes", [])}


def record_of(request: Request, read: ReadSummary, name: str = "") -> StudyRecord:
    """Return a study record that reads a request's format 1 summaries and migrates them.

    `read` looks a summary up by its format 1 key. A stage that has not been corrected since is given today's key,
    and so still counts as a result of today's model.
    """
    keys = {}
    stage_and_old_key: dict[str, tuple[Stage[Any], str]] = {}
    for stage in request.stages:
        if _could_be_stored(stage, request):
            old_key = _key(stage, request)
            keys[stage.label] = old_key if corrections(stage, request.scenario) else request.stage_keys[stage.label]
            stage_and_old_key[keys[stage.label]] = stage, old_key

    def read_and_migrate(key: str) -> Summary | None:
        if key not in stage_and_old_key:
            return None
        stage, old_key = stage_and_old_key[key]
        summary = read(old_key)
        return _migrated(stage, summary) if isinstance(summary, Mapping) else None

    return StudyRecord(request, keys, MODEL_VERSION, read_and_migrate, name)
