"""How far the credits would move had the weather years been others."""

import numpy as np

from ldes_model.arrays import Floats

RESAMPLES = 2000
PERCENTILES = (5, 95)


def credit_band(cuts: Floats, least_cut: float) -> Floats:
    """Draw the years again with replacement, the mix staying as it is. A draw with no shortage has no credits."""
    years = cuts.shape[1]
    times_drawn = np.random.RandomState(0).multinomial(years, np.full(years, 1 / years), RESAMPLES)
    totals = cuts @ times_drawn.T
    totals = totals[:, totals[0] > least_cut * years]
    return np.asarray(np.percentile(totals[1:] / totals[0], PERCENTILES, axis=1))
