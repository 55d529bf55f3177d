"""The three passes over a year that make up an iteration. Each does all its work while the year is in cache.

In the loops, y is an operating variable, s its slack to its limit, and low and high the duals of those two bounds.
"""

from ldes_model.arrays import Floats, inlined, kernel
from ldes_model.engines.chain import block_chain
from ldes_model.engines.chain.columns import add_column, column_value, fill_force, fold_border, subtract_border
from ldes_model.engines.chain.form import Columns, Scratch, State, Step
from ldes_model.engines.chain.machine import larger
from ldes_model.engines.chain.vectors import add, add_products, clear, dot, largest

# Curvature in the Newton step alone. It bounds how freely a variable between its limits may move, and with that the
# system's condition.
PROXIMAL = 1e-8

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
    force = spare[0]
    fill_force(c, state, year, j, carbon, force)
    predicted = column_value(c, year, j, duals[1], step.carbon[0], spare[1])
    corrected = column_value(c, year, j, duals[2], step.carbon[1], spare[2])
    stiff, grow_0, grow_1 = c.curvature[j] + PROXIMAL, step.x[0, c.limit[j]], step.x[1, c.limit[j]]
    target, trust, primal, dual = step.target, step.trust, step.primal, step.dual
    worst_primal = worst_dual = 0.0
    floor = step.floor
    for t in range(len(y)):
        dy, ds, dlow, dhigh = _corrected_move(
            y[t], s[t], low[t], high[t], weight[t] * stiff, force[t],
            predicted[t], corrected[t], scale[t] * grow_0, scale[t] * grow_1, target * weight[t], trust,
        )  # fmt: skip
        if take:
            new_y, new_s = y[t] + primal * dy, s[t] + primal * ds
            # A variable that would pass its bound stops short of it, and its slack takes up the difference.
            least = floor * min((new_y + new_s) / (y[t] + s[t]), 1.0)
            lift_y, lift_s = larger(least * y[t] - new_y, 0.0), larger(least * s[t] - new_s, 0.0)
            y[t], s[t] = larger(new_y - lift_s, least * y[t]), larger(new_s - lift_y, least * s[t])
            low[t] = larger(low[t] + dual * dlow, floor * low[t])
            high[t] = larger(high[t] + dual * dhigh, floor * high[t])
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
    """Add column j's `ease`, fill its share, and leave its affine and centring moves in `spare`."""
    point, weight, scale = state.point[year, j], c.weight[year], c.profiles[year, c.profile[j]]
    y, s, low, high, share = point[0], point[1], point[2], point[3], state.share[year, j]
    forces, affine, centring = spare[0], spare[1], spare[2]
    fill_force(c, state, year, j, carbon, forces)
    cost, curve, stiff = c.cost[j], c.curvature[j], c.curvature[j] + PROXIMAL
    spent = gap = error = rent = stiffness = pull = centring_pull = 0.0
    for t in range(len(y)):
        both = 1 / (y[t] * s[t])
        per_y, per_s = s[t] * both, y[t] * both
        below, above = weight[t] * stiff + low[t] * per_y, high[t] * per_s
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
        ease[t] += freedom
        share[t], affine[t] = follows, freedom * force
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
            freedom = 1 / (weight[t] * stiff + low[t] / y[t] + high[t] / s[t])
            emitted[t] += rate * weight[t] * freedom
            own += weight[t] * weight[t] * freedom
        totals[EMISSIONS] += rate * dot(weight, y)
        sums[STIFFNESS, -1] += rate * rate * own
        sums[TO_CARBON, k] += rate * dot(weight, share)
        sums[AFFINE, -1] -= rate * dot(weight, affine)
        sums[CENTRING, -1] -= rate * dot(weight, centring)


