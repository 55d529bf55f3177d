"""The first stage's Schur complement: the small dense system that is left once the years are eliminated."""

from collections.abc import Callable

import numpy as np

from ldes_model.arrays import Floats, Ints
from ldes_model.engines.chain import passes
from ldes_model.engines.chain.standard_form import FirstStage

REGULARISATION = 1e-14  # on the equilibrated diagonal: added for x, and subtracted for the duals


def first_stage_solver(
    first_stage: FirstStage, barrier: Floats, sums: Floats, schur: Floats, bordered: Ints
) -> Callable[[Floats], Floats]:
    """Assemble, equilibrate and regularise the first stage's system, and return a function that solves it.

    Parameters
    ----------
    first_stage
        The first-stage variables and global rows.
    barrier
        z / x, the barrier's Hessian for x >= 0.
    sums
        The sums from `passes.linearise`, over all years.
    schur
        B' M^-1 B summed over the years. Only the diagonal and the entries above it are read.
    bordered
        The index among the unknowns of each column of the border B.

    Returns
    -------
    callable
        It maps a right-hand side to the Newton direction of x, followed by that of the global rows' duals.
    """
    size = len(first_stage.x)
    unknowns = len(first_stage.x) + len(first_stage.rhs)
    free = np.flatnonzero(first_stage.free)
    matrix = np.zeros((unknowns, unknowns))
    matrix[size:, :size] = -first_stage.rows
    matrix[size, :size] += sums[passes.CARBON_ROW, :-1]
    matrix += matrix.T
    matrix[range(size), range(size)] = first_stage.curvature + barrier + sums[passes.DIAGONAL, :-1]
    matrix[size, size] = -sums[passes.DIAGONAL, -1]
    matrix[np.ix_(bordered, bordered)] += np.triu(schur) + np.triu(schur, 1).T
    active = np.concatenate([free, np.arange(size, unknowns)])
    count = len(free)
    matrix = matrix[np.ix_(active, active)]
    scaling = np.empty(len(active))
    diagonal = abs(np.diag(matrix))
    scaling[:count] = diagonal[:count] ** -0.5
    scaling[count:] = (((matrix[count:, :count] * scaling[:count]) ** 2).sum(1) + diagonal[count:]) ** -0.5
    signs = np.where(np.arange(len(active)) < count, 1, -1)
    matrix = matrix * scaling * scaling[:, None] + np.diag(signs * REGULARISATION)

    def solve(rhs: Floats) -> Floats:
        step = np.zeros(unknowns)
        step[active] = scaling * np.linalg.solve(matrix, rhs[active] * scaling)
        return step

    return solve
