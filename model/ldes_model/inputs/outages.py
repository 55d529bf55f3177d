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


def available_share(outages: SampledOutages, year: int, hours: int, seed: int = 0, draw: int = 1) -> Floats:
    """Return the share of a generator's units that are up at the start of each hour of a weather year.

    The sample is picked by the generator's name, the year, `seed` and `draw`, so no slider draws a new one. A change to
    the generator's own outage rate or repair time can.
    """
    entropy = [zlib.crc32(outages.name.encode()), year]
    if (seed, draw) != (0, 1):  # released results rest on the sample that the name and the year pick alone
        entropy += [seed, draw]
    # NumPy keeps the numbers of this legacy generator the same in every version and on every platform.
    random = np.random.RandomState(entropy)
    times = np.concatenate([_transition_times(random, outages, hours) for _ in range(outages.units)])
    first_hours = np.ceil(times).clip(max=hours).astype(int)
    more_down = np.bincount(first_hours, weights=np.tile([1, -1], len(times) // 2))[:hours]
    return np.asarray(1 - np.cumsum(more_down) / outages.units)


def _interval_means(hourly: Floats, lengths: Floats) -> Floats:
    cumulative = np.interp(
        np.append(0, np.cumsum(lengths)), np.arange(len(hourly) + 1), np.append(0, np.cumsum(hourly))
    )
    return np.asarray((np.diff(cumulative) / lengths).clip(0, 1))


def with_outages(intervals: Intervals, sampled: Sequence[SampledOutages], seed: int = 0, draws: int = 1) -> Intervals:
    """Add sampled forced outages to the intervals, as the mean share of units up over each interval.

    The intervals keep the boundaries that clustering the weather gave them. The weather years are repeated `draws`
    times, each time with new outages.
    """
    repeated = intervals.select_years(np.tile(np.arange(len(intervals.years)), draws))
    units_up = {}
    for outages in sampled:
        rows = []
        for draw in range(1, draws + 1):
            for year, lengths in zip(intervals.years, intervals.hours, strict=True):
                hourly = available_share(outages, year, round(lengths.sum()), seed, draw)
                rows.append(_interval_means(hourly, lengths))
        units_up[outages.name] = np.stack(rows)
    return replace(repeated, units_up=units_up)
