"""Mehrotra's predictor-corrector method for one window, using the chain engine's block-tridiagonal solver.

Forty years have 16,700 windows, so the whole method is compiled. s is the slack of y to its upper limit, and z_lower
and z_upper are the duals of y's two bounds. docs/solver.md has the equations.
"""

from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats, allocating_kernel, kernel
from ldes_model.engines.chain import block_tridiagonal
from ldes_model.engines.chain.intrinsics import fast_max
from ldes_model.engines.chain.vectors import add, clear, max_abs
from ldes_model.foresight.window import Window, storage_offset, subtract_product, transpose_product
from ldes_model.foresight.window_check import TYPICAL_STEP_COST

MAX_ITERATIONS = 300
TOLERANCE = 1e-9
FEASIBILITY_MW = 1e-6
PRIMAL_REGULARISATION = 1e-8  # curvature added in the Newton matrix only, to bound its condition number
STARTING_MU = 3000.0  # $: each variable times its dual at the start
FRACTION_TO_BOUNDARY = 0.995


class Iterate(NamedTuple):
    """The primal-dual point, its Newton direction, and the work arrays of one solve."""

    point: Floats  # (y, s, z_lower, z_upper), entry
    direction: Floats  # (dy, dz_lower, dz_upper), entry
    targets: Floats  # (of y, of s), entry: each complementarity target, divided by its variable
    theta: Floats
    neg_reduced_cost: Floats
    work: Floats
    duals: Floats  # this and the next three: row, step
    dual_direction: Floats
    residual: Floats
    rhs: Floats
    theta_sum: Floats  # kind of column, step: as the block-tridiagonal solver takes it
    factor: Floats
    ones: Floats
    kind_sign: Floats
    kind_gain: Floats


@allocating_kernel
def _starting_point(w: Window) -> Iterate:
    size = len(w.cost)
    rows, steps = w.rhs.shape
    storage_units = rows - 1
    it = Iterate(
        np.empty((4, size)),
        np.empty((3, size)),
        np.empty((2, size)),
        np.empty(size),
        np.empty(size),
        np.empty(size),
        np.zeros((rows, steps)),
        np.empty((rows, steps)),
        np.empty((rows, steps)),
        np.empty((rows, steps)),
        np.empty((1 + 3 * storage_units, steps)),
        np.empty((1 + 2 * storage_units + storage_units * storage_units, steps)),
        np.ones(steps),
        np.zeros(3 * storage_units),
        np.zeros(3 * storage_units),
    )
    for i in range(storage_units):
        it.kind_sign[3 * i] = -1.0
        it.kind_sign[3 * i + 1] = 1.0
        it.kind_gain[3 * i] = w.gain[i, 0]
        it.kind_gain[3 * i + 1] = w.gain[i, 1]
    for k in range(size):
        half = w.limit[k] / 2
        y = min(half, STARTING_MU / max(w.cost[k], 1e-9))
        s = w.limit[k] - y
        it.point[0, k] = y
        it.point[1, k] = s
        it.point[2, k] = STARTING_MU / y
        it.point[3, k] = STARTING_MU / s
    return it


@kernel
def _linearise(w: Window, it: Iterate) -> tuple[float, float]:
    """Update theta and the residuals. Return the complementarity gap and the weighted dual residual, both in $."""
    y, s, z_lower, z_upper = it.point[0], it.point[1], it.point[2], it.point[3]
    neg_reduced_cost = it.neg_reduced_cost
    theta = it.theta
    transpose_product(w, it.duals, neg_reduced_cost)
    gap = error = 0.0
    for k in range(len(y)):
        neg_reduced_cost[k] -= w.cost[k] + w.curvature[k] * y[k]
        ys = y[k] * s[k]
        theta[k] = ys / ((w.curvature[k] + PRIMAL_REGULARISATION) * ys + z_lower[k] * s[k] + z_upper[k] * y[k])
        gap += y[k] * z_lower[k] + s[k] * z_upper[k]
        error += abs(z_upper[k] - z_lower[k] - neg_reduced_cost[k]) * w.limit[k]
    clear(it.residual)
    add(it.residual, w.rhs, 1.0)
    subtract_product(w, y, it.residual)
    return gap, error


@kernel
def _factorise(w: Window, it: Iterate) -> None:
    """Sum theta by kind of column, and factorise the normal equations."""
    steps = len(it.ones)
    clear(it.theta_sum)
    plain = it.theta_sum[0]
    for j in range(w.supplies):
        supply = it.theta[j * steps :]
        for t in range(steps):
            plain[t] += supply[t]
    for i in range(len(w.gain)):
        storage_theta = it.theta[storage_offset(w, i) :]
        for part in range(3):
            kind = it.theta_sum[1 + 3 * i + part]
            own = storage_theta[part * steps :]
            for t in range(steps):
                kind[t] = own[t]
        for k in range(1, w.pieces):
            it.theta_sum[3 + 3 * i, steps - 1] += storage_theta[3 * steps - 1 + k]
    block_tridiagonal.factorise(it.theta_sum, it.ones, it.kind_sign, it.kind_gain, it.factor)


