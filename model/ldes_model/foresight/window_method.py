"""Mehrotra's predictor and corrector for one window, over the chain engine's block solver.

A run has 14,600 windows, so the whole method is compiled. s is the slack of y, and low and high the duals of its bounds.
"""

from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats, allocating_kernel, kernel
from ldes_model.engines.chain import block_chain
from ldes_model.engines.chain.machine import larger
from ldes_model.engines.chain.vectors import add, clear, largest
from ldes_model.foresight.window import Window, column_values, store_start, subtract_rows
from ldes_model.foresight.window_check import COST_OF_A_STEP

MOST_ITERATIONS = 300
TOLERANCE = 1e-9
FEASIBLE_MW = 1e-6
PROXIMAL = 1e-8  # curvature in the Newton step alone, which bounds the system's condition
FIRST_PRODUCT = 3000.0
REACH = 0.995


class Iterate(NamedTuple):
    point: Floats  # (y, s, low, high), entry
    move: Floats  # (dy, dlow, dhigh), entry
    aims: Floats  # (of y, of s), entry: each product's aim over its variable
    ease: Floats
    force: Floats
    spare: Floats
    duals: Floats  # this and the next three: row, step
    dual_move: Floats
    residual: Floats
    right: Floats
    kinds: Floats  # the ease of each kind of column, as the block solver takes it
    factor: Floats
    ones: Floats
    kind_sign: Floats
    kind_gain: Floats


@allocating_kernel
def _first_iterate(w: Window) -> Iterate:
    size = len(w.cost)
    rows, steps = w.right.shape
    stores = rows - 1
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
        np.empty((1 + 3 * stores, steps)),
        np.empty((1 + 2 * stores + stores * stores, steps)),
        np.ones(steps),
        np.zeros(3 * stores),
        np.zeros(3 * stores),
    )
    for i in range(stores):
        it.kind_sign[3 * i] = -1.0
        it.kind_sign[3 * i + 1] = 1.0
        it.kind_gain[3 * i] = w.gain[i, 0]
        it.kind_gain[3 * i + 1] = w.gain[i, 1]
    for k in range(size):
        half = w.limit[k] / 2
        y = min(half, FIRST_PRODUCT / max(w.cost[k], 1e-9))
        s = w.limit[k] - y
        it.point[0, k] = y
        it.point[1, k] = s
        it.point[2, k] = FIRST_PRODUCT / y
        it.point[3, k] = FIRST_PRODUCT / s
    return it


@kernel
def _linearise(w: Window, it: Iterate) -> tuple[float, float]:
    """Returns the gap, and what the duals' errors could cost."""
    y, s, low, high = it.point[0], it.point[1], it.point[2], it.point[3]
    force = it.force
    ease = it.ease
    column_values(w, it.duals, force)
    gap = error = 0.0
    for k in range(len(y)):
        force[k] -= w.cost[k] + w.curvature[k] * y[k]
        both = y[k] * s[k]
        ease[k] = both / ((w.curvature[k] + PROXIMAL) * both + low[k] * s[k] + high[k] * y[k])
        gap += y[k] * low[k] + s[k] * high[k]
        error += abs(high[k] - low[k] - force[k]) * w.limit[k]
    clear(it.residual)
    add(it.residual, w.right, 1.0)
    subtract_rows(w, y, it.residual)
    return gap, error


@kernel
def _factorise(w: Window, it: Iterate) -> None:
    steps = len(it.ones)
    clear(it.kinds)
    plain = it.kinds[0]
    for j in range(w.supplies):
        supply = it.ease[j * steps :]
        for t in range(steps):
            plain[t] += supply[t]
    for i in range(len(w.gain)):
        of_store = it.ease[store_start(w, i) :]
        for part in range(3):
            kind = it.kinds[1 + 3 * i + part]
            own = of_store[part * steps :]
            for t in range(steps):
                kind[t] = own[t]
        for k in range(1, w.pieces):
            it.kinds[3 + 3 * i, steps - 1] += of_store[3 * steps - 1 + k]
    block_chain.factorise(it.kinds, it.ones, it.kind_sign, it.kind_gain, it.factor)


