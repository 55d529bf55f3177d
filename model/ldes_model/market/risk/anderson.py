"""Anderson's method: the next try at a fixed point, from the last few and what each was off by."""

import numpy as np

from ldes_model.arrays import Floats

MEMORY = 5
MIXING = 0.9
RIDGE = 1e-3


class Anderson:
    def __init__(self) -> None:
        self._tries: list[Floats] = []
        self._gaps: list[Floats] = []

    def forget(self) -> None:
        self._tries.clear()
        self._gaps.clear()

    def next_try(self, tried: Floats, gap: Floats, weights: Floats) -> Floats:
        """`weights` say how much each entry's gap matters."""
        self._tries = [*self._tries[-MEMORY:], tried]
        self._gaps = [*self._gaps[-MEMORY:], gap]
        moves = np.diff(self._tries, axis=0).T
        changes = np.diff(self._gaps, axis=0).T
        weighed = weights[:, None] * changes
        ridge = RIDGE * np.sum((weights * gap) ** 2) * np.eye(moves.shape[1])
        blend = np.linalg.lstsq(weighed.T @ weighed + ridge, weighed.T @ (weights * gap))[0]
        return np.asarray(tried + MIXING * gap - (moves + MIXING * changes) @ blend)
