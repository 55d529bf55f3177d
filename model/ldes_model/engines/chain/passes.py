"""The three passes over a year that make up an iteration. Each does all its work while the year is in cache.

In the loops, y is an operating variable, s its slack to its limit, and low and high the duals of those two bounds.
"""

import numpy as np

from ldes_model.arrays import Floats, inlined, kernel
from ldes_model.engines.chain import block_chain
from ldes_model.engines.chain.columns import (
    add_column,
    column_force,
    column_value,
    dot,
    fold_border,
    row_of,
    subtract_border,
)
from ldes_model.engines.chain.form import Columns, State, Step
from ldes_model.engines.chain.machine import larger

# Bounds how freely a variable that sits between its limits may move, and with it the system's condition.
PROXIMAL = 1e-10
TILE = 192  # intervals of the border that fit in the first-level cache together

# The rows of `linearise`'s sums, which have an entry per x and a last one for the carbon price.
RENT, STIFFNESS, TO_CARBON, START_VALUE, AFFINE, CENTRING = range(6)
# The entries of its totals.
COST, GAP, EMISSIONS, PRIMAL_ERROR, DUAL_ERROR = range(5)

Move = tuple[float, float, float, float]


@inlined
def _move(low: float, high: float, per_y: float, per_s: float, own: float, ease: float, force: float,
          room: float, aim_y: float, aim_s: float) -> Move:  # fmt: skip
    """Newton's step of y, s and their duals, towards products of `aim_y` and `aim_s`, as the limit grows by `room`."""
    push = force + aim_y * per_y - aim_s * per_s
    # Neither step is taken as the other's difference from `room`: the smaller would lose all its digits.
    dy = ease * (high * per_s * room + push)
    ds = ease * ((own + low * per_y) * room - push)
    return dy, ds, (aim_y - low * dy) * per_y - low, (aim_s - high * ds) * per_s - high


@inlined
def _corrected_move(y: float, s: float, low: float, high: float, own: float, force: float, predicted: float,
                    corrected: float, room_0: float, room_1: float, aim: float, trust: float) -> Move:  # fmt: skip
    both = 1 / (y * s)
    per_y, per_s = s * both, y * both
    ease = 1 / (own + low * per_y + high * per_s)
    dy, ds, dlow, dhigh = _move(low, high, per_y, per_s, own, ease, force + predicted, room_0, 0.0, 0.0)
    aim_y, aim_s = aim - trust * dy * dlow, aim - trust * ds * dhigh
    return _move(low, high, per_y, per_s, own, ease, force + corrected, room_1, aim_y, aim_s)


@inlined
def _corrected_column(c: Columns, state: State, year: int, j: int, carbon: float, step: Step, take: bool,
                      spare: Floats) -> tuple[float, float]:  # fmt: skip
    """Take column j's corrected step or, if not `take`, return the inverse of the longest primal and dual steps."""
    point, duals, weight, scale = (
        state.point[year, j],
        state.duals[year],
        c.weight[year],
        c.profiles[year, c.profile[j]],
    )
    y, s, low, high = point[0], point[1], point[2], point[3]
    force = column_force(c, state, year, j, carbon, spare[0])
    predicted = column_value(c, year, j, duals[1], step.carbon[0], spare[1])
    corrected = column_value(c, year, j, duals[2], step.carbon[1], spare[2])
    curve, grow_0, grow_1 = c.curvature[j], step.x[0, c.limit[j]], step.x[1, c.limit[j]]
    target, trust, primal, dual = step.target, step.trust, step.primal, step.dual
    worst_primal = worst_dual = 0.0
    for t in range(len(y)):
        dy, ds, dlow, dhigh = _corrected_move(
            y[t], s[t], low[t], high[t], weight[t] * (curve + PROXIMAL), force[t],
            predicted[t], corrected[t], scale[t] * grow_0, scale[t] * grow_1, target * weight[t], trust,
        )  # fmt: skip
        if take:
            y[t] += primal * dy
            s[t] += primal * ds
            low[t] += dual * dlow
            high[t] += dual * dhigh
        else:
            worst_primal = larger(worst_primal, larger(-dy * s[t], -ds * y[t]) / (y[t] * s[t]))
            worst_dual = larger(worst_dual, larger(-dlow * high[t], -dhigh * low[t]) / (low[t] * high[t]))
    return worst_primal, worst_dual


@kernel
def _advance_column(c: Columns, state: State, year: int, j: int, carbon: float, step: Step, spare: Floats) -> None:
    _corrected_column(c, state, year, j, carbon, step, True, spare)


