"""Stochastic dynamic programming for one storage unit: a daily Bellman recursion over a Markov chain of weather states.

A day's weather is known once it begins. If stored energy is worth w, the day adds `gains`(w) to the state of charge. So
the state of charge at which energy is worth w today is tomorrow's less that gain, and no program has to be solved.
"""

import numpy as np

from ldes_model.arrays import Floats, Ints, allocating_kernel, kernel

DAYS = 365
POOLED_DAYS = 14  # either side of a date, whose weather counts as a sample of it
MAX_YEARS = 6  # of recursion, from a flat guess
TOLERANCE = 1e-4  # of the mean value: the change over a year at which the recursion has converged
SAME_PRICE = (
    1 + 1e-6
)  # values up to this multiple of a price equal it, so that rounding cannot pick the end of a plateau


@kernel
def _soc_at(values: Floats, soc_grid: Floats, prices: Floats, out: Floats) -> None:
    """Invert a water value curve: write the state of charge at which stored energy is worth each price.

    `values` fall as `soc_grid` rises, and `prices` are in falling order.
    """
    j = 0
    for i in range(len(prices)):
        while j < len(values) and values[j] > SAME_PRICE * prices[i]:
            j += 1
        if j == 0:
            out[i] = 0.0
        elif j == len(values):
            out[i] = 1.0
        else:
            share = min((values[j - 1] - prices[i]) / (values[j - 1] - values[j]), 1.0)
            out[i] = soc_grid[j - 1] + share * (soc_grid[j] - soc_grid[j - 1])


@kernel
def _add_values(tomorrow: Floats, gains: Floats, prices: Floats, soc_grid: Floats, out: Floats) -> None:
    """Add to `out` the marginal value of stored energy at each point of `soc_grid`, at the start of one sampled day."""
    last = len(prices) - 1
    i = 0
    below = above = tomorrow[0] - gains[0]
    for j in range(len(soc_grid)):
        while above < soc_grid[j] and i < last:
            i += 1
            below = above
            above = tomorrow[i] - gains[i]
        if i == 0 or above < soc_grid[j]:
            out[j] += prices[i]
        else:
            out[j] += prices[i] + (above - soc_grid[j]) / (above - below) * (prices[i - 1] - prices[i])


@allocating_kernel
def bellman_recursion(
    gains: Floats, prices: Floats, soc_grid: Floats, samples: Ints, starts: Ints, states: int
) -> Floats:
    """Compute water values by running the Bellman recursion backwards round the year until they converge.

    Parameters
    ----------
    gains
        The change in state of charge, as a share of energy capacity, by sampled day and price.
    prices
        The grid of values of stored energy, in $/MWh, in falling order.
    soc_grid
        The states of charge at which to find values, as rising shares of energy capacity.
    samples
        A row for each sampled day, sorted by date: the day, the weather state before it, and the state after it.
    starts
        The index in `samples` of each date's first row, and then the number of rows.
    states
        The number of weather states.

    Returns
    -------
    numpy.ndarray
        The marginal value of stored energy in $/MWh at the start of a day, by date, weather state and state of charge.
    """
    values = np.full((DAYS, states, len(soc_grid)), prices[len(prices) // 2])
    tomorrow = np.empty((states, len(prices)))
    totals = np.empty((states, len(soc_grid)))
    counts = np.empty(states)
    for back in range(MAX_YEARS * DAYS):
        date = (DAYS - 1 - back) % DAYS
        for state in range(states):
            _soc_at(values[(date + 1) % DAYS, state], soc_grid, prices, tomorrow[state])
            counts[state] = 0.0
            for j in range(len(soc_grid)):
                totals[state, j] = 0.0
        for near in range(date - POOLED_DAYS, date + POOLED_DAYS + 1):
            for k in range(starts[near % DAYS], starts[near % DAYS + 1]):
                day, before, after = samples[k, 0], samples[k, 1], samples[k, 2]
                _add_values(tomorrow[after], gains[day], prices, soc_grid, totals[before])
                counts[before] += 1
        change = size = 0.0
        for j in range(len(soc_grid)):
            total = count = 0.0
            for state in range(states):
                total += totals[state, j]
                count += counts[state]
            for state in range(states):
                # A state with no sample near this date takes the mean of all.
                value = totals[state, j] / counts[state] if counts[state] else total / count
                change += abs(value - values[date, state, j])
                size += value
                values[date, state, j] = value
        if back >= DAYS and change < TOLERANCE * size:
            break
    return values
