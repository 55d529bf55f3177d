"""Chronological time-period clustering (Pineda and Morales, 2018): Ward's method, merging only adjacent hours."""

import heapq
from collections.abc import Sequence

import numpy as np

from ldes_model.arrays import Floats, Ints, allocating_kernel, exact_inner_kernel, parallel_map
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.weather import Weather, require_series
from ldes_model.inputs.weather_checks import COMMON_YEAR_HOURS


@exact_inner_kernel
def _ward_distance(total: Floats, size: Floats, left: int, right: int) -> float:
    """Return the rise in the sum of squared errors from merging two clusters, given their totals and sizes."""
    distance = 0.0
    for k in range(total.shape[1]):
        distance += (total[left, k] / size[left] - total[right, k] / size[right]) ** 2
    return float(distance * size[left] * size[right] / (size[left] + size[right]))


@allocating_kernel
def cluster_starts(features: Floats, count: int) -> Ints:
    """Merge adjacent rows of `features` into `count` clusters, and return the first row of each.

    Each row is an hour. In a tie, the earlier pair is merged.
    """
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


def _clustered_year(values: Floats, spread: Floats, steps: int) -> tuple[Floats, Floats]:
    """Return the lengths and mean values of one year's intervals. Each series is clustered relative to its `spread`."""
    starts = cluster_starts(values / spread, steps)
    hours = np.diff(starts, append=len(values)).astype(float)
    return hours, np.add.reduceat(values, starts) / hours[:, None]


def _hourly_year(values: Floats, steps: int) -> tuple[Floats, Floats]:
    """Return the lengths and values of one year's intervals, with every hour kept.

    A common year splits its last hours in two, which changes no result, to have as many intervals as a leap year.
    """
    parts = np.ones(len(values), int)
    parts[2 * len(values) - steps :] = 2
    return np.repeat(1 / parts, parts), np.repeat(values, parts, axis=0)


def cluster(
    weather: Weather, series: Sequence[str], steps: int, peak_mw: float, peak_basis: str = "highest"
) -> Intervals:
    """Scale demand to a peak, and cluster each weather year into intervals that hold the means of their hours.

    Parameters
    ----------
    weather : Weather
        The hourly data.
    series : sequence of str
        The availability series to keep. They are clustered together with demand.
    steps : int
        The number of intervals a year. 8,760 or more keeps every hour, in leap years too.
    peak_mw : float
        Peak demand after scaling, in MW.
    peak_basis : str
        Whether that is the `highest` hour of all years, or the `mean_annual` peak.

    Returns
    -------
    Intervals
        The clustered years, with no forced outages yet.
    """
    require_series(list(weather.availability), series)
    demand = weather.scaled_demand(peak_mw, peak_basis)
    values = np.column_stack([demand, *(weather.availability[name] for name in series)])
    spread = np.ptp(values, axis=0)
    spread[spread == 0] = 1.0
    by_year = np.split(values, np.cumsum(weather.hours)[:-1])
    if steps >= min(COMMON_YEAR_HOURS, *weather.hours):
        clustered = [_hourly_year(year, max(weather.hours)) for year in by_year]
    else:
        clustered = parallel_map(lambda year: _clustered_year(year, spread, steps), by_year)
    means = [np.stack([mean[:, k] for _, mean in clustered]) for k in range(values.shape[1])]
    hours = np.stack([lengths for lengths, _ in clustered])
    return Intervals(weather.years, hours, means[0], dict(zip(series, means[1:], strict=True)))
