"""Any input by one name: a scenario's setting, as `ei`, or a technology's, as `ldes.capex_per_kwh`."""

from collections.abc import Mapping
from typing import Any

from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import Number, Setting, as_number, quoted
from ldes_model.inputs.technologies import KINDS, Generator, Storage

MOST_VALUES = 100_000


def path_from_flag(text: str) -> str:
    """A flag has hyphens where a setting has underscores. A technology's name keeps its own."""
    name, dot, field = text.strip().rpartition(".")
    return name + dot + field.replace("-", "_")


def _technology(scenario: Scenario, name: str) -> Generator | Storage:
    for technology in scenario.technologies:
        if technology.name == name:
            return technology
    names = ", ".join(each.name for each in scenario.technologies)
    raise InputError(f"There is no technology {quoted(name)} to vary. There are: {names}.")


def setting_at(scenario: Scenario, path: str) -> Setting:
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
    """In a scenario's JSON values."""
    name, dot, field = path.rpartition(".")
    if not dot:
        return plain_values[field]
    return next(each[field] for kind in KINDS for each in plain_values[kind] if each["name"] == name)


def changed(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """All at once, so that inputs that bound each other can move together."""
    own = {}
    by_technology: dict[str, dict[str, Any]] = {}
    for path, value in changes.items():
        setting_at(scenario, path)
        name, dot, field = path.rpartition(".")
        if dot:
            by_technology.setdefault(name, {})[field] = value
        else:
            own[field] = value
    for kind in KINDS:
        listed = getattr(scenario, kind)
        if any(each.name in by_technology for each in listed):
            own[kind] = [each.replace(**by_technology.get(each.name, {})) for each in listed]
    return scenario.replace(**own)


def _range(path: str, text: str) -> list[float]:
    numbers = [as_number(part) for part in text.split(":")]
    if len(numbers) != 3 or not (numbers[2] > 0 and 0 <= (numbers[1] - numbers[0]) / numbers[2] < MOST_VALUES):
        raise InputError(f"A range of {path} is FIRST:LAST:STEP, rising, such as 0.6:1.4:0.2, not {quoted(text)}.")
    first, last, step = numbers
    return [round(first + k * step, 10) for k in range(int((last - first) / step + 1e-9) + 1)]


def values_of(setting: Setting, path: str, given: Any) -> list[Any]:
    """From a list, or text with commas. Among numbers, FIRST:LAST:STEP stands for a range."""
    if isinstance(given, str):
        given = given.split(",")
    spread: list[Any] = []
    for item in given if isinstance(given, list) else [given]:
        if isinstance(setting, Number) and ":" in str(item):
            spread += _range(path, item)
        else:
            spread.append(item)
    if not spread:
        raise InputError(f"The list of {path} is empty.")
    return list(dict.fromkeys(setting.parse(path, value) for value in spread))
