"""The credits that a page offers to check."""

from ldes_model.credits.units import durations_of
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name

OFFERED_HOURS = (1, 2, 4, 8, 12, 24, 48, 100, 200, 500)


def checks(scenario: Scenario) -> dict[str, str]:
    """Their words, by the value that the option `check` takes."""
    offered = {}
    for store in scenario.stores:
        for hours in durations_of(store, OFFERED_HOURS):
            offered[f"{store.name}:{plain(hours)}"] = f"{plain_name(store.name)}, {plain(hours)} h"
    for generator in scenario.generators:
        if generator.name != scenario.reference or generator.outage_rate:  # or its credit is 1 by definition
            offered[generator.name] = plain_name(generator.name)
    return offered


def usual_check(scenario: Scenario) -> str:
    """The followed store, as near to 48 hours as it can be."""
    for store in scenario.stores:
        if store.name == scenario.long_store:
            hours = min(durations_of(store, OFFERED_HOURS), key=lambda each: abs(each - 48))
            return f"{store.name}:{plain(hours)}"
    return ""
