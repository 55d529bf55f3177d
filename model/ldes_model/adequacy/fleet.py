"""The fixed fleets that can be simulated, and their storage in the form that the kernels take."""

from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.problem import Mix
from ldes_model.inputs.scenario import Scenario
from ldes_model.results.run import MeasuredRun


class StorageFleet(NamedTuple):
    """The storage units of a fleet, with an entry for each. Limits on power are net of forced outages."""

    discharge_mw: Floats
    charge_mw: Floats
    energy_mwh: Floats  # deliverable: all losses are counted on charging
    round_trip: Floats


def installed(scenario: Scenario) -> Mix:
    """Return the fleet that stands with no investment: the maximum of whatever has no capex, and the minimum of the rest."""
    capacity_mw = {}
    for technology in scenario.technologies:
        is_existing = technology.capex_per_kw == 0 and technology.max_mw is not None
        capacity_mw[technology.name] = technology.power_range[1] if is_existing else technology.min_mw
    energy_mwh = {}
    for storage in scenario.stores:
        is_existing = storage.capex_per_kwh == 0 and storage.max_hours is not None
        hours = storage.hours_range[1] if is_existing else storage.min_hours
        energy_mwh[storage.name] = capacity_mw[storage.name] * hours / storage.discharge_efficiency
    return Mix(capacity_mw, energy_mwh, {})


def built_in(run: MeasuredRun) -> Mix:
    """Return the mix that a run builds."""
    return Mix(run["capacity_mw"], run["energy_mwh"], {})


def storage_fleet(scenario: Scenario, mix: Mix) -> StorageFleet:
    """Return the storage that a mix holds, without any that has no power or no energy."""
    built = [each for each in scenario.stores if mix.capacity_mw[each.name] > 0 and mix.energy_mwh[each.name] > 0]
    return StorageFleet(
        discharge_mw=np.array([mix.capacity_mw[each.name] * each.discharge_share for each in built], float),
        charge_mw=np.array([mix.capacity_mw[each.name] * each.charge_share for each in built], float),
        energy_mwh=np.array([mix.energy_mwh[each.name] * each.discharge_efficiency for each in built], float),
        round_trip=np.array([each.charge_efficiency * each.discharge_efficiency for each in built], float),
    )