@kernel
def _find_direction(w: Window, it: Iterate) -> tuple[float, float]:
    """Solve for the Newton direction towards the complementarity targets, and return its primal and dual ratio tests.

    A ratio is the inverse of the longest step that stays within the bounds.
    """
    y, s, z_lower, z_upper = it.point[0], it.point[1], it.point[2], it.point[3]
    dy, dz_lower, dz_upper = it.direction[0], it.direction[1], it.direction[2]
    target_y, target_s = it.targets[0], it.targets[1]
    earned = it.work
    for k in range(len(y)):
        dy[k] = it.theta[k] * (it.neg_reduced_cost[k] + target_y[k] - target_s[k])
    clear(it.rhs)
    add(it.rhs, it.residual, 1.0)
    subtract_product(w, dy, it.rhs)
    block_tridiagonal.solve(it.factor, it.rhs, it.dual_direction)
    transpose_product(w, it.dual_direction, earned)
    primal = dual = 0.0
    for k in range(len(y)):
        step = dy[k] + it.theta[k] * earned[k]
        over_ys = step / (y[k] * s[k])
        relative_dy, relative_ds = over_ys * s[k], -over_ys * y[k]
        lower_step = target_y[k] - z_lower[k] * (1 + relative_dy)
        upper_step = target_s[k] - z_upper[k] * (1 + relative_ds)
        dy[k], dz_lower[k], dz_upper[k] = step, lower_step, upper_step
        primal = fast_max(primal, fast_max(-relative_dy, -relative_ds))
        dual = fast_max(dual, fast_max(-lower_step * z_upper[k], -upper_step * z_lower[k]) / (z_lower[k] * z_upper[k]))
    return primal, dual


@kernel
def _set_targets(it: Iterate, gap: float, primal: float, dual: float, min_gap: float) -> None:
    """Set the corrector's complementarity targets from the predictor, whose step lengths are `primal` and `dual`."""
    y, s, z_lower, z_upper = it.point[0], it.point[1], it.point[2], it.point[3]
    dy, dz_lower, dz_upper = it.direction[0], it.direction[1], it.direction[2]
    target_y, target_s = it.targets[0], it.targets[1]
    affine_gap = 0.0
    for k in range(len(y)):
        affine_gap += (y[k] + primal * dy[k]) * (z_lower[k] + dual * dz_lower[k])
        affine_gap += (s[k] - primal * dy[k]) * (z_upper[k] + dual * dz_upper[k])
    mu = max(affine_gap**3 / gap**2, min_gap) / (2 * len(y))
    second_order_weight = min(1.0, 3 * (primal * dual) ** 0.5)
    for k in range(len(y)):
        over_ys = 1 / (y[k] * s[k])
        target_y[k] = (mu - second_order_weight * dy[k] * dz_lower[k]) * over_ys * s[k]
        target_s[k] = (mu + second_order_weight * dy[k] * dz_upper[k]) * over_ys * y[k]


@kernel
def _advance(it: Iterate, primal: float, dual: float) -> None:
    y, s, z_lower, z_upper = it.point[0], it.point[1], it.point[2], it.point[3]
    dy, dz_lower, dz_upper = it.direction[0], it.direction[1], it.direction[2]
    for k in range(len(y)):
        y[k] += primal * dy[k]
        s[k] -= primal * dy[k]
    for k in range(len(y)):
        z_lower[k] += dual * dz_lower[k]
        z_upper[k] += dual * dz_upper[k]
    add(it.duals, it.dual_direction, dual)


@allocating_kernel
def solve_window(w: Window) -> tuple[Floats, Floats, int]:
    """Solve a window, and return the last iterate's y and duals and the number of iterations.

    They are returned whether or not the method converged, so check them with `window_errors`.
    """
    it = _starting_point(w)
    allowed = TOLERANCE * TYPICAL_STEP_COST * w.rhs.shape[1]
    iterations = 0
    while iterations < MAX_ITERATIONS:
        gap, dual_error = _linearise(w, it)
        if not gap > allowed and dual_error < 10 * allowed and max_abs(it.residual) < FEASIBILITY_MW:
            break
        _factorise(w, it)
        clear(it.targets)
        primal, dual = _find_direction(w, it)
        _set_targets(it, gap, 1 / max(primal, 1.0), 1 / max(dual, 1.0), 0.1 * allowed)
        primal, dual = _find_direction(w, it)
        _advance(
            it,
            FRACTION_TO_BOUNDARY / max(primal, FRACTION_TO_BOUNDARY),
            FRACTION_TO_BOUNDARY / max(dual, FRACTION_TO_BOUNDARY),
        )
        iterations += 1
    return it.point[0], it.duals, iterations
