"""The Newton step when first-stage variables or the emission limit couple the years."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from ldes_model.arrays import THREADS, Floats, parallel_map
from ldes_model.engines.chain import passes
from ldes_model.engines.chain.first_stage import first_stage_solver
from ldes_model.engines.chain.interior_point import InteriorPoint
from ldes_model.engines.chain.standard_form import Columns, FirstStage, Step, thread_scratch
from ldes_model.engines.chain.starting_point import COLD_MU, WarmPoint
from ldes_model.engines.chain.step_rules import (
    AGGRESSIVE_PREDICTOR_FACTOR,
    MAX_CAPACITY_DECREASE,
    MAX_FIRST_STAGE_DECREASE,
    step_length,
    weigh_second_order,
    with_lengths,
)

# The barrier pushes capacities far above their optimum, and steps become short. This share of that push is taken
# away until the gap is small; from then on the duals must be exact, to prove that nothing unbuilt would pay.
DEBIAS = 0.8
DEBIAS_UNTIL = 1e-5


class Coupled(InteriorPoint):
    """The method with a first stage: each year is eliminated in parallel, and their Schur complement is solved."""

    def __init__(
        self, columns: Columns, first_stage: FirstStage, aggressive: bool, warm_point: WarmPoint | None
    ) -> None:
        super().__init__(columns, first_stage, aggressive, warm_point)
        self.carbon = 0.0
        self.z = np.where(first_stage.free, COLD_MU, 0.0) / first_stage.x
        # The index among the unknowns of each column of the border: the x that have slots, then the carbon price.
        self.bordered = np.append(np.flatnonzero(columns.slot >= 0), len(first_stage.x))
        self.width = len(self.bordered) + 2
        years = len(columns.hours)
        self.slices = list(pairwise(np.linspace(0, years, min(THREADS, years) + 1).astype(int).tolist()))
        self.scratch = [thread_scratch(columns, self.width) for _ in self.slices]
        parallel_map(lambda years: self._start(slice(*years), warm_point), self.slices)

    def _over_years(self, kernel: Callable[..., None], arguments: tuple[Any, ...], *shapes: Any) -> list[Floats]:
        """Run a pass on slices of the years in parallel, and return each of its outputs with a row per slice."""
        outputs = [np.zeros((len(self.slices), *shape)) for shape in shapes]

        def on_slice(k: int) -> None:
            kernel(*self.slices[k], self.c, self.state, self.scratch[k], *arguments, *(output[k] for output in outputs))

        parallel_map(on_slice, range(len(self.slices)))
        return outputs

    def _linearise(self) -> None:
        first_stage = self.first_stage
        x = self.x
        carbon = float(self.row_duals[0])
        shapes = (6, len(x) + 1), (5,), (self.width, self.width)
        sums, totals, schur = self._over_years(passes.linearise, (x, self.carbon, carbon, self.step), *shapes)
        self.carbon = carbon
        self.sums = sums.sum(0)
        self.schur = schur.sum(0)
        total = totals.sum(0)
        self.cost = total[passes.COST] + (first_stage.cost + first_stage.curvature * x / 2) @ x
        self.gap = total[passes.GAP] + x @ self.z
        self.gradient = (
            first_stage.cost
            + first_stage.curvature * x
            - self.sums[passes.INITIAL_SOC_DUALS, :-1]
            - first_stage.rows.T @ self.row_duals
        )
        self.row_residual = first_stage.rhs - first_stage.rows @ x
        self.row_residual[0] += total[passes.EMISSIONS]
        dual_residual = abs(self.gradient - self.sums[passes.LIMIT_DUALS, :-1] - self.z)
        self.dual_error = (total[passes.DUAL_ERROR] + (dual_residual * x)[first_stage.free].sum()) / self.cost
        rows_error = abs(self.row_residual) @ abs(self.row_duals) / self.cost
        self.primal_error = np.maximum(totals[:, passes.PRIMAL_ERROR].max() / 100, rows_error)

    def _rhs(self, direct: Floats, from_years: Floats | None = None) -> Floats:
        """Build a first-stage right-hand side from a pass's sums and the matching column of `schur`."""
        rhs = np.zeros(len(self.x) + len(self.row_duals))
        rhs[: len(direct)] = direct
        if from_years is not None:
            rhs[self.bordered] += from_years[:-2]
        return rhs

    def _first_stage_ratios(self, dx: Floats, dz: Floats) -> Floats:
        """Return the ratio test on x and on z: the inverse of the longest step that keeps each non-negative."""
        return np.array(
            [(-dx / self.x).max(), (-dz[self.first_stage.free] / self.z[self.first_stage.free]).max(initial=0.0)]
        )

    def _find_step(self, tolerance: float) -> None:
        x = self.x
        z = self.z
        size = len(self.x)
        solve = first_stage_solver(self.first_stage, z / x, self.sums, self.schur[:-2, :-2], self.bordered)
        residuals = np.concatenate([self.gradient, self.row_residual])
        affine = self._rhs(self.sums[passes.AFFINE], self.schur[:, -2]) - residuals
        predicted = solve(affine)
        dx = np.stack([predicted[:size]] * 2)
        d_carbon = np.full(2, predicted[size])
        dz = -z - z / x * dx[0]
        step = Step(dx, d_carbon, 0.0, 0.0, 0.0, 0.0, 0.0)
        ratios, gap_terms, second_order_rhs = self._over_years(
            passes.predict, (self.carbon, step, True), (2,), (3,), (size + 1,)
        )
        blocking = np.maximum(
            ratios.max(0) / (AGGRESSIVE_PREDICTOR_FACTOR if self.aggressive else 1), self._first_stage_ratios(dx[0], dz)
        )
        primal, dual = (step_length(each, 1.0) for each in blocking)

        all_gap_terms = gap_terms.sum(0) + np.array([dx[0] @ z, x @ dz, dx[0] @ dz])
        affine_gap = self.gap + all_gap_terms @ [primal, dual, primal * dual]
        mu = self._centring_target(affine_gap, tolerance)
        weight = weigh_second_order(primal, dual)
        target_over_x = (np.where(self.first_stage.free, mu, 0.0) - weight * dx[0] * dz) / x
        debias_share = DEBIAS if self.gap > DEBIAS_UNTIL * self.cost else 0.0
        debias = debias_share * mu * self.pairs / x
        rhs = affine + mu * self._rhs(self.sums[passes.CENTRING], self.schur[:, -1])
        corrected = solve(rhs + weight * self._rhs(second_order_rhs.sum(0)) + self._rhs(target_over_x - debias))
        dx[1] = corrected[:size]
        d_carbon[1] = corrected[size]
        dz = target_over_x - z - z / x * dx[1]
        step = step._replace(mu=mu, second_order_weight=weight)
        (ratios,) = self._over_years(passes.correct, (self.carbon, step), (2,))
        step = self._with_lengths(step, ratios.max(0), dz)
        self.step = step
        self.x = x + step.primal_length * dx[1]
        self.z = z + step.dual_length * dz
        self.row_duals = self.row_duals + step.dual_length * corrected[size:]

    def _with_lengths(self, step: Step, ratios: Floats, dz: Floats) -> Step:
        first_stage_ratios = self._first_stage_ratios(step.x[1], dz)
        capacities = step_length((-step.x[1] / self.x)[self.pairs > 0].max(), MAX_CAPACITY_DECREASE)
        max_lengths = (
            min(step_length(first_stage_ratios[0], MAX_FIRST_STAGE_DECREASE), capacities),
            step_length(first_stage_ratios[1], MAX_FIRST_STAGE_DECREASE),
        )
        primal, dual = np.maximum(ratios, first_stage_ratios)
        return with_lengths(step, (primal, dual), max_lengths if self.aggressive else None)
