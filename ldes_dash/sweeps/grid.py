"""The points of a sweep, in an order that lets them share stages."""

import math
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

from ldes_dash.store.request import Request
from ldes_model.errors import InputError
from ldes_model.inputs.paths import changed, setting_at, values_of
from ldes_model.inputs.scenario import Scenario, preset_of, preset_scenario
from ldes_model.study.keys import stage_key
from ldes_model.study.stage import Stage

OF_RISK = (
    "risk_aversion",
    "risk_tail",
    "floor_return",
    "cap_return",
    "floor_share",
    "cap_share",
    "kept",
    "settle_years",
)
UPSTREAM_FIRST = ("ei", "voll", "price_cap", "credit_scale", "look_ahead_hours", *OF_RISK)
MOST_POINTS = 100_000


def _combinations(axes: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def _require_few(count: int) -> None:
    if count > MOST_POINTS:
        raise InputError(f"That is {count:,} scenarios, over the limit of {MOST_POINTS:,}.")


def _over_own_settings(fields: Mapping[str, Any], listed: list[str]) -> tuple[list[Scenario], int]:
    axes = {name: values_of(Scenario.settings()[name], name, fields[name]) for name in listed}
    _require_few(math.prod(map(len, axes.values())))
    points = _combinations(axes)
    usual_voll = preset_scenario(preset_of({**fields, **points[0]})).voll
    possible = [point for point in points if point.get("price_cap", 0) <= point.get("voll", usual_voll)]
    return [Scenario(**{**fields, **point}) for point in possible or points], len(points) - len(possible)


def scenarios_of(fields: Mapping[str, Any], varied: Mapping[str, Any] = {}) -> tuple[list[Scenario], int]:
    """Every combination of the listed values, and how many were left out for a cap above VOLL.

    `varied` holds lists for any inputs, by their paths. They take the place of the fields of the same name.
    """
    own = {name: values for name, values in varied.items() if name in Scenario.settings()}
    fields = {**fields, **own}
    listed = dict.fromkeys([*(name for name in UPSTREAM_FIRST if name in fields), *own])
    scenarios, left_out = _over_own_settings(fields, list(listed))
    paths = [path for path in varied if path not in own]
    axes = {path: values_of(setting_at(scenarios[0], path), path, varied[path]) for path in paths}
    if not axes:
        return scenarios, left_out
    count = math.prod(map(len, axes.values()))
    _require_few(count * len(scenarios))
    return [changed(each, point) for point in _combinations(axes) for each in scenarios], count * left_out


def sharing(stage: Stage[Any], requests: Iterable[Request]) -> list[list[Request]]:
    """The requests, grouped by that stage's result."""
    groups: dict[str, list[Request]] = {}
    for request in requests:
        groups.setdefault(stage_key(stage, request.scenario, request.data.fingerprint), []).append(request)
    return list(groups.values())
