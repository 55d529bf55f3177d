"""Mehrotra's predictor and corrector over the standard form."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ldes_model.arrays import THREADS, Floats, side_by_side
from ldes_model.engines.chain import passes
from ldes_model.engines.chain.block_chain import factor_rows
from ldes_model.engines.chain.form import Columns, Master, State, Step
from ldes_model.errors import SolveError

MOST_ITERATIONS = 400
USABLE = 1e-7  # an iterate this close is kept, in case rounding spoils the ones after it


@dataclass(frozen=True, eq=False)
class Optimum:
    y: Floats  # column, year, interval
    x: Floats
    duals: Floats  # row, year, interval
    row_prices: Floats
    iterations: int


class InteriorPoint:
    """One solve. Quantities are expected to be of the order of 100 MW."""

    def __init__(self, columns: Columns, master: Master, start_product: float = 1e5) -> None:
        self.c, self.m = columns, master
        (years, steps), count, rows = columns.hours.shape, len(columns.limit), 1 + len(columns.start)
        point = np.empty((years, count, 4, steps))
        for j in range(count):
            half = columns.profiles[:, columns.profile[j]] * (master.x[columns.limit[j]] / 2)
            point[:, j, :2] = half[:, None]
            point[:, j, 2:] = (start_product * columns.weight / half)[:, None]
        self.state = State(
            point=point,
            share=np.empty((years, count, steps)),
            emitted=np.empty((years, steps)),
            factor=np.empty((years, factor_rows(rows - 1), steps)),
            duals=np.zeros((years, 3, rows, steps)),
            right=np.empty((years, 3, rows, steps)),
        )
        self.free = np.flatnonzero(master.free)
        self.x, self.z = master.x.copy(), start_product * master.free / master.x
        self.row_prices = np.zeros(len(master.bounds))
        self.pairs = 2 * columns.weight.sum() * np.bincount(columns.limit, minlength=len(master.x))
        self.step = Step(np.zeros((2, len(master.x))), np.zeros(2), 0.0, 0.0, 0.0, 0.0)
        self.carbon = 0.0
        # Where the border's vectors sit among the unknowns: the slots' x, then the first global row.
        self.bordered = np.append(np.flatnonzero(columns.slot >= 0), len(master.x))
        self.coupled = len(self.free) > 0
        self.slices = list(pairwise(np.linspace(0, years, min(THREADS, years) + 1).astype(int).tolist()))

    def run(self, tolerance: float, tick: Callable[[float], None]) -> Optimum:
        """Iterate until the relative gap is below `tolerance`. `tick` hears the share of the way covered."""
        best, least_error, since_best = None, USABLE, 0
        for iteration in range(MOST_ITERATIONS):
            error = self._linearise()
            tick(float(np.clip(np.log(error) / np.log(tolerance), 0, 1)) if error > 0 else 1.0)
            since_best += best is not None
            if error < least_error:
                best, least_error, since_best = self._optimum(iteration), error, 0
            if error < tolerance or since_best > 5 or not np.isfinite(error):
                break
            try:
                self._find_step()
            except np.linalg.LinAlgError:
                break
        if best is None:
            raise SolveError(f"the chain engine did not converge in {iteration + 1} iterations")
        return best

    def _optimum(self, iterations: int) -> Optimum:
        y, duals = self.state.point[:, :, 0].swapaxes(0, 1).copy(), self.state.duals[:, 0].swapaxes(0, 1).copy()
        return Optimum(y, self.x, duals, self.row_prices, iterations)

    def _over_years(self, kernel: Callable[..., None], arguments: tuple[Any, ...], *shapes: Any) -> list[Floats]:
        """Run a pass on slices of the years side by side. Each of its outputs comes back with a row per slice."""
        outputs = [np.zeros((len(self.slices), *shape)) for shape in shapes]
        side_by_side(
            lambda k: kernel(*self.slices[k], self.c, self.state, *arguments, *(output[k] for output in outputs)),
            range(len(self.slices)),
        )
        return outputs

    def _linearise(self) -> float:
        """Move to the next iterate, and return its error."""
        m, x, width = self.m, self.x, len(self.bordered) * self.coupled + 2
        sums, totals, gram = self._over_years(
            passes.linearise,
            (x, self.carbon, float(self.row_prices[0]), self.step),
            (6, len(x) + 1),
            (5,),
            (width, width),
        )
        self.carbon = float(self.row_prices[0])
        self.sums, self.gram, total = sums.sum(0), gram.sum(0), totals.sum(0)
        self.cost = total[passes.COST] + (m.cost + m.curvature * x / 2) @ x
        self.gap = total[passes.GAP] + x @ self.z
        self.gradient = m.cost + m.curvature * x - self.sums[passes.START_VALUE, :-1] - m.rows.T @ self.row_prices
        self.shortfall = m.bounds - m.rows @ x
        self.shortfall[0] += total[passes.EMISSIONS]
        unpaid = abs(self.gradient - self.sums[passes.RENT, :-1] - self.z)
        dual_error = (total[passes.DUAL_ERROR] + (unpaid * x)[self.free].sum()) / self.cost
        primal_error = max(
            totals[:, passes.PRIMAL_ERROR].max() / 100, abs(self.shortfall) @ abs(self.row_prices) / self.cost
        )
        return float(np.max([self.gap / self.cost, primal_error / 10, dual_error / 100]))

    def _first_stage_solver(self) -> Callable[[Floats], Floats]:
        """Solves for the steps of x and the rows' prices, with the years eliminated."""
        size, unknowns = len(self.x), len(self.x) + len(self.row_prices)
        if not self.coupled:
            return lambda _: np.zeros(unknowns)
        matrix = np.zeros((unknowns, unknowns))
        matrix[size:, :size] = -self.m.rows
        matrix[size, :size] += self.sums[passes.TO_CARBON, :-1]
        matrix += matrix.T
        matrix[range(size), range(size)] = self.m.curvature + self.z / self.x + self.sums[passes.STIFFNESS, :-1]
        matrix[size, size] = -self.sums[passes.STIFFNESS, -1]
        upper = self.gram[:-2, :-2]
        matrix[np.ix_(self.bordered, self.bordered)] += upper + np.triu(upper, 1).T
        kept, count = np.concatenate([self.free, np.arange(size, unknowns)]), len(self.free)
        matrix = matrix[np.ix_(kept, kept)]
        unit, diagonal = np.empty(len(kept)), abs(np.diag(matrix))
        unit[:count] = diagonal[:count] ** -0.5
        unit[count:] = (((matrix[count:, :count] * unit[:count]) ** 2).sum(1) + diagonal[count:]) ** -0.5
        matrix = matrix * unit * unit[:, None] + np.diag(np.where(np.arange(len(kept)) < count, 1e-14, -1e-14))

        def solve(right: Floats) -> Floats:
            step = np.zeros(unknowns)
            step[kept] = unit * np.linalg.solve(matrix, right[kept] * unit)
            return step

        return solve

    def _right(self, own: Floats, folded: Floats | None = None) -> Floats:
        """A first-stage right-hand side from a pass's sums and the matching column of the gram matrix."""
        right = np.zeros(len(self.x) + len(self.row_prices))
        right[: len(own)] = own
        if folded is not None and self.coupled:
            right[self.bordered] += folded[:-2]
        return right

    def _lengths(self, worst: Floats, dx: Floats, dz: Floats, reach: float) -> tuple[float, float]:
        primal = max(reach, worst[:, 0].max(), (-dx / self.x).max())
        dual = max(reach, worst[:, 1].max(), (-dz[self.free] / self.z[self.free]).max(initial=0.0))
        return float(reach / primal), float(reach / dual)

    def _find_step(self) -> None:
        x, z, size, solve = self.x, self.z, len(self.x), self._first_stage_solver()
        affine = self._right(self.sums[passes.AFFINE], self.gram[:, -2])
        affine -= np.concatenate([self.gradient, self.shortfall])
        predicted = solve(affine)
        dx, carbon = np.stack([predicted[:size]] * 2), np.full(2, predicted[size])
        dz = -z - z / x * dx[0]
        step = Step(dx, carbon, 0.0, 0.0, 0.0, 0.0)
        worst, terms, pull = self._over_years(
            passes.predict, (self.carbon, step, self.coupled), (2,), (3,), (size + 1,)
        )
        primal, dual = self._lengths(worst, dx[0], dz, 1.0)

        gap_left = self.gap + (terms.sum(0) + np.array([dx[0] @ z, x @ dz, dx[0] @ dz])) @ [primal, dual, primal * dual]
        target = float((gap_left / self.gap) ** 2 * self.gap / (self.pairs.sum() + len(self.free)))
        trust = float(min(1.0, 3 * (primal * dual) ** 0.5))
        aim = (target * self.m.free - trust * dx[0] * dz) / x
        # The barrier pushes capacities far above their optimum, and steps become short. Most of that push is taken
        # away until the end is near; from then on the duals must be exact, to prove that nothing unbuilt would pay.
        debias = 0.9 if self.gap > 1e-5 * self.cost else 0.0
        right = affine + target * self._right(self.sums[passes.CENTRING], self.gram[:, -1])
        right += trust * self._right(pull.sum(0)) + self._right(aim - debias * target * self.pairs / x)
        corrected = solve(right)
        dx[1], carbon[1] = corrected[:size], corrected[size]
        dz = aim - z - z / x * dx[1]
        step = Step(dx, carbon, target, trust, 0.0, 0.0)
        (worst,) = self._over_years(passes.correct, (self.carbon, step), (2,))
        primal, dual = self._lengths(worst, dx[1], dz, 0.99)
        self.step = step._replace(primal=primal, dual=dual)
        self.x, self.z, self.row_prices = x + primal * dx[1], z + dual * dz, self.row_prices + dual * corrected[size:]
