"""Closes in on a fixed point that lies on a jump, where no single try comes near to agreeing."""

import numpy as np

from ldes_model.arrays import Floats

FIRST_RADIUS = 0.05
MOST_RADIUS = 0.5
LONGEST_STEP = 0.3
REACH = 3  # radii: tries further than this from the last are forgotten
MOST_KEPT = 12
SURROUNDED = 0.1  # of the least single gap: a mixture's gap so small shows that the answer lies among the tries
STRAIGHT_ON = 0.8  # the cosine between two steps
TINY = 1e-300


def _least_mixture(gaps: Floats) -> Floats:
    """The shares, adding up to 1, in which the rows mix to the shortest vector."""
    from scipy.optimize import nnls

    scaled = gaps / max(np.abs(gaps).max(), TINY)
    matrix = np.vstack([scaled.T, np.ones(len(gaps))])
    shares = nnls(matrix, np.append(np.zeros(gaps.shape[1]), 1.0))[0]
    return np.asarray(shares / shares.sum())


class Bracket:
    """Gaps from the two sides of a jump cancel, so their mixture points along it. Steps follow that mixture."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._radius = FIRST_RADIUS
        self._tries: list[Floats] = []
        self._gaps: list[Floats] = []
        self._direction: Floats | None = None
        self.shares: Floats = np.ones(1)  # of the latest tries, in the mixture that comes nearest to agreeing

    def _keep(self, tried: Floats, gap: Floats, weights: Floats) -> None:
        self._tries.append(tried)
        self._gaps.append(gap)
        while len(self._tries) > MOST_KEPT or np.linalg.norm(weights * (self._tries[0] - tried)) > REACH * self._radius:
            del self._tries[0], self._gaps[0]

    def _turn_to(self, direction: Floats) -> None:
        if self._direction is not None:
            cosine = direction @ self._direction
            if cosine > STRAIGHT_ON:
                self._radius = min(1.5 * self._radius, MOST_RADIUS)
            elif cosine < 0:
                self._radius *= 0.7
        self._direction = direction

    def next_try(self, tried: Floats, gap: Floats, weights: Floats) -> Floats:
        self._keep(tried, gap, weights)
        gaps = np.array(self._gaps)
        self.shares = _least_mixture(weights * gaps)
        mixed = self.shares @ gaps
        length = max(float(np.linalg.norm(weights * mixed)), TINY)
        if length < min(self._radius, SURROUNDED * np.linalg.norm(weights * gaps, axis=1).min()):
            self._radius /= 2
            self._direction = None
            return self.shares @ np.array(self._tries)
        self._turn_to(weights * mixed / length)
        return np.asarray(tried + np.clip(self._radius * mixed / length, -LONGEST_STEP, LONGEST_STEP))
