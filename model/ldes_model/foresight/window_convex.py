"""The readable statement of a window, in cvxpy. It is the check on the compiled method, and its fallback."""

import warnings

import cvxpy as cp
import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.convex import ONE_AT_A_TIME, run_solver
from ldes_model.foresight.window import Window, store_start

TOLERANCE = 1e-9


def plan_convex(w: Window, solver: str) -> tuple[Floats, Floats]:
    """Its y and its duals."""
    steps = w.right.shape[1]
    with ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"):  # the status says all that the warnings do
        y = cp.Variable(len(w.cost), bounds=[np.zeros_like(w.limit), w.limit])
        supplied = sum(y[j * steps : (j + 1) * steps] for j in range(w.supplies))
        rows = []
        for i, (stored, released) in enumerate(w.gain):
            first = store_start(w, i)
            charge = y[first : first + steps]
            discharge = y[first + steps : first + 2 * steps]
            levels = y[first + 2 * steps : store_start(w, i + 1)]
            level = cp.hstack([levels[: steps - 1], cp.sum(levels[steps - 1 :], keepdims=True)])
            before = cp.hstack([np.zeros(1), level[:-1]])
            supplied += discharge - charge
            rows.append(before + stored * charge + released * discharge - level == w.right[1 + i])
        rows.insert(0, supplied == w.right[0])
        program = cp.Problem(cp.Minimize(w.cost @ y + w.curvature / 2 @ cp.square(y)), rows)
        run_solver(program, solver, TOLERANCE)
    return np.asarray(y.value), -np.stack([row.dual_value for row in rows])
