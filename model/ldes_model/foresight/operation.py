"""Runs a fixed mix as operators would who see only so far ahead, or who see everything."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ldes_model.arrays import Floats, side_by_side
from ldes_model.credits.capped_dispatch import BELOW_THE_TIE, built_emitters, carbon_price_at_tie, is_priced_out
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.redispatch import fixed_mix
from ldes_model.engines.solution import Solution
from ldes_model.foresight.fleet import PIECE_EDGES, built_stores
from ldes_model.foresight.record import DAY_STEPS, STEP_HOURS
from ldes_model.foresight.rolling import Schedule, run_rolling
from ldes_model.foresight.water_values import WaterValues, worth_at
from ldes_model.progress import Tick, ignore, shared_by
from ldes_model.results.run import MeasuredRun

PERFECT = 0  # as a look-ahead


def hours_seen(sight: str, look_ahead_hours: int) -> int:
    return look_ahead_hours if sight == "limited" else PERFECT


def _carbon_price_to_hold(market: Problem, mix: Mix, built_at: float) -> float:
    """One that would keep all emitting plant from ever running is lowered to just under its tie with the cap."""
    emitters = built_emitters(market, mix)
    if emitters and all(is_priced_out(each, built_at, market.price_cap) for each in emitters):
        return BELOW_THE_TIE * max(carbon_price_at_tie(each, market.price_cap) for each in emitters)
    return built_at


def held(market: Problem, best: Mix, run: MeasuredRun | None, carbon_price: float) -> Problem:
    """The mix of `run`, or else the best. A store begins the record as full as it begins the best mix's years."""
    mix = best
    if run:
        starts = {}
        for name, energy in run["energy_mwh"].items():
            share = best.start_mwh[name] / best.energy_mwh[name] if best.energy_mwh[name] else 1.0
            starts[name] = share * energy
        mix = Mix(run["capacity_mw"], run["energy_mwh"], starts)
    return fixed_mix(market, mix, _carbon_price_to_hold(market, mix, max(carbon_price, 0.0)))


def _worth_of(level: float, edges: Floats, marginal: Floats) -> float:
    filled = np.minimum(edges, level)
    return float(np.trapezoid(np.interp(filled, edges, marginal), filled))


@dataclass(frozen=True, eq=False)
class Operator:
    problem: Problem  # a fixed mix over a record
    values: WaterValues

    @cached_property
    def closing_worth(self) -> Floats:
        """By built store and edge of a piece: $ for one more MWh that is left when the record ends, whatever the look-ahead."""
        steps = self.problem.load_mw.size
        return worth_at(self.problem, self.values, np.array([steps // DAY_STEPS - 1]), np.array([steps]))

    def run(self, look_ahead_hours: int, tick: Tick = ignore) -> Solution:
        steps = self.problem.load_mw.size
        if look_ahead_hours == PERFECT:
            return run_rolling(self.problem, Schedule(steps, steps, self.closing_worth), tick)
        seen = look_ahead_hours // STEP_HOURS
        days = np.arange(steps // DAY_STEPS)
        worth = worth_at(self.problem, self.values, days, np.minimum(DAY_STEPS * days + seen, steps))
        return run_rolling(self.problem, Schedule(seen, DAY_STEPS, worth), tick)

    def run_each(self, look_aheads: Sequence[int], tick: Tick = ignore) -> list[Solution]:
        ticks = shared_by(tick, len(look_aheads))
        return side_by_side(lambda job: self.run(*job), zip(look_aheads, ticks, strict=True))

    def stock_cost(self, solution: Solution) -> float:
        """$ a year. Without it, a run that ends with empty stores would seem the cheaper."""
        mix = solution.mix
        lost = 0.0
        for store, worth in zip(built_stores(self.problem), self.closing_worth[0], strict=True):
            edges = PIECE_EDGES * mix.energy_mwh[store.name]
            lost += _worth_of(mix.start_mwh[store.name], edges, worth)
            lost -= _worth_of(solution.level_mwh[store.name][0, -1], edges, worth)
        return lost / len(self.problem.intervals.years)
