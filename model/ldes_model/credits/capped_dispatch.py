"""A built mix dispatched under the price cap: the ground on which credits and net CONE are measured."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from ldes_model.credits.rents import Rents
from ldes_model.engines.problem import Problem
from ldes_model.engines.redispatch import fixed_mix
from ldes_model.engines.solution import Near, Solution
from ldes_model.engines.solve import solve
from ldes_model.inputs.technologies import Generator
from ldes_model.progress import Tick

LEAST_MARGIN = 0.1  # $/MWh: a reference with less than this between its running cost and the cap does not run
BELOW_THE_TIE = 0.999


@dataclass(frozen=True, eq=False)
class Capped:
    problem: Problem
    solution: Solution

    @classmethod
    def of(cls, market: Problem, built: Solution, dispatch: Solution) -> Self:
        """From a dispatch that was solved before."""
        return cls(fixed_mix(market, built, dispatch.carbon_price), dispatch)

    @cached_property
    def rents(self) -> Rents:
        return Rents(self.problem.intervals, self.solution.price, self.problem.carbon_price)

    @property
    def close(self) -> Near:
        return Near(self.solution, close=True)

    def margin(self, generator: Generator) -> float:
        """$/MWh that it earns at the cap."""
        return self.problem.price_cap - generator.running_cost(self.problem.carbon_price)


def dispatch_under_cap(market: Problem, built: Solution, reference: Generator, engine: str, tick: Tick) -> Capped:
    """Holds the carbon price at which the mix was built, unless that would keep the reference from ever running."""
    carbon_price = max(built.carbon_price, 0.0)
    if reference.variable_cost < market.price_cap - LEAST_MARGIN <= reference.running_cost(carbon_price):
        # With the limit kept, the price lands on a tie with the cap. Just below it, the reference runs.
        limited = solve(replace(market, mix=built.mix, market=None), engine, tick, Near(built))
        at_tie = (market.price_cap - reference.variable_cost) / reference.emission_t_per_mwh
        carbon_price = BELOW_THE_TIE * min(max(limited.carbon_price, 0.0), at_tie)
    problem = fixed_mix(market, built, carbon_price)
    return Capped(problem, solve(problem, engine, tick, Near(built)))
