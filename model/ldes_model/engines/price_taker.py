"""The exact arbitrage rent of 1 MW of storage that is too small to move prices, by dynamic programming."""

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
SEARCH_STEPS = 18  # finds the initial state of charge to 0.02% of energy capacity


class StorageParameters(NamedTuple):
    """The parameters of 1 MW of storage, as plain floats for the compiled kernels."""

    size: float  # energy capacity, MWh
    charge_ratio: float
    charge_efficiency: float
    discharge_efficiency: float
    variable_cost: float


class SweepResult(NamedTuple):
    """Each year's rent between a given initial and final state of charge, and the cost of ending fuller."""

    rents: Floats
    ending_full: Floats  # the rent if it must end full; NaN if it cannot
    bends: Floats  # rows of a year, a state of charge, and the rise there in the cost of ending with one more MWh


@exact_inner_kernel
def _year_rent(
    price: Floats, hours: Floats, storage: StorageParameters, start: float, end: float, room: Floats
) -> tuple[float, int, int]:
    """Return one year's greatest profit, in $, going from a state of charge of `start` to one of `end`, in MWh.

    The best profit so far is a concave, piecewise linear function of the state of charge. It is held as its value at
    the lowest reachable state, and a list of (cost per MWh, MWh) pieces in order of cost, in the first two rows of
    `room`. Each interval adds two pieces, then cuts the function to the energy capacity. The list starts in the
    middle of its arrays, and a new piece pushes aside whichever end is nearer.

    Also returns the first index of the pieces that are left above `end`, and the index after their last. The other two
    rows of `room` take, for each interval, the cost of the last piece that was cut off below and above.
    """
    cost, length, cut_below, cut_above = room[0], room[1], room[2], room[3]
    size, charge_ratio, charge_efficiency, discharge_efficiency, variable_cost = storage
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
        cut_below[t], cut_above[t] = -np.inf, np.inf
        while low < floor and first < last:
            cut_below[t] = cost[first]
            taken = min(length[first], floor - low)
            total -= taken * cost[first]
            low = low + taken if taken == length[first] else floor
            length[first] -= taken
            # The comparison counts as 0 or 1, here and below, to keep a branch out of the hot loop.
            first += length[first] <= 0
        while high > size and first < last:
            cut_above[t] = cost[last - 1]
            dropped = min(length[last - 1], high - size)
            high = high - dropped if dropped == length[last - 1] else size
            length[last - 1] -= dropped
            last -= length[last - 1] <= 0
    return total, first, last


@exact_kernel
def _sweep(
    price: Floats,
    hours: Floats,
    spans: Ints,
    storage: StorageParameters,
    start: float,
    end: float,
    room: Floats,
    out: SweepResult,
) -> int:
    """Fill `out` for the years in `spans`, and return how many rows of `out.bends` were written."""
    count = 0
    for year in range(len(spans)):
        part = slice(spans[year, 0], spans[year, 1])
        rent, first, last = _year_rent(price[part], hours[part], storage, start, end, room)
        soc = end
        rate = filling = 0.0
        for place in range(first, last):
            out.bends[count, 0] = year
            out.bends[count, 1] = soc
            out.bends[count, 2] = room[0, place] - rate
            count += 1
            rate = room[0, place]
            soc += room[1, place]
            filling += rate * room[1, place]
        out.rents[year] = rent
        out.ending_full[year] = rent - filling if soc > storage.size * (1 - ROUNDING) else np.nan
    return count


@exact_kernel
def _fill_stored_values(
    price: Floats, hours: Floats, spans: Ints, storage: StorageParameters, soc: float, room: Floats, values: Floats
) -> None:
    """Fill `values` with the marginal value of stored energy, for years that begin and end at `soc`.

    Going backwards, it stays the same except where storage is empty or full.
    """
    for year in range(len(spans)):
        begin, end = spans[year, 0], spans[year, 1]
        _, first, last = _year_rent(price[begin:end], hours[begin:end], storage, soc, soc, room)
        value = room[0, first] if first < last else room[2, end - begin - 1]
        for t in range(end - begin - 1, -1, -1):
            value = min(max(value, room[2, t]), room[3, t])
            values[begin + t] = value


def _terms(storage: Storage, duration_hours: float) -> StorageParameters:
    # With forced outages, an installed MW acts as a smaller unit that lasts longer.
    size = duration_hours / storage.discharge_efficiency / storage.discharge_share
    terms = size, storage.charge_ratio, storage.charge_efficiency, storage.discharge_efficiency, storage.variable_cost
    return StorageParameters(*map(float, terms))


