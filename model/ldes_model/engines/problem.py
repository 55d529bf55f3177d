"""The statement of a capacity expansion or dispatch problem, which is the same for every engine."""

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
    """A capacity mix: the first-stage decisions, taken before the weather year is known.

    Attributes
    ----------
    capacity_mw
        Power capacity of every technology, by name.
    energy_mwh
        Energy capacity of each storage technology, before discharge losses.
    initial_soc_mwh
        State of charge at which each storage technology starts and ends every year. In a fixed mix, one that is left
        out here has its initial state of charge optimised.
    """

    capacity_mw: Mapping[str, float]
    energy_mwh: Mapping[str, float]
    initial_soc_mwh: Mapping[str, float]

    def duration_hours(self, storage: Storage) -> float | None:
        """Return the storage's duration, deliverable energy over power capacity, or None if it is not built."""
        power = self.capacity_mw[storage.name]
        return storage.discharge_efficiency * self.energy_mwh[storage.name] / power if power > 0 else None

    def fixed_cost(self, technology: Generator | Storage) -> float:
        """Return the technology's annualised capex plus fixed O&M at this mix's capacities, in $ a year."""
        power = technology.cost_per_mw * self.capacity_mw[technology.name]
        if isinstance(technology, Storage):
            return power + technology.cost_per_mwh * self.energy_mwh[technology.name]
        return power


@dataclass(frozen=True)
class CreditCurve:
    """A storage technology's capacity credit as a function of its duration in hours.

    The curve is concave, linear between its knots, and flat beyond the last. No storage is built at a duration below
    the first knot.
    """

    hours: tuple[float, ...]
    credit: tuple[float, ...]

    def at(self, hours: float) -> float:
        """Return the capacity credit at a duration."""
        return float(np.interp(hours, self.hours, self.credit))

    @property
    def pieces(self) -> list[tuple[float, float]]:
        """The intercept and slope of each distinct linear piece. The curve is the minimum of these lines."""
        lines: list[tuple[float, float]] = []
        knots = [*zip(self.hours, self.credit, strict=True), (self.hours[-1] + 1, self.credit[-1])]
        for (left, low), (right, high) in pairwise(knots):
            slope = (high - low) / (right - left)
            if not lines or slope < lines[-1][1] - 1e-10:
                lines.append((low - slope * left, slope))
        return lines

    def scaled(self, factor: float) -> "CreditCurve":
        """Return the curve with every capacity credit multiplied by `factor`."""
        return CreditCurve(self.hours, tuple(factor * credit for credit in self.credit))


@dataclass(frozen=True)
class Accreditation:
    """The capacity credits that a capacity market uses: a number for each generator, and a curve for each storage."""

    generators: Mapping[str, float]
    stores: Mapping[str, CreditCurve]

    def accredited_mw(self, technology: Generator | Storage, mix: Mix) -> float:
        """Return the technology's accredited (de-rated) capacity in `mix`: its capacity times its capacity credit."""
        if isinstance(technology, Storage):
            credit = self.stores[technology.name].at(mix.duration_hours(technology) or 0.0)
        else:
            credit = self.generators[technology.name]
        return credit * mix.capacity_mw[technology.name]


@dataclass(frozen=True)
class CapacityMarket:
    """A capacity market: the capacity credits, and a piecewise-linear demand curve that ends at a price of zero.

    The curve's corners are at `demand_mw`, in accredited MW, and `demand_price`, in $/MW a year.
    """

    credits: Accreditation
    demand_mw: tuple[float, ...]
    demand_price: tuple[float, ...]

    @property
    def segments(self) -> list[tuple[float, float, float]]:
        """The width in MW, the lowest price and the (positive) slope of each segment of the demand curve."""
        corners = pairwise(zip(self.demand_mw, self.demand_price, strict=True))
        return [(right - left, low, (high - low) / (right - left)) for (left, high), (right, low) in corners]

    def benefit_lost(self, cleared_mw: float) -> float:
        """Return the area under the demand curve to the right of the cleared capacity, in $ a year."""
        lost = 0.0
        for right, (width, low, slope) in zip(self.demand_mw[1:], self.segments, strict=True):
            unmet = min(max(right - cleared_mw, 0.0), width)
            lost += (low + slope * unmet / 2) * unmet
        return lost


