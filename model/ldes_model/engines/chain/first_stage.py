"""The small dense system that is left of Newton's equations once the years are eliminated."""

from collections.abc import Callable

import numpy as np

from ldes_model.arrays import Floats, Ints
from ldes_model.engines.chain import passes
from ldes_model.engines.chain.form import Master

REGULARISATION = 1e-14


def first_stage_solver(
    master: Master, barrier: Floats, sums: Floats, gram: Floats, bordered: Ints
) -> Callable[[Floats], Floats]:
    """Solves for the steps of x, then of the rows' prices. `gram` is right on and above its diagonal."""
    size = len(master.x)
    unknowns = len(master.x) + len(master.bounds)
    free = np.flatnonzero(master.free)
    matrix = np.zeros((unknowns, unknowns))
    matrix[size:, :size] = -master.rows
    matrix[size, :size] += sums[passes.TO_CARBON, :-1]
    matrix += matrix.T
    matrix[range(size), range(size)] = master.curvature + barrier + sums[passes.STIFFNESS, :-1]
    matrix[size, size] = -sums[passes.STIFFNESS, -1]
    matrix[np.ix_(bordered, bordered)] += np.triu(gram) + np.triu(gram, 1).T
    kept = np.concatenate([free, np.arange(size, unknowns)])
    count = len(free)
    matrix = matrix[np.ix_(kept, kept)]
    unit = np.empty(len(kept))
    diagonal = abs(np.diag(matrix))
    unit[:count] = diagonal[:count] ** -0.5
    unit[count:] = (((matrix[count:, :count] * unit[:count]) ** 2).sum(1) + diagonal[count:]) ** -0.5
    signs = np.where(np.arange(len(kept)) < count, 1, -1)
    matrix = matrix * unit * unit[:, None] + np.diag(signs * REGULARISATION)

    def solve(right: Floats) -> Floats:
        step = np.zeros(unknowns)
        step[kept] = unit * np.linalg.solve(matrix, right[kept] * unit)
        return step

    return solve