def _cost_of_final_soc(bends: Floats) -> Callable[[float], float]:
    """Return the cost in $ of ending at a state of charge, as a function, summed over the years in `bends`."""
    socs = bends[:, 1].copy()
    rises = bends[:, 2].copy()
    return lambda soc: float((rises * np.maximum(soc - socs, 0)).sum())


def _golden_section_maximum(rent: Callable[[float], float]) -> float:
    """Return the share from 0 to 1 that maximises `rent`, a concave function, by golden-section search."""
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
    """Prices and interval lengths of several years, laid end to end."""

    price: Floats
    hours: Floats
    spans: Ints  # year, (its first interval, the one after its last)

    def room(self) -> Floats:
        """Return the work arrays of `_year_rent`."""
        return np.empty((4, 4 * np.diff(self.spans).max(initial=0) + 4))

    def swept(self, storage: StorageParameters, start: float, end: float) -> SweepResult:
        years = len(self.spans)
        room = self.room()
        out = SweepResult(np.empty(years), np.empty(years), np.empty((2 * len(self.price), 3)))
        count = _sweep(*self, storage, start, end, room, out)
        return out._replace(bends=out.bends[:count])


class PriceTaker:
    """The rents of price-taking storage with perfect foresight of each year's prices.

    `price` ($/MWh) and `hours` have a row for each year and a column for each interval. Neighbouring intervals with one
    price are merged, which changes no rent.
    """

    def __init__(self, price: Floats, hours: Floats) -> None:
        begins = abs(np.diff(price, prepend=np.inf)) > SAME_PRICE
        self._begins = begins
        starts = np.flatnonzero(begins)
        merged_hours = np.add.reduceat(hours.ravel(), starts)
        merged_price = np.add.reduceat((price * hours).ravel(), starts) / merged_hours
        edges = np.append(0, np.cumsum(begins.sum(axis=1)))
        self._years = _Years(merged_price, merged_hours, np.column_stack([edges[:-1], edges[1:]]))

    @cached_property
    def _backwards(self) -> _Years:
        """The years in reverse. Storage's empty room runs through them just as its state of charge runs forwards."""
        price, hours, spans = self._years
        return _Years(price[::-1].copy(), hours[::-1].copy(), len(price) - spans[:, ::-1])

    def rents(self, storage: Storage, duration_hours: float, start_share: float) -> Floats:
        """Return the rent of 1 MW of storage in each year, in $, when every year begins and ends `start_share` full."""
        terms = _terms(storage, duration_hours)
        soc = start_share * terms.size
        return storage.discharge_share * self._years.swept(terms, soc, soc).rents

    def stored_values(self, storage: Storage, duration_hours: float) -> Floats:
        """Return the marginal value of stored energy, in $/MWh by year and interval, from the best initial state of charge."""
        terms = _terms(storage, duration_hours)
        soc = self.best_initial_soc(storage, duration_hours) * terms.size
        values = np.empty(len(self._years.price))
        _fill_stored_values(*self._years, terms, soc, self._years.room(), values)
        return np.asarray(values[np.cumsum(self._begins) - 1].reshape(self._begins.shape))

    def best_initial_soc(self, storage: Storage, duration_hours: float) -> float:
        """Return the initial state of charge that earns most, as a share of energy capacity, the same for all years.

        In most years storage forgets where it began, so its rent is a function of the initial state of charge plus a
        function of the final one. A sweep in each direction gives both functions whole. Only the other years are run
        again for each share that is tried.
        """
        terms = _terms(storage, duration_hours)
        size = terms.size
        from_empty = self._years.swept(terms, 0.0, 0.0)
        to_full = self._backwards.swept(terms, 0.0, 0.0)
        emptying = self._years.swept(terms, size, 0.0)
        # The initial and final states can only help each other, so if they do not at the corners, they do not anywhere.
        together = from_empty.rents + to_full.rents - from_empty.ending_full - emptying.rents
        forgets = abs(together) <= ROUNDING * abs(emptying.rents)
        cost_of_end, cost_of_room = (
            _cost_of_final_soc(each.bends[forgets[each.bends[:, 0].astype(int)]]) for each in (from_empty, to_full)
        )
        others = self._years._replace(spans=self._years.spans[~forgets])
        tie = TIE * abs(from_empty.rents.sum())

        def rent(share: float) -> float:
            """Return the total rent from this initial state of charge, up to a constant."""
            soc = share * size
            of_others = 0.0 if forgets.all() else others.swept(terms, soc, soc).rents.sum()
            return of_others - cost_of_end(soc) - cost_of_room(size - soc) - tie * share

        return _golden_section_maximum(rent)
