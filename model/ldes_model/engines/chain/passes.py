"""The three passes over each year that make up an iteration: linearise, predict and correct.

Each pass does all its work on a year while that year is in the CPU's cache. y is an operating variable, s is its slack
to its upper limit, z_lower and z_upper are the duals of those two bounds, and theta is the inverse of y's diagonal
entry in the Newton system. docs/solver.md has the equations.
"""

from ldes_model.arrays import Floats, inner_kernel, kernel
from ldes_model.engines.chain import block_tridiagonal
from ldes_model.engines.chain.back_substitution import PRIMAL_REGULARISATION, corrected_column, newton_direction
from ldes_model.engines.chain.columns import (
    add_border_transpose,
    add_column,
    column_earnings,
    fill_neg_reduced_cost,
    subtract_border,
)
from ldes_model.engines.chain.intrinsics import fast_max
from ldes_model.engines.chain.standard_form import Columns, Scratch, State, Step
from ldes_model.engines.chain.vectors import add, add_products, clear, dot, max_abs

# The rows of `linearise`'s sums, which have an entry per x and a last one for the carbon price. In order: the duals of
# the limits that x sets; the years' part of the first stage's diagonal, and of its row for the carbon price; the duals
# of the rows that an initial state of charge enters; and the affine and centring right-hand sides.
LIMIT_DUALS, DIAGONAL, CARBON_ROW, INITIAL_SOC_DUALS, AFFINE, CENTRING = range(6)
# The entries of its totals.
COST, GAP, EMISSIONS, PRIMAL_ERROR, DUAL_ERROR = range(5)


@inner_kernel
def _advance_column(c: Columns, state: State, year: int, j: int, carbon: float, step: Step, work: Floats) -> None:
    corrected_column(c, state, year, j, carbon, step, True, work)


