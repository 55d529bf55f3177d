"""Chronological clustering (Pineda and Morales, 2018): Ward merging of neighbouring hours only."""

import heapq
from collections.abc import Sequence

import numpy as np

from ldes_model.arrays import Floats, Ints, allocating_kernel, exact_inner_kernel, side_by_side
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.weather import Weather, require_series


@exact_inner_kernel
def _ward_distance(total: Floats, size: Floats, left: int, right: int) -> float:
    distance = 0.0
    for k in range(total.shape[1]):
        distance += (total[left, k] / size[left] - total[right, k] / size[right]) ** 2
    return float(distance * size[left] * size[right] / (size[left] + size[right]))


@allocating_kernel
def first_hours(features: Floats, count: int) -> Ints:
    """The first hour of each of `count` clusters of the rows of `features`. Ties merge the earlier pair."""
    hours = len(features)
    total = features.copy()
    size = np.ones(hours)
    before = np.arange(hours) - 1
    after = np.arange(hours) + 1
    # An entry is stale once either of its clusters has grown, which shows in their joint size.
    heap = [(_ward_distance(total, size, hour, hour + 1), hour, 2.0) for hour in range(hours - 1)]
    heapq.heapify(heap)
    remaining = hours
    while remaining > count:
        _, left, joint = heapq.heappop(heap)
        right = after[left]
        if size[left] == 0 or right == hours or size[left] + size[right] != joint:
            continue
        for k in range(total.shape[1]):
            total[left, k] += total[right, k]
        size[left] = joint
        size[right] = 0.0
        after[left] = after[right]
        remaining -= 1
        if after[left] < hours:
            before[after[left]] = left
        for first in (before[left], left):
            if first >= 0 and after[first] < hours:
                second = after[first]
                heapq.heappush(heap, (_ward_distance(total, size, first, second), first, size[first] + size[second]))
    return np.flatnonzero(size)


def _merged(values: Floats, spread: Floats, steps: int) -> tuple[Floats, Floats]:
    starts = first_hours(values / spread, steps)
    hours = np.diff(starts, append=len(values)).astype(float)
    return hours, np.add.reduceat(values, starts) / hours[:, None]


def _hourly(values: Floats, steps: int) -> tuple[Floats, Floats]:
    """A short year splits its last hours in two, which changes no result, so that it is as long as a leap year."""
    parts = np.ones(len(values), int)
    parts[2 * len(values) - steps :] = 2
    return np.repeat(1 / parts, parts), np.repeat(values, parts, axis=0)


def cluster(weather: Weather, series: Sequence[str], steps: int, peak_mw: float) -> Intervals:
    """Scale demand to its peak, then cut each year into `steps` intervals that hold their hours' mean."""
    require_series(list(weather.availability), series)
    demand = weather.demand_mw * (peak_mw / weather.demand_mw.max())
    values = np.column_stack([demand, *(weather.availability[name] for name in series)])
    spread = np.ptp(values, axis=0)
    spread[spread == 0] = 1.0
    by_year = np.split(values, np.cumsum(weather.hours)[:-1])
    if steps >= min(weather.hours):
        cut = [_hourly(year, max(weather.hours)) for year in by_year]
    else:
        cut = side_by_side(lambda year: _merged(year, spread, steps), by_year)
    means = [np.stack([mean[:, k] for _, mean in cut]) for k in range(values.shape[1])]
    hours = np.stack([lengths for lengths, _ in cut])
    return Intervals(weather.years, hours, means[0], dict(zip(series, means[1:], strict=True)))
