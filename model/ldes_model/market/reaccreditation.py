"""Measures credits again on the mix that the market builds, and lets it build again, until the credits settle."""

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.credits.capped_dispatch import dispatch_under_cap
from ldes_model.credits.measure import credits_of, yearly_cuts
from ldes_model.credits.rules import fitted_curves
from ldes_model.credits.units import all_units, by_technology, in_order
from ldes_model.inputs.scenario import Scenario
from ldes_model.market.auction import Auction, Auctioneer
from ldes_model.progress import Tick, part_of
from ldes_model.results.auction import Reaccreditation, Round
from ldes_model.results.credits import Credits
from ldes_model.wording import counted

SETTLED = 0.01  # no credit, at any duration, differs by more between those used and those measured


def _credits_on_its_mix(scenario: Scenario, auction: Auction, tick: Tick) -> Floats | None:
    capped = dispatch_under_cap(auction.problem, auction.solution, scenario.engine, part_of(tick, 0, 0.3))
    units = all_units(auction.problem, capped.yardstick(scenario.reference_generator))
    literal = scenario.credit_method == "literal"
    cuts = yearly_cuts(scenario, capped, units, literal, part_of(tick, 0.3, 1))
    return None if cuts is None else credits_of(cuts)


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
        return f"Re-accreditation stopped in round {number}: the market's mix leaves no energy unserved, so it has no credits."
    if gap <= SETTLED:
        return f"Credits settled in round {number}: on the market's own mix they are within {SETTLED} of those it used."
    return (
        f"Credits did not settle in {counted(number, 'round')}: on the market's own mix they still differ "
        f"by up to {gap:.3f} from those it used. The capacity market's results are the last round's."
    )


def reaccredit(
    auctioneer: Auctioneer, auction: Auction, credits: Credits, tick: Tick
) -> tuple[Auction, Reaccreditation]:
    """The last auction, and the trace. Each round moves the credits halfway, since whole moves overshoot."""
    scenario = auctioneer.scenario
    units = all_units(auction.problem, scenario.reference_generator)
    used = in_order(units, credits)
    auctions = scenario.reaccredit + 1
    trace = []
    for number in range(auctions):
        this_round = part_of(tick, number / auctions, (number + 1) / auctions)
        measured = _credits_on_its_mix(scenario, auction, part_of(this_round, 0, 0.6))
        gap = None if measured is None else float(np.abs(measured - used).max())
        trace.append(_round(number, auction, gap))
        settled = gap is not None and gap <= SETTLED
        if measured is None or settled or number == scenario.reaccredit:
            break
        used = (used + measured) / 2
        curves = fitted_curves(scenario, by_technology(units, used), auction.solution.mix)
        auction = auctioneer.hold(curves, part_of(this_round, 0.6, 1))
    return auction, {"settled": settled, "tolerance": SETTLED, "trace": trace, "statement": _statement(number, gap)}
