"""Mehrotra's predictor and corrector over the standard form."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ldes_model.arrays import THREADS, Floats, side_by_side
from ldes_model.engines.chain import passes
from ldes_model.engines.chain.first_stage import first_stage_solver
from ldes_model.engines.chain.form import Columns, Master, Step, empty_state, thread_scratch
from ldes_model.engines.chain.start import COLD_PRODUCT, Guess, start_cold, start_warm
from ldes_model.errors import SolveError

MOST_ITERATIONS = 400
MOST_BOLD_ITERATIONS = 120
FEASIBLE = 1e-9  # the residuals at which an iterate counts as feasible, relative to 100 MW and to total cost
USABLE = 1e-7  # an iterate this close is kept, in case rounding spoils the ones after it
PATIENCE = 5  # iterations that may then bring nothing better

# The barrier pushes capacities far above their optimum, and steps become short. This share of that push is taken
# away until the gap is small; from then on the duals must be exact, to prove that nothing unbuilt would pay.
DEBIAS = 0.8
DEBIAS_UNTIL = 1e-5

# A handful of a million variables, in the hours about to become shortages, would hold every step to a few percent.
# A bold step goes on past them and stops only those variables short of their bounds; the next step mends their rows.
# That takes a third of the iterations, but has no proof of convergence, so a careful solve stands behind it.
BOLD_STEP, BOLD_PREDICTOR = 30.0, 3.0  # how far past the first bound
BOLD_FLOOR = 0.35  # the most of its value that a stopped variable keeps
BOLD_CAPACITY_REACH = 0.6  # the most that a capacity may lose
BOLD_REACH = 0.9  # the most that any first-stage variable may lose
BOLD_LAG = 0.01  # the gap may aim no lower than this share of the infeasibility that such steps leave
BOLD_PACE = 0.5  # but it may always aim at this share of itself


@dataclass(frozen=True, eq=False)
class Optimum:
    y: Floats  # column, year, interval
    x: Floats
    duals: Floats  # row, year, interval
    row_prices: Floats
    iterations: int


def _reach(worst: float, reach: float) -> float:
    """The step, at most 1, that goes `reach` of the way to a bound that a whole step would pass `worst` times."""
    return float(reach / max(reach, worst))


class InteriorPoint:
    """One solve. Quantities are expected to be of the order of 100 MW."""

    def __init__(self, columns: Columns, master: Master, bold: bool, guess: Guess | None) -> None:
        self.c = columns
        self.m = master
        self.bold = bold
        self.pace = guess.pace if guess else BOLD_PACE
        self.state = empty_state(columns)
        self.x = master.x.copy()
        self.carbon = 0.0
        self.z = np.where(master.free, COLD_PRODUCT, 0.0) / master.x
        self.row_prices = guess.row_prices if guess else np.zeros(len(master.bounds))
        self.pairs = 2 * columns.weight.sum() * np.bincount(columns.limit, minlength=len(master.x))
        self.step = Step(np.zeros((2, len(master.x))), np.zeros(2), 0.0, 0.0, 0.0, 0.0, 0.0)
        # Where the border's vectors sit among the unknowns: the slots' x, then the first global row.
        self.bordered = np.append(np.flatnonzero(columns.slot >= 0), len(master.x))
        self.coupled = bool(master.free.any())
        self.width = len(self.bordered) + 2 if self.coupled else 2
        years = len(columns.hours)
        self.slices = list(pairwise(np.linspace(0, years, min(THREADS, years) + 1).astype(int).tolist()))
        self.scratch = [thread_scratch(columns, self.width) for _ in self.slices]
        side_by_side(lambda years: self._start(slice(*years), guess), self.slices)

    def _start(self, years: slice, guess: Guess | None) -> None:
        with np.errstate(all="ignore"):  # each thread has its own setting
            if guess:
                start_warm(self.c, self.x, self.state, years, guess)
            else:
                start_cold(self.c, self.x, self.state, years)

    def run(self, tolerance: float, tick: Callable[[float], None]) -> Optimum:
        """Iterate until the relative gap is below `tolerance`. `tick` hears the share of the way covered."""
        best: Optimum | None = None
        least_error = USABLE
        since_best = 0
        covered = 0.0
        most_iterations = min(MOST_ITERATIONS, MOST_BOLD_ITERATIONS) if self.bold else MOST_ITERATIONS
        for iteration in range(most_iterations):
            self._linearise()
            infeasibility = np.maximum(self.primal_error, self.dual_error / 10)
            if infeasibility <= max(FEASIBLE, 30 * tolerance):
                infeasibility = 0.0
            error = float(np.maximum(self.gap / self.cost, infeasibility / 5))
            if not np.isfinite(error):
                break
            covered = max(covered, min(np.log(max(error, tolerance)) / np.log(tolerance), 1.0))
            tick(float(covered))
            if best is not None:
                since_best += 1
            if error < least_error:
                best = self._optimum(iteration)
                least_error = error
                since_best = 0
            if error < tolerance or since_best >= PATIENCE:
                break
            try:
                self._find_step(tolerance)
            except np.linalg.LinAlgError:
                break
        if best is None:
            raise SolveError(f"the chain engine did not converge in {iteration + 1} iterations")
        return best

    def compile_steps(self) -> None:
        """Runs the predictor's and the corrector's passes over no years."""
        shared = 0, 0, self.c, self.state, self.scratch[0], self.carbon, self.step
        passes.predict(*shared, self.coupled, np.zeros(2), np.zeros(3), np.zeros(len(self.x) + 1))
        passes.correct(*shared, np.zeros(2))

    def _optimum(self, iterations: int) -> Optimum:
        y = self.state.point[:, :, 0].swapaxes(0, 1).copy()
        duals = self.state.duals[:, 0].swapaxes(0, 1).copy()
        return Optimum(y, self.x, duals, self.row_prices, iterations)

    def _over_years(self, kernel: Callable[..., None], arguments: tuple[Any, ...], *shapes: Any) -> list[Floats]:
        """Run a pass on slices of the years side by side. Each of its outputs comes back with a row per slice."""
        outputs = [np.zeros((len(self.slices), *shape)) for shape in shapes]

        def on_slice(k: int) -> None:
            kernel(*self.slices[k], self.c, self.state, self.scratch[k], *arguments, *(output[k] for output in outputs))

        side_by_side(on_slice, range(len(self.slices)))
        return outputs

    def _linearise(self) -> None:
        """Move to the next iterate, and measure it."""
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
        if folded is not None and self.coupled:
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
        worst, terms, pull = self._over_years(
            passes.predict, (self.carbon, step, self.coupled), (2,), (3,), (size + 1,)
        )
        blocked = np.maximum(worst.max(0) / (BOLD_PREDICTOR if self.bold else 1), self._first_stage_worst(dx[0], dz))
        primal, dual = (_reach(each, 1.0) for each in blocked)

        gap_left = self.gap + (terms.sum(0) + np.array([dx[0] @ z, x @ dz, dx[0] @ dz])) @ [primal, dual, primal * dual]
        # Aiming far below the tolerance, or far ahead of feasibility, only ruins the system's condition.
        lag = min(self.pace * self.gap, BOLD_LAG * self.primal_error * self.cost) if self.bold else 0.0
        aimed_gap = max(gap_left**2 / self.gap, lag, 0.1 * tolerance * self.cost)
        target = float(aimed_gap / (self.pairs.sum() + self.m.free.sum()))
        trust = min(1.0, 3 * (primal * dual) ** 0.5)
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
        primal, dual = (_reach(each, 0.99) for each in np.maximum(worst, first_stage))
        if not self.bold:
            return step._replace(primal=primal, dual=dual)
        capacities = _reach((-step.x[1] / self.x)[self.pairs > 0].max(), BOLD_CAPACITY_REACH)
        return step._replace(
            primal=max(primal, min(BOLD_STEP * primal, _reach(first_stage[0], BOLD_REACH), capacities)),
            dual=max(dual, min(BOLD_STEP * dual, _reach(first_stage[1], BOLD_REACH))),
            # As plain steps lengthen, bold ones turn into them.
            floor=float(np.clip(0.4 * (1 - min(primal, dual)), 0.01, BOLD_FLOOR)),
        )
