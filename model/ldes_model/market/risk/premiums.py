"""Risk premiums: the mean revenue of a capacity less its certainty equivalent.

With its premium added to its fixed cost, the risk-neutral program builds a technology until its investor breaks even.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from ldes_model.analysis.investor import Investor
from ldes_model.arrays import Floats
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.market.risk.earnings import Earnings

# A year that sits on the floor, the cap or the tail's edge makes the premium on energy jump. Taking its slope between
# durations this far either side blends the two sides of such a tie.
BLEND = 0.05
MIN_COST_SHARE = 0.01  # of its own fixed cost: whatever could grow without bound must still cost something


class Premium(NamedTuple):
    """A risk premium in $ a year, per MW of power capacity and per MWh of energy capacity."""

    per_mw: float = 0.0
    per_mwh: float = 0.0


def is_fixed(technology: Generator | Storage) -> bool:
    """Return whether the technology's bounds leave its investor nothing to decide."""
    low, high = technology.power_range
    return low == high and not (high and has_free_duration(technology))


def has_free_duration(technology: Generator | Storage) -> bool:
    """Return whether it is storage whose bounds allow more than one duration."""
    return isinstance(technology, Storage) and technology.hours_range[0] < technology.hours_range[1]


def with_premium(technology: Generator | Storage, premium: Premium) -> Generator | Storage:
    """Return the technology as the program sees it, with the risk premium added to its fixed O&M."""
    if is_fixed(technology):
        return technology
    changes = {"fom_per_kw": technology.fom_per_kw + premium.per_mw / 1000}
    if isinstance(technology, Storage):
        changes["fom_per_kwh"] = technology.fom_per_kwh + premium.per_mwh / 1000
    return technology.model_copy(update=changes)


def min_premium(technology: Generator | Storage) -> Premium:
    """Return the lowest premium that keeps the program bounded. A contract can make a premium negative."""
    per_mw = -math.inf if technology.max_mw is not None else (MIN_COST_SHARE - 1) * technology.cost_per_mw
    if isinstance(technology, Storage) and technology.max_hours is None:
        return Premium(per_mw, (MIN_COST_SHARE - 1) * technology.cost_per_mwh)
    return Premium(per_mw, -math.inf)


def _of_storage(
    investor: Investor, storage: Storage, energy: float, revenue_at: Callable[[float], Floats], blend: float
) -> Premium:
    """Split the risk premium of storage with `energy` MWh per MW between its power capacity and energy capacity.

    `revenue_at` gives the yearly revenue of 1 MW with so many MWh. The premium per MWh is a central difference, over
    a share `blend` of `energy` on either side.
    """

    def whole(mwh: float) -> float:
        revenue = revenue_at(mwh)
        return float(revenue.mean()) - investor.certainty_equivalent(revenue, 1.0, mwh)

    if not has_free_duration(storage) or energy == 0:
        return Premium(whole(energy))
    per_mwh = (whole(energy * (1 + blend)) - whole(energy * (1 - blend))) / (2 * blend * energy)
    return Premium(whole(energy) - per_mwh * energy, per_mwh)


def of_entrant(investor: Investor, storage: Storage, hours: float, earnings: Earnings) -> Premium:
    """Return the risk premium of storage that is not built, from a price-taker's rents: its duals cannot be trusted."""
    efficiency = storage.discharge_efficiency
    return _of_storage(
        investor, storage, hours / efficiency, lambda mwh: earnings.of_entrant(storage, mwh * efficiency), BLEND
    )


def _payment_per_mwh(storage: Storage, hours: float, earnings: Earnings, unpaid: float) -> float:
    """Return the capacity payment to one more MWh of energy capacity, in $ a year.

    At a knot of the credit curve it is `unpaid`, what that MWh still lacks, kept between the slopes on either side.
    """
    step = 1e-4 * hours + 1e-9
    here = earnings.capacity_payment(storage, hours)
    longer = (
        earnings.capacity_payment(storage, hours + 2 * step) - earnings.capacity_payment(storage, hours + step)
    ) / step
    shorter = (here - earnings.capacity_payment(storage, hours - step)) / step
    low, high = sorted(storage.discharge_efficiency * slope for slope in (longer, shorter))
    return min(max(unpaid, low), high)


def premium_at(investor: Investor, earnings: Earnings, charged: Premium, blend: float) -> Premium | None:
    """Return the risk premium that a solution's prices call for, or None for storage that is not built.

    `charged` is the premium with which that solution was found. For `blend`, see `BLEND`.
    """
    technology = investor.technology
    if isinstance(technology, Generator):
        revenue = earnings.of_generator(technology)
        return Premium(float(revenue.mean()) - investor.certainty_equivalent(revenue, 1.0, 0.0))
    hours = earnings.mix.duration_hours(technology)
    if hours is None:
        return None
    energy = hours / technology.discharge_efficiency
    per_mw, per_mwh = earnings.margins(technology)
    unpaid = technology.cost_per_mwh + charged.per_mwh - float(per_mwh.mean())
    marginal = per_mwh + _payment_per_mwh(technology, hours, earnings, unpaid)
    as_built = per_mw + energy * per_mwh + earnings.capacity_payment(technology, hours)
    return _of_storage(investor, technology, energy, lambda mwh: as_built + (mwh - energy) * marginal, blend)
