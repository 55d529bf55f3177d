"""Figures from the simulation's totals, each with its two kinds of error.

The standard error is that of sampling outages on this weather, and comes from resampling the batches. The 90% interval is
that of the weather, and comes from resampling weather years with all their draws: more draws do not make more weather.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ldes_model.adequacy.sampling import Sampler
from ldes_model.analysis.bootstrap import MIN_YEARS, PERCENTILES, resample_counts
from ldes_model.arrays import Floats

MAX_UNDEFINED = 0.05  # of the resamples: with more, a figure gets no error

# From yearly means, with a row for each quantity and a column for each resample, to a row for each figure. NaN is undefined.
Figures = Callable[[Floats], Floats]


class Estimates(NamedTuple):
    """Some figures, their standard errors, and the ends of their 90% intervals. An error that is unknown is NaN."""

    value: Floats
    standard_error: Floats
    low: Floats
    high: Floats

    def fields(self, name: str, row: int) -> dict[str, float | None]:
        """Return one figure as the four fields of a result."""
        numbers = [None if np.isnan(each[row]) else float(each[row]) for each in self]
        return dict(zip((name, f"{name}_se", f"{name}_low", f"{name}_high"), numbers, strict=True))


def _where_defined(resampled: Floats, measure: Callable[[Floats], Floats]) -> Floats:
    """Apply `measure`, which ignores NaN, to the rows that are defined in nearly every resample. The others get NaN."""
    is_defined = np.isnan(resampled).mean(axis=1) <= MAX_UNDEFINED
    measured = np.full(len(resampled), np.nan)
    if is_defined.any():
        measured[is_defined] = measure(resampled[is_defined])
    return measured


def estimate(sampler: Sampler, totals: Floats, years_with_events: int, figures: Figures = np.asarray) -> Estimates:
    """Return figures with their errors.

    Parameters
    ----------
    sampler
        The sample years.
    totals
        Sums over the sample years, by quantity, batch and weather year.
    years_with_events
        How many weather years have a shortage. With too few, there is no interval.
    figures
        Computes the figures from the quantities' yearly means. By default they are those means.
    """
    value = figures(totals.sum(axis=(1, 2))[:, None] / sampler.samples)[:, 0]
    unknown: Floats = np.full(len(value), np.nan)
    standard_error = unknown if sampler.is_sampled else np.zeros(len(value))
    if sampler.batches > 1:
        counts = resample_counts(sampler.batches)
        resampled = figures(totals.sum(axis=2) @ counts / (sampler.years * sampler.batch_draws @ counts))
        unbiased = np.sqrt(sampler.batches / (sampler.batches - 1))
        standard_error = unbiased * _where_defined(resampled, lambda rows: np.nanstd(rows, axis=1))
    if years_with_events < MIN_YEARS:
        return Estimates(value, standard_error, unknown, unknown)
    resampled = figures(totals.sum(axis=1) @ resample_counts(sampler.years) / sampler.samples)
    low = _where_defined(resampled, partial(np.nanpercentile, q=PERCENTILES[0], axis=1))
    high = _where_defined(resampled, partial(np.nanpercentile, q=PERCENTILES[1], axis=1))
    return Estimates(value, standard_error, low, high)


def crossing_mw(curve_mw: Floats, lole_hours: Floats, standard: float) -> Floats:
    """Return the firm MW at which each column of `lole_hours` falls to the standard. It is NaN beyond the curve."""
    after = (lole_hours > standard).sum(axis=0)
    is_inside = (after > 0) & (after < len(curve_mw))
    after = after.clip(1, len(curve_mw) - 1)
    columns = np.arange(lole_hours.shape[1])
    above, below = lole_hours[after - 1, columns], lole_hours[after, columns]
    share = np.divide(above - standard, above - below, out=np.full(len(columns), np.nan), where=is_inside)
    return np.asarray(curve_mw[after - 1] + share * (curve_mw[after] - curve_mw[after - 1]))
