"""Sets of scenarios that differ in one setting."""

from collections.abc import Iterable, Mapping
from typing import Any

from ldes_model.errors import InputError
from ldes_model.inputs.scenario import ACCREDITATIONS, Scenario
from ldes_model.inputs.settings import quoted

USUAL_VALUES: Mapping[str, tuple[Any, ...]] = {
    "ei": (15.0, 5.0, 1.0, 0.1),
    "credit_scale": (0.6, 0.8, 1.0, 1.2, 1.4),
    "accreditation": tuple(dict(ACCREDITATIONS)),
}


def variants(scenario: Scenario, setting: str, values: Iterable[Any] | None = None) -> list[Scenario]:
    if setting not in Scenario.settings():
        raise InputError(
            f"There is no setting {quoted(setting)} to compare. There are: {', '.join(Scenario.settings())}."
        )
    if values is None and setting not in USUAL_VALUES:
        raise InputError(f"Give the values of {setting} to compare. Only {', '.join(USUAL_VALUES)} have usual ones.")
    return [scenario.replace(**{setting: value}) for value in (USUAL_VALUES[setting] if values is None else values)]
