"""The main step rule of the fixed-point iteration: Anderson acceleration, with damped steps where that stalls."""

import numpy as np

from ldes_model.arrays import Floats

MEMORY = 5
RIDGE = 1e-3
MAX_STEP = 0.7
MAX_STEP_FLOOR = 0.02  # each stall halves the longest step, down to this
PATIENCE = 15  # iterates that come no nearer, before the other method takes over
NEARER = 0.9
SHRINK = 0.5
GROW = 1.4


class AndersonSteps:
    """Chooses the next iterate from earlier iterates and their residuals.

    Anderson acceleration is fast where the map is smooth. Where it jumps, each entry gets its own step length, which is
    halved when its residual changes sign. The two methods take turns whenever one stalls.
    """

    def __init__(self) -> None:
        self._uses_anderson = True
        self._longest = MAX_STEP
        self.forget()

    def forget(self) -> None:
        """Discard the history of iterates."""
        self._tries: list[Floats] = []
        self._residuals: list[Floats] = []
        self._lengths: Floats | float = 0.5
        self._nearest = np.inf
        self._stalled = 0

    def _watch(self, distance: float) -> None:
        """Switch method, and shorten the longest step, once the residual's norm has stopped falling."""
        self._stalled += 1
        if distance < NEARER * self._nearest:
            self._nearest = distance
            self._stalled = 0
        if self._stalled >= PATIENCE:
            self._uses_anderson = not self._uses_anderson
            self._longest = max(SHRINK * self._longest, MAX_STEP_FLOOR)
            self.forget()

    def _anderson(self, residual: Floats, weights: Floats) -> Floats:
        moves = np.diff(self._tries, axis=0).T
        changes = np.diff(self._residuals, axis=0).T
        weighed = weights[:, None] * changes
        ridge = RIDGE * np.sum((weights * residual) ** 2) * np.eye(moves.shape[1])
        blend = np.linalg.lstsq(weighed.T @ weighed + ridge, weighed.T @ (weights * residual))[0]
        step: Floats = residual - (moves + changes) @ blend
        goes_backwards = (weights * step) @ (weights * residual) < 0
        return residual if goes_backwards else step

    def _entry_by_entry(self, residual: Floats) -> Floats:
        if len(self._residuals) > 1:
            self._lengths = self._lengths * np.where(residual * self._residuals[-2] > 0, GROW, SHRINK)
            self._lengths = np.where(residual == 0, 0.5, self._lengths)
        return self._lengths * residual

    def next_iterate(self, tried: Floats, residual: Floats, weights: Floats) -> Floats:
        """Return the next iterate, given the last (`tried`), its `residual`, and how much each entry matters."""
        self._watch(float(np.linalg.norm(weights * residual)))
        self._tries = [*self._tries[-MEMORY:], tried]
        self._residuals = [*self._residuals[-MEMORY:], residual]
        step = self._anderson(residual, weights) if self._uses_anderson else self._entry_by_entry(residual)
        longest = np.abs(step).max()
        return tried + step * self._longest / max(longest, self._longest)
