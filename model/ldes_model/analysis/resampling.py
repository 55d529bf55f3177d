"""How far a figure would move had the weather years been others: they are drawn again, and the mix stays as it is."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from ldes_model.arrays import Floats

RESAMPLES = 2000
PERCENTILES = (5, 95)
# Drawing again gives nothing beyond the years that were seen. Even the whole span of four years holds the median of
# all possible ones less than 90% of the time, so with fewer than five that bear on a figure there is no range to give.
FEWEST_YEARS = 5


class Range(NamedTuple):
    low: float
    high: float


@lru_cache(maxsize=4)
def _times_drawn(years: int) -> Floats:
    """A row for each year, and a column for each drawing."""
    return np.random.RandomState(0).multinomial(years, np.full(years, 1 / years), RESAMPLES).T.astype(float)


def range_of_mean(yearly: Sequence[float] | Floats, rounding: float) -> Range | None:
    """None if too few years differ from zero by more than `rounding`."""
    values = np.asarray(yearly)
    if np.count_nonzero(abs(values) > rounding) < FEWEST_YEARS:
        return None
    low, high = np.percentile(values @ _times_drawn(len(values)) / len(values), PERCENTILES)
    return Range(float(low), float(high))


def band_of_ratios(above: Floats, below: Floats, rounding: float) -> tuple[Floats, Floats] | None:
    """The ends of the range of each row's total over that of `below`. A drawing in which that is nothing has no ratio."""
    if np.count_nonzero(below > rounding) < FEWEST_YEARS:
        return None
    drawn = _times_drawn(len(below))
    divisors = below @ drawn
    defined = divisors > rounding * len(below)
    low, high = np.percentile((above @ drawn)[:, defined] / divisors[defined], PERCENTILES, axis=1)
    return low, high
