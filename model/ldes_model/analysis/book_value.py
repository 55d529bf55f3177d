"""The book value of stored energy, as in the paper's appendix: it is booked at cost, so each discharge has a margin."""

import numpy as np

from ldes_model.arrays import Floats, allocating_kernel
from ldes_model.engines.solution import Solution
from ldes_model.inputs.technologies import Storage


@allocating_kernel
def cost_of_sales(before: Floats, stored: Floats, released: Floats, spent: Floats) -> Floats:
    """Return the book value, in $, of the energy that leaves storage in each interval of one year.

    The value of the whole stock is tracked, never a value per MWh, which empty storage does not have. What is released
    comes first from earlier stock, then from the interval's own purchase. The year must close at the value at which it
    opened. The closing value is linear in the opening one, so a first pass finds that fixed point exactly.

    Parameters
    ----------
    before
        State of charge at the start of each interval, MWh.
    stored, released
        Energy added to and taken from the state of charge in each interval, MWh.
    spent
        Cost of charging in each interval, $.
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


def booked_margin(solution: Solution, storage: Storage, hours: Floats) -> Floats:
    """Return a storage unit's margin in each interval, in $ an hour, with its discharge costed at book value.

    Over a year it adds up to the cash margin.
    """
    name = storage.name
    bought = hours * solution.charge_mw[name].clip(0)
    sold = hours * solution.discharge_mw[name].clip(0)
    before = np.roll(solution.soc_mwh[name], 1, axis=1).clip(0)
    stored = bought * storage.charge_efficiency
    released = sold / storage.discharge_efficiency
    spent = bought * solution.price
    cost = np.array([cost_of_sales(*year) for year in zip(before, stored, released, spent, strict=True)])
    return np.asarray((sold * (solution.price - storage.variable_cost) - cost) / hours)
