"""The standard form that the chain engine solves.

minimise    sum weight (cost y + curvature y^2 / 2) + cost . x + curvature . x^2 / 2
subject to  sum_j sign_j y_j = load                          in each interval
            level_t = level_(t-1) + hours sum_j gain_j y_j   for each store; x[start] at both ends of a year
            0 <= y_j <= profile_j x[limit_j],  x >= 0
            rows x - emissions(y) e_0 = bounds               a few global rows; row 0 is the emission limit
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldes_model.arrays import Floats, Ints


class Columns(NamedTuple):
    """The operating variables y. A store has columns that charge, one that discharges, and its level."""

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
    kind: Ints  # 0 for plain supply; then 1, 2, 3 for the first store's charge, discharge and level; and so on
    kind_sign: Floats  # this and the next have an entry for each kind but the first
    kind_gain: Floats
    start: Ints  # per store
    slot: Ints  # per entry of x: its place among the free ones that touch the years, or -1


class Master(NamedTuple):
    """The first-stage variables x and the global rows."""

    x: Floats  # where to start; the value of those that are not free
    free: NDArray[np.bool_]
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


class Scratch(NamedTuple):
    """One thread's room to work on a year."""

    columns: Floats  # 3, interval
    ease: Floats  # kind, interval
    border: Floats  # vector, row, interval
    solved: Floats


class Step(NamedTuple):
    """The first stage's part of the predictor (row 0) and of the corrector (row 1), and how far to go."""

    x: Floats
    carbon: Floats
    target: float  # of every complementary product, per unit of weight
    trust: float  # in the predictor's second-order terms
    primal: float
    dual: float
    floor: float  # the least share of its value that any variable or dual keeps


def aligned(*shape: int) -> Floats:
    """Zeros that start on a cache line. NumPy's own do not, so that every wide load would straddle two."""
    size = math.prod(shape)
    room = np.zeros(size + 7)
    first = -room.ctypes.data % 64 // 8
    return room[first : first + size].reshape(shape)


def aligned_copy(values: Floats) -> Floats:
    copy = aligned(*values.shape)
    copy[:] = values
    return copy


def empty_state(c: Columns) -> State:
    years, steps = c.hours.shape
    count = len(c.limit)
    stores = len(c.start)
    return State(
        point=aligned(years, count, 4, steps),
        share=aligned(years, count, steps),
        emitted=aligned(years, steps),
        factor=aligned(years, 1 + 2 * stores + stores**2, steps),
        duals=aligned(years, 3, 1 + stores, steps),
        right=aligned(years, 3, 1 + stores, steps),
    )


def thread_scratch(c: Columns, vectors: int) -> Scratch:
    steps = c.hours.shape[1]
    stores = len(c.start)
    border = vectors, 1 + stores, steps
    return Scratch(aligned(3, steps), aligned(1 + 3 * stores, steps), aligned(*border), aligned(*border))
