"""The capacity credits that a user can check against the paper's Algorithm 1."""

from ldes_model.credits.marginal_units import durations_of
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name

OFFERED_HOURS = (1, 2, 4, 8, 12, 24, 48, 100, 200, 500)


def checkable_credits(scenario: Scenario) -> dict[str, str]:
    """Return the label of each credit that can be checked, by its value for the `check` option, as in "ldes:48"."""
    offered = {}
    for storage in scenario.stores:
        for hours in durations_of(storage, OFFERED_HOURS):
            offered[f"{storage.name}:{plain(hours)}"] = f"{plain_name(storage.name)}, {plain(hours)} h"
    for generator in scenario.generators:
        if generator.name != scenario.reference or generator.outage_rate:  # else its credit is 1 by definition
            offered[generator.name] = plain_name(generator.name)
    return offered


def default_credit_to_check(scenario: Scenario) -> str:
    """Return the `check` value for the selected storage at its allowed duration nearest 48 hours, or "" if none."""
    for storage in scenario.stores:
        if storage.name == scenario.long_store:
            hours = min(durations_of(storage, OFFERED_HOURS), key=lambda each: abs(each - 48))
            return f"{storage.name}:{plain(hours)}"
    return ""
