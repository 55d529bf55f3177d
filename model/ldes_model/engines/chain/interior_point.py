"""The main loop of Mehrotra's predictor-corrector method: its stopping tests and its centring target."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.chain.standard_form import Columns, FirstStage, Step, empty_state
from ldes_model.engines.chain.starting_point import WarmPoint, start_cold, start_warm
from ldes_model.engines.chain.step_rules import GAP_PER_INFEASIBILITY, MAX_CENTRING
from ldes_model.errors import SolveError

MAX_ITERATIONS = 400
MAX_AGGRESSIVE_ITERATIONS = 120
FEASIBILITY_TOLERANCE = (
    1e-9  # the residuals at which an iterate counts as feasible, relative to 100 MW and to total cost
)
ACCEPTABLE_ERROR = 1e-7  # an iterate this close is kept, in case rounding spoils the ones after it
MAX_STALLED_ITERATIONS = 5  # after such an iterate, stop once this many bring no improvement


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best iterate of a solve, in standard form."""

    y: Floats  # column, year, interval
    x: Floats
    duals: Floats  # row, year, interval
    row_duals: Floats
    iterations: int


class InteriorPoint(ABC):
    """One run of the method, on a problem scaled to about 100 MW. Subclasses compute the Newton step."""

    # The iterate's objective and complementarity gap in $, and its relative residuals. `_linearise` sets them.
    cost: float
    gap: float
    primal_error: float
    dual_error: float

    def __init__(
        self, columns: Columns, first_stage: FirstStage, aggressive: bool, warm_point: WarmPoint | None
    ) -> None:
        self.c = columns
        self.first_stage = first_stage
        self.aggressive = aggressive
        self.max_centring = warm_point.max_centring if warm_point else MAX_CENTRING
        self.state = empty_state(columns)
        self.x = first_stage.x.copy()
        self.row_duals = warm_point.row_duals if warm_point else np.zeros(len(first_stage.rhs))
        # For each x, the total weight of the complementarity pairs of the operating variables that it limits.
        self.pairs = 2 * columns.weight.sum() * np.bincount(columns.limit, minlength=len(first_stage.x))
        self._all_pairs = self.pairs.sum() + first_stage.free.sum()
        self.step = Step(np.zeros((2, len(first_stage.x))), np.zeros(2), 0.0, 0.0, 0.0, 0.0, 0.0)

    @abstractmethod
    def _linearise(self) -> None:
        """Take the pending step, then measure the new iterate's KKT residuals and factorise its Newton system."""

    @abstractmethod
    def _find_step(self, tolerance: float) -> None:
        """Compute the predictor, the corrector and the step lengths, and leave them in `step` for `_linearise`."""

    def _start(self, years: slice, warm_point: WarmPoint | None) -> None:
        if warm_point:
            start_warm(self.c, self.x, self.state, years, warm_point)
        else:
            start_cold(self.c, self.x, self.state, years)

    def run(self, tolerance: float, tick: Callable[[float], None]) -> Optimum:
        """Iterate until the relative gap and residuals are within `tolerance`, or stall, and return the best iterate.

        `tick` receives the share of the required digits that has been reached. `SolveError` is raised if no iterate
        comes within `ACCEPTABLE_ERROR`.
        """
        best: Optimum | None = None
        best_error = ACCEPTABLE_ERROR
        since_best = 0
        progress = 0.0
        max_iterations = min(MAX_ITERATIONS, MAX_AGGRESSIVE_ITERATIONS) if self.aggressive else MAX_ITERATIONS
        for iteration in range(max_iterations):
            self._linearise()
            infeasibility = np.maximum(self.primal_error, self.dual_error / 10)
            if infeasibility <= max(FEASIBILITY_TOLERANCE, 30 * tolerance):
                infeasibility = 0.0
            error = float(np.maximum(self.gap / self.cost, infeasibility / 5))
            if not np.isfinite(error):
                break
            progress = max(progress, min(np.log(max(error, tolerance)) / np.log(tolerance), 1.0))
            tick(float(progress))
            if best is not None:
                since_best += 1
            if error < best_error:
                best = self._optimum(iteration, best)
                best_error = error
                since_best = 0
            if error < tolerance or since_best >= MAX_STALLED_ITERATIONS:
                break
            try:
                self._find_step(tolerance)
            except np.linalg.LinAlgError:
                break
        if best is None:
            raise SolveError(f"the chain engine did not converge in {iteration + 1} iterations")
        return best

    def _optimum(self, iterations: int, replaced: Optimum | None) -> Optimum:
        y = self.state.point[:, :, 0].swapaxes(0, 1)
        duals = self.state.duals[:, 0].swapaxes(0, 1)
        if replaced is None:
            return Optimum(y.copy(), self.x, duals.copy(), self.row_duals, iterations)
        # New memory would cost more than the copying.
        replaced.y[:] = y
        replaced.duals[:] = duals
        return Optimum(replaced.y, self.x, replaced.duals, self.row_duals, iterations)

    def _centring_target(self, affine_gap: float, tolerance: float) -> float:
        """Return mu, the corrector's complementarity target, given the gap that the predictor would leave."""
        # Aiming far below the tolerance, or far ahead of feasibility, only makes the Newton system ill-conditioned.
        infeasibility_floor = (
            min(self.max_centring * self.gap, GAP_PER_INFEASIBILITY * self.primal_error * self.cost)
            if self.aggressive
            else 0.0
        )
        target_gap = max(affine_gap**2 / self.gap, infeasibility_floor, 0.1 * tolerance * self.cost)
        return float(target_gap / self._all_pairs)
