"""Bellman's recursion for one store, a day at a time, over a chain of weather states.

A day is known once it begins. At a value w of stored energy it would add `gains`(w) to the store, so the level at which
energy is worth w today is tomorrow's such level less that gain. No program has to be solved.
"""

import numpy as np

from ldes_model.arrays import Floats, Ints, allocating_kernel, kernel

DAYS = 365
POOLED_DAYS = 14  # either side of a date, whose weather counts as a sample of it
MOST_YEARS = 6  # of recursion, from a flat guess
SETTLED = 1e-4  # of the mean value: the change over a year at which it stops


@kernel
def _levels_at(values: Floats, levels: Floats, prices: Floats, out: Floats) -> None:
    """The level at which energy is worth each price. `values` fall as `levels` rise, and `prices` fall."""
    j = 0
    for i in range(len(prices)):
        while j < len(values) and values[j] > prices[i]:
            j += 1
        if j == 0:
            out[i] = 0.0
        elif j == len(values):
            out[i] = 1.0
        else:
            share = (values[j - 1] - prices[i]) / (values[j - 1] - values[j])
            out[i] = levels[j - 1] + share * (levels[j] - levels[j - 1])


@kernel
def _add_values(tomorrow: Floats, gains: Floats, prices: Floats, levels: Floats, out: Floats) -> None:
    """Adds what energy is worth at each of `levels`, before one sampled day."""
    last = len(prices) - 1
    i = 0
    below = above = tomorrow[0] - gains[0]
    for j in range(len(levels)):
        while above < levels[j] and i < last:
            i += 1
            below = above
            above = tomorrow[i] - gains[i]
        if i == 0 or above < levels[j]:
            out[j] += prices[i]
        else:
            out[j] += prices[i] + (above - levels[j]) / (above - below) * (prices[i - 1] - prices[i])


@allocating_kernel
def recursion(gains: Floats, prices: Floats, levels: Floats, samples: Ints, starts: Ints, states: int) -> Floats:
    """The value of energy at the start of each date, in each state, at each of `levels` (shares of the store).

    `gains` has a row for each day of the record. A sample is such a day, the state before it and the state after it.
    They are sorted by date, and `starts` has the first of each date and then their count.
    """
    values = np.full((DAYS, states, len(levels)), prices[len(prices) // 2])
    tomorrow = np.empty((states, len(prices)))
    totals = np.empty((states, len(levels)))
    counts = np.empty(states)
    for back in range(MOST_YEARS * DAYS):
        date = (DAYS - 1 - back) % DAYS
        for state in range(states):
            _levels_at(values[(date + 1) % DAYS, state], levels, prices, tomorrow[state])
            counts[state] = 0.0
            for j in range(len(levels)):
                totals[state, j] = 0.0
        for near in range(date - POOLED_DAYS, date + POOLED_DAYS + 1):
            for k in range(starts[near % DAYS], starts[near % DAYS + 1]):
                day, before, after = samples[k, 0], samples[k, 1], samples[k, 2]
                _add_values(tomorrow[after], gains[day], prices, levels, totals[before])
                counts[before] += 1
        change = size = 0.0
        for j in range(len(levels)):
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
        if back >= DAYS and change < SETTLED * size:
            break
    return values
