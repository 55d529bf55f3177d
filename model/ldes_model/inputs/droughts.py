"""Wind droughts: long spells of low availability, which determine the size of long-duration storage."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

WINDOW_HOURS = 7 * 24
DROUGHT_SHARE = 0.5


class Drought(NamedTuple):
    """A spell of low availability, as positions in an hourly series."""

    first_hour: int
    last_hour: int  # one past its end


def longest_droughts(values: NDArray[np.float64]) -> list[Drought]:
    """Return the droughts in an hourly series, longest first.

    A drought is a run of overlapping weeks, each of which averages under half of the series' mean.
    """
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
