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
from ldes_model.foresight.rolling import RollingHorizon, run_rolling
from ldes_model.foresight.timeline import DAY_STEPS, STEP_HOURS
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
    """The rolling-horizon policy for one fixed mix: its dispatch problem over a `Timeline`, and its water values."""

    problem: Problem
    values: WaterValues

    @cached_property
    def final_values(self) -> Floats:
        """The marginal value in $/MWh of energy left when the timeline ends, which is the same for every look-ahead.

        Its axes are those of `RollingHorizon.terminal_values`, with one window.
        """
        steps = self.problem.load_mw.size
        return terminal_values_at(self.problem, self.values, np.array([steps // DAY_STEPS - 1]), np.array([steps]))

    def run(self, look_ahead_hours: int, tick: Tick = ignore_progress) -> Solution:
        """Dispatch the whole timeline, planning `look_ahead_hours` ahead each midnight and committing the first day.

        With `PERFECT_FORESIGHT`, the whole timeline is one window. The solution is certified.
        """
        steps = self.problem.load_mw.size
        if look_ahead_hours == PERFECT_FORESIGHT:
            return run_rolling(self.problem, RollingHorizon(steps, steps, self.final_values), tick)
        look_ahead_steps = look_ahead_hours // STEP_HOURS
        days = np.arange(steps // DAY_STEPS)
        terminal_values = terminal_values_at(
            self.problem, self.values, days, np.minimum(DAY_STEPS * days + look_ahead_steps, steps)
        )
        return run_rolling(self.problem, RollingHorizon(look_ahead_steps, DAY_STEPS, terminal_values), tick)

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
