"""One capacity auction: investors build under the price cap, and sell accredited capacity as well as energy."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.solution import Solution, WarmStart
from ldes_model.engines.solve import solve
from ldes_model.inputs.scenario import Scenario
from ldes_model.market.capacity_demand import accreditation, capacity_market, capacity_target_mw
from ldes_model.progress import Tick
from ldes_model.results.credits import CreditCurves


class Auction(NamedTuple):
    """A cleared capacity auction: its problem, its solution, and its target in accredited MW."""

    problem: Problem
    solution: Solution
    target_mw: float


@dataclass(frozen=True, eq=False)
class Auctioneer:
    """The inputs that all of a study's capacity auctions share, whatever credits they use.

    Attributes
    ----------
    scenario
        The settings.
    capped_market
        The investment problem with the price cap and no capacity market.
    optimal_mix
        The mix whose accredited capacity sets the target.
    net_cone
        Net CONE at the reference unit's marginal credit, $ per accredited MW a year.
    start
        The solution to warm-start from.
    """

    scenario: Scenario
    capped_market: Problem
    optimal_mix: Mix
    net_cone: float
    start: Solution

    def target_mw(self, curves: CreditCurves) -> float:
        """Return the capacity target under these credits, in accredited MW."""
        return capacity_target_mw(self.scenario, curves, self.optimal_mix)

    def price_at_target(self, curves: CreditCurves | None) -> float:
        """Return net CONE per MW accredited by these credits, in $ a year."""
        return curves["requirement"]["net_cone"] if curves and "requirement" in curves else self.net_cone

    def program(self, curves: CreditCurves) -> Problem:
        """Return the investment problem with the price cap and a capacity market that uses these credits."""
        credits = accreditation(curves, self.scenario.credit_scale)
        market = capacity_market(self.scenario, credits, self.target_mw(curves), self.price_at_target(curves))
        return replace(self.capped_market, market=market)

    def hold(self, curves: CreditCurves, tick: Tick) -> Auction:
        """Clear the energy and capacity markets together, with these credits."""
        problem = self.program(curves)
        return Auction(
            problem, solve(problem, self.scenario.engine, tick, WarmStart(self.start)), self.target_mw(curves)
        )
