"""One capacity auction: investors build under the cap, and sell accredited capacity besides energy."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.solution import Near, Solution
from ldes_model.engines.solve import solve
from ldes_model.inputs.scenario import Scenario
from ldes_model.market.capacity_demand import accreditation, capacity_market, capacity_target_mw
from ldes_model.progress import Tick
from ldes_model.results.credits import CreditCurves


class Auction(NamedTuple):
    problem: Problem
    solution: Solution
    target_mw: float


@dataclass(frozen=True, eq=False)
class Auctioneer:
    """All that stays the same from one auction to the next, whatever the credits."""

    scenario: Scenario
    capped_market: Problem
    best_mix: Mix
    net_cone: float
    start: Solution

    def target_mw(self, curves: CreditCurves) -> float:
        return capacity_target_mw(self.scenario, accreditation(curves, self.scenario.credit_scale), self.best_mix)

    def program(self, curves: CreditCurves) -> Problem:
        credits = accreditation(curves, self.scenario.credit_scale)
        market = capacity_market(self.scenario, credits, self.target_mw(curves), self.net_cone)
        return replace(self.capped_market, market=market)

    def hold(self, curves: CreditCurves, tick: Tick) -> Auction:
        problem = self.program(curves)
        return Auction(problem, solve(problem, self.scenario.engine, tick, Near(self.start)), self.target_mw(curves))
