"""Addresses any input by a path: `ei` for a scenario's setting, or `ldes.capex_per_kwh` for a technology's."""

from collections.abc import Mapping
from typing import Any

from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import Number, Setting, as_number, quoted
from ldes_model.inputs.technologies import KINDS, Generator, Storage

MAX_VALUES = 100_000


def path_from_flag(text: str) -> str:
    """Return the path that a flag's text means. Hyphens become underscores, except in a technology's name."""
    name, dot, field = text.strip().rpartition(".")
    return name + dot + field.replace("-", "_")


def _technology(scenario: Scenario, name: str) -> Generator | Storage:
    for technology in scenario.technologies:
        if technology.name == name:
            return technology
    names = ", ".join(each.name for each in scenario.technologies)
    raise InputError(f"There is no technology {quoted(name)} to vary. There are: {names}.")


def setting_at(scenario: Scenario, path: str) -> Setting:
    """Return the declaration of the setting at a path. Raise InputError if the scenario has no such setting."""
    name, dot, field = path.rpartition(".")
    if not dot:
        if field not in Scenario.settings():
            raise InputError(
                f"There is no setting {quoted(path)} to compare. There are: {', '.join(Scenario.settings())}; and a "
                "technology's, as in ldes.capex_per_kwh."
            )
        return Scenario.settings()[field]
    settings = {key: each for key, each in _technology(scenario, name).settings().items() if key != "name"}
    if field not in settings:
        raise InputError(f"{quoted(name)} has no setting {quoted(field)}. It has: {', '.join(settings)}.")
    return settings[field]


def value_at(plain_values: Mapping[str, Any], path: str) -> Any:
    """Return the value at a path, given the output of `Scenario.plain_values`."""
    name, dot, field = path.rpartition(".")
    if not dot:
        return plain_values[field]
    return next(each[field] for kind in KINDS for each in plain_values[kind] if each["name"] == name)


def with_changes(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """Return a copy of a scenario with new values at some paths.

    The changes are checked together, so inputs that bound each other, such as `min_mw` and `max_mw`, can both move.
    """
    fields = {}
    by_technology: dict[str, dict[str, Any]] = {}
    for path, value in changes.items():
        setting_at(scenario, path)
        name, dot, field = path.rpartition(".")
        if dot:
            by_technology.setdefault(name, {})[field] = value
        else:
            fields[field] = value
    for kind in KINDS:
        listed = getattr(scenario, kind)
        if any(each.name in by_technology for each in listed):
            fields[kind] = [each.replace(**by_technology.get(each.name, {})) for each in listed]
    return scenario.replace(**fields)


def _expand_range(path: str, text: str) -> list[float]:
    """Return the numbers that FIRST:LAST:STEP stands for, with LAST included."""
    numbers = [as_number(part) for part in text.split(":")]
    if len(numbers) != 3 or not (numbers[2] > 0 and 0 <= (numbers[1] - numbers[0]) / numbers[2] < MAX_VALUES):
        raise InputError(f"A range of {path} is FIRST:LAST:STEP, rising, such as 0.6:1.4:0.2, not {quoted(text)}.")
    first, last, step = numbers
    return [round(first + k * step, 10) for k in range(int((last - first) / step + 1e-9) + 1)]


def parse_values(setting: Setting, path: str, given: Any) -> list[Any]:
    """Return the distinct, checked values of a setting, from a list or from text with commas.

    For a numeric setting, an item FIRST:LAST:STEP stands for a range. `path` names the setting in error messages.
    """
    if isinstance(given, str):
        given = given.split(",")
    values: list[Any] = []
    for item in given if isinstance(given, list) else [given]:
        if isinstance(setting, Number) and ":" in str(item):
            values += _expand_range(path, item)
        else:
            values.append(item)
    if not values:
        raise InputError(f"The list of {path} is empty.")
    return list(dict.fromkeys(setting.parse(path, value) for value in values))