@kernel
def _find_move(w: Window, it: Iterate) -> tuple[float, float]:
    """Newton's step towards the aims. Returns how many times over a whole step would pass a primal and a dual bound."""
    y, s, low, high = it.point[0], it.point[1], it.point[2], it.point[3]
    dy, dlow, dhigh = it.move[0], it.move[1], it.move[2]
    aim_y, aim_s = it.aims[0], it.aims[1]
    earned = it.spare
    for k in range(len(y)):
        dy[k] = it.ease[k] * (it.force[k] + aim_y[k] - aim_s[k])
    clear(it.right)
    add(it.right, it.residual, 1.0)
    subtract_rows(w, dy, it.right)
    block_chain.solve(it.factor, it.right, it.dual_move)
    column_values(w, it.dual_move, earned)
    primal = dual = 0.0
    for k in range(len(y)):
        step = dy[k] + it.ease[k] * earned[k]
        per_both = step / (y[k] * s[k])
        of_y, of_s = per_both * s[k], -per_both * y[k]
        to_low = aim_y[k] - low[k] * (1 + of_y)
        to_high = aim_s[k] - high[k] * (1 + of_s)
        dy[k], dlow[k], dhigh[k] = step, to_low, to_high
        primal = larger(primal, larger(-of_y, -of_s))
        dual = larger(dual, larger(-to_low * high[k], -to_high * low[k]) / (low[k] * high[k]))
    return primal, dual


@kernel
def _aim(it: Iterate, gap: float, primal: float, dual: float, least_gap: float) -> None:
    """From the predictor, which could go these shares of its way."""
    y, s, low, high = it.point[0], it.point[1], it.point[2], it.point[3]
    dy, dlow, dhigh = it.move[0], it.move[1], it.move[2]
    aim_y, aim_s = it.aims[0], it.aims[1]
    left = 0.0
    for k in range(len(y)):
        left += (y[k] + primal * dy[k]) * (low[k] + dual * dlow[k])
        left += (s[k] - primal * dy[k]) * (high[k] + dual * dhigh[k])
    target = max(left**3 / gap**2, least_gap) / (2 * len(y))
    trust = min(1.0, 3 * (primal * dual) ** 0.5)
    for k in range(len(y)):
        per_both = 1 / (y[k] * s[k])
        aim_y[k] = (target - trust * dy[k] * dlow[k]) * per_both * s[k]
        aim_s[k] = (target + trust * dy[k] * dhigh[k]) * per_both * y[k]


@kernel
def _advance(it: Iterate, primal: float, dual: float) -> None:
    y, s, low, high = it.point[0], it.point[1], it.point[2], it.point[3]
    dy, dlow, dhigh = it.move[0], it.move[1], it.move[2]
    for k in range(len(y)):
        y[k] += primal * dy[k]
        s[k] -= primal * dy[k]
    for k in range(len(y)):
        low[k] += dual * dlow[k]
        high[k] += dual * dhigh[k]
    add(it.duals, it.dual_move, dual)


@allocating_kernel
def plan(w: Window) -> tuple[Floats, Floats, int]:
    """The last iterate's y and duals, whether or not it converged, and the iterations taken."""
    it = _first_iterate(w)
    allowed = TOLERANCE * COST_OF_A_STEP * w.right.shape[1]
    iterations = 0
    while iterations < MOST_ITERATIONS:
        gap, dual_error = _linearise(w, it)
        if not gap > allowed and dual_error < 10 * allowed and largest(it.residual) < FEASIBLE_MW:
            break
        _factorise(w, it)
        clear(it.aims)
        primal, dual = _find_move(w, it)
        _aim(it, gap, 1 / max(primal, 1.0), 1 / max(dual, 1.0), 0.1 * allowed)
        primal, dual = _find_move(w, it)
        _advance(it, REACH / max(primal, REACH), REACH / max(dual, REACH))
        iterations += 1
    return it.point[0], it.duals, iterations
