"""Sets of scenarios that differ in one setting."""

from collections.abc import Iterable, Mapping
from typing import Any

from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.setting_paths import setting_at, with_changes

DEFAULT_VALUES: Mapping[str, tuple[Any, ...]] = {
    "ei": (15.0, 5.0, 1.0, 0.1),
    "credit_scale": (0.6, 0.8, 1.0, 1.2, 1.4),
    "accreditation": ("eue", "missing_money", "table"),
}


def variants(scenario: Scenario, setting: str, values: Iterable[Any] | None = None) -> list[Scenario]:
    """Return a copy of the scenario for each value of one input.

    `setting` may name a technology's field, as in ``ldes.capex_per_kwh``. With no `values`, it takes its default ones.
    """
    setting_at(scenario, setting)
    if values is None and setting not in DEFAULT_VALUES:
        raise InputError(
            f"Give the values of {setting} to compare. Only {', '.join(DEFAULT_VALUES)} have default ones."
        )
    return [
        with_changes(scenario, {setting: value}) for value in (DEFAULT_VALUES[setting] if values is None else values)
    ]
