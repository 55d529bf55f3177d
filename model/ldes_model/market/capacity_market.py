"""The design with a price cap and a capacity market: the paper's E+CM."""

from collections.abc import Callable

from ldes_model.credits.net_cone import is_rounding
from ldes_model.engines.accounts import cleared_mw
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.scenario import Scenario
from ldes_model.market.auction import Auctioneer
from ldes_model.market.reaccreditation import reaccredit
from ldes_model.market.runs import SOLVING_SHARE, capped_market, measure_run
from ldes_model.progress import Tick, progress_between
from ldes_model.results.credits import CreditCurves
from ldes_model.results.notes import Note, NoteCode, note_fields
from ldes_model.results.result import AuctionSummary, CreditsPart
from ldes_model.results.run import MeasuredRun


def _why_nothing_is_bought(scenario: Scenario, target_mw: float | None, net_cone: float) -> str | None:
    if scenario.price_cap == scenario.voll:
        return "A cap at VOLL leaves no missing money"
    if not target_mw:
        return "Nothing in the optimal mix has a capacity credit"
    if is_rounding(net_cone, scenario.reference_generator):
        return "The reference unit has no missing money"
    return None


def last_program(auctioneer: Auctioneer, measured: CreditsPart, curves: CreditCurves | None, tick: Tick) -> Problem:
    """Return the problem of the auction that the study reports, repeating any rounds of re-accreditation to find it."""
    assert curves is not None
    scenario = auctioneer.scenario
    if not scenario.reaccredit or scenario.accreditation != "eue":
        return auctioneer.program(curves)
    assert measured["credits"] is not None
    waiting = progress_between(tick, 0, 0)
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
    """Solve and measure the design with a price cap and a capacity market, with any rounds of re-accreditation.

    Parameters
    ----------
    scenario, intervals
        The settings, and the clustered weather.
    baseline, capped
        The optimal mix's solutions with no price cap and with it.
    measured
        The marginal capacity credits and net CONE.
    curves
        The credits that the market uses, or None if they are undefined.
    cap_alone
        Gives the run with a cap and no capacity market. It is called only if the market would buy nothing.
    tick
        The progress callback.

    Returns
    -------
    AuctionSummary
        The run, the target, the demand curve with what cleared, the rounds of re-accreditation, and notes.
    """
    auctioneer = Auctioneer(scenario, capped_market(scenario, intervals), baseline.mix, measured["net_cone"], capped)
    target_mw = None if curves is None else auctioneer.target_mw(curves)
    reason = _why_nothing_is_bought(scenario, target_mw, auctioneer.price_at_target(curves))
    if reason:
        return {
            "run": cap_alone(),
            "capacity_target_mw": target_mw,
            "auction": None,
            "reaccreditation": None,
            **note_fields(
                [
                    Note(
                        NoteCode.AUCTION_BUYS_NOTHING,
                        f"{reason}, so the capacity market buys nothing and changes nothing.",
                    )
                ]
            ),
        }

    assert curves is not None
    solving = progress_between(tick, 0, SOLVING_SHARE)
    auction = auctioneer.hold(curves, solving)
    rounds = None
    notes = []
    if scenario.reaccredit and scenario.accreditation == "eue":
        assert measured["credits"] is not None
        auction, rounds = reaccredit(auctioneer, auction, measured["credits"], solving)
        notes.append(Note(NoteCode.REACCREDITATION, rounds["statement"]))

    market = auction.problem.market
    assert market is not None
    return {
        "run": measure_run(scenario, auction.problem, auction.solution, progress_between(tick, SOLVING_SHARE, 1)),
        "capacity_target_mw": auction.target_mw,
        "auction": {
            "demand_mw": list(market.demand_mw),
            "demand_price": list(market.demand_price),
            "cleared_mw": cleared_mw(auction.problem, auction.solution),
        },
        "reaccreditation": rounds,
        **note_fields(notes),
    }
