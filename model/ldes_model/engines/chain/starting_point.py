"""The starting point of the operating variables and their duals, for a cold start and for a warm start."""

from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats, exact_kernel
from ldes_model.engines.chain.columns import fill_neg_reduced_cost
from ldes_model.engines.chain.standard_form import Columns, State

COLD_MU = 2e4  # each variable times its dual at a cold start, in $ an hour


class WarmPoint(NamedTuple):
    """A warm start in standard form: a similar problem's solution, and how far to move it into the interior."""

    y: list[Floats]  # for each column: year, interval
    duals: Floats  # year, row, interval
    row_duals: Floats
    mu: float  # complementarity at the start, in $ an hour: larger, the further off the solution may be
    margin: float  # the largest share of its range by which a variable is moved off a bound
    max_centring: float  # the highest centring parameter that infeasibility may force


def start_cold(c: Columns, x: Floats, state: State, years: slice) -> None:
    """Start every operating variable midway between its bounds, with equal complementarity per unit of weight."""
    for j in range(len(c.limit)):
        half = c.profiles[years, c.profile[j]] * (x[c.limit[j]] / 2)
        state.point[years, j, :2] = half[:, None]
        with np.errstate(all="ignore"):  # a range may be almost zero, and each thread has its own setting
            state.point[years, j, 2:] = (COLD_MU * c.weight[years] / half)[:, None]


@exact_kernel
def _move_into_interior(
    c: Columns, x: Floats, state: State, year: int, carbon: float, mu: float, margin: float, neg_reduced_cost: Floats
) -> None:
    """Move each variable off its bounds, and set its duals, aiming at complementarity products of mu x weight."""
    for j in range(len(c.limit)):
        fill_neg_reduced_cost(c, state, year, j, carbon, neg_reduced_cost)
        point = state.point[year, j]
        profile = c.profiles[year, c.profile[j]]
        limit = x[c.limit[j]]
        for t in range(len(neg_reduced_cost)):
            previous = point[0, t]
            width = profile[t] * limit
            target = mu * c.weight[year, t]
            z_lower = -neg_reduced_cost[t] if neg_reduced_cost[t] < 0 else 0.0
            z_upper = neg_reduced_cost[t] if neg_reduced_cost[t] > 0 else 0.0
            min_y = min(target / z_lower, margin * width)
            min_s = min(target / z_upper, margin * width)
            y = min(max(previous, min_y), width - min_s)
            s = min(max(width - previous, min_s), width - min_y)
            point[0, t], point[1, t] = y, s
            point[2, t], point[3, t] = z_lower + target / y, z_upper + target / s


def start_warm(c: Columns, x: Floats, state: State, years: slice, warm_point: WarmPoint) -> None:
    """Start the given years from a similar problem's dispatch and duals, moved into the interior."""
    state.duals[years, 0] = warm_point.duals[years]
    for j, previous in enumerate(warm_point.y):
        state.point[years, j, 0] = previous[years]
    neg_reduced_cost = np.empty(c.hours.shape[1])
    for year in range(years.start, years.stop):
        _move_into_interior(
            c, x, state, year, float(warm_point.row_duals[0]), warm_point.mu, warm_point.margin, neg_reduced_cost
        )
