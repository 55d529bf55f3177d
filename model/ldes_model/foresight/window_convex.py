"""One window's program in cvxpy: its readable statement, and the compiled solver's cross-check and fallback."""

import warnings

import cvxpy as cp
import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.convex import CVXPY_LOCK, run_solver
from ldes_model.foresight.window import Window, storage_offset

TOLERANCE = 1e-9


def solve_window_convex(w: Window, solver: str) -> tuple[Floats, Floats]:
    """Solve a window with a general solver, and return y and the duals of its rows."""
    steps = w.rhs.shape[1]
    with CVXPY_LOCK, warnings.catch_warnings(action="ignore"):  # the status says all that the warnings do
        y = cp.Variable(len(w.cost), bounds=[np.zeros_like(w.limit), w.limit])
        supplied = sum(y[j * steps : (j + 1) * steps] for j in range(w.supplies))
        rows = []
        for i, (charge_gain, discharge_gain) in enumerate(w.gain):
            first = storage_offset(w, i)
            charge = y[first : first + steps]
            discharge = y[first + steps : first + 2 * steps]
            soc_entries = y[first + 2 * steps : storage_offset(w, i + 1)]
            soc = cp.hstack([soc_entries[: steps - 1], cp.sum(soc_entries[steps - 1 :], keepdims=True)])
            before = cp.hstack([np.zeros(1), soc[:-1]])
            supplied += discharge - charge
            rows.append(before + charge_gain * charge + discharge_gain * discharge - soc == w.rhs[1 + i])
        rows.insert(0, supplied == w.rhs[0])
        program = cp.Problem(cp.Minimize(w.cost @ y + w.curvature / 2 @ cp.square(y)), rows)
        run_solver(program, solver, TOLERANCE)
    return np.asarray(y.value), -np.stack([row.dual_value for row in rows])
