"""Re-accreditation: measure credits on the mix that the market builds, and repeat the auction until they converge."""

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.credits.capped_dispatch import dispatch_under_cap
from ldes_model.credits.marginal_units import all_units, by_technology, in_order
from ldes_model.credits.measure import capacity_credits, yearly_eue_reductions
from ldes_model.credits.rules import fitted_curves
from ldes_model.inputs.scenario import Scenario
from ldes_model.market.auction import Auction, Auctioneer
from ldes_model.progress import Tick, progress_between
from ldes_model.results.auction import Reaccreditation, Round
from ldes_model.results.credits import Credits
from ldes_model.wording import counted

TOLERANCE = 0.01  # no credit, at any duration, differs by more between those used and those measured


def _credits_on_its_mix(scenario: Scenario, auction: Auction, tick: Tick) -> Floats | None:
    capped = dispatch_under_cap(auction.problem, auction.solution, scenario.engine, progress_between(tick, 0, 0.3))
    units = all_units(auction.problem, capped.reference_unit(scenario.reference_generator))
    literal = scenario.credit_method == "literal"
    reductions = yearly_eue_reductions(scenario, capped, units, literal, progress_between(tick, 0.3, 1))
    return None if reductions is None else capacity_credits(reductions)


def _round(number: int, auction: Auction, gap: float | None) -> Round:
    return {
        "round": number,
        "largest_credit_gap": gap,
        "capacity_price": auction.solution.capacity_price,
        "capacity_target_mw": auction.target_mw,
        "capacity_mw": dict(auction.solution.mix.capacity_mw),
    }


def _statement(number: int, gap: float | None) -> str:
    if gap is None:
        return (
            f"Re-accreditation stopped in round {number}: the market's mix leaves no energy unserved, so its capacity "
            "credits are undefined."
        )
    if gap <= TOLERANCE:
        return (
            f"Capacity credits converged in round {number}: on the market's own mix they are within {TOLERANCE} of "
            "those it used."
        )
    return (
        f"Capacity credits did not converge in {counted(number, 'round')}: on the market's own mix they still "
        f"differ by up to {gap:.3f} from those it used. The capacity market's results are the last round's."
    )


def reaccredit(
    auctioneer: Auctioneer, auction: Auction, credits: Credits, tick: Tick
) -> tuple[Auction, Reaccreditation]:
    """Repeat the auction until its credits match those measured on its own mix, or the scenario's rounds run out.

    Each round moves the credits halfway to those measured, since whole moves overshoot. `auction` is the first, held
    with `credits`. Returns the last auction, and the record of every round.
    """
    scenario = auctioneer.scenario
    units = all_units(auction.problem, scenario.reference_generator)
    used = in_order(units, credits)
    auctions = scenario.reaccredit + 1
    trace = []
    for number in range(auctions):
        this_round = progress_between(tick, number / auctions, (number + 1) / auctions)
        measured = _credits_on_its_mix(scenario, auction, progress_between(this_round, 0, 0.6))
        gap = None if measured is None else float(np.abs(measured - used).max())
        trace.append(_round(number, auction, gap))
        converged = gap is not None and gap <= TOLERANCE
        if measured is None or converged or number == scenario.reaccredit:
            break
        used = (used + measured) / 2
        curves = fitted_curves(scenario, by_technology(units, used), auction.solution.mix)
        auction = auctioneer.hold(curves, progress_between(this_round, 0.6, 1))
    return auction, {"settled": converged, "tolerance": TOLERANCE, "trace": trace, "statement": _statement(number, gap)}
