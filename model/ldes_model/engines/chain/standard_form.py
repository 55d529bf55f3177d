"""The standard form that the chain engine solves, and the arrays that its iterations work on.

minimise    sum weight (cost y + curvature y^2 / 2) + cost . x + curvature . x^2 / 2
subject to  sum_j sign_j y_j = load                       in each interval
            soc_t = soc_(t-1) + hours sum_j gain_j y_j    for each storage unit; x[initial_soc] at both ends of a year
            0 <= y_j <= profile_j x[limit_j],  x >= 0
            rows x - emissions(y) e_0 = rhs               a few global rows; row 0 is the emission limit

y holds the operating variables and x the first-stage ones. A comment on an array lists its axes. Along a `row` axis,
row 0 is the energy balance and row 1 + i is the balance of storage unit i.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldes_model.arrays import Floats, Ints


class Columns(NamedTuple):
    """The data of the operating variables y. A column is one variable in every interval, such as a plant's output.

    A storage unit has one or two columns that charge, one that discharges, and one for its state of charge.
    """

    hours: Floats  # year, interval
    weight: Floats  # year, interval: hours times the year's probability
    load: Floats  # year, interval
    profiles: Floats  # year, profile, interval
    profile: Ints  # index into `profiles`. The fields from here to `kind` have an entry per column.
    limit: Ints  # index into x of the capacity that limits the column
    cost: Floats
    curvature: Floats
    sign: Floats  # coefficient in the energy balance
    gain: Floats  # MWh added to the state of charge per MWh of the column
    emission: Floats  # t/MWh, or 0 if there is no emission limit
    kind: Ints  # 0 for plain supply; then 1, 2, 3 for the first unit's charge, discharge and soc; and so on
    kind_sign: Floats  # this and the next have an entry for each kind but the first
    kind_gain: Floats
    initial_soc: Ints  # per storage unit: index into x of its initial state of charge
    slot: Ints  # per entry of x: its column in the border, or -1 if it is fixed or appears in no year
    dual_regularisation: float = 0.0  # MW per $/MWh: a response of demand to price, in the Newton matrix only


class FirstStage(NamedTuple):
    """The data of the first-stage variables x, and the global rows that constrain them."""

    x: Floats  # the starting point, and the fixed value of those that are not free
    free: NDArray[np.bool_]
    cost: Floats
    curvature: Floats
    rows: Floats
    rhs: Floats


class State(NamedTuple):
    """The iterate and factorisation of each year, kept between passes.

    The Newton direction of y is not kept: recomputing it is faster than storing it.
    """

    point: Floats  # year, column, (y, s, z_lower, z_upper), interval
    limit_response: Floats  # year, column, interval: dy per unit step of the capacity that limits y, at fixed duals
    carbon_response: Floats  # year, interval: the fall in supply per unit step of the carbon price
    factor: Floats  # year, then as `block_tridiagonal.py` lays it out
    duals: Floats  # year, (current, predictor direction, corrector direction), row, interval
    rhs: Floats  # year, (affine, centring, second-order), row, interval: parts of the right-hand side


class Scratch(NamedTuple):
    """One thread's work arrays, reused for each year that it handles."""

    columns: Floats  # 3, interval
    theta_sum: Floats  # kind, interval: summed over the columns of each kind
    border: Floats  # vector, row, interval: the border's columns, then the affine and centring right-hand sides
    solved: Floats  # the same vectors after the forward substitution


class Step(NamedTuple):
    """The first stage's Newton directions, and the scalars that define the corrector and its step lengths."""

    x: Floats  # (predictor, corrector), entry of x
    carbon: Floats  # (predictor, corrector): the direction of the carbon price
    mu: float  # the target of every complementarity product, per unit of weight
    second_order_weight: float  # from 0 to 1: how much of Mehrotra's second-order term the corrector uses
    primal_length: float
    dual_length: float
    min_fraction: float  # of its value, that any operating variable, slack or bound dual keeps in the step


def aligned(*shape: int) -> Floats:
    """Return zeros that start on a cache line. NumPy's own do not, so every wide load would straddle two lines."""
    size = math.prod(shape)
    buffer = np.zeros(size + 7)
    first = -buffer.ctypes.data % 64 // 8
    return buffer[first : first + size].reshape(shape)


def aligned_copy(values: Floats) -> Floats:
    copy = aligned(*values.shape)
    copy[:] = values
    return copy


def empty_state(c: Columns) -> State:
    years, steps = c.hours.shape
    count = len(c.limit)
    storage_units = len(c.initial_soc)
    return State(
        point=aligned(years, count, 4, steps),
        limit_response=aligned(years, count, steps),
        carbon_response=aligned(years, steps),
        factor=aligned(years, 1 + 2 * storage_units + storage_units**2, steps),
        duals=aligned(years, 3, 1 + storage_units, steps),
        rhs=aligned(years, 3, 1 + storage_units, steps),
    )


def thread_scratch(c: Columns, vectors: int) -> Scratch:
    """Allocate one thread's work arrays, with room for `vectors` border columns and right-hand sides."""
    steps = c.hours.shape[1]
    storage_units = len(c.initial_soc)
    border = vectors, 1 + storage_units, steps
    return Scratch(aligned(3, steps), aligned(1 + 3 * storage_units, steps), aligned(*border), aligned(*border))
