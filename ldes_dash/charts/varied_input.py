"""The input that the "Any input" view varies: what can be picked, its label, and which values are tried.

A path names an input: a setting, such as "voll", or a technology's field, such as "ldes.capex_per_kwh".
"""

from contextlib import suppress
from typing import Any

from ldes_dash.charts.horizons import USUAL_HORIZONS
from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.scenario_fields import CONTRACT_SETTINGS
from ldes_model.inputs.setting_paths import parse_values, setting_at, value_at, with_changes
from ldes_model.inputs.settings import Choice, Number, quoted
from ldes_model.inputs.technologies import plain_name

MAX_VALUES = 12
MULTIPLES = (0.25, 0.5, 1, 1.5, 2)
NEAR_MULTIPLES = (0.8, 0.9, 1, 1.1, 1.2)  # for a value near the top of a short range, such as an efficiency
SHARES = (0, 0.25, 0.5, 0.75, 1)  # of peak demand or of the allowed range, for a value that is zero or unset
RISK_SETTINGS = ("risk_aversion", "risk_tail", "risk_years", "contract", *CONTRACT_SETTINGS)
CHOICES = ("accreditation", "contract", "take_up")
NOT_OFFERED = ("reliability_standard", "look_ahead_hours")  # they move no headline figure
VALUES_WHEN_UNSET = {
    "min_hours": (0, 4, 24, 100),
    "max_hours": (4, 24, 100, 500),
    "units": (0, 5, 20),
    "reaccredit": (0, 1, 3),
    "contract_wacc": (0.045, 0.05, 0.06, 0.07),
}


def default_path(scenario: Scenario) -> str:
    """Return the input to vary by default: the selected storage's energy capex, or else the emission limit."""
    return f"{scenario.long_store}.capex_per_kwh" if scenario.long_store else "ei"


def path_label(scenario: Scenario, path: str) -> str:
    """Return an input's label, after its technology's name if it has one."""
    name = path.rpartition(".")[0]
    setting = setting_at(scenario, path)
    return f"{plain_name(name)} {setting.label_in_sentence}" if name else setting.label


def offered_paths(scenario: Scenario) -> dict[str, dict[str, str]]:
    """Return the inputs that can be varied: for each group's heading, the label of each path."""

    def labelled(paths: list[str]) -> dict[str, str]:
        settings = {path: setting_at(scenario, path) for path in paths}
        chosen = [path for path, each in settings.items() if isinstance(each, Number) or path in CHOICES]
        units = {path: getattr(settings[path], "unit", "") for path in chosen}
        return {path: path_label(scenario, path) + (f" ({unit})" if unit else "") for path, unit in units.items()}

    groups = {"The market and the system": labelled([name for name in Scenario.settings() if name not in NOT_OFFERED])}
    for technology in scenario.technologies:
        paths = [f"{technology.name}.{field}" for field in technology.settings() if field != "name"]
        groups[plain_name(technology.name)] = labelled(paths)
    return groups


def is_risk_input(path: str) -> bool:
    """Return whether the input bears only on the runs with risk aversion or a contract."""
    return path in RISK_SETTINGS or path.endswith(".hedged")


def _starting_point(scenario: Scenario, path: str) -> Scenario:
    """Return the scenario to vary. Risk runs stay only for an input of risk; a contract's term adds the contract."""
    if not is_risk_input(path):
        return scenario.only_the_papers_runs()
    changes: dict[str, Any] = {"look_ahead_hours": 0}
    if path in CONTRACT_SETTINGS:
        changes["contract"] = "cap_and_floor"
    return scenario.replace(**changes)


def _default_values(scenario: Scenario, path: str) -> list[Any]:
    setting = setting_at(scenario, path)
    now = value_at(scenario.plain_values(), path)
    field = path.rpartition(".")[2]
    if isinstance(setting, Choice):
        return list(dict(setting.options))
    if not isinstance(setting, Number):
        raise InputError(f"Give the values of {quoted(path)} to try (values).")
    if path == "risk_years":
        return sorted({*USUAL_HORIZONS, now})
    if now:
        is_narrow = setting.high <= 2 and now > 0.4 * setting.high
        spread = [now * each for each in (NEAR_MULTIPLES if is_narrow else MULTIPLES)]
    elif field in VALUES_WHEN_UNSET:
        return list(VALUES_WHEN_UNSET[field])
    elif setting.unit == "MW":
        spread = [scenario.peak_mw * share for share in SHARES]
    else:
        spread = [min(setting.high, 100) * share for share in SHARES]
    if setting.whole:
        return [round(value) for value in spread]
    return [now if value == now else float(f"{value:.4g}") for value in spread]


def varied_scenarios(scenario: Scenario, path: str, typed: str) -> list[Scenario]:
    """Return the scenario at each value of one input.

    Parameters
    ----------
    scenario
        The page's scenario.
    path
        The input to vary.
    typed
        The values as the user typed them, such as "5,10,20" or "5:20:5". If empty, some around the present value are
        tried, less any that the other settings rule out.

    Raises
    ------
    InputError
        If the path or a typed value is invalid, or there are too many values.
    """
    start = _starting_point(scenario, path)
    if typed:
        values = parse_values(setting_at(start, path), path, typed)
        if len(values) > MAX_VALUES:
            raise InputError(
                f"A page takes up to {MAX_VALUES} values, not {len(values):,}. For more, use ldes-dash sweep."
            )
        return [with_changes(start, {path: value}) for value in values]
    scenarios = []
    for value in _default_values(start, path):
        with suppress(InputError):
            scenarios.append(with_changes(start, {path: value}))
    return list(dict.fromkeys(scenarios)) or [start]
