"""The Newton step when there is no first stage to solve: the dispatch of a fixed mix.

A study dispatches some two hundred single years. Their passes are so short that the Python code between them, which
holds the global interpreter lock, dominates the time. This class therefore skips the first stage's algebra.
"""

import numpy as np

from ldes_model.engines.chain import passes
from ldes_model.engines.chain.interior_point import InteriorPoint
from ldes_model.engines.chain.standard_form import Columns, FirstStage, thread_scratch
from ldes_model.engines.chain.starting_point import WarmPoint
from ldes_model.engines.chain.step_rules import (
    AGGRESSIVE_PREDICTOR_FACTOR,
    step_length,
    weigh_second_order,
    with_lengths,
)

VECTORS = 2  # the affine and centring right-hand sides, and no border


class Uncoupled(InteriorPoint):
    """The method with every first-stage variable fixed, on one thread."""

    def __init__(
        self, columns: Columns, first_stage: FirstStage, aggressive: bool, warm_point: WarmPoint | None
    ) -> None:
        super().__init__(columns, first_stage, aggressive, warm_point)
        years = len(columns.hours)
        self._fixed_cost = first_stage.cost @ first_stage.x
        self._all_years = 0, years, columns, self.state, thread_scratch(columns, VECTORS)
        # The passes add to these, and nothing reads them.
        self._sums = np.zeros((6, len(first_stage.x) + 1))
        self._schur = np.zeros((VECTORS, VECTORS))
        self._start(slice(0, years), warm_point)

    def _linearise(self) -> None:
        totals = np.zeros(5)
        passes.linearise(*self._all_years, self.x, 0.0, 0.0, self.step, self._sums, totals, self._schur)
        self.cost = totals[passes.COST] + self._fixed_cost
        self.gap = totals[passes.GAP]
        self.dual_error = totals[passes.DUAL_ERROR] / self.cost
        self.primal_error = totals[passes.PRIMAL_ERROR] / 100

    def _predict(self) -> tuple[float, float, float]:
        """Return the predictor's primal and dual step lengths, and the complementarity gap that it would leave."""
        ratios = np.zeros(2)
        gap_terms = np.zeros(3)
        passes.predict(*self._all_years, 0.0, self.step, False, ratios, gap_terms, self._sums[0])
        primal, dual = (
            step_length(each, 1.0) for each in ratios / (AGGRESSIVE_PREDICTOR_FACTOR if self.aggressive else 1)
        )
        return primal, dual, self.gap + np.dot(gap_terms, (primal, dual, primal * dual))

    def _find_step(self, tolerance: float) -> None:
        primal, dual, affine_gap = self._predict()
        step = self.step._replace(
            mu=self._centring_target(affine_gap, tolerance), second_order_weight=weigh_second_order(primal, dual)
        )
        ratios = np.zeros(2)
        passes.correct(*self._all_years, 0.0, step, ratios)
        self.step = with_lengths(step, (ratios[0], ratios[1]), (1.0, 1.0) if self.aggressive else None)

    def compile_steps(self) -> None:
        """Make numba compile the predictor's and the corrector's passes, by running them over no years."""
        no_years = 0, 0, *self._all_years[2:]
        passes.predict(*no_years, 0.0, self.step, False, np.zeros(2), np.zeros(3), self._sums[0])
        passes.correct(*no_years, 0.0, self.step, np.zeros(2))
