"""90% bootstrap intervals over weather years: how far a figure could move with other weather and the same mix.

The years are resampled with replacement from a fixed seed, and an interval runs from the 5th to the 95th percentile.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from ldes_model.arrays import Floats

RESAMPLES = 2000
PERCENTILES = (5, 95)
# Resampling gives nothing beyond the years that were seen. Even the whole span of four years holds the median of
# all possible ones less than 90% of the time, so a figure that rests on fewer than five gets no interval.
MIN_YEARS = 5


class BootstrapInterval(NamedTuple):
    """The two ends of a 90% bootstrap interval."""

    low: float
    high: float


@lru_cache(maxsize=4)
def resample_counts(years: int) -> Floats:
    """Return how often each year (row) is drawn in each bootstrap resample (column)."""
    return np.random.RandomState(0).multinomial(years, np.full(years, 1 / years), RESAMPLES).T.astype(float)


def bootstrap_mean(yearly: Sequence[float] | Floats, rounding: float) -> BootstrapInterval | None:
    """Return the 90% bootstrap interval of the mean of a figure that has one value for each weather year.

    The result is None if fewer than `MIN_YEARS` values differ from zero by more than `rounding`.
    """
    values = np.asarray(yearly)
    if np.count_nonzero(abs(values) > rounding) < MIN_YEARS:
        return None
    low, high = np.percentile(values @ resample_counts(len(values)) / len(values), PERCENTILES)
    return BootstrapInterval(float(low), float(high))


def bootstrap_ratios(numerators: Floats, denominator: Floats, rounding: float) -> tuple[Floats, Floats] | None:
    """Return 90% bootstrap intervals for ratios of totals over the weather years, such as capacity credits.

    Parameters
    ----------
    numerators
        A row for each ratio and a column for each year.
    denominator
        A value for each year, shared by all the ratios.
    rounding
        A denominator up to this counts as zero. Resamples in which its mean is zero have no ratio, and are left out.

    Returns
    -------
    tuple of arrays, or None
        The lower and upper end for each row. None if fewer than `MIN_YEARS` years have a denominator above zero.
    """
    if np.count_nonzero(denominator > rounding) < MIN_YEARS:
        return None
    counts = resample_counts(len(denominator))
    divisors = denominator @ counts
    defined = divisors > rounding * len(denominator)
    low, high = np.percentile((numerators @ counts)[:, defined] / divisors[defined], PERCENTILES, axis=1)
    return low, high
