"""Fills missing hours by interpolation."""

import numpy as np

STRAIGHT_HOURS = 6  # a longer gap is filled from the same hour of the days around it


def runs_of(flags: np.ndarray) -> list[np.ndarray]:
    """Return the positions of each unbroken run of true flags."""
    found = np.flatnonzero(flags)
    if not len(found):
        return []
    return np.split(found, 1 + np.flatnonzero(np.diff(found) > 1))


def with_gaps_filled(values: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """Return hourly values with each NaN filled. `hours` gives their times, in hours since any midnight.

    A short gap is interpolated linearly. A longer one is interpolated between the same hour of the days around it,
    which keeps the daily cycle.
    """
    missing = np.isnan(values)
    filled = values.copy()
    filled[missing] = np.interp(hours[missing], hours[~missing], values[~missing])
    in_long_gap = np.zeros_like(missing)
    for run in runs_of(missing):
        in_long_gap[run] = len(run) > STRAIGHT_HOURS
    for clock in np.unique(hours[in_long_gap] % 24):
        wanted = in_long_gap & (hours % 24 == clock)
        alike = ~missing & (hours % 24 == clock)
        if alike.any():
            filled[wanted] = np.interp(hours[wanted], hours[alike], values[alike])
    return filled
