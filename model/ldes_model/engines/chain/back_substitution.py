"""Back-substitution for the operating variables: their Newton direction, its ratio test, and the step itself.

y is an operating variable, s is its slack to its upper limit, and z_lower and z_upper are the duals of y >= 0 and
s >= 0.
"""

from ldes_model.arrays import Floats, inlined
from ldes_model.engines.chain.columns import column_earnings, fill_neg_reduced_cost
from ldes_model.engines.chain.intrinsics import fast_max
from ldes_model.engines.chain.standard_form import Columns, State, Step

# Curvature that is added in the Newton matrix but not in the residuals, so that the optimum is unchanged. It bounds
# theta for a variable between its bounds, and with that the system's condition number.
PRIMAL_REGULARISATION = 1e-8

Direction = tuple[float, float, float, float]


@inlined
def newton_direction(
    z_lower: float,
    z_upper: float,
    inv_y: float,
    inv_s: float,
    hessian: float,
    theta: float,
    neg_reduced_cost: float,
    d_limit: float,
    target_y: float,
    target_s: float,
) -> Direction:
    """Return the Newton direction (dy, ds, dz_lower, dz_upper) of one operating variable.

    `inv_y` and `inv_s` are 1 / y and 1 / s, `hessian` is the regularised objective's second derivative, and `theta` is
    1 / (hessian + z_lower / y + z_upper / s). `neg_reduced_cost` is taken at the duals after their full step, and
    `d_limit` is the step in y's upper limit. `target_y` and `target_s` are the complementarity targets for y z_lower
    and s z_upper.
    """
    rhs = neg_reduced_cost + target_y * inv_y - target_s * inv_s
    # Neither step is taken as the other's difference from `d_limit`: the smaller would lose all its digits.
    dy = theta * (z_upper * inv_s * d_limit + rhs)
    ds = theta * ((hessian + z_lower * inv_y) * d_limit - rhs)
    return dy, ds, (target_y - z_lower * dy) * inv_y - z_lower, (target_s - z_upper * ds) * inv_s - z_upper


@inlined
def _corrector_direction(
    y: float,
    s: float,
    z_lower: float,
    z_upper: float,
    hessian: float,
    neg_reduced_cost: float,
    predicted: float,
    corrected: float,
    d_limit_affine: float,
    d_limit_corrected: float,
    target: float,
    second_order_weight: float,
) -> Direction:
    """Recompute one variable's predictor direction, and return its corrector direction."""
    inv_ys = 1 / (y * s)
    inv_y, inv_s = s * inv_ys, y * inv_ys
    theta = 1 / (hessian + z_lower * inv_y + z_upper * inv_s)
    dy, ds, dz_lower, dz_upper = newton_direction(
        z_lower, z_upper, inv_y, inv_s, hessian, theta, neg_reduced_cost + predicted, d_limit_affine, 0.0, 0.0
    )
    target_y, target_s = target - second_order_weight * dy * dz_lower, target - second_order_weight * ds * dz_upper
    return newton_direction(
        z_lower,
        z_upper,
        inv_y,
        inv_s,
        hessian,
        theta,
        neg_reduced_cost + corrected,
        d_limit_corrected,
        target_y,
        target_s,
    )


@inlined
def corrected_column(
    c: Columns, state: State, year: int, j: int, carbon: float, step: Step, take: bool, work: Floats
) -> tuple[float, float]:
    """Take column j's corrector step if `take`, and otherwise run its ratio test.

    The ratio test returns the inverses of the longest primal and dual steps that stay within the bounds.
    """
    point = state.point[year, j]
    duals = state.duals[year]
    weight = c.weight[year]
    profile = c.profiles[year, c.profile[j]]
    y, s, z_lower, z_upper = point[0], point[1], point[2], point[3]
    neg_reduced_cost = work[0]
    fill_neg_reduced_cost(c, state, year, j, carbon, neg_reduced_cost)
    predicted = column_earnings(c, year, j, duals[1], step.carbon[0], work[1])
    corrected = column_earnings(c, year, j, duals[2], step.carbon[1], work[2])
    curvature = c.curvature[j] + PRIMAL_REGULARISATION
    dx_affine, dx_corrected = step.x[0, c.limit[j]], step.x[1, c.limit[j]]
    mu = step.mu
    second_order_weight = step.second_order_weight
    primal_length = step.primal_length
    dual_length = step.dual_length
    primal_ratio = dual_ratio = 0.0
    min_fraction = step.min_fraction
    for t in range(len(y)):
        dy, ds, dz_lower, dz_upper = _corrector_direction(
            y[t],
            s[t],
            z_lower[t],
            z_upper[t],
            weight[t] * curvature,
            neg_reduced_cost[t],
            predicted[t],
            corrected[t],
            profile[t] * dx_affine,
            profile[t] * dx_corrected,
            mu * weight[t],
            second_order_weight,
        )
        if take:
            new_y, new_s = y[t] + primal_length * dy, s[t] + primal_length * ds
            # A variable that would pass its bound stops short of it, and its slack takes up the difference.
            fraction = min_fraction * min((new_y + new_s) / (y[t] + s[t]), 1.0)
            lift_y, lift_s = fast_max(fraction * y[t] - new_y, 0.0), fast_max(fraction * s[t] - new_s, 0.0)
            y[t], s[t] = fast_max(new_y - lift_s, fraction * y[t]), fast_max(new_s - lift_y, fraction * s[t])
            z_lower[t] = fast_max(z_lower[t] + dual_length * dz_lower, min_fraction * z_lower[t])
            z_upper[t] = fast_max(z_upper[t] + dual_length * dz_upper, min_fraction * z_upper[t])
        else:
            primal_ratio = fast_max(primal_ratio, fast_max(-dy * s[t], -ds * y[t]) / (y[t] * s[t]))
            dual_ratio = fast_max(
                dual_ratio, fast_max(-dz_lower * z_upper[t], -dz_upper * z_lower[t]) / (z_lower[t] * z_upper[t])
            )
    return primal_ratio, dual_ratio
