"""Expand a sweep's lists of values into scenarios, in an order that lets neighbours share stages."""

import math
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

from ldes_dash.persistence.request import Request
from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario, preset_of, preset_scenario
from ldes_model.inputs.setting_paths import parse_values, setting_at, with_changes
from ldes_model.study.keys import stage_key
from ldes_model.study.stage import Stage

RISK_SETTINGS = (
    "risk_aversion",
    "risk_tail",
    "risk_years",
    "floor_return",
    "cap_return",
    "floor_share",
    "cap_share",
    "kept",
    "settle_years",
    "take_up",
    "contract_mw",
    "contract_wacc",
)
# The settings that take lists without --vary. Those that enter the study earliest vary slowest.
UPSTREAM_FIRST = ("ei", "voll", "price_cap", "credit_scale", "look_ahead_hours", *RISK_SETTINGS)
MAX_POINTS = 100_000


def _combinations(axes: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def _require_within_limit(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(f"That is {count:,} scenarios, over the limit of {MAX_POINTS:,}.")


def _scenarios_over_settings(fields: Mapping[str, Any], listed: list[str]) -> tuple[list[Scenario], int]:
    """Return a scenario for each combination of the `listed` settings, and how many had a cap above VOLL."""
    axes = {name: parse_values(Scenario.settings()[name], name, fields[name]) for name in listed}
    _require_within_limit(math.prod(map(len, axes.values())))
    points = _combinations(axes)
    preset_voll = preset_scenario(preset_of({**fields, **points[0]})).voll
    possible = [point for point in points if point.get("price_cap", 0) <= point.get("voll", preset_voll)]
    return [Scenario(**{**fields, **point}) for point in possible or points], len(points) - len(possible)


def scenarios_of(fields: Mapping[str, Any], varied: Mapping[str, Any] = {}) -> tuple[list[Scenario], int]:
    """Return a scenario for every combination of a sweep's values.

    Parameters
    ----------
    fields
        Scenario settings by name. Those in `UPSTREAM_FIRST` may each be a list or a range of values.
    varied
        Lists of values for any inputs, by path, such as `ldes.capex_per_kwh`. They override `fields`.

    Returns
    -------
    scenarios : list of Scenario
        The combinations whose price cap is at most VOLL.
    left_out : int
        The number of combinations that were left out for a price cap above VOLL.
    """
    own = {name: values for name, values in varied.items() if name in Scenario.settings()}
    fields = {**fields, **own}
    listed = dict.fromkeys([*(name for name in UPSTREAM_FIRST if name in fields), *own])
    scenarios, left_out = _scenarios_over_settings(fields, list(listed))
    paths = [path for path in varied if path not in own]
    axes = {path: parse_values(setting_at(scenarios[0], path), path, varied[path]) for path in paths}
    if not axes:
        return scenarios, left_out
    count = math.prod(map(len, axes.values()))
    _require_within_limit(count * len(scenarios))
    return [with_changes(each, point) for point in _combinations(axes) for each in scenarios], count * left_out


def group_by_stage(stage: Stage[Any], requests: Iterable[Request]) -> list[list[Request]]:
    """Group requests by their cache key for one stage, so that each group needs that stage solved only once.

    A request that solves nothing shares no such stage, and is grouped by its own goal.
    """
    groups: dict[str, list[Request]] = {}
    for request in requests:
        shared = stage if request.needs_solve else request.goal_stage
        groups.setdefault(stage_key(shared, request.scenario, request.data.fingerprint), []).append(request)
    return list(groups.values())
