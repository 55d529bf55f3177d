"""Mehrotra's predictor and corrector over the standard form: the iterations, and when they stop."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.chain.form import Columns, Master, Step, empty_state
from ldes_model.engines.chain.start import Guess, start_cold, start_warm
from ldes_model.engines.chain.step_rules import BOLD_LAG, BOLD_PACE
from ldes_model.errors import SolveError

MOST_ITERATIONS = 400
MOST_BOLD_ITERATIONS = 120
FEASIBLE = 1e-9  # the residuals at which an iterate counts as feasible, relative to 100 MW and to total cost
USABLE = 1e-7  # an iterate this close is kept, in case rounding spoils the ones after it
PATIENCE = 5  # iterations that may then bring nothing better


@dataclass(frozen=True, eq=False)
class Optimum:
    y: Floats  # column, year, interval
    x: Floats
    duals: Floats  # row, year, interval
    row_prices: Floats
    iterations: int


class InteriorPoint(ABC):
    """One solve. Quantities are expected to be of the order of 100 MW."""

    # Of the iterate, as `_linearise` measures them.
    cost: float
    gap: float
    primal_error: float
    dual_error: float

    def __init__(self, columns: Columns, master: Master, bold: bool, guess: Guess | None) -> None:
        self.c = columns
        self.m = master
        self.bold = bold
        self.pace = guess.pace if guess else BOLD_PACE
        self.state = empty_state(columns)
        self.x = master.x.copy()
        self.row_prices = guess.row_prices if guess else np.zeros(len(master.bounds))
        self.pairs = 2 * columns.weight.sum() * np.bincount(columns.limit, minlength=len(master.x))
        self._all_pairs = self.pairs.sum() + master.free.sum()
        self.step = Step(np.zeros((2, len(master.x))), np.zeros(2), 0.0, 0.0, 0.0, 0.0, 0.0)

    @abstractmethod
    def _linearise(self) -> None:
        """Move to the next iterate, and measure it."""

    @abstractmethod
    def _find_step(self, tolerance: float) -> None:
        """Leave it in `step`, for `_linearise` to take."""

    def _start(self, years: slice, guess: Guess | None) -> None:
        if guess:
            start_warm(self.c, self.x, self.state, years, guess)
        else:
            start_cold(self.c, self.x, self.state, years)

    def run(self, tolerance: float, tick: Callable[[float], None]) -> Optimum:
        """Iterate until the relative gap is below `tolerance`. `tick` hears the share of the way covered."""
        best: Optimum | None = None
        least_error = USABLE
        since_best = 0
        covered = 0.0
        most_iterations = min(MOST_ITERATIONS, MOST_BOLD_ITERATIONS) if self.bold else MOST_ITERATIONS
        for iteration in range(most_iterations):
            self._linearise()
            infeasibility = np.maximum(self.primal_error, self.dual_error / 10)
            if infeasibility <= max(FEASIBLE, 30 * tolerance):
                infeasibility = 0.0
            error = float(np.maximum(self.gap / self.cost, infeasibility / 5))
            if not np.isfinite(error):
                break
            covered = max(covered, min(np.log(max(error, tolerance)) / np.log(tolerance), 1.0))
            tick(float(covered))
            if best is not None:
                since_best += 1
            if error < least_error:
                best = self._optimum(iteration, best)
                least_error = error
                since_best = 0
            if error < tolerance or since_best >= PATIENCE:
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
            return Optimum(y.copy(), self.x, duals.copy(), self.row_prices, iterations)
        # New memory would cost more than the copying.
        replaced.y[:] = y
        replaced.duals[:] = duals
        return Optimum(replaced.y, self.x, replaced.duals, self.row_prices, iterations)

    def _target(self, gap_left: float, tolerance: float) -> float:
        """Of every complementary product, after a predictor that would leave this gap."""
        # Aiming far below the tolerance, or far ahead of feasibility, only ruins the system's condition.
        lag = min(self.pace * self.gap, BOLD_LAG * self.primal_error * self.cost) if self.bold else 0.0
        aimed_gap = max(gap_left**2 / self.gap, lag, 0.1 * tolerance * self.cost)
        return float(aimed_gap / self._all_pairs)
