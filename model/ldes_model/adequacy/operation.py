"""How storage is run in the adequacy simulation: it serves only shortfalls, and refills from any surplus.

Both ways, the units level their *hours left*: state of charge over discharge limit. Those with most discharge first, and
those with fewest charge first. A plain order of units would jump as two change places, and so spoil the de-rating factors.

Each hour has one *threshold* `z`, and a unit's flow is `clip(slope * (z - onset), 0, limit)`. In a shortfall its onset is
minus its hours left, and in a surplus plus them. The threshold is infinite if every unit is at its limit.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldes_model.adequacy.fleet import StorageFleet
from ldes_model.adequacy.sampling import Margins
from ldes_model.arrays import Floats, Ints, allocating_kernel, exact_inner_kernel

Regimes = NDArray[np.int8]

# What sets a unit's flow in an hour.
FIXED = 0  # it is idle, or at its limit on power
LEVELLED = 1  # the threshold
BOUNDED = 2  # it ends the hour empty, or full
ROUNDING = 1e-9  # of a shortfall: less unserved is not a lost hour


class Shortages(NamedTuple):
    """The hours in which load is lost, in order."""

    hour: Ints
    unserved_mw: Floats
    last_full: Ints  # the latest hour, up to each, at whose start all storage was full


class Record(NamedTuple):
    """How each hour was run: its threshold, and the regime of each storage unit (column)."""

    threshold: Floats
    regime: Regimes


@exact_inner_kernel
def _threshold(wanted: float, onset: Floats, slope: Floats, limit: Floats) -> float:
    """Return the threshold at which the flows add up to `wanted`, which is less than the sum of their limits."""
    low, at_low = -np.inf, 0.0
    high, at_high = np.inf, np.inf
    for unit in range(len(onset)):
        if limit[unit] == 0:
            continue
        for knot in (onset[unit], onset[unit] + limit[unit] / slope[unit]):
            if low < knot < high:
                total = 0.0
                for other in range(len(onset)):
                    total += min(max(slope[other] * (knot - onset[other]), 0.0), limit[other])
                if total > wanted:
                    high, at_high = knot, total
                else:
                    low, at_low = knot, total
    if high == np.inf:  # only rounding parts `wanted` from the sum
        return low
    return low + (high - low) * (wanted - at_low) / (at_high - at_low)


@allocating_kernel
def _operate(
    margin: Margins, starts: Ints, firm_mw: float, fleet: StorageFleet, thresholds: Floats, regimes: Regimes
) -> tuple[Ints, Floats, Ints]:
    discharge_mw, charge_mw, energy_mwh, round_trip = fleet
    units = len(discharge_mw)
    is_recorded = len(thresholds) > 0
    hours_per_mwh = 1 / discharge_mw
    drawn_per_mwh = 1 / round_trip
    charging_slope = discharge_mw / round_trip
    soc, onset, limit = np.empty(units), np.empty(units), np.empty(units)
    # Only the pages of these that are written to take up memory.
    lost_hour, unserved, began = np.empty(len(margin), np.int64), np.empty(len(margin)), np.empty(len(margin), np.int64)
    lost = 0
    for stretch in range(len(starts) - 1):
        for unit in range(units):
            soc[unit] = energy_mwh[unit]
        is_full = True
        last_full = 0
        for hour in range(starts[stretch], starts[stretch + 1]):
            spare = margin[hour] + firm_mw
            if is_full:
                if spare >= 0:
                    continue
                last_full = hour
            total = 0.0
            threshold = np.inf
            if spare < 0:
                for unit in range(units):
                    onset[unit] = -soc[unit] * hours_per_mwh[unit]
                    limit[unit] = min(discharge_mw[unit], soc[unit])
                    total += limit[unit]
                if total > -spare:
                    threshold = _threshold(-spare, onset, discharge_mw, limit)
                elif -spare - total > -spare * ROUNDING:
                    lost_hour[lost], unserved[lost], began[lost] = hour, -spare - total, last_full
                    lost += 1
                is_full = units == 0
                for unit in range(units):
                    flow = max(discharge_mw[unit] * (threshold - onset[unit]), 0.0)
                    if flow < limit[unit]:
                        regime = LEVELLED if flow > 0 else FIXED
                    else:
                        flow = limit[unit]
                        regime = BOUNDED if flow < discharge_mw[unit] and threshold > onset[unit] else FIXED
                    soc[unit] -= flow
                    if is_recorded:
                        regimes[hour, unit] = regime
            else:
                for unit in range(units):
                    onset[unit] = soc[unit] * hours_per_mwh[unit]
                    limit[unit] = min(charge_mw[unit], (energy_mwh[unit] - soc[unit]) * drawn_per_mwh[unit])
                    total += limit[unit]
                if total > spare:
                    threshold = _threshold(spare, onset, charging_slope, limit)
                is_full = True
                for unit in range(units):
                    flow = max(charging_slope[unit] * (threshold - onset[unit]), 0.0)
                    if flow < limit[unit]:
                        regime = LEVELLED if flow > 0 else FIXED
                    else:
                        flow = limit[unit]
                        regime = BOUNDED if flow < charge_mw[unit] and threshold > onset[unit] else FIXED
                    if regime == BOUNDED:
                        soc[unit] = energy_mwh[unit]
                    else:
                        soc[unit] = min(soc[unit] + flow * round_trip[unit], energy_mwh[unit])
                    is_full &= soc[unit] == energy_mwh[unit]
                    if is_recorded:
                        regimes[hour, unit] = regime
            if is_recorded:
                thresholds[hour] = threshold
    return lost_hour[:lost].copy(), unserved[:lost].copy(), began[:lost].copy()


def operate(margin: Margins, firm_mw: float, fleet: StorageFleet, starts: Ints | None = None) -> Shortages:
    """Run the storage through some hours, and return those in which load is lost.

    Parameters
    ----------
    margin
        Supply before storage, less demand, in MW for each hour.
    firm_mw
        Perfectly firm capacity that is added to every hour; negative to take some away.
    fleet
        The storage.
    starts
        The hours at which all storage is full, followed by the number of hours. By default it is full only at the first.
    """
    if starts is None:
        starts = np.array([0, len(margin)])
    unrecorded = Record(np.empty(0), np.empty((0, 0), np.int8))
    return Shortages(*_operate(margin, starts, float(firm_mw), fleet, *unrecorded))


def operate_and_record(margin: Margins, firm_mw: float, fleet: StorageFleet) -> tuple[Shortages, Record]:
    """Run the storage as `operate` does, and also return how each hour was run."""
    hours = len(margin)
    record = Record(np.full(hours, np.inf), np.full((hours, len(fleet.energy_mwh)), BOUNDED, np.int8))
    return Shortages(*_operate(margin, np.array([0, hours]), float(firm_mw), fleet, *record)), record
