"""Where the iterations start each capacity: strictly inside its bounds, and near a known mix if there is one."""

import math

import numpy as np

from ldes_model.engines.problem import Mix
from ldes_model.inputs.technologies import Generator, Storage

START_MW = 300.0
SPARE_MW = 2.0  # added to each capacity of a known mix, since one of zero has no interior
EDGE = 0.1  # of the room between two bounds: a start keeps this far from each


def _inside(wanted: float, least: float, most: float, spare: float) -> float:
    if least == most:
        return least
    margin = min(spare, EDGE * (most - least))
    return min(max(wanted, least + margin), most - margin)


def starting_power(technology: Generator | Storage, near: Mix | None) -> float:
    least, most = technology.power_range
    if near:
        return _inside(near.capacity_mw[technology.name] + SPARE_MW, least, most, SPARE_MW)
    return least + min(START_MW, (most - least) / 2)


def starting_energy(store: Storage, power: float, near: Mix | None) -> float:
    mwh_per_mw_of_cost = store.cost_per_mw / store.cost_per_mwh if store.cost_per_mwh else math.inf
    usual_hours = float(np.clip(mwh_per_mw_of_cost, 1, 500))  # long, if its energy is cheap
    wanted = near.energy_mwh[store.name] + SPARE_MW * usual_hours if near else power * usual_hours
    least, most = (power * hours / store.discharge_efficiency for hours in store.hours_range)
    return _inside(wanted, least, most, spare=EDGE * max(least, wanted))
