"""The design with a price cap and a capacity market: E+CM."""

from collections.abc import Callable

from ldes_model.credits.net_cone import is_rounding
from ldes_model.engines.accounts import cleared_mw
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.scenario import Scenario
from ldes_model.market.auction import Auctioneer
from ldes_model.market.reaccreditation import reaccredit
from ldes_model.market.runs import SOLVING_SHARE, capped_market, measure
from ldes_model.progress import Tick, part_of
from ldes_model.results.credits import CreditCurves
from ldes_model.results.result import AuctionSummary, CreditsPart
from ldes_model.results.run import MeasuredRun


def _why_nothing_is_bought(scenario: Scenario, target_mw: float | None, net_cone: float) -> str | None:
    if scenario.price_cap == scenario.voll:
        return "A cap at VOLL leaves no missing money"
    if not target_mw:
        return "Nothing in the best mix has a credit"
    if is_rounding(net_cone, scenario.reference_generator):
        return "The reference generator has no missing money"
    return None


def last_program(auctioneer: Auctioneer, measured: CreditsPart, curves: CreditCurves | None, tick: Tick) -> Problem:
    """That of the auction whose outcome the study reports. Any rounds of re-accreditation are held again to find it."""
    assert curves is not None
    scenario = auctioneer.scenario
    if not scenario.reaccredit or scenario.accreditation != "eue":
        return auctioneer.program(curves)
    assert measured["credits"] is not None
    waiting = part_of(tick, 0, 0)
    auction, _ = reaccredit(auctioneer, auctioneer.hold(curves, waiting), measured["credits"], waiting)
    return auction.problem


def with_capacity_market(
    scenario: Scenario,
    intervals: Intervals,
    baseline: Solution,
    capped: Solution,
    measured: CreditsPart,
    curves: CreditCurves | None,
    cap_alone: Callable[[], MeasuredRun],
    tick: Tick,
) -> AuctionSummary:
    """`cap_alone` gives the outcome with no market, and is called only if the market buys nothing."""
    auctioneer = Auctioneer(scenario, capped_market(scenario, intervals), baseline.mix, measured["net_cone"], capped)
    target_mw = None if curves is None else auctioneer.target_mw(curves)
    reason = _why_nothing_is_bought(scenario, target_mw, measured["net_cone"])
    if reason:
        return {
            "run": cap_alone(),
            "capacity_target_mw": target_mw,
            "auction": None,
            "reaccreditation": None,
            "notes": [f"{reason}, so the capacity market buys nothing and changes nothing."],
        }

    assert curves is not None
    solving = part_of(tick, 0, SOLVING_SHARE)
    auction = auctioneer.hold(curves, solving)
    rounds = None
    notes = []
    if scenario.reaccredit and scenario.accreditation != "eue":
        notes.append("Re-accreditation applies only to marginal credits, so none was done.")
    elif scenario.reaccredit:
        assert measured["credits"] is not None
        auction, rounds = reaccredit(auctioneer, auction, measured["credits"], solving)
        notes.append(rounds["statement"])

    market = auction.problem.market
    assert market is not None
    return {
        "run": measure(scenario, auction.problem, auction.solution, part_of(tick, SOLVING_SHARE, 1)),
        "capacity_target_mw": auction.target_mw,
        "auction": {
            "demand_mw": list(market.demand_mw),
            "demand_price": list(market.demand_price),
            "cleared_mw": cleared_mw(auction.problem, auction.solution),
        },
        "reaccreditation": rounds,
        "notes": notes,
    }
