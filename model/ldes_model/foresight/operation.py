"""The operation of a fixed mix with a limited look-ahead, or with perfect foresight."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ldes_model.arrays import Floats, parallel_map
from ldes_model.credits.capped_dispatch import BELOW_THE_TIE, built_emitters, carbon_price_at_tie, is_priced_out
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.redispatch import fixed_mix
from ldes_model.engines.solution import Solution
from ldes_model.foresight.fleet import PIECE_EDGES, built_storage
from ldes_model.foresight.merit_order_ties import split_towards_emissions
from ldes_model.foresight.rolling import RollingHorizon, run_rolling
from ldes_model.foresight.timeline import COMMITTED_STEPS, DAY_STEPS, STEP_HOURS
from ldes_model.foresight.water_values import WaterValues, terminal_values_at
from ldes_model.progress import Tick, ignore_progress, split_progress
from ldes_model.results.run import MeasuredRun

PERFECT_FORESIGHT = 0  # the look-ahead that stands for seeing the whole timeline


def look_ahead_for(foresight: str, look_ahead_hours: int) -> int:
    """Return the look-ahead to run with: `look_ahead_hours` if foresight is "limited", or else `PERFECT_FORESIGHT`."""
    return look_ahead_hours if foresight == "limited" else PERFECT_FORESIGHT


def _carbon_price_to_hold(market: Problem, mix: Mix, built_at: float) -> float:
    """Return the carbon price to dispatch at, in $/t: normally the one at which the mix was built.

    If that would price every emitting plant above the cap, it is lowered until the last of them just runs.
    """
    emitters = built_emitters(market, mix)
    if emitters and all(is_priced_out(each, built_at, market.price_cap) for each in emitters):
        return BELOW_THE_TIE * max(carbon_price_at_tie(each, market.price_cap) for each in emitters)
    return built_at


def fixed_mix_problem(market: Problem, optimal: Mix, run: MeasuredRun | None, carbon_price: float) -> Problem:
    """Return the dispatch problem of the mix that `run` built, or of the optimal mix if `run` is None.

    Each storage unit starts the timeline as full, by share, as it starts each year in the optimal mix. `carbon_price`
    is the one at which the mix was built, in $/t.
    """
    mix = optimal
    if run:
        initial_soc = {}
        for name, energy in run["energy_mwh"].items():
            share = optimal.initial_soc_mwh[name] / optimal.energy_mwh[name] if optimal.energy_mwh[name] else 1.0
            initial_soc[name] = share * energy
        mix = Mix(run["capacity_mw"], run["energy_mwh"], initial_soc)
    return fixed_mix(market, mix, _carbon_price_to_hold(market, mix, max(carbon_price, 0.0)))


def _value_of(soc: float, edges: Floats, marginal: Floats) -> float:
    """Return the value in $ of `soc` MWh of stored energy: the integral of the marginal values up to it."""
    filled = np.minimum(edges, soc)
    return float(np.trapezoid(np.interp(filled, edges, marginal), filled))


@dataclass(frozen=True, eq=False)
class Operator:
    """The rolling-horizon policy for one fixed mix: its dispatch problem over a `Timeline`, and its water values.

    Where generators tie in the merit order, their output is split so as to emit `target_t` tonnes a year, if it is given.
    """

    problem: Problem
    values: WaterValues
    target_t: float | None = None

    @cached_property
    def final_values(self) -> Floats:
        """The marginal value in $/MWh of energy left when the timeline ends, which is the same for every look-ahead.

        Its axes are those of `RollingHorizon.terminal_values`, with one window.
        """
        steps = self.problem.load_mw.size
        return terminal_values_at(self.problem, self.values, np.array([steps // DAY_STEPS - 1]), np.array([steps]))

    def horizon(self, look_ahead_hours: int, early_steps: int = 0) -> RollingHorizon:
        """Return the windows of a look-ahead, with their terminal values. `PERFECT_FORESIGHT` has a single window.

        Each value of `early_steps`, from 0 to below `COMMITTED_STEPS`, gives another schedule of planning times.
        """
        steps = self.problem.load_mw.size
        if look_ahead_hours == PERFECT_FORESIGHT:
            return RollingHorizon(steps, steps, self.final_values)
        look_ahead_steps = look_ahead_hours // STEP_HOURS
        starts = np.arange(-early_steps, steps, COMMITTED_STEPS).clip(0)
        ends = np.minimum(starts + look_ahead_steps, steps)
        terminal_values = terminal_values_at(self.problem, self.values, starts // DAY_STEPS, ends)
        return RollingHorizon(look_ahead_steps, COMMITTED_STEPS, terminal_values, early_steps)

    def run(self, look_ahead_hours: int, tick: Tick = ignore_progress) -> Solution:
        """Dispatch the whole timeline with a look-ahead, or with `PERFECT_FORESIGHT`. The solution is certified."""
        solution = run_rolling(self.problem, self.horizon(look_ahead_hours), tick)
        return solution if self.target_t is None else split_towards_emissions(self.problem, solution, self.target_t)

    def run_each(self, look_aheads: Sequence[int], tick: Tick = ignore_progress) -> list[Solution]:
        """Dispatch the timeline at each look-ahead, in parallel."""
        ticks = split_progress(tick, len(look_aheads))
        return parallel_map(lambda job: self.run(*job), zip(look_aheads, ticks, strict=True))

    def stock_cost(self, solution: Solution) -> float:
        """Return the value of the stored energy that a run uses up between its start and its end, in $ a year.

        Without this term, a run that ends with empty storage would seem the cheaper.
        """
        mix = solution.mix
        lost = 0.0
        for storage, terminal_values in zip(built_storage(self.problem), self.final_values[0], strict=True):
            edges = PIECE_EDGES * mix.energy_mwh[storage.name]
            lost += _value_of(mix.initial_soc_mwh[storage.name], edges, terminal_values)
            lost -= _value_of(solution.soc_mwh[storage.name][0, -1], edges, terminal_values)
        return lost / len(self.problem.intervals.years)
