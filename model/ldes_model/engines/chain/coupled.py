"""Iterations in which first-stage decisions couple the years."""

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
    def __init__(self, columns: Columns, master: Master, bold: bool, guess: Guess | None) -> None:
        super().__init__(columns, master, bold, guess)
        self.carbon = 0.0
        self.z = np.where(master.free, COLD_PRODUCT, 0.0) / master.x
        # Where the border's vectors sit among the unknowns: the slots' x, then the first global row.
        self.bordered = np.append(np.flatnonzero(columns.slot >= 0), len(master.x))
        self.width = len(self.bordered) + 2
        years = len(columns.hours)
        self.slices = list(pairwise(np.linspace(0, years, min(THREADS, years) + 1).astype(int).tolist()))
        self.scratch = [thread_scratch(columns, self.width) for _ in self.slices]
        side_by_side(lambda years: self._start(slice(*years), guess), self.slices)

    def _over_years(self, kernel: Callable[..., None], arguments: tuple[Any, ...], *shapes: Any) -> list[Floats]:
        """Run a pass on slices of the years side by side. Each of its outputs comes back with a row per slice."""
        outputs = [np.zeros((len(self.slices), *shape)) for shape in shapes]

        def on_slice(k: int) -> None:
            kernel(*self.slices[k], self.c, self.state, self.scratch[k], *arguments, *(output[k] for output in outputs))

        side_by_side(on_slice, range(len(self.slices)))
        return outputs

    def _linearise(self) -> None:
        m = self.m
        x = self.x
        carbon = float(self.row_prices[0])
        shapes = (6, len(x) + 1), (5,), (self.width, self.width)
        sums, totals, gram = self._over_years(passes.linearise, (x, self.carbon, carbon, self.step), *shapes)
        self.carbon = carbon
        self.sums = sums.sum(0)
        self.gram = gram.sum(0)
        total = totals.sum(0)
        self.cost = total[passes.COST] + (m.cost + m.curvature * x / 2) @ x
        self.gap = total[passes.GAP] + x @ self.z
        self.gradient = m.cost + m.curvature * x - self.sums[passes.START_VALUE, :-1] - m.rows.T @ self.row_prices
        self.shortfall = m.bounds - m.rows @ x
        self.shortfall[0] += total[passes.EMISSIONS]
        unpaid = abs(self.gradient - self.sums[passes.RENT, :-1] - self.z)
        self.dual_error = (total[passes.DUAL_ERROR] + (unpaid * x)[m.free].sum()) / self.cost
        rows_error = abs(self.shortfall) @ abs(self.row_prices) / self.cost
        self.primal_error = np.maximum(totals[:, passes.PRIMAL_ERROR].max() / 100, rows_error)

    def _right(self, own: Floats, folded: Floats | None = None) -> Floats:
        """A first-stage right-hand side from a pass's sums and the matching column of the gram matrix."""
        right = np.zeros(len(self.x) + len(self.row_prices))
        right[: len(own)] = own
        if folded is not None:
            right[self.bordered] += folded[:-2]
        return right

    def _first_stage_worst(self, dx: Floats, dz: Floats) -> Floats:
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
        carbon = np.full(2, predicted[size])
        dz = -z - z / x * dx[0]
        step = Step(dx, carbon, 0.0, 0.0, 0.0, 0.0, 0.0)
        worst, terms, pull = self._over_years(passes.predict, (self.carbon, step, True), (2,), (3,), (size + 1,))
        blocked = np.maximum(worst.max(0) / (BOLD_PREDICTOR if self.bold else 1), self._first_stage_worst(dx[0], dz))
        primal, dual = (reach(each, 1.0) for each in blocked)

        gap_left = self.gap + (terms.sum(0) + np.array([dx[0] @ z, x @ dz, dx[0] @ dz])) @ [primal, dual, primal * dual]
        target = self._target(gap_left, tolerance)
        trust = trust_in(primal, dual)
        aim = (np.where(self.m.free, target, 0.0) - trust * dx[0] * dz) / x
        debias_share = DEBIAS if self.gap > DEBIAS_UNTIL * self.cost else 0.0
        debias = debias_share * target * self.pairs / x
        right = affine + target * self._right(self.sums[passes.CENTRING], self.gram[:, -1])
        corrected = solve(right + trust * self._right(pull.sum(0)) + self._right(aim - debias))
        dx[1] = corrected[:size]
        carbon[1] = corrected[size]
        dz = aim - z - z / x * dx[1]
        step = step._replace(target=target, trust=trust)
        (worst,) = self._over_years(passes.correct, (self.carbon, step), (2,))
        step = self._with_lengths(step, worst.max(0), dz)
        self.step = step
        self.x = x + step.primal * dx[1]
        self.z = z + step.dual * dz
        self.row_prices = self.row_prices + step.dual * corrected[size:]

    def _with_lengths(self, step: Step, worst: Floats, dz: Floats) -> Step:
        first_stage = self._first_stage_worst(step.x[1], dz)
        capacities = reach((-step.x[1] / self.x)[self.pairs > 0].max(), BOLD_CAPACITY_REACH)
        boldest = min(reach(first_stage[0], BOLD_REACH), capacities), reach(first_stage[1], BOLD_REACH)
        primal, dual = np.maximum(worst, first_stage)
        return with_lengths(step, (primal, dual), boldest if self.bold else None)
