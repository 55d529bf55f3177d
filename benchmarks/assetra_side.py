"""ASSETRA's half of `benchmarks.adequacy_peer`: `python assetra_side.py SYSTEM.npz`, which prints JSON.

It imports nothing of ours, so that it can run in an environment of its own.
"""

import json
import sys
import time
import warnings
from importlib.metadata import version
from typing import Any

import numpy as np
import xarray as xr
from assetra.simulation import ProbabilisticSimulation
from assetra.system import EnergySystemBuilder
from assetra.units import DemandUnit, StochasticUnit, StorageUnit

TRIALS_AT_ONCE = 100  # it holds every unit's every hour of every trial
FIRST_HOUR = "2001-01-01"


def _by_hour(values: Any) -> Any:
    return xr.DataArray(values, coords={"time": xr.date_range(FIRST_HOUR, periods=len(values), freq="h")})


def _units(system: Any, load: Any, has_plant: bool) -> list[Any]:
    units = [DemandUnit(0, _by_hour(load))]
    if has_plant:
        for mw, rate in system["units"].tolist():
            units.append(StochasticUnit(len(units), mw, *(_by_hour(np.full(len(load), each)) for each in (mw, rate))))
    for charge_mw, discharge_mw, mwh, round_trip in system["storage"].tolist():
        units.append(StorageUnit(len(units), discharge_mw, charge_mw, discharge_mw, mwh, round_trip))
    return units


def _simulation(units: list[Any], trials: int) -> Any:
    builder = EnergySystemBuilder()
    for unit in units:
        builder.add_unit(unit)
    hours = units[0].hourly_capacity.time.to_index()
    simulation = ProbabilisticSimulation(hours[0], hours[-1], trials)
    simulation.assign_energy_system(builder.build())
    return simulation


def _totals(net_mw: Any) -> Any:
    """Return each trial's lost hours and unserved MWh. A shortfall that is only rounding is no lost hour."""
    return np.array([(net_mw < -1e-6).sum(axis=1), np.maximum(-net_mw, 0).sum(axis=1)])


def _own_outages(system: Any) -> dict[str, Any]:
    """Simulate the system with ASSETRA's own outages. Only its `run` is timed."""
    years = int(system["years"])
    units = _units(system, system["load"], has_plant=True)
    seconds = 0.0
    parts = []
    for done in range(0, years, TRIALS_AT_ONCE):
        simulation = _simulation(units, min(TRIALS_AT_ONCE, years - done))
        began = time.perf_counter()
        simulation.run()
        seconds += time.perf_counter() - began
        parts.append(_totals(simulation.net_hourly_capacity_matrix.values))
    totals = np.hstack(parts)
    errors = totals.std(axis=1, ddof=1) / years**0.5
    return {"means": totals.mean(axis=1).tolist(), "errors": errors.tolist(), "seconds_a_year": seconds / years}


def _our_outages(system: Any) -> list[float]:
    """Run the storage through the margins that we sampled, and return LOLE and EUE after each chain's first year."""
    year = len(system["load"])
    totals = np.zeros(2)
    for margin in system["margins"].astype(float):
        simulation = _simulation(_units(system, -margin, has_plant=False), 1)
        simulation.run()
        totals += _totals(simulation.net_hourly_capacity_matrix.values[:, year:])[:, 0]
    return list(totals / (system["margins"][:, year:].size / year))


def main(file: str) -> None:
    warnings.filterwarnings("ignore", "Converting non-nanosecond")  # from its old xarray, under a newer pandas
    np.random.seed(0)
    system = dict(np.load(file))
    found = {
        "version": version("assetra"),
        "own_outages": _own_outages(system),
        "same_outages": _our_outages(system) if len(system["margins"]) else None,
    }
    print(json.dumps(found))


if __name__ == "__main__":
    main(sys.argv[1])
