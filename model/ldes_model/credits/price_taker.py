"""The exact rent of 1 MW of storage that is too small to move prices."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats, Ints, exact_inner_kernel, exact_kernel
from ldes_model.inputs.technologies import Storage

SAME_PRICE = 1e-5  # $/MWh
ROUNDING = 1e-10
TIE = 1e-8  # of the rent: a fuller start must gain more. Rounding would otherwise pick one, and move each year's share.
GOLDEN = (5**0.5 - 1) / 2
SEARCH_STEPS = 18  # finds the starting level to 0.02% of the store


class Terms(NamedTuple):
    size: float  # MWh
    charge_ratio: float
    charge_efficiency: float
    discharge_efficiency: float
    variable_cost: float


class Swept(NamedTuple):
    """What a store earns in each year between two given levels, and what it would cost to end higher."""

    rents: Floats
    ending_full: Floats  # NaN if it cannot
    bends: Floats  # rows of a year, a level, and the rise there in the cost of ending with one more MWh


@exact_inner_kernel
def _year_rent(
    price: Floats, hours: Floats, store: Terms, start: float, end: float, cost: Floats, length: Floats
) -> tuple[float, int, int]:
    """The best profit as a function of stored energy is concave and piecewise linear.

    It is held as its value at the lowest reachable level, and a list of (cost per MWh, MWh) pieces in order of
    cost. Each interval adds two pieces, then cuts the function to the size of the store. The list starts in the
    middle of its arrays, and a new piece pushes aside whichever end is nearer. Returns the profit, and where the
    pieces above `end` are left.
    """
    size, charge_ratio, charge_efficiency, discharge_efficiency, variable_cost = store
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
        floor = end if t == len(price) - 1 else 0.0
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
    return total, first, last


@exact_kernel
def _sweep(
    price: Floats, hours: Floats, spans: Ints, store: Terms, start: float, end: float, room: Floats, out: Swept
) -> int:
    """Fills `out` for the years in `spans`, and returns how many bends they have."""
    count = 0
    for year in range(len(spans)):
        part = slice(spans[year, 0], spans[year, 1])
        rent, first, last = _year_rent(price[part], hours[part], store, start, end, room[0], room[1])
        level = end
        rate = filling = 0.0
        for place in range(first, last):
            out.bends[count, 0] = year
            out.bends[count, 1] = level
            out.bends[count, 2] = room[0, place] - rate
            count += 1
            rate = room[0, place]
            level += room[1, place]
            filling += rate * room[1, place]
        out.rents[year] = rent
        out.ending_full[year] = rent - filling if level > store.size * (1 - ROUNDING) else np.nan
    return count


def _terms(store: Storage, duration_hours: float) -> Terms:
    # With outages, a MW is a smaller store that lasts longer.
    size = duration_hours / store.discharge_efficiency / store.discharge_share
    terms = size, store.charge_ratio, store.charge_efficiency, store.discharge_efficiency, store.variable_cost
    return Terms(*map(float, terms))


def _cost_of_level(bends: Floats) -> Callable[[float], float]:
    levels = bends[:, 1].copy()
    rises = bends[:, 2].copy()
    return lambda level: float((rises * np.maximum(level - levels, 0)).sum())


def _best_share(rent: Callable[[float], float]) -> float:
    """Rent is concave in the share: a golden-section search."""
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


class _Years(NamedTuple):
    price: Floats
    hours: Floats
    spans: Ints  # year, (its first interval, the one after its last)

    def swept(self, store: Terms, start: float, end: float) -> Swept:
        years = len(self.spans)
        room = np.empty((2, 4 * np.diff(self.spans).max(initial=0) + 4))
        out = Swept(np.empty(years), np.empty(years), np.empty((2 * len(self.price), 3)))
        count = _sweep(*self, store, start, end, room, out)
        return out._replace(bends=out.bends[:count])


class Prices:
    """Years of prices as a small store sees them. Neighbours with one price are merged, which changes no rent."""

    def __init__(self, price: Floats, hours: Floats) -> None:
        begins = abs(np.diff(price, prepend=np.inf)) > SAME_PRICE
        starts = np.flatnonzero(begins)
        merged_hours = np.add.reduceat(hours.ravel(), starts)
        merged_price = np.add.reduceat((price * hours).ravel(), starts) / merged_hours
        edges = np.append(0, np.cumsum(begins.sum(axis=1)))
        self._years = _Years(merged_price, merged_hours, np.column_stack([edges[:-1], edges[1:]]))

    @cached_property
    def _backwards(self) -> _Years:
        """A store's empty room runs through these just as its level runs through the years."""
        price, hours, spans = self._years
        return _Years(price[::-1].copy(), hours[::-1].copy(), len(price) - spans[:, ::-1])

    def rents(self, store: Storage, duration_hours: float, start_share: float) -> Floats:
        """$ in each year, when every year begins and ends with the store `start_share` full."""
        terms = _terms(store, duration_hours)
        level = start_share * terms.size
        return store.discharge_share * self._years.swept(terms, level, level).rents

    def best_start(self, store: Storage, duration_hours: float) -> float:
        """The starting share, one for all years, that earns most.

        In most years the store forgets where it began, so that what it earns is a function of its first level plus one
        of its last. A sweep each way gives both functions whole. Only the other years are run again for each share.
        """
        terms = _terms(store, duration_hours)
        size = terms.size
        from_empty = self._years.swept(terms, 0.0, 0.0)
        to_full = self._backwards.swept(terms, 0.0, 0.0)
        emptying = self._years.swept(terms, size, 0.0)
        # The two levels can only help each other, so if they do not at the corners, they do not anywhere.
        together = from_empty.rents + to_full.rents - from_empty.ending_full - emptying.rents
        forgets = abs(together) <= ROUNDING * abs(emptying.rents)
        cost_of_end, cost_of_room = (
            _cost_of_level(each.bends[forgets[each.bends[:, 0].astype(int)]]) for each in (from_empty, to_full)
        )
        others = self._years._replace(spans=self._years.spans[~forgets])
        tie = TIE * abs(from_empty.rents.sum())

        def rent(share: float) -> float:
            """Up to a constant."""
            level = share * size
            of_others = 0.0 if forgets.all() else others.swept(terms, level, level).rents.sum()
            return of_others - cost_of_end(level) - cost_of_room(size - level) - tie * share

        return _best_share(rent)
