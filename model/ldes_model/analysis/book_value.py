"""The paper's appendix: stored energy is booked at what it cost to buy, so that each discharge has a margin."""

import numpy as np

from ldes_model.arrays import Floats, allocating_kernel
from ldes_model.engines.solution import Solution
from ldes_model.inputs.technologies import Storage


@allocating_kernel
def cost_of_sales(before: Floats, stored: Floats, released: Floats, spent: Floats) -> Floats:
    """The book value that leaves the store in each interval of one year.

    The store's whole value is tracked, never a value per MWh, which an empty store does not have. What is released
    comes first from earlier stock, then from the interval's own purchase. The year's closing value is linear in its
    opening one, so a first pass finds the fixed point exactly.
    """
    cost = np.zeros(len(before))
    value = 0.0
    for _ in range(2):
        carried = 1.0
        for t in range(len(before)):
            of_stock = released[t] / before[t] if released[t] < before[t] else 1.0
            beyond = max(released[t] - before[t], 0.0)
            of_purchase = beyond / stored[t] if beyond < stored[t] else 1.0
            cost[t] = of_stock * value + of_purchase * spent[t]
            value += spent[t] - cost[t]
            carried *= 1 - of_stock
        value = value / (1 - carried) if carried < 1 - 1e-12 else 0.0
    return cost


def booked_margin(solution: Solution, store: Storage, hours: Floats) -> Floats:
    """$ an hour. Over a year it adds up to the cash margin."""
    name = store.name
    bought = hours * solution.charge_mw[name].clip(0)
    sold = hours * solution.discharge_mw[name].clip(0)
    before = np.roll(solution.level_mwh[name], 1, axis=1).clip(0)
    stored = bought * store.charge_efficiency
    released = sold / store.discharge_efficiency
    spent = bought * solution.price
    cost = np.array([cost_of_sales(*year) for year in zip(before, stored, released, spent, strict=True)])
    return np.asarray((sold * (solution.price - store.variable_cost) - cost) / hours)
