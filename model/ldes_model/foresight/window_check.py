"""The certificate of one window: a check of its dispatch and duals against its statement, independent of the solver."""

import numpy as np

from ldes_model.arrays import Floats, allocating_kernel, kernel
from ldes_model.engines.chain.vectors import max_abs
from ldes_model.foresight.window import Window, subtract_product, transpose_product

PEAK_MW = 100.0
TYPICAL_STEP_COST = 25_000.0  # $: about three hours of such a system's total cost, against which a gap is measured


@kernel
def _violation_and_regret(w: Window, y: Floats, earned: Floats) -> tuple[float, float]:
    """Return the largest violation of a bound, and the profit that all variables together forgo at these duals."""
    violation = regret = 0.0
    for k in range(len(y)):
        margin = earned[k] - w.cost[k]
        best = w.limit[k] if margin > 0 else 0.0
        if w.curvature[k] > 0:
            best = min(max(margin / w.curvature[k], 0.0), w.limit[k])
        regret += (best - y[k]) * (margin - w.curvature[k] * (best + y[k]) / 2)
        violation = max(violation, -y[k], y[k] - w.limit[k])
    return violation, regret


@allocating_kernel
def window_errors(w: Window, y: Floats, duals: Floats) -> tuple[float, float]:
    """Return a window's relative infeasibility and duality gap, as in a `Certificate`. Any NaN makes the gap NaN."""
    residual = w.rhs.copy()
    subtract_product(w, y, residual)
    earned = np.empty(len(y))
    transpose_product(w, duals, earned)
    violation, gap = _violation_and_regret(w, y, earned)
    for row in range(len(duals)):
        for t in range(duals.shape[1]):
            gap -= duals[row, t] * residual[row, t]
    return max(violation, max_abs(residual)) / PEAK_MW, abs(gap) / (TYPICAL_STEP_COST * duals.shape[1])
