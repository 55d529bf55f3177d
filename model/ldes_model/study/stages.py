"""The stages of a study, and what each depends on. Light to import: the dashboard needs keys, not solvers."""

import hashlib
import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from ldes_model.engines.memory import require_memory
from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import as_number, quoted

# Raise this whenever the same inputs would give other results: nothing stored under another is served as current.
MODEL_VERSION = 1
HOURS_A_YEAR = 8760

Summary = dict[str, Any]


class Stage(NamedTuple):
    doing: str
    settings: tuple[str, ...]


_BASELINE = ("steps", "years", "peak_mw", "generators", "stores", "flexible_mw", "ei", "voll", "engine")
_CAPPED = (*_BASELINE, "price_cap", "reference")
_CREDITS = (*_CAPPED, "credit_method", "credit_step")
_CURVES = (*_CREDITS, "segments", "accreditation", "derating")
_AUCTION = (*_CURVES, "credit_scale", "reaccredit", "demand_ceiling", "demand_low", "demand_high")

STAGES: Mapping[str, Stage] = {
    "intervals": Stage("Clustering the weather", ("steps", "years", "peak_mw", "series")),
    "baseline": Stage("Finding the best mix with no price cap", _BASELINE),
    "eom_voll": Stage("Measuring the best mix", (*_BASELINE, "price_cap")),
    "eom_pc_opt_mix": Stage("Running the best mix under the cap", _CAPPED),
    "credits": Stage("Measuring capacity credits", _CREDITS),
    "curves": Stage("Fitting credit curves", _CURVES),
    "e_cm": Stage("Investing with the cap and a capacity market", _AUCTION),
    "eom_pc": Stage("Investing with the cap alone", (*_BASELINE, "price_cap")),
    "stress": Stage("Finding the worst shortages", _CAPPED),
    "check": Stage("Checking a credit with Algorithm 1", (*_CAPPED, "credit_step")),
}
RUNS = ("eom_voll", "eom_pc_opt_mix", "e_cm", "eom_pc")
# What each goal reports, in the order in which it is computed.
GOALS: Mapping[str, tuple[str, ...]] = {
    "eom_voll": ("eom_voll",),
    "eom_pc_opt_mix": ("eom_voll", "eom_pc_opt_mix"),
    "e_cm": ("eom_voll", "eom_pc_opt_mix", "credits", "curves", "e_cm"),
    "eom_pc": ("eom_voll", "eom_pc"),
    "study": ("eom_voll", "eom_pc_opt_mix", "credits", "curves", "e_cm", "eom_pc"),
}


def check_goal(scenario: Scenario, point: str) -> str:
    """The goal, and stage, that checks the credit of a generator ("wind") or of a store at a duration ("ldes:48")."""
    name, _, hours = point.rpartition(":")
    if point in (generator.name for generator in scenario.generators):
        return f"check:0:{point}"
    if name in (store.name for store in scenario.stores) and 0.01 <= as_number(hours) <= 10_000:
        return f"check:{as_number(hours)!r}:{name}"
    raise InputError(
        f"The credit to check (check) must be a generator's name, or a store's and its hours as in ldes:48, not {quoted(point)}."
    )


def stages_of(goal: str) -> tuple[str, ...]:
    return GOALS.get(goal) or ("eom_voll", goal)


def content_key(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:24]


@lru_cache(maxsize=256)
def _values(scenario: Scenario) -> Mapping[str, Any]:
    """Settings that cannot matter are blanked, so that they cause no solve."""
    values = {**scenario.plain_values(), "series": scenario.series, "steps": min(scenario.steps, HOURS_A_YEAR)}
    return values if scenario.accreditation == "table" else values | {"derating": None}


def stage_key(stage: str, scenario: Scenario, data_fingerprint: str) -> str:
    """A hash of just what the stage depends on."""
    values = _values(scenario)
    settings = {name: values[name] for name in STAGES[stage.partition(":")[0]].settings}
    return content_key([MODEL_VERSION, stage, data_fingerprint, settings])


def require_room(scenario: Scenario, years: int) -> None:
    intervals = years * min(scenario.steps, HOURS_A_YEAR + 24)
    require_memory(intervals, len(scenario.generators), len(scenario.stores), scenario.engine)
