"""A step rule for a fixed point that lies on a discontinuity, where no single iterate has a small residual."""

import numpy as np

from ldes_model.arrays import Floats

FIRST_RADIUS = 0.05
MAX_RADIUS = 0.5
MAX_STEP = 0.3
REACH = 3  # radii: iterates further than this from the last are forgotten
MAX_KEPT = 12
SURROUNDED = 0.1  # of the smallest residual: a combination this short shows that the answer lies among the iterates
STRAIGHT_ON = 0.8  # the cosine between two steps, above which they count as keeping their direction
TINY = 1e-300


def _shortest_combination(residuals: Floats) -> Floats:
    """Return the weights, adding up to 1, of the shortest convex combination of the rows."""
    from scipy.optimize import nnls

    scaled = residuals / max(np.abs(residuals).max(), TINY)
    matrix = np.vstack([scaled.T, np.ones(len(residuals))])
    mixture = nnls(matrix, np.append(np.zeros(residuals.shape[1]), 1.0))[0]
    return np.asarray(mixture / mixture.sum())


class Bracket:
    """Steps along the shortest convex combination of recent residuals, within a radius that adapts.

    Residuals from the two sides of a discontinuity cancel, so their combination points along it.
    """

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        """Discard the history of iterates, and reset the radius."""
        self._radius = FIRST_RADIUS
        self._tries: list[Floats] = []
        self._residuals: list[Floats] = []
        self._direction: Floats | None = None
        self.mixture: Floats = np.ones(1)  # weights of the latest iterates in the shortest combination

    def _keep(self, tried: Floats, residual: Floats, weights: Floats) -> None:
        self._tries.append(tried)
        self._residuals.append(residual)
        while len(self._tries) > MAX_KEPT or np.linalg.norm(weights * (self._tries[0] - tried)) > REACH * self._radius:
            del self._tries[0], self._residuals[0]

    def _turn_to(self, direction: Floats) -> None:
        """Widen the radius while steps keep their direction, and narrow it when they turn back."""
        if self._direction is not None:
            cosine = direction @ self._direction
            if cosine > STRAIGHT_ON:
                self._radius = min(1.5 * self._radius, MAX_RADIUS)
            elif cosine < 0:
                self._radius *= 0.7
        self._direction = direction

    def next_iterate(self, tried: Floats, residual: Floats, weights: Floats) -> Floats:
        """Return the next iterate, given the last (`tried`), its `residual`, and how much each entry matters."""
        self._keep(tried, residual, weights)
        residuals = np.array(self._residuals)
        self.mixture = _shortest_combination(weights * residuals)
        mixed = self.mixture @ residuals
        length = max(float(np.linalg.norm(weights * mixed)), TINY)
        if length < min(self._radius, SURROUNDED * np.linalg.norm(weights * residuals, axis=1).min()):
            self._radius /= 2
            self._direction = None
            return self.mixture @ np.array(self._tries)
        self._turn_to(weights * mixed / length)
        return np.asarray(tried + np.clip(self._radius * mixed / length, -MAX_STEP, MAX_STEP))
