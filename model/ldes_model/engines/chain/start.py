"""Where the iterations begin."""

from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.chain.columns import fill_force
from ldes_model.engines.chain.form import Columns, State

COLD_PRODUCT = 2e4  # of each variable and its dual, in $ an hour


class Guess(NamedTuple):
    """The answer to a problem much like this one."""

    y: list[Floats]  # for each column: year, interval
    duals: Floats  # year, row, interval
    row_prices: Floats
    product: float  # in $ an hour: the further off the guess may be, the larger
    margin: float  # the share of its box by which a variable may be moved off a bound
    pace: float  # the share of itself at which the gap may always aim


def start_cold(c: Columns, x: Floats, state: State, years: slice) -> None:
    """Every variable in the middle of its box."""
    for j in range(len(c.limit)):
        half = c.profiles[years, c.profile[j]] * (x[c.limit[j]] / 2)
        state.point[years, j, :2] = half[:, None]
        state.point[years, j, 2:] = (COLD_PRODUCT * c.weight[years] / half)[:, None]


def start_warm(c: Columns, x: Floats, state: State, years: slice, guess: Guess) -> None:
    """Move each variable, or else its dual, just far enough off zero that their product is the guess's."""
    state.duals[years, 0] = guess.duals[years]
    product = guess.product * c.weight[years]
    force = np.empty_like(product)
    for j, in_all_years in enumerate(guess.y):
        near = in_all_years[years]
        width = c.profiles[years, c.profile[j]] * x[c.limit[j]]
        state.point[years, j, 0] = near
        for row, year in enumerate(range(years.start, years.stop)):
            fill_force(c, state, year, j, float(guess.row_prices[0]), force[row])
        low = np.maximum(-force, 0)
        high = np.maximum(force, 0)
        most = guess.margin * width
        least_y, least_s = np.minimum(product / low, most), np.minimum(product / high, most)
        y, s = np.clip(near, least_y, width - least_s), np.clip(width - near, least_s, width - least_y)
        for place, values in enumerate((y, s, low + product / y, high + product / s)):
            state.point[years, j, place] = values
