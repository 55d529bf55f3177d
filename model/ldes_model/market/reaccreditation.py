"""Measures credits again on the mix that the market builds, and lets it build again, until the credits settle."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ldes_model.credits.capped_dispatch import dispatch_under_cap
from ldes_model.credits.measure import credits_of, yearly_cuts
from ldes_model.credits.rules import fitted_curves
from ldes_model.credits.units import all_units, by_technology, in_order
from ldes_model.credits.unserved_cuts import part_of
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.engines.solve import Tick
from ldes_model.inputs.scenario import Scenario
from ldes_model.study.stages import Summary

SETTLED = 0.01  # no credit, at any duration, differs by more between those used and those measured


class Auction(NamedTuple):
    problem: Problem
    solution: Solution
    target_mw: float


def reaccredit(scenario: Scenario, auction: Auction, points: Mapping[str, Any],
               hold_auction: Callable[[Summary, Tick], Auction], tick: Tick) -> tuple[Auction, Summary]:  # fmt: skip
    """The last auction, and the trace. Each round moves the credits halfway, since whole moves overshoot."""
    units, rounds, trace = all_units(auction.problem), scenario.reaccredit, []
    used, reference = in_order(units, points), scenario.reference_generator
    for number in range(rounds + 1):
        share = part_of(tick, number / (rounds + 1), (number + 1) / (rounds + 1))
        capped = dispatch_under_cap(
            auction.problem, auction.solution, reference, scenario.engine, part_of(share, 0, 0.2)
        )
        cuts = yearly_cuts(scenario, capped, units, scenario.credit_method == "literal", part_of(share, 0.2, 0.6))
        gap = None if cuts is None else float(np.abs(credits_of(cuts) - used).max())
        mix = auction.solution.mix
        trace.append({
            "round": number,
            "largest_credit_gap": gap,
            "capacity_price": auction.solution.capacity_price,
            "capacity_target_mw": auction.target_mw,
            "capacity_mw": dict(mix.capacity_mw),
        })  # fmt: skip
        if cuts is None or (gap or 0.0) <= SETTLED or number == rounds:
            break
        used = (used + credits_of(cuts)) / 2
        auction = hold_auction(
            fitted_curves(scenario, by_technology(units, used), mix)["curves"], part_of(share, 0.6, 1)
        )
    settled = gap is not None and gap <= SETTLED
    if gap is None:
        note = f"Re-accreditation stopped in round {number}: the market's mix leaves no energy unserved, so it has no credits."
    elif settled:
        note = f"Credits settled in round {number}: on the market's own mix they are within {SETTLED} of those it used."
    else:
        note = (
            f"Credits did not settle in {rounds} round{'s' * (rounds > 1)}: on the market's own mix they still differ "
            f"by up to {gap:.3f} from those it used. The capacity market's results are the last round's."
        )
    return auction, {"settled": settled, "tolerance": SETTLED, "trace": trace, "statement": note}
