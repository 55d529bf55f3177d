"""90% bootstrap intervals over weather years: how far a figure could move with other weather and the same mix.

The years are resampled with replacement from a fixed seed, and an interval runs from the 5th to the 95th percentile.
Each is taken with all its draws of outages, since more draws do not make more weather.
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


def _mean_over_draws(yearly: Floats, draws: int) -> Floats:
    """Return each weather year's mean, from values whose last axis runs through the years once for each draw."""
    return np.asarray(np.mean(np.split(yearly, draws, axis=-1), axis=0))


def bootstrap_mean(yearly: Sequence[float] | Floats, rounding: float, draws: int = 1) -> BootstrapInterval | None:
    """Return the 90% bootstrap interval of the mean of a figure that has a value for each weather year in each draw.

    The result is None if fewer than `MIN_YEARS` weather years differ from zero by more than `rounding`.
    """
    values = _mean_over_draws(np.asarray(yearly), draws)
    if np.count_nonzero(abs(values) > rounding) < MIN_YEARS:
        return None
    low, high = np.percentile(values @ resample_counts(len(values)) / len(values), PERCENTILES)
    return BootstrapInterval(float(low), float(high))


def bootstrap_ratios(
    numerators: Floats, denominator: Floats, rounding: float, draws: int = 1
) -> tuple[Floats, Floats] | None:
    """Return 90% bootstrap intervals for ratios of totals over the weather years, such as capacity credits.

    Parameters
    ----------
    numerators
        A row for each ratio and a column for each year.
    denominator
        A value for each year, shared by all the ratios.
    rounding
        A denominator up to this counts as zero. Resamples in which its mean is zero have no ratio, and are left out.
    draws
        How many times the values run through the weather years.

    Returns
    -------
    tuple of arrays, or None
        The lower and upper end for each row. None if fewer than `MIN_YEARS` years have a denominator above zero.
    """
    numerators = _mean_over_draws(numerators, draws)
    denominator = _mean_over_draws(denominator, draws)
    if np.count_nonzero(denominator > rounding) < MIN_YEARS:
        return None
    counts = resample_counts(len(denominator))
    divisors = denominator @ counts
    defined = divisors > rounding * len(denominator)
    low, high = np.percentile((numerators @ counts)[:, defined] / divisors[defined], PERCENTILES, axis=1)
    return low, high
