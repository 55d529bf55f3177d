"""Cache keys: each stage's value is stored under a hash of only what it depends on.

A setting at its default is left out of the hash, so adding a setting changes no key. In return, no default may ever change.
"""

import hashlib
import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from ldes_model.inputs.declared import Declared
from ldes_model.inputs.scenario import Scenario
from ldes_model.study.stage import Stage

HOURS_A_YEAR = 8760
DEFAULT_SERIES = Scenario().series


def content_key(value: Any) -> str:
    """Return a short hash of a JSON value, whatever the order of its keys."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:24]


def _plain(value: Any) -> Any:
    if isinstance(value, Declared):
        return non_default_values(value)
    if isinstance(value, tuple):
        return [_plain(each) for each in value]
    return value


def non_default_values(declared: Declared) -> dict[str, Any]:
    """Return the fields that differ from their defaults, as JSON values. Technologies are reduced in the same way."""
    fields = type(declared).model_fields
    return {name: _plain(value) for name, value in declared if value != fields[name].default}


@lru_cache(maxsize=256)
def settings_in_effect(scenario: Scenario) -> Mapping[str, Any]:
    """Return the non-default settings that can change a result, so that changing any other causes no solve."""
    values = non_default_values(scenario.unhedged())
    if scenario.risk_aversion == 0:
        values.pop("risk_tail", None)
    elif scenario.hedged_shares:
        values["hedged_shares"] = scenario.hedged_shares
    if scenario.steps >= HOURS_A_YEAR:
        values["steps"] = "hourly"  # not 8760: under that key, earlier releases stored leap years with merged hours
    if scenario.accreditation != "table":
        values.pop("derating", None)
    if scenario.series != DEFAULT_SERIES:
        values["series"] = scenario.series
    if scenario.drawn_outages:
        values["drawn_outages"] = scenario.drawn_outages
    else:
        for name in ("outage_seed", "outage_draws", "adequacy_samples"):
            values.pop(name, None)
    if scenario.accredited_fleet:
        values["accredited_fleet"] = scenario.accredited_fleet
    return values


def settings_read(stage: Stage[Any], scenario: Scenario) -> dict[str, Any]:
    """Return the settings in effect that this stage, or any stage upstream of it, declares."""
    declared = stage.all_settings(scenario)
    return {name: value for name, value in settings_in_effect(scenario).items() if name in declared}


def corrections(stage: Stage[Any], scenario: Scenario) -> dict[str, int]:
    """Return the version of each corrected stage (version above 1) among this stage and those upstream of it."""
    return {each.name: each.version for each in stage.lineage(scenario) if each.version > 1}


def stage_key(stage: Stage[Any], scenario: Scenario, data_fingerprint: str) -> str:
    """Return the cache key of a stage's value, for this scenario on the weather with this fingerprint."""
    return content_key([stage.label, corrections(stage, scenario), data_fingerprint, settings_read(stage, scenario)])
