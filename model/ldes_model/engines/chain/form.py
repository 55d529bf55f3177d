"""The standard form that the chain engine solves.

minimise    sum weight (cost y + curvature y^2 / 2) + cost . x + curvature . x^2 / 2
subject to  sum_j sign_j y_j = load                          in each interval
            level_t = level_(t-1) + hours sum_j gain_j y_j   for each store; x[start] at both ends of a year
            0 <= y_j <= profile_j x[limit_j],  x >= 0
            rows x - emissions(y) e_0 = bounds               a few global rows; row 0 is the emission limit
"""

from typing import NamedTuple

from numpy import bool_
from numpy.typing import NDArray

from ldes_model.arrays import Floats, Ints


class Columns(NamedTuple):
    """The operating variables y. Each store has the last columns in threes: charge, discharge, level."""

    hours: Floats  # year, interval
    weight: Floats
    load: Floats
    profiles: Floats  # year, profile, interval
    profile: Ints  # this and the following have an entry per column
    limit: Ints
    cost: Floats
    curvature: Floats
    sign: Floats
    gain: Floats
    emission: Floats
    start: Ints  # per store
    slot: Ints  # per entry of x: its place among the free ones that touch the years, or -1


class Master(NamedTuple):
    """The first-stage variables x and the global rows."""

    x: Floats  # where to start; the value of those that are not free
    free: NDArray[bool_]
    cost: Floats
    curvature: Floats
    rows: Floats
    bounds: Floats


class State(NamedTuple):
    """What is kept for each year between passes. Directions of y are recomputed, which is faster than storing them."""

    point: Floats  # year, column, (y, its slack, and the dual of each), interval
    share: Floats  # year, column, interval: how far y follows its limit
    emitted: Floats  # year, interval: how far supply follows the carbon price
    factor: Floats
    duals: Floats  # year, (current, predicted step, corrected step), row, interval
    right: Floats  # year, (affine, centring, second-order), row, interval


class Step(NamedTuple):
    """The first stage's part of the predictor (row 0) and of the corrector (row 1), and how far to go."""

    x: Floats
    carbon: Floats
    target: float  # of every complementary product, per unit of weight
    trust: float  # in the predictor's second-order terms
    primal: float
    dual: float
