"""Forced outages, sampled unit by unit. Each unit is a Markov chain with two states, up and down."""

import zlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.technologies import SampledOutages


def _transition_times(random: np.random.RandomState, outages: SampledOutages, hours: int) -> Floats:
    """Sample the times, in hours, at which one unit alternately fails and is repaired.

    The unit starts in its stationary state: it is down with a probability equal to its forced outage rate.
    """
    means = [outages.repair_hours * (1 - outages.rate) / outages.rate, outages.repair_hours]
    cycles = int(2 * hours / sum(means)) + 8
    times = np.cumsum(random.exponential(np.tile(means, cycles)))
    if random.random_sample() < outages.rate:
        times -= times[0]
    while times[-1] < hours:
        times = np.append(times, times[-1] + np.cumsum(random.exponential(np.tile(means, cycles))))
    return times


def available_share(outages: SampledOutages, year: int, hours: int) -> Floats:
    """Return the share of a generator's units that are up at the start of each hour of a weather year.

    The seed is the generator's name and the year, so no slider draws a new sample. A change to the generator's own name,
    outage rate or repair time can.
    """
    # NumPy keeps the numbers of this legacy generator the same in every version and on every platform.
    random = np.random.RandomState([zlib.crc32(outages.name.encode()), year])
    times = np.concatenate([_transition_times(random, outages, hours) for _ in range(outages.units)])
    first_hours = np.ceil(times).clip(max=hours).astype(int)
    more_down = np.bincount(first_hours, weights=np.tile([1, -1], len(times) // 2))[:hours]
    return np.asarray(1 - np.cumsum(more_down) / outages.units)


def _interval_means(hourly: Floats, lengths: Floats) -> Floats:
    cumulative = np.interp(
        np.append(0, np.cumsum(lengths)), np.arange(len(hourly) + 1), np.append(0, np.cumsum(hourly))
    )
    return np.asarray((np.diff(cumulative) / lengths).clip(0, 1))


def with_outages(intervals: Intervals, sampled: Sequence[SampledOutages]) -> Intervals:
    """Add sampled forced outages to the intervals, as the mean share of units up over each interval.

    The intervals keep the boundaries that clustering the weather gave them.
    """
    units_up = {}
    for outages in sampled:
        rows = []
        for year, lengths in zip(intervals.years, intervals.hours, strict=True):
            rows.append(_interval_means(available_share(outages, year, round(lengths.sum())), lengths))
        units_up[outages.name] = np.stack(rows)
    return replace(intervals, units_up=units_up)
