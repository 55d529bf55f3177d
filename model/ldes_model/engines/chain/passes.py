"""The three passes over a year that make up an iteration. Each does all its work while the year is in cache.

In the loops, y is an operating variable, s its slack to its limit, and low and high the duals of those two bounds.
"""

from ldes_model.arrays import Floats, inner_kernel, kernel
from ldes_model.engines.chain import block_chain
from ldes_model.engines.chain.columns import add_column, column_value, fill_force, fold_border, subtract_border
from ldes_model.engines.chain.form import Columns, Scratch, State, Step
from ldes_model.engines.chain.machine import larger
from ldes_model.engines.chain.moves import PROXIMAL, corrected_column, newton_move
from ldes_model.engines.chain.vectors import add, add_products, clear, dot, largest

# The rows of `linearise`'s sums, which have an entry per x and a last one for the carbon price.
RENT, STIFFNESS, TO_CARBON, START_VALUE, AFFINE, CENTRING = range(6)
# The entries of its totals.
COST, GAP, EMISSIONS, PRIMAL_ERROR, DUAL_ERROR = range(5)


@inner_kernel
def _advance_column(c: Columns, state: State, year: int, j: int, carbon: float, step: Step, spare: Floats) -> None:
    corrected_column(c, state, year, j, carbon, step, True, spare)


@inner_kernel
def _linearise_column(
    c: Columns,
    state: State,
    year: int,
    j: int,
    carbon: float,
    ease: Floats,
    spare: Floats,
    sums: Floats,
    totals: Floats,
) -> None:
    """Add column j's `ease`, fill its share, and leave its affine and centring moves in `spare`."""
    point = state.point[year, j]
    weight = c.weight[year]
    scale = c.profiles[year, c.profile[j]]
    y, s, low, high = point[0], point[1], point[2], point[3]
    share = state.share[year, j]
    forces = spare[0]
    affine = spare[1]
    centring = spare[2]
    fill_force(c, state, year, j, carbon, forces)
    cost = c.cost[j]
    curve = c.curvature[j]
    stiff = c.curvature[j] + PROXIMAL
    spent = gap = error = rent = stiffness = pull = centring_pull = 0.0
    for t in range(len(y)):
        both = 1 / (y[t] * s[t])
        per_y, per_s = s[t] * both, y[t] * both
        below = weight[t] * stiff + low[t] * per_y
        above = high[t] * per_s
        force = forces[t]
        freedom = 1 / (below + above)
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
        share[t] = follows
        affine[t] = freedom * force
    k = c.limit[j]
    sums[RENT, k] += rent
    sums[STIFFNESS, k] += stiffness
    sums[AFFINE, k] += pull
    sums[CENTRING, k] += centring_pull
    totals[COST] += spent
    totals[GAP] += gap
    totals[DUAL_ERROR] += error
    if c.emission[j]:
        rate = c.emission[j]
        emitted = state.emitted[year]
        own = 0.0
        for t in range(len(y)):
            freedom = 1 / (weight[t] * stiff + low[t] / y[t] + high[t] / s[t])
            emitted[t] += rate * weight[t] * freedom
            own += weight[t] * weight[t] * freedom
        totals[EMISSIONS] += rate * dot(weight, y)
        sums[STIFFNESS, -1] += rate * rate * own
        sums[TO_CARBON, k] += rate * dot(weight, share)
        sums[AFFINE, -1] -= rate * dot(weight, affine)
        sums[CENTRING, -1] -= rate * dot(weight, centring)


@inner_kernel
def _linearise_year(
    c: Columns,
    state: State,
    scratch: Scratch,
    year: int,
    x: Floats,
    carbon: float,
    sums: Floats,
    totals: Floats,
    gram: Floats,
) -> None:
    stores = len(c.start)
    width = len(gram) - 2
    spare = scratch.columns
    ease = scratch.ease
    border = scratch.border
    right = state.right[year]
    residual = scratch.solved[0]
    duals = state.duals[year, 0]
    for rows in (ease, residual, right[0], right[1], right[2], state.emitted[year : year + 1]):
        clear(rows)
    if width:
        for k in range(len(border)):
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
        ease[3 + 3 * i, -1] = 0.0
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
def linearise(
    first: int,
    last: int,
    c: Columns,
    state: State,
    scratch: Scratch,
    x: Floats,
    carbon: float,
    carbon_after: float,
    step: Step,
    sums: Floats,
    totals: Floats,
    gram: Floats,
) -> None:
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
def predict(
    first: int,
    last: int,
    c: Columns,
    state: State,
    scratch: Scratch,
    carbon: float,
    step: Step,
    coupled: bool,
    worst: Floats,
    terms: Floats,
    pull: Floats,
) -> None:
    """The affine step: its limits, the terms of the gap along it, and the corrector's second-order right-hand side."""
    steps = c.hours.shape[1]
    spare = scratch.columns
    right = scratch.border[0]
    solved = scratch.solved[0]
    for year in range(first, last):
        duals = state.duals[year]
        weight = c.weight[year]
        second = spare[2]
        second_right = state.right[year, 2]
        clear(right)
        add(right, state.right[year, 0], 1.0)
        subtract_border(c, state, year, step.x[0], step.carbon[0], right)
        block_chain.solve(state.factor[year], right, duals[1])
        for j in range(len(c.limit)):
            point = state.point[year, j]
            scale = c.profiles[year, c.profile[j]]
            y, s, low, high = point[0], point[1], point[2], point[3]
            force = spare[0]
            fill_force(c, state, year, j, carbon, force)
            predicted = column_value(c, year, j, duals[1], step.carbon[0], spare[1])
            stiff = c.curvature[j] + PROXIMAL
            grow = step.x[0, c.limit[j]]
            primal = dual = by_primal = by_dual = by_both = pulled = 0.0
            for t in range(steps):
                both = 1 / (y[t] * s[t])
                own = weight[t] * stiff
                per_y, per_s = s[t] * both, y[t] * both
                below = own + low[t] * per_y
                above = high[t] * per_s
                ease = 1 / (below + above)
                push = force[t] + predicted[t]
                dy, ds, dlow, dhigh = newton_move(
                    low[t], high[t], per_y, per_s, own, ease, push, scale[t] * grow, 0.0, 0.0
                )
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
            terms[0] += by_primal
            terms[1] += by_dual
            terms[2] += by_both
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
    spare = scratch.columns
    right = scratch.border[0]
    for year in range(first, last):
        clear(right)
        for part, multiple in enumerate((1.0, step.target, step.trust)):
            add(right, state.right[year, part], multiple)
        subtract_border(c, state, year, step.x[1], step.carbon[1], right)
        block_chain.solve(state.factor[year], right, state.duals[year, 2])
        for j in range(len(c.limit)):
            primal, dual = corrected_column(c, state, year, j, carbon, step, False, spare)
            worst[0], worst[1] = larger(worst[0], primal), larger(worst[1], dual)