@kernel
def _linearise_column(c: Columns, state: State, year: int, j: int, carbon: float, ease: Floats, spare: Floats,
                      sums: Floats, totals: Floats) -> None:  # fmt: skip
    """Fill column j's `ease` and share, and leave its affine and centring moves in `spare`."""
    point, weight, scale = state.point[year, j], c.weight[year], c.profiles[year, c.profile[j]]
    y, s, low, high, share = point[0], point[1], point[2], point[3], state.share[year, j]
    forces, affine, centring = column_force(c, state, year, j, carbon, spare[0]), spare[1], spare[2]
    cost, curve = c.cost[j], c.curvature[j]
    spent = gap = error = rent = stiffness = pull = centring_pull = 0.0
    for t in range(len(y)):
        both = 1 / (y[t] * s[t])
        per_y, per_s = s[t] * both, y[t] * both
        below, above = weight[t] * (curve + PROXIMAL) + low[t] * per_y, high[t] * per_s
        force, freedom = forces[t], 1 / (below + above)
        follows = freedom * above * scale[t]
        spent += weight[t] * (cost + 0.5 * curve * y[t]) * y[t]
        gap += y[t] * low[t] + s[t] * high[t]
        error += abs(high[t] - low[t] - force) * (y[t] + s[t])
        rent += scale[t] * high[t]
        stiffness += follows * below * scale[t]
        pull += follows * force
        centring_pull += weight[t] * (follows * per_y + scale[t] * freedom * below * per_s)
        centring[t] = freedom * weight[t] * (per_y - per_s)
        ease[t], share[t], affine[t] = freedom, follows, freedom * force
    k = c.limit[j]
    sums[RENT, k] += rent
    sums[STIFFNESS, k] += stiffness
    sums[AFFINE, k] += pull
    sums[CENTRING, k] += centring_pull
    totals[COST] += spent
    totals[GAP] += gap
    totals[DUAL_ERROR] += error
    if c.emission[j]:
        rate, emitted, own = c.emission[j], state.emitted[year], 0.0
        for t in range(len(y)):
            emitted[t] += rate * weight[t] * ease[t]
            own += weight[t] * weight[t] * ease[t]
        totals[EMISSIONS] += rate * dot(weight, y)
        sums[STIFFNESS, -1] += rate * rate * own
        sums[TO_CARBON, k] += rate * dot(weight, share)
        sums[AFFINE, -1] -= rate * dot(weight, affine)
        sums[CENTRING, -1] -= rate * dot(weight, centring)


@kernel
def _couple(factor: Floats, border: Floats, solved: Floats, width: int, gram: Floats) -> None:
    """gram[a, b] = border[a]' K^-1 border[b], for the first `width` vectors a and every b from a on."""
    for a in range(len(border)):
        block_chain.forward(factor, border[a], solved[a])
    for row in range(border.shape[1]):
        for first in range(0, border.shape[2], TILE):
            for a in range(width):
                for b in range(a, len(border)):
                    gram[a, b] += dot(border[a, row, first : first + TILE], solved[b, row, first : first + TILE])


@kernel
def linearise(first: int, last: int, c: Columns, state: State, x: Floats, carbon: float, carbon_after: float,
              step: Step, sums: Floats, totals: Floats, gram: Floats) -> None:  # fmt: skip
    """Take the pending step, then add these years' residuals and their part of the first stage's Newton system.

    `x` has already moved. `gram` covers the slots, the carbon price (when there are slots or
    emissions), and the affine and centring right-hand sides.
    """
    steps, stores, width = c.hours.shape[1], len(c.start), len(gram) - 2
    supplies = len(c.limit) - 3 * stores
    ease, spare, residual = np.empty((1 + 3 * stores, steps)), np.empty((4, steps)), np.empty((1 + stores, steps))
    border, solved = np.empty((width + 2, 1 + stores, steps)), np.empty((width + 2, 1 + stores, steps))
    for year in range(first, last):
        right = state.right[year]
        if step.primal > 0:
            for j in range(len(c.limit)):
                _advance_column(c, state, year, j, carbon, step, spare)
            _add(state.duals[year, 0].ravel(), state.duals[year, 2].ravel(), step.dual)
        for cleared in (ease[0], residual.ravel(), right.ravel(), state.emitted[year], border.ravel()):
            cleared[:] = 0.0
        _add(residual[0], c.load[year], 1.0)
        for j in range(len(c.limit)):
            own = spare[3] if j < supplies else ease[1 + j - supplies]
            _linearise_column(c, state, year, j, carbon_after, own, spare, sums, totals)
            if row_of(c, j)[0] == 0:
                _add(ease[0], own, 1.0)
            add_column(c, year, j, state.point[year, j, 0], -1.0, residual)
            add_column(c, year, j, spare[1], -1.0, right[0])
            add_column(c, year, j, spare[2], -1.0, right[1])
            if c.slot[c.limit[j]] >= 0:
                add_column(c, year, j, state.share[year, j], 1.0, border[c.slot[c.limit[j]]])
        for i in range(stores):
            k = c.start[i]
            residual[1 + i, 0] -= x[k]
            residual[1 + i, -1] += x[k]
            sums[START_VALUE, k] += state.duals[year, 0, 1 + i, 0] - state.duals[year, 0, 1 + i, -1]
            if c.slot[k] >= 0:
                border[c.slot[k], 1 + i, 0] += 1.0
                border[c.slot[k], 1 + i, -1] -= 1.0
        totals[PRIMAL_ERROR] = larger(totals[PRIMAL_ERROR], _largest(residual.ravel()))
        _add(right[0].ravel(), residual.ravel(), 1.0)
        block_chain.factorise(ease, c.hours[year], c.sign[supplies:], c.gain[supplies:], state.factor[year])
        if width:
            _add(border[width - 1, 0], state.emitted[year], -1.0)
            _add(border[width:].ravel(), right[:2].ravel(), 1.0)
            _couple(state.factor[year], border, solved, width, gram)