@dataclass(frozen=True, eq=False)
class Problem:
    """A market equilibrium as a convex program: minimise expected cost plus consumers' lost benefit.

    Attributes
    ----------
    intervals
        The weather years, with fixed demand and availability in each interval.
    generators, stores
        The generation and storage technologies.
    voll
        Value of lost load, in $/MWh. Flexible demand falls linearly to zero as the price rises to it.
    price_cap
        The price at which load is shed, in $/MWh. It equals `voll` in a market with no cap.
    flexible_mw
        Price-responsive demand, on top of the fixed demand.
    emission_limit_t
        Limit on expected emissions, in tonnes a year, or None for no limit.
    carbon_price
        A fixed carbon price in $/t, only for a problem with no emission limit.
    mix
        Fixed capacities, which make this a dispatch problem. With None, capacities are optimised too.
    market
        The capacity market, if there is one.
    held_charge_mw, held_generation_mw
        Parts of an earlier dispatch that a re-dispatch holds fixed, by year and interval: each storage unit's charging,
        and total generation. Charging that is held is paid for, and may be spilled.
    """

    intervals: Intervals
    generators: tuple[Generator, ...]
    stores: tuple[Storage, ...]
    voll: float
    price_cap: float
    flexible_mw: float
    emission_limit_t: float | None = None
    carbon_price: float = 0.0
    mix: Mix | None = None
    market: CapacityMarket | None = None
    held_charge_mw: Mapping[str, Floats] = field(default_factory=dict)
    held_generation_mw: Floats | None = None

    @property
    def technologies(self) -> tuple[Generator | Storage, ...]:
        return (*self.generators, *self.stores)

    @property
    def forgone_limit_mw(self) -> float:
        """The flexible demand that is forgone by the time that the price reaches the cap."""
        return self.flexible_mw * self.price_cap / self.voll

    @property
    def forgone_bound_mw(self) -> float:
        """The upper bound that engines put on forgone demand, which is twice the true limit.

        Shedding is cheaper beyond the true limit, so a wider bound changes no optimum. The true one would be active
        with a dual of zero in every shortage, and that loss of strict complementarity halves a solver's digits there.
        """
        return 2 * self.forgone_limit_mw

    @property
    def shed_limit_mw(self) -> Floats:
        """The most load that can be shed in each interval: fixed demand, plus flexible demand valued above the cap."""
        return self.intervals.demand_mw + max(self.flexible_mw - self.forgone_limit_mw, 0.0)

    @property
    def top_up_cost(self) -> float:
        """The penalty in $/MWh at which storage whose charging is held may charge more, which never pays.

        Without this option an empty storage unit has no feasible interior, and the dual of its balance is unbounded.
        """
        return 2 * self.price_cap

    @property
    def demand_slope(self) -> float:
        """The slope of the flexible demand curve, in $/MWh per MW forgone."""
        return self.voll / self.flexible_mw if self.flexible_mw else 0.0

    @cached_property
    def load_mw(self) -> Floats:
        """The right-hand side of the energy balance: all demand, plus held charging, less held generation."""
        load = self.intervals.demand_mw + self.flexible_mw + sum(self.held_charge_mw.values())
        return load if self.held_generation_mw is None else load - self.held_generation_mw

    def _may_not_run(self, technology: Generator | Storage) -> bool:
        return isinstance(technology, Generator) and self.emission_limit_t == 0 and technology.emission_t_per_mwh > 0

    def available(self, generator: Generator) -> Floats:
        """Return the share of the generator's capacity that can run, by year and interval."""
        return np.zeros_like(self.load_mw) if self._may_not_run(generator) else self.intervals.available(generator)

    def is_excluded(self, technology: Generator | Storage) -> bool:
        """Return whether the technology is left out of the program.

        It is if its maximum capacity is zero, if a fixed mix has none of it, or if it emits under a limit of zero and
        has no minimum capacity.
        """
        lower, upper = technology.power_range
        if upper == 0 or (lower == 0 and self._may_not_run(technology)):
            return True
        if self.mix is None:
            return False
        return self.mix.capacity_mw[technology.name] == 0 or self.mix.energy_mwh.get(technology.name) == 0

    @property
    def years_are_independent(self) -> bool:
        """Whether each year can be solved alone: no capacity, initial state of charge or emission limit links them."""
        if self.mix is None or self.emission_limit_t:
            return False
        return all(storage.name in self.mix.initial_soc_mwh for storage in self.stores)

    def only(self, rows: Ints) -> "Problem":
        """Return the same problem over the years at the given row indices."""
        return replace(
            self,
            intervals=self.intervals.select_years(rows),
            held_charge_mw={name: charge[rows] for name, charge in self.held_charge_mw.items()},
            held_generation_mw=None if self.held_generation_mw is None else self.held_generation_mw[rows],
        )
