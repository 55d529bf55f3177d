"""The dispatch of a fixed mix under the price cap, on which capacity credits and net CONE are measured."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from ldes_model.credits.rents import Rents
from ldes_model.engines.accounts import emissions_t
from ldes_model.engines.nearest_prices import highest_carbon_price, with_prices_nearest
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.redispatch import fixed_mix
from ldes_model.engines.solution import Solution, WarmStart
from ldes_model.engines.solve import solve
from ldes_model.engines.ties import towards_emissions
from ldes_model.inputs.technologies import Generator
from ldes_model.progress import Tick, progress_between

MIN_MARGIN = 0.1  # $/MWh: plant with less than this between its variable cost and the cap does not run
BELOW_THE_TIE = 0.999  # of the carbon price at which a generator's cost equals the cap, so that it still runs


def is_priced_out(generator: Generator, carbon_price: float, price_cap: float) -> bool:
    """Return whether it is the carbon price that lifts the generator's cost to the price cap, so that it never runs."""
    return generator.variable_cost < price_cap - MIN_MARGIN <= generator.running_cost(carbon_price)


def carbon_price_at_tie(generator: Generator, price_cap: float) -> float:
    """Return the carbon price, in $/t, at which the generator's variable cost with carbon equals the price cap."""
    return (price_cap - generator.variable_cost) / generator.emission_t_per_mwh


def carbon_price_paid(problem: Problem, reference: Generator) -> float:
    """Return the carbon price, in $/t, that the reference unit pays when credits and net CONE are measured.

    It is the problem's own, unless that would keep the unit from ever running. Nothing could then be measured against
    it, so it alone pays just little enough to run.
    """
    if is_priced_out(reference, problem.carbon_price, problem.price_cap):
        return BELOW_THE_TIE * carbon_price_at_tie(reference, problem.price_cap)
    return problem.carbon_price


def built_emitters(problem: Problem, mix: Mix) -> list[Generator]:
    """Return the emitting generators in the mix that could run under the price cap if carbon had no price."""
    emitters = [each for each in problem.generators if each.emission_t_per_mwh and mix.capacity_mw[each.name] > 0]
    return [each for each in emitters if each.variable_cost < problem.price_cap - MIN_MARGIN]


@dataclass(frozen=True, eq=False)
class CappedDispatch:
    """A fixed mix's dispatch problem under the price cap, with the carbon price held, and its solution."""

    problem: Problem
    solution: Solution

    @classmethod
    def of(cls, market: Problem, built: Solution, dispatch: Solution) -> Self:
        """Rebuild it from the capped market, the solution that chose the mix, and a dispatch that was solved before."""
        return cls(fixed_mix(market, built.mix, dispatch.carbon_price), dispatch)

    @cached_property
    def rents(self) -> Rents:
        """What marginal units earn at this dispatch's prices."""
        return Rents(self.problem.intervals, self.solution.price, self.problem.carbon_price)

    @property
    def warm_start(self) -> WarmStart:
        """This solution as a warm start for a problem that differs from it only slightly."""
        return WarmStart(self.solution, "sliver")

    def margin(self, generator: Generator) -> float:
        """Return what the generator earns at the price cap after variable cost and carbon, in $/MWh."""
        return self.problem.price_cap - generator.running_cost(self.problem.carbon_price)

    def carbon_price_of(self, reference: Generator) -> float:
        """Return the carbon price, in $/t, that the reference unit pays. See `carbon_price_paid`."""
        return carbon_price_paid(self.problem, reference)

    def reference_unit(self, reference: Generator) -> Generator:
        """Return the reference generator as credits and net CONE are measured against it.

        If it pays a lower carbon price than other plant, that is folded into its variable cost.
        """
        paid = self.carbon_price_of(reference)
        if paid == self.problem.carbon_price:
            return reference
        return reference.model_copy(update={"variable_cost": reference.running_cost(paid), "emission_g_per_kwh": 0.0})


def _carbon_price_to_hold(market: Problem, built: Solution, engine: str, tick: Tick) -> float:
    """Return the carbon price at which the mix was built, or a lower one if that idles all its emitting plant."""
    carbon_price = max(built.carbon_price, 0.0)
    emitters = built_emitters(market, built.mix)
    if not emitters or not all(is_priced_out(each, carbon_price, market.price_cap) for each in emitters):
        return carbon_price
    # With the limit kept, the price lands on a tie with the cap. Just below it, the plant runs.
    limited = replace(market, mix=built.mix, market=None)
    if market.flexible_mw:
        clearing = solve(limited, engine, tick, WarmStart(built)).carbon_price
    else:
        clearing = highest_carbon_price(limited, tick)
    highest_tie = max(carbon_price_at_tie(each, market.price_cap) for each in emitters)
    return BELOW_THE_TIE * min(max(clearing, 0.0), highest_tie)


def dispatch_under_cap(market: Problem, built: Solution, engine: str, tick: Tick) -> CappedDispatch:
    """Dispatch a built mix under the price cap, holding its carbon price in place of the emission limit.

    For the optimal mix this is the paper's run EOM PC opt. mix, and step 1 of its Algorithm 1. With no flexible demand
    many prices clear the market, and those nearest the prices of `built` are taken. Where several dispatches cost the
    same, the one whose emissions are nearest those of `built` is taken.

    Parameters
    ----------
    market
        The investment problem with the price cap.
    built
        The solution whose capacities, initial states of charge and carbon price are held.
    engine, tick
        The engine's name, and the progress callback.
    """
    problem = fixed_mix(market, built.mix, _carbon_price_to_hold(market, built, engine, tick))
    solution = solve(problem, engine, progress_between(tick, 0, 0.7), WarmStart(built))
    solution = towards_emissions(problem, solution, emissions_t(market, built), engine, progress_between(tick, 0.7, 1))
    if not problem.flexible_mw:
        solution = with_prices_nearest(problem, solution, built.price, tick)
    return CappedDispatch(problem, solution)
