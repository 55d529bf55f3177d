"""How much long-duration storage would charge or discharge on each day, at each given value of stored energy."""

import numpy as np

from ldes_model.arrays import Floats, Ints
from ldes_model.foresight.timeline import DAY_STEPS
from ldes_model.foresight.window import Fleet

GRID_POINTS = 40
MIN_PRICE = 1.0  # $/MWh: the lowest point of the grid, apart from zero
EITHER_SIDE = (0.999, 1.001)


def _residual_load_mw(fleet: Fleet, price: float) -> Floats:
    """Return the load left once all supply cheaper than `price` runs, in each step. A surplus is negative."""
    left = fleet.load.copy()
    for limit, cost, curvature in zip(fleet.supply_mw, fleet.supply_cost, fleet.supply_curvature, strict=True):
        if curvature:
            left -= np.minimum(limit, max(price - cost, 0.0) / curvature)
        elif cost < price:
            left -= limit
    return left


def price_grid(fleet: Fleet, long_duration: Ints) -> Floats:
    """Return the values of stored energy to try, in $ per MWh delivered, in falling order.

    The grid is finest around the values at which storage would start to displace a supply, or to charge from it.
    """
    cap = fleet.supply_cost[0]
    round_trips = fleet.charge_efficiency[long_duration] * fleet.discharge_efficiency[long_duration]
    thresholds = [
        fleet.supply_cost - np.mean(fleet.discharge_cost[long_duration]),
        fleet.supply_cost / round_trips.mean(),
    ]
    near_thresholds = np.outer(np.concatenate(thresholds), EITHER_SIDE).ravel()
    prices = np.concatenate([[0.0], np.geomspace(MIN_PRICE, cap, GRID_POINTS), near_thresholds])
    return np.unique(prices.clip(0, cap))[::-1].copy()


def daily_gains(fleet: Fleet, long_duration: Ints, prices: Floats, first_steps: Ints) -> Floats:
    """Return the net energy stored in the 24 hours from each of `first_steps`, by price, as a share of what can be delivered.

    The storage units whose indices are in `long_duration` act as one, and the most efficient charges first.
    """
    round_trips = fleet.charge_efficiency * fleet.discharge_efficiency
    deliverable = (fleet.piece_mwh.sum(axis=1) * fleet.discharge_efficiency)[long_duration].sum()
    best_first = long_duration[np.argsort(-round_trips[long_duration], kind="stable")]
    gains = np.zeros((len(first_steps), len(prices)))
    steps_of_days = first_steps[:, None] + np.arange(DAY_STEPS)
    for column, price in enumerate(prices.tolist()):
        wanted = _residual_load_mw(fleet, price + float(np.mean(fleet.discharge_cost[long_duration])))
        gain = -wanted.clip(0, fleet.discharge_mw[long_duration].sum())
        taken = 0.0
        for storage in best_first:
            spare = -_residual_load_mw(fleet, price * round_trips[storage]) - taken
            gain += round_trips[storage] * spare.clip(0, fleet.charge_mw[storage])
            taken += fleet.charge_mw[storage]
        gains[:, column] = fleet.hours * gain[steps_of_days].sum(axis=1) / deliverable
    return gains
