"""The Newton step when first-stage variables or the emission limit couple the years."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from ldes_model.arrays import THREADS, Floats, side_by_side
from ldes_model.engines.chain import passes
from ldes_model.engines.chain.first_stage import first_stage_solver
from ldes_model.engines.chain.form import Columns, Master, Step, thread_scratch
from ldes_model.engines.chain.interior_point import InteriorPoint
from ldes_model.engines.chain.start import COLD_PRODUCT, Guess
from ldes_model.engines.chain.step_rules import (
    BOLD_CAPACITY_REACH,
    BOLD_PREDICTOR,
    BOLD_REACH,
    reach,
    trust_in,
    with_lengths,
)

# The barrier pushes capacities far above their optimum, and steps become short. This share of that push is taken
# away until the gap is small; from then on the duals must be exact, to prove that nothing unbuilt would pay.
DEBIAS = 0.8
DEBIAS_UNTIL = 1e-5


class Coupled(InteriorPoint):
    """The method with a first stage: each year is eliminated in parallel, and their Schur complement is solved."""

    def __init__(self, columns: Columns, first_stage: Master, aggressive: bool, warm_point: Guess | None) -> None:
        super().__init__(columns, first_stage, aggressive, warm_point)
        self.carbon = 0.0
        self.z = np.where(first_stage.free, COLD_PRODUCT, 0.0) / first_stage.x
        # The index among the unknowns of each column of the border: the x that have slots, then the carbon price.
        self.bordered = np.append(np.flatnonzero(columns.slot >= 0), len(first_stage.x))
        self.width = len(self.bordered) + 2
        years = len(columns.hours)
        self.slices = list(pairwise(np.linspace(0, years, min(THREADS, years) + 1).astype(int).tolist()))
        self.scratch = [thread_scratch(columns, self.width) for _ in self.slices]
        side_by_side(lambda years: self._start(slice(*years), warm_point), self.slices)

    def _over_years(self, kernel: Callable[..., None], arguments: tuple[Any, ...], *shapes: Any) -> list[Floats]:
        """Run a pass on slices of the years in parallel, and return each of its outputs with a row per slice."""
        outputs = [np.zeros((len(self.slices), *shape)) for shape in shapes]

        def on_slice(k: int) -> None:
            kernel(*self.slices[k], self.c, self.state, self.scratch[k], *arguments, *(output[k] for output in outputs))

        side_by_side(on_slice, range(len(self.slices)))
        return outputs

    def _linearise(self) -> None:
        first_stage = self.m
        x = self.x
        carbon = float(self.row_prices[0])
        shapes = (6, len(x) + 1), (5,), (self.width, self.width)
        sums, totals, schur = self._over_years(passes.linearise, (x, self.carbon, carbon, self.step), *shapes)
        self.carbon = carbon
        self.sums = sums.sum(0)
        self.gram = schur.sum(0)
        total = totals.sum(0)
        self.cost = total[passes.COST] + (first_stage.cost + first_stage.curvature * x / 2) @ x
        self.gap = total[passes.GAP] + x @ self.z
        self.gradient = (
            first_stage.cost
            + first_stage.curvature * x
            - self.sums[passes.START_VALUE, :-1]
            - first_stage.rows.T @ self.row_prices
        )
        self.shortfall = first_stage.bounds - first_stage.rows @ x
        self.shortfall[0] += total[passes.EMISSIONS]
        dual_residual = abs(self.gradient - self.sums[passes.RENT, :-1] - self.z)
        self.dual_error = (total[passes.DUAL_ERROR] + (dual_residual * x)[first_stage.free].sum()) / self.cost
        rows_error = abs(self.shortfall) @ abs(self.row_prices) / self.cost
        self.primal_error = np.maximum(totals[:, passes.PRIMAL_ERROR].max() / 100, rows_error)

    def _right(self, direct: Floats, from_years: Floats | None = None) -> Floats:
        """Build a first-stage right-hand side from a pass's sums and the matching column of `schur`."""
        rhs = np.zeros(len(self.x) + len(self.row_prices))
        rhs[: len(direct)] = direct
        if from_years is not None:
            rhs[self.bordered] += from_years[:-2]
        return rhs

    def _first_stage_worst(self, dx: Floats, dz: Floats) -> Floats:
        """Return the ratio test on x and on z: the inverse of the longest step that keeps each non-negative."""
        return np.array([(-dx / self.x).max(), (-dz[self.m.free] / self.z[self.m.free]).max(initial=0.0)])

    def _find_step(self, tolerance: float) -> None:
        x = self.x
        z = self.z
        size = len(self.x)
        solve = first_stage_solver(self.m, z / x, self.sums, self.gram[:-2, :-2], self.bordered)
        residuals = np.concatenate([self.gradient, self.shortfall])
        affine = self._right(self.sums[passes.AFFINE], self.gram[:, -2]) - residuals
        predicted = solve(affine)
        dx = np.stack([predicted[:size]] * 2)
        d_carbon = np.full(2, predicted[size])
        dz = -z - z / x * dx[0]
        step = Step(dx, d_carbon, 0.0, 0.0, 0.0, 0.0, 0.0)
        ratios, gap_terms, second_order_rhs = self._over_years(
            passes.predict, (self.carbon, step, True), (2,), (3,), (size + 1,)
        )
        blocking = np.maximum(ratios.max(0) / (BOLD_PREDICTOR if self.bold else 1), self._first_stage_worst(dx[0], dz))
        primal, dual = (reach(each, 1.0) for each in blocking)

        all_gap_terms = gap_terms.sum(0) + np.array([dx[0] @ z, x @ dz, dx[0] @ dz])
        affine_gap = self.gap + all_gap_terms @ [primal, dual, primal * dual]
        mu = self._target(affine_gap, tolerance)
        weight = trust_in(primal, dual)
        target_over_x = (np.where(self.m.free, mu, 0.0) - weight * dx[0] * dz) / x
        debias_share = DEBIAS if self.gap > DEBIAS_UNTIL * self.cost else 0.0
        debias = debias_share * mu * self.pairs / x
        rhs = affine + mu * self._right(self.sums[passes.CENTRING], self.gram[:, -1])
        corrected = solve(rhs + weight * self._right(second_order_rhs.sum(0)) + self._right(target_over_x - debias))
        dx[1] = corrected[:size]
        d_carbon[1] = corrected[size]
        dz = target_over_x - z - z / x * dx[1]
        step = step._replace(target=mu, trust=weight)
        (ratios,) = self._over_years(passes.correct, (self.carbon, step), (2,))
        step = self._with_lengths(step, ratios.max(0), dz)
        self.step = step
        self.x = x + step.primal * dx[1]
        self.z = z + step.dual * dz
        self.row_prices = self.row_prices + step.dual * corrected[size:]

    def _with_lengths(self, step: Step, ratios: Floats, dz: Floats) -> Step:
        first_stage_ratios = self._first_stage_worst(step.x[1], dz)
        capacities = reach((-step.x[1] / self.x)[self.pairs > 0].max(), BOLD_CAPACITY_REACH)
        max_lengths = (
            min(reach(first_stage_ratios[0], BOLD_REACH), capacities),
            reach(first_stage_ratios[1], BOLD_REACH),
        )
        primal, dual = np.maximum(ratios, first_stage_ratios)
        return with_lengths(step, (primal, dual), max_lengths if self.bold else None)