@inner_kernel
def _linearise_column(
    c: Columns,
    state: State,
    year: int,
    j: int,
    carbon: float,
    theta_sum: Floats,
    work: Floats,
    sums: Floats,
    totals: Floats,
) -> None:
    """Add column j's terms to `theta_sum`, `sums` and `totals`, and fill its `limit_response`.

    The affine and centring parts of its direction, at unchanged duals and capacities, are left in work[1] and work[2].
    """
    point = state.point[year, j]
    weight = c.weight[year]
    profile = c.profiles[year, c.profile[j]]
    y, s, z_lower, z_upper = point[0], point[1], point[2], point[3]
    limit_response = state.limit_response[year, j]
    neg_reduced_costs = work[0]
    affine = work[1]
    centring = work[2]
    fill_neg_reduced_cost(c, state, year, j, carbon, neg_reduced_costs)
    cost = c.cost[j]
    curvature = c.curvature[j]
    regularised = c.curvature[j] + PRIMAL_REGULARISATION
    objective = gap = dual_error = rent = diagonal = affine_rhs = centring_rhs = 0.0
    for t in range(len(y)):
        inv_ys = 1 / (y[t] * s[t])
        inv_y, inv_s = s[t] * inv_ys, y[t] * inv_ys
        lower_term = weight[t] * regularised + z_lower[t] * inv_y
        upper_term = z_upper[t] * inv_s
        neg_reduced_cost = neg_reduced_costs[t]
        theta = 1 / (lower_term + upper_term)
        response = theta * upper_term * profile[t]
        objective += weight[t] * (cost + 0.5 * curvature * y[t]) * y[t]
        gap += y[t] * z_lower[t] + s[t] * z_upper[t]
        dual_error += abs(z_upper[t] - z_lower[t] - neg_reduced_cost) * (y[t] + s[t])
        rent += profile[t] * z_upper[t]
        diagonal += response * lower_term * profile[t]
        affine_rhs += response * neg_reduced_cost
        centring_rhs += weight[t] * (response * inv_y + profile[t] * theta * lower_term * inv_s)
        centring[t] = theta * weight[t] * (inv_y - inv_s)
        theta_sum[t] += theta
        limit_response[t] = response
        affine[t] = theta * neg_reduced_cost
    k = c.limit[j]
    sums[LIMIT_DUALS, k] += rent
    sums[DIAGONAL, k] += diagonal
    sums[AFFINE, k] += affine_rhs
    sums[CENTRING, k] += centring_rhs
    totals[COST] += objective
    totals[GAP] += gap
    totals[DUAL_ERROR] += dual_error
    if c.emission[j]:
        rate = c.emission[j]
        carbon_response = state.carbon_response[year]
        carbon_diagonal = 0.0
        for t in range(len(y)):
            theta = 1 / (weight[t] * regularised + z_lower[t] / y[t] + z_upper[t] / s[t])
            carbon_response[t] += rate * weight[t] * theta
            carbon_diagonal += weight[t] * weight[t] * theta
        totals[EMISSIONS] += rate * dot(weight, y)
        sums[DIAGONAL, -1] += rate * rate * carbon_diagonal
        sums[CARBON_ROW, k] += rate * dot(weight, limit_response)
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
    schur: Floats,
) -> None:
    """Form one year's residuals and right-hand sides, factorise its normal equations, and add its part of `schur`."""
    storage_units = len(c.initial_soc)
    width = len(schur) - 2
    work = scratch.columns
    theta_sum = scratch.theta_sum
    border = scratch.border
    rhs = state.rhs[year]
    residual = scratch.solved[0]
    duals = state.duals[year, 0]
    for rows in (theta_sum, residual, rhs[0], rhs[1], rhs[2], state.carbon_response[year : year + 1]):
        clear(rows)
    if width:
        for k in range(len(border)):
            clear(border[k])
    add(residual, c.load[year : year + 1], 1.0)
    for j in range(len(c.limit)):
        _linearise_column(c, state, year, j, carbon, theta_sum[c.kind[j]], work, sums, totals)
        add_column(c, year, j, state.point[year, j, 0], -1.0, residual)
        add_column(c, year, j, work[1], -1.0, rhs[0])
        add_column(c, year, j, work[2], -1.0, rhs[1])
        if c.slot[c.limit[j]] >= 0:
            add_column(c, year, j, state.limit_response[year, j], 1.0, border[c.slot[c.limit[j]]])
    for i in range(storage_units):
        k = c.initial_soc[i]
        theta_sum[3 + 3 * i, -1] = 0.0
        residual[1 + i, 0] -= x[k]
        residual[1 + i, -1] += x[k]
        sums[INITIAL_SOC_DUALS, k] += duals[1 + i, 0] - duals[1 + i, -1]
        if c.slot[k] >= 0:
            border[c.slot[k], 1 + i, 0] += 1.0
            border[c.slot[k], 1 + i, -1] -= 1.0
    totals[PRIMAL_ERROR] = fast_max(totals[PRIMAL_ERROR], max_abs(residual))
    add(rhs[0], residual, 1.0)
    if c.dual_regularisation:
        for t in range(theta_sum.shape[1]):
            theta_sum[0, t] += c.dual_regularisation / c.weight[year, t]
    block_tridiagonal.factorise(theta_sum, c.hours[year], c.kind_sign, c.kind_gain, state.factor[year])
    if width:
        add(border[width - 1], state.carbon_response[year : year + 1], -1.0)
        add(border[width], rhs[0], 1.0)
        add(border[width + 1], rhs[1], 1.0)
        block_tridiagonal.forward_all(state.factor[year], border, scratch.solved)
        add_products(border, scratch.solved, width, schur)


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
    schur: Floats,
) -> None:
    """Take the pending step in years `first` to `last` - 1, then add their residuals and Schur complement terms.

    `x` has already moved. `carbon` is the carbon price before the step, and `carbon_after` the one after it. The rows
    and columns of `schur` are the border's (the slots and the carbon price, if anything couples the years), followed by
    the affine and centring right-hand sides.
    """
    for year in range(first, last):
        if step.primal_length > 0:
            for j in range(len(c.limit)):
                _advance_column(c, state, year, j, carbon, step, scratch.columns)
            add(state.duals[year, 0], state.duals[year, 2], step.dual_length)
        _linearise_year(c, state, scratch, year, x, carbon_after, sums, totals, schur)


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
    ratios: Floats,
    gap_terms: Floats,
    first_stage_rhs: Floats,
) -> None:
    """Solve for the predictor (affine-scaling) direction in years `first` to `last` - 1.

    `ratios` takes its primal and dual ratio tests. `gap_terms` takes the coefficients of the primal length, the dual
    length and their product in the complementarity gap along it. The corrector's second-order right-hand side goes to
    `state.rhs` for the years, and to `first_stage_rhs` for the first stage.
    """
    steps = c.hours.shape[1]
    work = scratch.columns
    rhs = scratch.border[0]
    solved = scratch.solved[0]
    for year in range(first, last):
        duals = state.duals[year]
        weight = c.weight[year]
        second_order = work[2]
        second_order_rhs = state.rhs[year, 2]
        clear(rhs)
        add(rhs, state.rhs[year, 0], 1.0)
        subtract_border(c, state, year, step.x[0], step.carbon[0], rhs)
        block_tridiagonal.solve(state.factor[year], rhs, duals[1])
        for j in range(len(c.limit)):
            point = state.point[year, j]
            profile = c.profiles[year, c.profile[j]]
            y, s, z_lower, z_upper = point[0], point[1], point[2], point[3]
            neg_reduced_cost = work[0]
            fill_neg_reduced_cost(c, state, year, j, carbon, neg_reduced_cost)
            predicted = column_earnings(c, year, j, duals[1], step.carbon[0], work[1])
            regularised = c.curvature[j] + PRIMAL_REGULARISATION
            dx_limit = step.x[0, c.limit[j]]
            primal_ratio = dual_ratio = by_primal = by_dual = by_both = limit_rhs = 0.0
            for t in range(steps):
                inv_ys = 1 / (y[t] * s[t])
                hessian = weight[t] * regularised
                inv_y, inv_s = s[t] * inv_ys, y[t] * inv_ys
                lower_term = hessian + z_lower[t] * inv_y
                upper_term = z_upper[t] * inv_s
                theta = 1 / (lower_term + upper_term)
                stepped = neg_reduced_cost[t] + predicted[t]
                dy, ds, dz_lower, dz_upper = newton_direction(
                    z_lower[t], z_upper[t], inv_y, inv_s, hessian, theta, stepped, profile[t] * dx_limit, 0.0, 0.0
                )
                # On the affine step dz / z = -1 - dy / y, so the duals' ratio test needs only the primal direction.
                primal_ratio = fast_max(primal_ratio, fast_max(-dy * inv_y, -ds * inv_s))
                dual_ratio = fast_max(dual_ratio, 1 + fast_max(dy * inv_y, ds * inv_s))
                by_primal += dy * z_lower[t] + ds * z_upper[t]
                by_dual += y[t] * dz_lower + s[t] * dz_upper
                by_both += dy * dz_lower + ds * dz_upper
                cross_y, cross_s = dy * dz_lower * inv_y, ds * dz_upper * inv_s
                limit_rhs -= profile[t] * theta * (upper_term * cross_y + lower_term * cross_s)
                second_order[t] = theta * (cross_s - cross_y)
            ratios[0], ratios[1] = fast_max(ratios[0], primal_ratio), fast_max(ratios[1], dual_ratio)
            gap_terms[0] += by_primal
            gap_terms[1] += by_dual
            gap_terms[2] += by_both
            first_stage_rhs[c.limit[j]] += limit_rhs
            if c.emission[j]:
                first_stage_rhs[-1] -= c.emission[j] * dot(weight, second_order)
            add_column(c, year, j, second_order, -1.0, second_order_rhs)
        if coupled:
            clear(rhs)
            add(rhs, second_order_rhs, 1.0)
            block_tridiagonal.solve(state.factor[year], rhs, solved)
            add_border_transpose(c, state, year, solved, work[0], first_stage_rhs)


@kernel
def correct(
    first: int, last: int, c: Columns, state: State, scratch: Scratch, carbon: float, step: Step, ratios: Floats
) -> None:
    """Solve for the corrector direction of these years' duals, and put its primal and dual ratio tests in `ratios`."""
    work = scratch.columns
    rhs = scratch.border[0]
    for year in range(first, last):
        clear(rhs)
        for part, multiple in enumerate((1.0, step.mu, step.second_order_weight)):
            add(rhs, state.rhs[year, part], multiple)
        subtract_border(c, state, year, step.x[1], step.carbon[1], rhs)
        block_tridiagonal.solve(state.factor[year], rhs, state.duals[year, 2])
        for j in range(len(c.limit)):
            primal, dual = corrected_column(c, state, year, j, carbon, step, False, work)
            ratios[0], ratios[1] = fast_max(ratios[0], primal), fast_max(ratios[1], dual)
