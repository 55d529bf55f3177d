"""The points of a sweep, in an order that lets them share stages."""

import math
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

from ldes_dash.store.request import Request
from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario, preset_of, preset_scenario
from ldes_model.inputs.settings import as_number, quoted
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


def _range(name: str, text: str) -> list[float]:
    numbers = [as_number(part) for part in text.split(":")]
    if len(numbers) != 3 or not (numbers[2] > 0 and 0 <= (numbers[1] - numbers[0]) / numbers[2] < MOST_POINTS):
        raise InputError(f"A range of {name} is FIRST:LAST:STEP, rising, such as 0.6:1.4:0.2, not {quoted(text)}.")
    first, last, step = numbers
    return [round(first + k * step, 10) for k in range(int((last - first) / step + 1e-9) + 1)]


def values_of(name: str, given: Any) -> list[float]:
    if isinstance(given, str):
        given = given.split(",")
    spread: list[Any] = []
    for item in given if isinstance(given, list) else [given]:
        spread += _range(name, item) if ":" in str(item) else [item]
    if not spread:
        raise InputError(f"The list of {name} is empty.")
    return list(dict.fromkeys(Scenario.settings()[name].parse(name, value) for value in spread))


def scenarios_of(fields: Mapping[str, Any]) -> tuple[list[Scenario], int]:
    """Every combination of the listed values, and how many were left out for a cap above VOLL."""
    axes = {name: values_of(name, fields[name]) for name in UPSTREAM_FIRST if name in fields}
    if (count := math.prod(map(len, axes.values()))) > MOST_POINTS:
        raise InputError(f"That is {count:,} scenarios, over the limit of {MOST_POINTS:,}.")
    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    usual_voll = preset_scenario(preset_of(fields)).voll
    possible = [point for point in points if point.get("price_cap", 0) <= point.get("voll", usual_voll)]
    return [Scenario(**{**fields, **point}) for point in possible or points], count - len(possible)


def sharing(stage: Stage[Any], requests: Iterable[Request]) -> list[list[Request]]:
    """The requests, grouped by that stage's result."""
    groups: dict[str, list[Request]] = {}
    for request in requests:
        groups.setdefault(stage_key(stage, request.scenario, request.data.fingerprint), []).append(request)
    return list(groups.values())
