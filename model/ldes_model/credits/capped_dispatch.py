"""A built mix dispatched under the price cap: the ground on which credits and net CONE are measured."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from ldes_model.credits.rents import Rents
from ldes_model.engines.nearest_prices import highest_carbon_price, with_prices_nearest
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.redispatch import fixed_mix
from ldes_model.engines.solution import Near, Solution
from ldes_model.engines.solve import solve
from ldes_model.inputs.technologies import Generator
from ldes_model.progress import Tick

LEAST_MARGIN = 0.1  # $/MWh: plant with less than this between its running cost and the cap does not run
BELOW_THE_TIE = 0.999


def is_priced_out(generator: Generator, carbon_price: float, price_cap: float) -> bool:
    """Whether it is carbon that keeps it from ever running under the cap."""
    return generator.variable_cost < price_cap - LEAST_MARGIN <= generator.running_cost(carbon_price)


def carbon_price_at_tie(generator: Generator, price_cap: float) -> float:
    """The one at which it costs just the cap to run."""
    return (price_cap - generator.variable_cost) / generator.emission_t_per_mwh


def carbon_price_paid(problem: Problem, reference: Generator) -> float:
    """A reference that never runs would be no yardstick, so it alone pays just little enough to run."""
    if is_priced_out(reference, problem.carbon_price, problem.price_cap):
        return BELOW_THE_TIE * carbon_price_at_tie(reference, problem.price_cap)
    return problem.carbon_price


def built_emitters(problem: Problem, mix: Mix) -> list[Generator]:
    """Those that could run under the cap, were carbon free."""
    emitters = [each for each in problem.generators if each.emission_t_per_mwh and mix.capacity_mw[each.name] > 0]
    return [each for each in emitters if each.variable_cost < problem.price_cap - LEAST_MARGIN]


@dataclass(frozen=True, eq=False)
class Capped:
    problem: Problem
    solution: Solution

    @classmethod
    def of(cls, market: Problem, built: Solution, dispatch: Solution) -> Self:
        """From a dispatch that was solved before."""
        return cls(fixed_mix(market, built.mix, dispatch.carbon_price), dispatch)

    @cached_property
    def rents(self) -> Rents:
        return Rents(self.problem.intervals, self.solution.price, self.problem.carbon_price)

    @property
    def close(self) -> Near:
        return Near(self.solution, "sliver")

    def margin(self, generator: Generator) -> float:
        """$/MWh that it earns at the cap."""
        return self.problem.price_cap - generator.running_cost(self.problem.carbon_price)

    def carbon_price_of(self, reference: Generator) -> float:
        return carbon_price_paid(self.problem, reference)

    def yardstick(self, reference: Generator) -> Generator:
        """The reference as credits and net CONE are measured against it."""
        paid = self.carbon_price_of(reference)
        if paid == self.problem.carbon_price:
            return reference
        return reference.model_copy(update={"variable_cost": reference.running_cost(paid), "emission_g_per_kwh": 0.0})


def _carbon_price_to_hold(market: Problem, built: Solution, engine: str, tick: Tick) -> float:
    """The one at which the mix was built, unless that would keep all its emitting plant from ever running."""
    carbon_price = max(built.carbon_price, 0.0)
    emitters = built_emitters(market, built.mix)
    if not emitters or not all(is_priced_out(each, carbon_price, market.price_cap) for each in emitters):
        return carbon_price
    # With the limit kept, the price lands on a tie with the cap. Just below it, the plant runs.
    limited = replace(market, mix=built.mix, market=None)
    if market.flexible_mw:
        clearing = solve(limited, engine, tick, Near(built)).carbon_price
    else:
        clearing = highest_carbon_price(limited, tick)
    highest_tie = max(carbon_price_at_tie(each, market.price_cap) for each in emitters)
    return BELOW_THE_TIE * min(max(clearing, 0.0), highest_tie)


def dispatch_under_cap(market: Problem, built: Solution, engine: str, tick: Tick) -> Capped:
    problem = fixed_mix(market, built.mix, _carbon_price_to_hold(market, built, engine, tick))
    solution = solve(problem, engine, tick, Near(built))
    if not problem.flexible_mw:
        solution = with_prices_nearest(problem, solution, built.price, tick)
    return Capped(problem, solution)
