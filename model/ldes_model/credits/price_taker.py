"""The exact rent of 1 MW of storage that is too small to move prices."""

import numpy as np

from ldes_model.arrays import Floats, Ints, allocating_kernel, exact_kernel
from ldes_model.inputs.technologies import Storage

SAME_PRICE = 1e-5  # $/MWh
GOLDEN = (5**0.5 - 1) / 2
SEARCH_STEPS = 18  # finds the starting level to 0.02% of the store


@exact_kernel
def _year_rent(
    price: Floats,
    hours: Floats,
    size: float,
    start: float,
    charge_ratio: float,
    charge_efficiency: float,
    discharge_efficiency: float,
    variable_cost: float,
    cost: Floats,
    length: Floats,
) -> float:
    """The best profit as a function of stored energy is concave and piecewise linear.

    It is held as its value at the lowest reachable level, and a list of (cost per MWh, MWh) pieces in order of
    cost. Each interval adds two pieces, then cuts the function to the size of the store. The list starts in the
    middle of its arrays, and a new piece pushes aside whichever end is nearer.
    """
    first = last = len(cost) // 2
    low = high = start
    total = 0.0
    for t in range(len(price)):
        sale = price[t] - variable_cost
        released = hours[t] / discharge_efficiency
        stored = hours[t] * charge_efficiency * charge_ratio
        total += hours[t] * sale
        low, high = low - released, high + stored
        for rate, amount in ((sale * discharge_efficiency, released), (price[t] / charge_efficiency, stored)):
            if first < last and rate < cost[(first + last) // 2]:
                first -= 1
                place = first
                while cost[place + 1] < rate:
                    cost[place], length[place] = cost[place + 1], length[place + 1]
                    place += 1
            else:
                place = last
                last += 1
                while place > first and cost[place - 1] > rate:
                    cost[place], length[place] = cost[place - 1], length[place - 1]
                    place -= 1
            cost[place], length[place] = rate, amount
        floor = start if t == len(price) - 1 else 0.0
        while low < floor and first < last:
            taken = min(length[first], floor - low)
            total -= taken * cost[first]
            low = low + taken if taken == length[first] else floor
            length[first] -= taken
            # The comparison counts as 0 or 1, here and below, to keep a branch out of the hot loop.
            first += length[first] <= 0
        while high > size and first < last:
            dropped = min(length[last - 1], high - size)
            high = high - dropped if dropped == length[last - 1] else size
            length[last - 1] -= dropped
            last -= length[last - 1] <= 0
    return total


@allocating_kernel
def _rents(
    price: Floats,
    hours: Floats,
    edges: Ints,
    size: float,
    start: float,
    charge_ratio: float,
    charge_efficiency: float,
    discharge_efficiency: float,
    variable_cost: float,
) -> Floats:
    rents = np.empty(len(edges) - 1)
    room = 4 * np.diff(edges).max() + 4
    cost, length = np.empty(room), np.empty(room)
    for year in range(len(rents)):
        part = slice(edges[year], edges[year + 1])
        rents[year] = _year_rent(
            price[part],
            hours[part],
            size,
            start,
            charge_ratio,
            charge_efficiency,
            discharge_efficiency,
            variable_cost,
            cost,
            length,
        )
    return rents


class Prices:
    """Years of prices as a small store sees them. Neighbours with one price are merged, which changes no rent."""

    def __init__(self, price: Floats, hours: Floats) -> None:
        begins = abs(np.diff(price, prepend=np.inf)) > SAME_PRICE
        starts = np.flatnonzero(begins)
        self.hours = np.add.reduceat(hours.ravel(), starts)
        self.price = np.add.reduceat((price * hours).ravel(), starts) / self.hours
        self.edges = np.append(0, np.cumsum(begins.sum(axis=1)))

    def rents(self, store: Storage, duration_hours: float, start_share: float) -> Floats:
        """$ in each year, when every year begins and ends with the store `start_share` full."""
        up = store.discharge_share  # with outages, a MW is a smaller store that lasts longer
        size = duration_hours / store.discharge_efficiency / up
        terms = store.charge_ratio, store.charge_efficiency, store.discharge_efficiency, store.variable_cost
        return up * _rents(self.price, self.hours, self.edges, size, start_share * size, *terms)

    def best_start(self, store: Storage, duration_hours: float) -> float:
        """The starting share, one for all years, that earns most. Rent is concave in it: a golden-section search."""

        def rent(share: float) -> float:
            return float(self.rents(store, duration_hours, share).sum())

        low, high = 0.0, 1.0
        left, right = 1 - GOLDEN, GOLDEN
        at_left, at_right = rent(left), rent(right)
        for _ in range(SEARCH_STEPS):
            if at_left < at_right:
                low = left
                left = right
                at_left = at_right
                right = low + GOLDEN * (high - low)
                at_right = rent(right)
            else:
                high = right
                right = left
                at_right = at_left
                left = high - GOLDEN * (high - low)
                at_left = rent(left)
        if low == 0:
            return 0.0
        if high == 1:
            return 1.0
        return (low + high) / 2
