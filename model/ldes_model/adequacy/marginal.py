"""The EUE reduction from a small addition of each technology, as an exact derivative of the simulation.

One backward pass gives each hour's *worth*: the fall in unserved energy from one more MW in that hour. It is 1 in a lost
hour, and in an earlier one whatever that MW leaves in storage for the shortage. A small addition's EUE reduction is then
its output weighted by that worth. So no step has to be chosen, and no addition needs a simulation of its own.
"""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from ldes_model.adequacy.fleet import StorageFleet
from ldes_model.adequacy.operation import FIXED, LEVELLED, Record, Shortages
from ldes_model.adequacy.sampling import WARM_UP, Chain, Margins, Sampler
from ldes_model.arrays import Floats, Ints, allocating_kernel, inner_kernel
from ldes_model.credits.marginal_units import MarginalUnit
from ldes_model.inputs.technologies import Generator

UNLIMITED = 1e9  # hours, in place of an infinite threshold, which vectorised arithmetic may not meet


@allocating_kernel
def _hourly_worth(
    margin: Margins, firm_mw: float, fleet: StorageFleet, record: Record, lost_hours: Ints
) -> tuple[Ints, Floats, Ints]:
    """Return the hours of any worth, in order, with their worth and the index of the next of `lost_hours`."""
    units = len(fleet.energy_mwh)
    stored_worth = np.zeros(units)  # of one more MWh in each unit at the end of the hour
    hours, worths, causes = np.empty(len(margin), np.int64), np.empty(len(margin)), np.empty(len(margin), np.int64)
    found = 0
    following = len(lost_hours)
    hour = len(margin)
    is_worthless = True
    while hour > 0 and not (is_worthless and following == 0):
        hour = lost_hours[following - 1] if is_worthless else hour - 1
        is_charging = margin[hour] + firm_mw >= 0
        worth = 0.0
        if following > 0 and hour == lost_hours[following - 1]:
            following -= 1
            worth = 1.0
        else:  # the MW is shared among the levelled units
            slopes = 0.0
            for unit in range(units):
                if record.regime[hour, unit] == LEVELLED:
                    worth += fleet.discharge_mw[unit] * stored_worth[unit]
                    slopes += fleet.discharge_mw[unit] / (fleet.round_trip[unit] if is_charging else 1.0)
            if worth > 0:
                worth /= slopes
        is_worthless = True
        for unit in range(units):
            if record.regime[hour, unit] != FIXED:  # more in store would then have changed the unit's flow
                stored_worth[unit] = worth / fleet.round_trip[unit] if is_charging else worth
            is_worthless &= stored_worth[unit] == 0
        if worth > 0:
            hours[found], worths[found], causes[found] = hour, worth, following
            found += 1
    return hours[:found][::-1].copy(), worths[:found][::-1].copy(), causes[:found][::-1].copy()


@inner_kernel
def _output(soc: float, full: float, threshold: float, is_charging: bool, charge_ratio: float, trip: float) -> float:
    """Return what a unit of 1 MW gives to the grid at an hour's threshold. It is negative when the unit charges."""
    if is_charging:
        return -min(max(min(threshold, full) - soc, 0.0) / trip, charge_ratio)
    return min(max(threshold + soc, 0.0), min(soc, 1.0))


@allocating_kernel
def _storage_reductions(
    margin: Margins,
    firm_mw: float,
    thresholds: Floats,
    worthy: tuple[Ints, Floats, Ints],
    durations: Floats,
    charge_ratio: float,
    trip: float,
    reductions: Floats,
) -> None:
    """Add to `reductions`, by weather year and duration, the worth of the output of a small storage unit of 1 MW.

    The unit follows the fleet's thresholds. `worthy` holds the hours of any worth in rising order, their worth and their
    weather year. A shorter unit is full whenever the longest is, so the longest alone is run through the hours between.
    """
    hours, worths, years = worthy
    longest = durations[-1]
    longest_soc = longest
    last_full = 0
    soc = durations.copy()
    reached = 0  # the hour at whose start `soc` holds
    for index in range(len(hours)):
        for hour in range(reached, hours[index] + 1):
            is_charging = margin[hour] + firm_mw >= 0
            if longest_soc >= longest:
                last_full = hour
                if is_charging:
                    continue
            output = _output(longest_soc, longest, min(thresholds[hour], UNLIMITED), is_charging, charge_ratio, trip)
            longest_soc -= output * trip if is_charging else output
            if longest_soc > longest * (1 - 1e-12):
                longest_soc = longest
        if last_full > reached:
            for place in range(len(durations)):
                soc[place] = durations[place]
        for hour in range(max(reached, last_full), hours[index] + 1):
            is_charging = margin[hour] + firm_mw >= 0
            threshold = min(thresholds[hour], UNLIMITED)
            worth = worths[index] if hour == hours[index] else 0.0
            stored_share = trip if is_charging else 1.0
            totals = reductions[years[index]]
            for place in range(len(durations)):
                output = _output(soc[place], durations[place], threshold, is_charging, charge_ratio, trip)
                soc[place] -= output * stored_share
                totals[place] += worth * output
        reached = hours[index] + 1


def eue_reductions(
    sampler: Sampler,
    chain: Chain,
    firm_mw: float,
    fleet: StorageFleet,
    run: tuple[Shortages, Record],
    units: Sequence[MarginalUnit],
) -> Floats:
    """Return the fall in one chain's unserved energy from a small addition, in MWh per MW.

    Parameters
    ----------
    sampler, chain
        The sample years, and the chain that was run.
    firm_mw, fleet, run
        The firm capacity that was added, the storage, and what `operate_and_record` gave.
    units
        The additions. More of a generator is larger units, which fail together with the rest.

    Returns
    -------
    ndarray
        A row for each weather year, in which the shortage falls. The first column is for perfectly firm capacity, and
        then there is one for each of `units`.
    """
    shortages, record = run
    lost_hours = shortages.hour[sampler.weather_year[shortages.hour] != WARM_UP]
    hours, worths, causes = _hourly_worth(chain.margin_mw, firm_mw, fleet, record, lost_hours)
    years = sampler.weather_year[lost_hours[causes]]

    def by_year(output: Floats | float) -> Floats:
        return np.bincount(years, worths * output, sampler.years)[:, None].astype(float)

    columns = [by_year(1.0)]
    for technology, its_units in groupby(units, key=lambda unit: unit.technology):
        if isinstance(technology, Generator):
            columns.append(by_year(sampler.available(technology, chain, hours)))
            continue
        # Forced outages take power and leave energy, so what is left of the MW lasts longer.
        durations = np.array([unit.hours for unit in its_units]) / technology.discharge_share
        trip = technology.charge_efficiency * technology.discharge_efficiency
        reductions = np.zeros((sampler.years, len(durations)))
        worthy = (hours, worths, years)
        _storage_reductions(
            chain.margin_mw, firm_mw, record.threshold, worthy, durations, technology.charge_ratio, trip, reductions
        )
        columns.append(technology.discharge_share * reductions)
    return np.hstack(columns)
