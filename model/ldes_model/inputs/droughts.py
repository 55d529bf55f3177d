"""Long spells of little wind, which are what sizes long-duration storage."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

WINDOW_HOURS = 7 * 24
DROUGHT_SHARE = 0.5


class Drought(NamedTuple):
    first_hour: int
    last_hour: int  # one past its end


def longest_droughts(values: NDArray[np.float64]) -> list[Drought]:
    """Runs of weeks that each average under half the series' mean, the longest first."""
    running = np.cumsum(np.append(0, values))
    is_low = (running[WINDOW_HOURS:] - running[:-WINDOW_HOURS]) / WINDOW_HOURS < DROUGHT_SHARE * values.mean()
    edges = np.flatnonzero(np.diff(is_low, prepend=False, append=False)).reshape(-1, 2).tolist()
    found: list[Drought] = []
    for begins, ends in edges:
        first = begins
        if found and begins <= found[-1].last_hour:  # it overlaps the one before, so the two are one
            first = found.pop().first_hour
        found.append(Drought(first, ends - 1 + WINDOW_HOURS))
    return sorted(found, key=lambda drought: drought.first_hour - drought.last_hour)