@kernel
def predict(first: int, last: int, c: Columns, state: State, carbon: float, step: Step, coupled: bool,
            worst: Floats, terms: Floats, pull: Floats) -> None:  # fmt: skip
    """The affine step: its limits, the terms of the gap along it, and the corrector's second-order right-hand side."""
    steps, rows = c.hours.shape[1], 1 + len(c.start)
    spare, right, solved = np.empty((3, steps)), np.empty((rows, steps)), np.empty((rows, steps))
    for year in range(first, last):
        duals, weight, second, second_right = state.duals[year], c.weight[year], spare[2], state.right[year, 2]
        right[:] = 0.0
        _add(right.ravel(), state.right[year, 0].ravel(), 1.0)
        subtract_border(c, state, year, step.x[0], step.carbon[0], right)
        block_chain.solve(state.factor[year], right, duals[1])
        for j in range(len(c.limit)):
            point, scale = state.point[year, j], c.profiles[year, c.profile[j]]
            y, s, low, high = point[0], point[1], point[2], point[3]
            force = column_force(c, state, year, j, carbon, spare[0])
            predicted = column_value(c, year, j, duals[1], step.carbon[0], spare[1])
            curve, grow = c.curvature[j], step.x[0, c.limit[j]]
            primal = dual = by_primal = by_dual = by_both = pulled = 0.0
            for t in range(steps):
                both, own = 1 / (y[t] * s[t]), weight[t] * (curve + PROXIMAL)
                per_y, per_s = s[t] * both, y[t] * both
                below, above = own + low[t] * per_y, high[t] * per_s
                ease, push = 1 / (below + above), force[t] + predicted[t]
                dy, ds, dlow, dhigh = _move(low[t], high[t], per_y, per_s, own, ease, push, scale[t] * grow, 0.0, 0.0)
                # On the affine step a dual falls by its own size, and further by as much as its partner rises.
                primal = larger(primal, larger(-dy * per_y, -ds * per_s))
                dual = larger(dual, 1 + larger(dy * per_y, ds * per_s))
                by_primal += dy * low[t] + ds * high[t]
                by_dual += y[t] * dlow + s[t] * dhigh
                by_both += dy * dlow + ds * dhigh
                of_y, of_s = dy * dlow * per_y, ds * dhigh * per_s
                pulled -= scale[t] * ease * (above * of_y + below * of_s)
                second[t] = ease * (of_s - of_y)
            worst[0], worst[1] = larger(worst[0], primal), larger(worst[1], dual)
            terms[0], terms[1], terms[2] = terms[0] + by_primal, terms[1] + by_dual, terms[2] + by_both
            pull[c.limit[j]] += pulled
            if c.emission[j]:
                pull[-1] -= c.emission[j] * dot(weight, second)
            add_column(c, year, j, second, -1.0, second_right)
        if coupled:
            right[:] = 0.0
            _add(right.ravel(), second_right.ravel(), 1.0)
            block_chain.solve(state.factor[year], right, solved)
            fold_border(c, state, year, solved, spare[0], pull)


@kernel
def correct(first: int, last: int, c: Columns, state: State, carbon: float, step: Step, worst: Floats) -> None:
    """The corrected step of the duals, and how far it can be taken."""
    steps = c.hours.shape[1]
    spare, right = np.empty((3, steps)), np.empty((1 + len(c.start), steps))
    for year in range(first, last):
        right[:] = 0.0
        for part, multiple in enumerate((1.0, step.target, step.trust)):
            _add(right.ravel(), state.right[year, part].ravel(), multiple)
        subtract_border(c, state, year, step.x[1], step.carbon[1], right)
        block_chain.solve(state.factor[year], right, state.duals[year, 2])
        for j in range(len(c.limit)):
            primal, dual = _corrected_column(c, state, year, j, carbon, step, False, spare)
            worst[0], worst[1] = larger(worst[0], primal), larger(worst[1], dual)


@kernel
def _add(out: Floats, values: Floats, multiple: float) -> None:
    for t in range(len(out)):
        out[t] += multiple * values[t]


@kernel
def _largest(values: Floats) -> float:
    largest = 0.0
    for t in range(len(values)):
        largest = larger(largest, abs(values[t]))
    return largest
