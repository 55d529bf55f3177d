"""Sets of scenarios that differ in one setting."""

from collections.abc import Iterable, Mapping
from typing import Any

from ldes_model.errors import InputError
from ldes_model.inputs.paths import changed, setting_at
from ldes_model.inputs.scenario import ACCREDITATIONS, Scenario

USUAL_VALUES: Mapping[str, tuple[Any, ...]] = {
    "ei": (15.0, 5.0, 1.0, 0.1),
    "credit_scale": (0.6, 0.8, 1.0, 1.2, 1.4),
    "accreditation": tuple(dict(ACCREDITATIONS)),
}


def variants(scenario: Scenario, setting: str, values: Iterable[Any] | None = None) -> list[Scenario]:
    """Return a copy of the scenario for each value of one input.

    `setting` may name a technology's field, as in ``ldes.capex_per_kwh``. With no `values`, it takes its default ones.
    """
    setting_at(scenario, setting)
    if values is None and setting not in USUAL_VALUES:
        raise InputError(f"Give the values of {setting} to compare. Only {', '.join(USUAL_VALUES)} have default ones.")
    return [changed(scenario, {setting: value}) for value in (USUAL_VALUES[setting] if values is None else values)]
