"""Where the iterations begin."""

from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats, exact_kernel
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
        with np.errstate(all="ignore"):  # a box may be all but empty, and each thread has its own setting
            state.point[years, j, 2:] = (COLD_PRODUCT * c.weight[years] / half)[:, None]


@exact_kernel
def _lift_off_bounds(
    c: Columns, x: Floats, state: State, year: int, carbon: float, product: float, margin: float, force: Floats
) -> None:
    """Move each variable, or else its dual, just far enough off zero that their product is the one given."""
    for j in range(len(c.limit)):
        fill_force(c, state, year, j, carbon, force)
        point = state.point[year, j]
        scale = c.profiles[year, c.profile[j]]
        limit = x[c.limit[j]]
        for t in range(len(force)):
            near = point[0, t]
            width = scale[t] * limit
            wanted = product * c.weight[year, t]
            low = -force[t] if force[t] < 0 else 0.0
            high = force[t] if force[t] > 0 else 0.0
            least_y = min(wanted / low, margin * width)
            least_s = min(wanted / high, margin * width)
            y = min(max(near, least_y), width - least_s)
            s = min(max(width - near, least_s), width - least_y)
            point[0, t], point[1, t] = y, s
            point[2, t], point[3, t] = low + wanted / y, high + wanted / s


def start_warm(c: Columns, x: Floats, state: State, years: slice, guess: Guess) -> None:
    state.duals[years, 0] = guess.duals[years]
    for j, near in enumerate(guess.y):
        state.point[years, j, 0] = near[years]
    force = np.empty(c.hours.shape[1])
    for year in range(years.start, years.stop):
        _lift_off_bounds(c, x, state, year, float(guess.row_prices[0]), guess.product, guess.margin, force)