@kernel
def _linearise_year(c: Columns, state: State, scratch: Scratch, year: int, x: Floats, carbon: float, sums: Floats,
                    totals: Floats, gram: Floats) -> None:  # fmt: skip
    stores, width = len(c.start), len(gram) - 2
    spare, ease, border = scratch.columns, scratch.ease, scratch.border
    right, residual, duals = state.right[year], scratch.solved[0], state.duals[year, 0]
    for rows in (ease, residual, right[0], right[1], right[2], state.emitted[year : year + 1]):
        clear(rows)
    for k in range(len(border) if width else 0):
        clear(border[k])
    add(residual, c.load[year : year + 1], 1.0)
    for j in range(len(c.limit)):
        _linearise_column(c, state, year, j, carbon, ease[c.kind[j]], spare, sums, totals)
        add_column(c, year, j, state.point[year, j, 0], -1.0, residual)
        add_column(c, year, j, spare[1], -1.0, right[0])
        add_column(c, year, j, spare[2], -1.0, right[1])
        if c.slot[c.limit[j]] >= 0:
            add_column(c, year, j, state.share[year, j], 1.0, border[c.slot[c.limit[j]]])
    for i in range(stores):
        k = c.start[i]
        residual[1 + i, 0] -= x[k]
        residual[1 + i, -1] += x[k]
        sums[START_VALUE, k] += duals[1 + i, 0] - duals[1 + i, -1]
        if c.slot[k] >= 0:
            border[c.slot[k], 1 + i, 0] += 1.0
            border[c.slot[k], 1 + i, -1] -= 1.0
    totals[PRIMAL_ERROR] = larger(totals[PRIMAL_ERROR], largest(residual))
    add(right[0], residual, 1.0)
    block_chain.factorise(ease, c.hours[year], c.kind_sign, c.kind_gain, state.factor[year])
    if width:
        add(border[width - 1], state.emitted[year : year + 1], -1.0)
        add(border[width], right[0], 1.0)
        add(border[width + 1], right[1], 1.0)
        block_chain.forward_all(state.factor[year], border, scratch.solved)
        add_products(border, scratch.solved, width, gram)


@kernel
def linearise(first: int, last: int, c: Columns, state: State, scratch: Scratch, x: Floats, carbon: float,
              carbon_after: float, step: Step, sums: Floats, totals: Floats, gram: Floats) -> None:  # fmt: skip
    """Take the pending step, then add these years' residuals and their part of the first stage's Newton system.

    `x` has already moved. `gram` covers the slots and the carbon price (if anything couples the years), and then the
    affine and centring right-hand sides.
    """
    for year in range(first, last):
        if step.primal > 0:
            for j in range(len(c.limit)):
                _advance_column(c, state, year, j, carbon, step, scratch.columns)
            add(state.duals[year, 0], state.duals[year, 2], step.dual)
        _linearise_year(c, state, scratch, year, x, carbon_after, sums, totals, gram)


@kernel
def predict(first: int, last: int, c: Columns, state: State, scratch: Scratch, carbon: float, step: Step, coupled: bool,
            worst: Floats, terms: Floats, pull: Floats) -> None:  # fmt: skip
    """The affine step: its limits, the terms of the gap along it, and the corrector's second-order right-hand side."""
    steps, spare, right, solved = c.hours.shape[1], scratch.columns, scratch.border[0], scratch.solved[0]
    for year in range(first, last):
        duals, weight, second, second_right = state.duals[year], c.weight[year], spare[2], state.right[year, 2]
        clear(right)
        add(right, state.right[year, 0], 1.0)
        subtract_border(c, state, year, step.x[0], step.carbon[0], right)
        block_chain.solve(state.factor[year], right, duals[1])
        for j in range(len(c.limit)):
            point, scale = state.point[year, j], c.profiles[year, c.profile[j]]
            y, s, low, high = point[0], point[1], point[2], point[3]
            force = spare[0]
            fill_force(c, state, year, j, carbon, force)
            predicted = column_value(c, year, j, duals[1], step.carbon[0], spare[1])
            stiff, grow = c.curvature[j] + PROXIMAL, step.x[0, c.limit[j]]
            primal = dual = by_primal = by_dual = by_both = pulled = 0.0
            for t in range(steps):
                both, own = 1 / (y[t] * s[t]), weight[t] * stiff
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
            clear(right)
            add(right, second_right, 1.0)
            block_chain.solve(state.factor[year], right, solved)
            fold_border(c, state, year, solved, spare[0], pull)


@kernel
def correct(
    first: int, last: int, c: Columns, state: State, scratch: Scratch, carbon: float, step: Step, worst: Floats
) -> None:
    """The corrected step of the duals, and how far it can be taken."""
    spare, right = scratch.columns, scratch.border[0]
    for year in range(first, last):
        clear(right)
        for part, multiple in enumerate((1.0, step.target, step.trust)):
            add(right, state.right[year, part], multiple)
        subtract_border(c, state, year, step.x[1], step.carbon[1], right)
        block_chain.solve(state.factor[year], right, state.duals[year, 2])
        for j in range(len(c.limit)):
            primal, dual = _corrected_column(c, state, year, j, carbon, step, False, spare)
            worst[0], worst[1] = larger(worst[0], primal), larger(worst[1], dual)
