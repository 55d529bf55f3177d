"""What the long stores would do in each day of the record, were their energy worth a given price."""

import numpy as np

from ldes_model.arrays import Floats, Ints
from ldes_model.foresight.record import DAY_STEPS
from ldes_model.foresight.window import Fleet

PRICES = 40
LEAST_PRICE = 1.0  # $/MWh: the grid's lowest but zero
EITHER_SIDE = (0.999, 1.001)


def _shortfall_mw(fleet: Fleet, price: float) -> Floats:
    """What is left of the load once everything that is cheaper than `price` runs; by day and step."""
    left = fleet.load.copy()
    for limit, cost, curvature in zip(fleet.supply_mw, fleet.supply_cost, fleet.supply_curvature, strict=True):
        if curvature:
            left -= np.minimum(limit, max(price - cost, 0.0) / curvature)
        elif cost < price:
            left -= limit
    return left.reshape(-1, DAY_STEPS)


def price_grid(fleet: Fleet, long: Ints) -> Floats:
    """In $ per MWh delivered, falling. It is finest where a store would change its mind about a supply."""
    cap = fleet.supply_cost[0]
    round_trips = fleet.charge_efficiency[long] * fleet.discharge_efficiency[long]
    turns = [fleet.supply_cost - np.mean(fleet.discharge_cost[long]), fleet.supply_cost / round_trips.mean()]
    near_turns = np.outer(np.concatenate(turns), EITHER_SIDE).ravel()
    prices = np.concatenate([[0.0], np.geomspace(LEAST_PRICE, cap, PRICES), near_turns])
    return np.unique(prices.clip(0, cap))[::-1].copy()


def daily_gains(fleet: Fleet, long: Ints, prices: Floats) -> Floats:
    """By day and price, as a share of all that the stores numbered `long` can deliver. They act as one."""
    round_trips = fleet.charge_efficiency * fleet.discharge_efficiency
    deliverable = (fleet.piece_mwh.sum(axis=1) * fleet.discharge_efficiency)[long].sum()
    best_first = long[np.argsort(-round_trips[long], kind="stable")]
    gains = np.zeros((len(fleet.load) // DAY_STEPS, len(prices)))
    for column, price in enumerate(prices.tolist()):
        wanted = _shortfall_mw(fleet, price + float(np.mean(fleet.discharge_cost[long])))
        gain = -wanted.clip(0, fleet.discharge_mw[long].sum())
        taken = 0.0
        for store in best_first:
            spare = -_shortfall_mw(fleet, price * round_trips[store]) - taken
            gain += round_trips[store] * spare.clip(0, fleet.charge_mw[store])
            taken += fleet.charge_mw[store]
        gains[:, column] = fleet.hours * gain.sum(axis=1) / deliverable
    return gains
