"""Checks a window's plan from its statement and its prices alone, trusting nothing of the method that found it."""

import numpy as np

from ldes_model.arrays import Floats, allocating_kernel, kernel
from ldes_model.engines.chain.vectors import largest
from ldes_model.foresight.window import Window, column_values, subtract_rows

PEAK_MW = 100.0
COST_OF_A_STEP = 25_000.0  # $: about three hours of such a system's total cost, against which a gap is measured


@kernel
def _breach_and_regret(w: Window, y: Floats, earned: Floats) -> tuple[float, float]:
    """How far any entry is outside its box, and what all together could gain at these prices."""
    breach = regret = 0.0
    for k in range(len(y)):
        margin = earned[k] - w.cost[k]
        best = w.limit[k] if margin > 0 else 0.0
        if w.curvature[k] > 0:
            best = min(max(margin / w.curvature[k], 0.0), w.limit[k])
        regret += (best - y[k]) * (margin - w.curvature[k] * (best + y[k]) / 2)
        breach = max(breach, -y[k], y[k] - w.limit[k])
    return breach, regret


@allocating_kernel
def errors_of(w: Window, y: Floats, duals: Floats) -> tuple[float, float]:
    """Infeasibility and duality gap, as a certificate has them. The gap is NaN if any number is."""
    residual = w.right.copy()
    subtract_rows(w, y, residual)
    earned = np.empty(len(y))
    column_values(w, duals, earned)
    breach, gap = _breach_and_regret(w, y, earned)
    for row in range(len(duals)):
        for t in range(duals.shape[1]):
            gap -= duals[row, t] * residual[row, t]
    return max(breach, largest(residual)) / PEAK_MW, abs(gap) / (COST_OF_A_STEP * duals.shape[1])
