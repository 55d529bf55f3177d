"""One statement of a market problem, which every engine solves."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from ldes_model.arrays import Floats, Ints
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.technologies import Generator, Storage


@dataclass(frozen=True)
class Mix:
    """The first-stage decisions."""

    capacity_mw: Mapping[str, float]
    energy_mwh: Mapping[str, float]
    start_mwh: Mapping[str, float]  # a store of a fixed mix that is left out here chooses its own starting level

    def duration_hours(self, store: Storage) -> float | None:
        """Deliverable energy over power; None if the store is not built."""
        power = self.capacity_mw[store.name]
        return store.discharge_efficiency * self.energy_mwh[store.name] / power if power > 0 else None

    def fixed_cost(self, technology: Generator | Storage) -> float:
        """$ a year."""
        power = technology.cost_per_mw * self.capacity_mw[technology.name]
        if isinstance(technology, Storage):
            return power + technology.cost_per_mwh * self.energy_mwh[technology.name]
        return power


@dataclass(frozen=True)
class CreditCurve:
    """Credit against duration: straight between knots, concave, and flat beyond the last. None is built below the first."""

    hours: tuple[float, ...]
    credit: tuple[float, ...]

    def at(self, hours: float) -> float:
        return float(np.interp(hours, self.hours, self.credit))

    @property
    def pieces(self) -> list[tuple[float, float]]:
        """The intercept and slope of each distinct line; the curve is the lowest of them."""
        lines: list[tuple[float, float]] = []
        knots = [*zip(self.hours, self.credit, strict=True), (self.hours[-1] + 1, self.credit[-1])]
        for (left, low), (right, high) in pairwise(knots):
            slope = (high - low) / (right - left)
            if not lines or slope < lines[-1][1] - 1e-10:
                lines.append((low - slope * left, slope))
        return lines

    def scaled(self, factor: float) -> "CreditCurve":
        return CreditCurve(self.hours, tuple(factor * credit for credit in self.credit))


@dataclass(frozen=True)
class Accreditation:
    generators: Mapping[str, float]
    stores: Mapping[str, CreditCurve]

    def accredited_mw(self, technology: Generator | Storage, mix: Mix) -> float:
        if isinstance(technology, Storage):
            credit = self.stores[technology.name].at(mix.duration_hours(technology) or 0.0)
        else:
            credit = self.generators[technology.name]
        return credit * mix.capacity_mw[technology.name]


@dataclass(frozen=True)
class CapacityMarket:
    """Credits, and a demand curve that is straight between corners and ends at a price of zero."""

    credits: Accreditation
    demand_mw: tuple[float, ...]
    demand_price: tuple[float, ...]

    @property
    def segments(self) -> list[tuple[float, float, float]]:
        """The width, lowest price and slope of each segment."""
        corners = pairwise(zip(self.demand_mw, self.demand_price, strict=True))
        return [(right - left, low, (high - low) / (right - left)) for (left, high), (right, low) in corners]

    def benefit_lost(self, cleared_mw: float) -> float:
        """The area under the demand curve to the right of what clears."""
        lost = 0.0
        for right, (width, low, slope) in zip(self.demand_mw[1:], self.segments, strict=True):
            unmet = min(max(right - cleared_mw, 0.0), width)
            lost += (low + slope * unmet / 2) * unmet
        return lost


@dataclass(frozen=True, eq=False)
class Problem:
    """Least cost plus benefit lost. With no `mix`, capacities are chosen too."""

    intervals: Intervals
    generators: tuple[Generator, ...]
    stores: tuple[Storage, ...]
    voll: float
    price_cap: float
    flexible_mw: float
    emission_limit_t: float | None = None
    carbon_price: float = 0.0  # held fixed; only for a problem with no emission limit
    mix: Mix | None = None
    market: CapacityMarket | None = None
    # Re-dispatches keep part of an earlier schedule. Charging that is held is paid for, and may be spilled.
    held_charge_mw: Mapping[str, Floats] = field(default_factory=dict)
    held_generation_mw: Floats | None = None

    @property
    def technologies(self) -> tuple[Generator | Storage, ...]:
        return (*self.generators, *self.stores)

    @property
    def forgone_limit_mw(self) -> float:
        """The flexible demand that gives way before the price reaches the cap."""
        return self.flexible_mw * self.price_cap / self.voll

    @property
    def forgone_bound_mw(self) -> float:
        """The bound that engines use. Shedding is cheaper beyond the true limit, so a wider one changes no optimum;
        but the true one is touched, with a dual of zero, in every shortage, which halves a solver's digits there."""
        return 2 * self.forgone_limit_mw

    @property
    def shed_limit_mw(self) -> Floats:
        return self.intervals.demand_mw + max(self.flexible_mw - self.forgone_limit_mw, 0.0)

    @property
    def top_up_cost(self) -> float:
        """Engines let a store whose charging is held buy more at this price, which it never can repay. Without that
        an empty store has no room to move, and its value is unbounded."""
        return 2 * self.price_cap

    @property
    def demand_slope(self) -> float:
        """$/MWh per MW of flexible demand forgone."""
        return self.voll / self.flexible_mw if self.flexible_mw else 0.0

    @cached_property
    def load_mw(self) -> Floats:
        """What the free decisions must add up to."""
        load = self.intervals.demand_mw + self.flexible_mw + sum(self.held_charge_mw.values())
        return load if self.held_generation_mw is None else load - self.held_generation_mw

    def _may_not_run(self, technology: Generator | Storage) -> bool:
        return isinstance(technology, Generator) and self.emission_limit_t == 0 and technology.emission_t_per_mwh > 0

    def available(self, generator: Generator) -> Floats:
        """The share of its power that can run."""
        return np.zeros_like(self.load_mw) if self._may_not_run(generator) else self.intervals.available(generator)

    def is_barred(self, technology: Generator | Storage) -> bool:
        """Whether it can play no part: none is allowed, it is outside a fixed mix, or it emits under a limit of zero."""
        least, most = technology.power_range
        if most == 0 or (least == 0 and self._may_not_run(technology)):
            return True
        if self.mix is None:
            return False
        return self.mix.capacity_mw[technology.name] == 0 or self.mix.energy_mwh.get(technology.name) == 0

    @property
    def years_are_independent(self) -> bool:
        if self.mix is None or self.emission_limit_t:
            return False
        return all(store.name in self.mix.start_mwh for store in self.stores)

    def only(self, rows: Ints) -> "Problem":
        """The same problem over some of its years."""
        return replace(
            self,
            intervals=self.intervals.only(rows),
            held_charge_mw={name: charge[rows] for name, charge in self.held_charge_mw.items()},
            held_generation_mw=None if self.held_generation_mw is None else self.held_generation_mw[rows],
        )
