"""The starting value of each capacity: strictly inside its bounds, and near the warm start's mix if there is one."""

import math

import numpy as np

from ldes_model.engines.problem import Mix
from ldes_model.inputs.technologies import Generator, Storage

START_MW = 300.0
SPARE_MW = 2.0  # added to each capacity of a known mix, since one of zero has no interior
EDGE = 0.1  # of the distance between two bounds: the widest margin that a start keeps from each


def _inside(wanted: float, lower: float, upper: float, spare: float) -> float:
    """Clip `wanted` to its bounds, keeping up to `spare` away from each."""
    if lower == upper:
        return lower
    margin = min(spare, EDGE * (upper - lower))
    return min(max(wanted, lower + margin), upper - margin)


def starting_power(technology: Generator | Storage, warm_mix: Mix | None) -> float:
    """Return the power capacity at which the iterations start, in the scaled problem's MW."""
    lower, upper = technology.power_range
    if warm_mix:
        return _inside(warm_mix.capacity_mw[technology.name] + SPARE_MW, lower, upper, SPARE_MW)
    return lower + min(START_MW, (upper - lower) / 2)


def starting_energy(storage: Storage, power: float, warm_mix: Mix | None) -> float:
    """Return the energy capacity at which the iterations start, in the scaled problem's MWh."""
    mwh_per_mw_of_cost = storage.cost_per_mw / storage.cost_per_mwh if storage.cost_per_mwh else math.inf
    usual_hours = float(np.clip(mwh_per_mw_of_cost, 1, 500))  # long, if its energy is cheap
    wanted = warm_mix.energy_mwh[storage.name] + SPARE_MW * usual_hours if warm_mix else power * usual_hours
    lower, upper = (power * hours / storage.discharge_efficiency for hours in storage.hours_range)
    return _inside(wanted, lower, upper, spare=EDGE * max(lower, wanted))
