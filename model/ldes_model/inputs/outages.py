"""Outages drawn unit by unit. Each unit is a Markov chain with two states, up and down."""

import zlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.technologies import DrawnOutages


def _changes(random: np.random.RandomState, outages: DrawnOutages, hours: int) -> Floats:
    """The times at which one unit fails and is mended, by turns. It begins as likely to be down as at any other time."""
    means = [outages.repair_hours * (1 - outages.rate) / outages.rate, outages.repair_hours]
    cycles = int(2 * hours / sum(means)) + 8
    times = np.cumsum(random.exponential(np.tile(means, cycles)))
    if random.random_sample() < outages.rate:
        times -= times[0]
    while times[-1] < hours:
        times = np.append(times, times[-1] + np.cumsum(random.exponential(np.tile(means, cycles))))
    return times


def share_up(outages: DrawnOutages, year: int, hours: int) -> Floats:
    """At the start of each hour. The name and the year are the whole seed, so that no setting draws it anew."""
    # NumPy keeps the numbers of this legacy generator the same in every version and on every platform.
    random = np.random.RandomState([zlib.crc32(outages.name.encode()), year])
    times = np.concatenate([_changes(random, outages, hours) for _ in range(outages.units)])
    first_hours = np.ceil(times).clip(max=hours).astype(int)
    more_down = np.bincount(first_hours, weights=np.tile([1, -1], len(times) // 2))[:hours]
    return np.asarray(1 - np.cumsum(more_down) / outages.units)


def _interval_means(hourly: Floats, lengths: Floats) -> Floats:
    so_far = np.interp(np.append(0, np.cumsum(lengths)), np.arange(len(hourly) + 1), np.append(0, np.cumsum(hourly)))
    return np.asarray((np.diff(so_far) / lengths).clip(0, 1))


def with_outages(intervals: Intervals, drawn: Sequence[DrawnOutages]) -> Intervals:
    """The intervals stay as the weather cut them, and each holds its hours' mean."""
    units_up = {}
    for outages in drawn:
        rows = []
        for year, lengths in zip(intervals.years, intervals.hours, strict=True):
            rows.append(_interval_means(share_up(outages, year, round(lengths.sum())), lengths))
        units_up[outages.name] = np.stack(rows)
    return replace(intervals, units_up=units_up)
