"""The premium on a capacity: its mean revenue, less what its investor would take for it.

With that added to its cost, the usual program builds until the investor just breaks even.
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
LEAST_COST_SHARE = 0.01  # of its own cost: whatever could grow without bound must still cost something


class Premium(NamedTuple):
    """$ a year."""

    per_mw: float = 0.0
    per_mwh: float = 0.0


def is_fixed(technology: Generator | Storage) -> bool:
    """Whether its bounds leave the investor nothing to decide."""
    least, most = technology.power_range
    return least == most and not (most and has_free_duration(technology))


def has_free_duration(technology: Generator | Storage) -> bool:
    return isinstance(technology, Storage) and technology.hours_range[0] < technology.hours_range[1]


def with_premium(technology: Generator | Storage, premium: Premium) -> Generator | Storage:
    """As the program sees it."""
    if is_fixed(technology):
        return technology
    changes = {"fom_per_kw": technology.fom_per_kw + premium.per_mw / 1000}
    if isinstance(technology, Storage):
        changes["fom_per_kwh"] = technology.fom_per_kwh + premium.per_mwh / 1000
    return technology.model_copy(update=changes)


def least_premium(technology: Generator | Storage) -> Premium:
    """A contract can make it negative."""
    per_mw = -math.inf if technology.max_mw is not None else (LEAST_COST_SHARE - 1) * technology.cost_per_mw
    if isinstance(technology, Storage) and technology.max_hours is None:
        return Premium(per_mw, (LEAST_COST_SHARE - 1) * technology.cost_per_mwh)
    return Premium(per_mw, -math.inf)


def _of_store(
    investor: Investor, store: Storage, energy: float, revenue_at: Callable[[float], Floats], blend: float
) -> Premium:
    """`revenue_at` gives the yearly revenue of one MW with so many MWh."""

    def whole(mwh: float) -> float:
        revenue = revenue_at(mwh)
        return float(revenue.mean()) - investor.value(revenue, 1.0, mwh)

    if not has_free_duration(store) or energy == 0:
        return Premium(whole(energy))
    per_mwh = (whole(energy * (1 + blend)) - whole(energy * (1 - blend))) / (2 * blend * energy)
    return Premium(whole(energy) - per_mwh * energy, per_mwh)


def of_entrant(investor: Investor, store: Storage, hours: float, earnings: Earnings) -> Premium:
    """For a store that is not built, whose duals cannot be trusted."""
    efficiency = store.discharge_efficiency
    return _of_store(
        investor, store, hours / efficiency, lambda mwh: earnings.of_entrant(store, mwh * efficiency), BLEND
    )


def _payment_per_mwh(store: Storage, hours: float, earnings: Earnings, unpaid: float) -> float:
    """The capacity payment to one more MWh. At a knot of the credit curve it is whatever that MWh still lacks."""
    step = 1e-4 * hours + 1e-9
    here = earnings.capacity_payment(store, hours)
    longer = (
        earnings.capacity_payment(store, hours + 2 * step) - earnings.capacity_payment(store, hours + step)
    ) / step
    shorter = (here - earnings.capacity_payment(store, hours - step)) / step
    least, most = sorted(store.discharge_efficiency * slope for slope in (longer, shorter))
    return min(max(unpaid, least), most)


def premium_at(investor: Investor, earnings: Earnings, charged: Premium, blend: float) -> Premium | None:
    """What these prices call for. `charged` was added to find them. None for a store that is not built."""
    technology = investor.technology
    if isinstance(technology, Generator):
        revenue = earnings.of_generator(technology)
        return Premium(float(revenue.mean()) - investor.value(revenue, 1.0, 0.0))
    hours = earnings.mix.duration_hours(technology)
    if hours is None:
        return None
    energy = hours / technology.discharge_efficiency
    per_mw, per_mwh = earnings.margins(technology)
    unpaid = technology.cost_per_mwh + charged.per_mwh - float(per_mwh.mean())
    marginal = per_mwh + _payment_per_mwh(technology, hours, earnings, unpaid)
    as_built = per_mw + energy * per_mwh + earnings.capacity_payment(technology, hours)
    return _of_store(investor, technology, energy, lambda mwh: as_built + (mwh - energy) * marginal, blend)
