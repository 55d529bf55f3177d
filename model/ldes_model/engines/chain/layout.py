"""Translation of a market problem into the chain engine's standard form, and of the optimum back into a solution."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.chain.coupled import Coupled
from ldes_model.engines.chain.interior_point import Optimum
from ldes_model.engines.chain.intrinsics import MAX_STORAGE_UNITS
from ldes_model.engines.chain.merging import alike, available_mw, joined, shared_out
from ldes_model.engines.chain.standard_form import Columns, FirstStage, aligned_copy
from ldes_model.engines.chain.starting_capacities import starting_energy, starting_power
from ldes_model.engines.chain.starting_point import WarmPoint
from ldes_model.engines.chain.step_rules import MAX_CENTRING
from ldes_model.engines.chain.uncoupled import Uncoupled
from ldes_model.engines.problem import CapacityMarket, Mix, Problem
from ldes_model.engines.solution import Solution, WarmStart
from ldes_model.errors import SolveError
from ldes_model.inputs.technologies import Generator, Storage

MIN_PROFILE = 1e-9  # bounds that coincide leave no interior, so profiles are floored
# A `WarmPoint`'s mu, margin and max_centring, by `WarmStart.change`. The entries "much" and "sliver" must stay as they
# are: they decide which of its tied optimal dispatches a capped run ends on, and so its cost before rationing.
WARM_START_SETTINGS = {
    "much": (50.0, 0.2, MAX_CENTRING),
    "sliver": (0.01, 0.001, MAX_CENTRING),
    "costs": (5.0, 0.05, 0.2),
}


class Variable(NamedTuple):
    """One first-stage variable: its starting value (or its fixed one, if not `free`) and its objective coefficients."""

    value: float
    free: bool
    cost: float
    curvature: float


class Column(NamedTuple):
    """One operating variable's entries in `Columns`."""

    profile: int
    limit: int
    cost: float = 0.0
    curvature: float = 0.0
    sign: float = 1.0
    gain: float = 0.0
    emission: float = 0.0
    kind: int = 0


class Layout:
    """A problem's first-stage variables, columns and global rows, keyed by (role, technology name)."""

    def __init__(self, problem: Problem, warm_mix: Mix | None = None) -> None:
        self.problem = problem
        self.warm_mix = warm_mix
        self.variables: list[Variable] = []
        self.index: dict[tuple[str, str], int] = {}
        self.columns: dict[tuple[str, str], Column] = {}
        self.profiles: list[Floats] = [np.ones_like(problem.load_mw)]
        self.rows: list[tuple[Mapping[int, float], float]] = []
        self.generators = [generator for generator in problem.generators if not problem.is_excluded(generator)]
        self.stores = [storage for storage in problem.stores if not problem.is_excluded(storage)]
        self.one = self._variable(1.0, free=False)
        self._add_emission_limit()
        self._add_demand()
        self.groups = alike(problem, self.generators)
        for group in self.groups:
            self._add_generators(group)
        for storage in self.stores:
            self._add_storage(storage)
        if problem.market:
            self._add_market(problem.market)

    def _variable(self, value: float, free: bool = True, cost: float = 0.0, curvature: float = 0.0) -> int:
        self.variables.append(Variable(max(value, 1e-300), free, cost, curvature))
        return len(self.variables) - 1

    def _at_start(self, row: Mapping[int, float]) -> float:
        """Return the value of a global row's left-hand side at the starting point."""
        return sum(self.variables[k].value * entry for k, entry in row.items())

    def _profile(self, values: Floats) -> int:
        self.profiles.append(np.maximum(values, MIN_PROFILE))
        return len(self.profiles) - 1

    def _share(self, share: float) -> int:
        """Return the index of a profile that is `share` in every interval."""
        return 0 if share == 1 else self._profile(np.full_like(self.problem.load_mw, share))

    def _keep_between(self, variable: int, unit: int, lower: float, upper: float) -> None:
        """Add the rows and slacks that hold a variable between `lower` and `upper` times the variable `unit`."""
        if lower == upper:
            self.rows.append(({variable: 1.0, unit: -lower}, 0.0))
            return
        for bound, side in ((lower, 1.0), (upper, -1.0)):
            if 0 < bound < math.inf:
                row = {variable: side, unit: -side * bound}
                self.rows.append(({**row, self._variable(self._at_start(row)): -1.0}, 0.0))

    def _power(self, technology: Generator | Storage) -> int:
        mix = self.problem.mix
        lower, upper = technology.power_range
        is_free = mix is None and lower < upper
        value = mix.capacity_mw[technology.name] if mix else starting_power(technology, self.warm_mix)
        power = self.index["power", technology.name] = self._variable(value, is_free, technology.cost_per_mw)
        if is_free:
            self._keep_between(power, self.one, lower, upper)
        return power

    def _energy(self, storage: Storage, power: int) -> int:
        mix = self.problem.mix
        lower, upper = (hours / storage.discharge_efficiency for hours in storage.hours_range)
        is_free = mix is None and (lower < upper or self.variables[power].free)
        value = (
            mix.energy_mwh[storage.name]
            if mix
            else starting_energy(storage, self.variables[power].value, self.warm_mix)
        )
        energy = self.index["energy", storage.name] = self._variable(value, is_free, storage.cost_per_mwh)
        if is_free:
            self._keep_between(energy, power, lower, upper)
        return energy

    def _add_emission_limit(self) -> None:
        limit = self.problem.emission_limit_t or 0.0
        self.limits_emissions = limit > 0 and any(generator.emission_t_per_mwh for generator in self.generators)
        if self.limits_emissions:
            slack = self._variable(limit * 0.01 if self.warm_mix else limit)
            self.rows.append(({slack: -1.0}, -limit))
        else:
            # Row 0 must exist. This one holds trivially, with a price of zero.
            dummy = self._variable(1.0, free=not self.problem.years_are_independent)
            self.rows.append(({dummy: 1.0}, 1.0))

    def _add_demand(self) -> None:
        problem = self.problem
        self.columns["shed", ""] = Column(self._profile(problem.shed_limit_mw), self.one, problem.price_cap)
        if problem.flexible_mw:
            limit = self._variable(problem.forgone_bound_mw, free=False)
            self.columns["forgone", ""] = Column(0, limit, curvature=problem.demand_slope)

    def _add_generators(self, group: list[Generator]) -> None:
        """Add the capacities of generators that are dispatched as one, and their column, under the first one's name."""
        first = group[0]
        limit, *_ = (self._power(generator) for generator in group)
        available = self.problem.available(first)
        if len(group) > 1:
            limit = self._variable(sum(each.power_range[0] for each in group), free=False)
            available = (
                np.sum([available_mw(self.problem, each) for each in group], axis=0) / self.variables[limit].value
            )
        self.columns["generation", first.name] = Column(
            profile=0 if available.min() == 1 else self._profile(available),
            limit=limit,
            cost=first.running_cost(self.problem.carbon_price),
            emission=first.emission_t_per_mwh if self.limits_emissions else 0.0,
        )

    def _add_storage(self, storage: Storage) -> None:
        """Add a storage unit's capacities, and its columns for charging, discharging and state of charge."""
        mix = self.problem.mix
        name = storage.name
        power = self._power(storage)
        energy = self._energy(storage, power)
        size = self.variables[energy].value
        warm_mix = self.warm_mix
        filled = 0.5
        if warm_mix and warm_mix.energy_mwh.get(name):
            filled = float(np.clip(warm_mix.initial_soc_mwh[name] / warm_mix.energy_mwh[name], 0.05, 0.95))
        if mix and name in mix.initial_soc_mwh:
            self.index["initial_soc", name] = self._variable(mix.initial_soc_mwh[name], free=False)
        else:
            initial_soc = self.index["initial_soc", name] = self._variable(size * filled)
            slack = self._variable(size * (1 - filled))
            self.rows.append(({energy: 1.0, initial_soc: -1.0, slack: -1.0}, 0.0))
        held = self.problem.held_charge_mw.get(name)
        kind = 3 * self.stores.index(storage)
        charge = Column(
            self._share(storage.charge_share), power, sign=-1.0, gain=storage.charge_efficiency, kind=kind + 1
        )
        if held is not None:
            self.columns["top_up", name] = charge._replace(sign=0.0, cost=self.problem.top_up_cost)
            charge = charge._replace(profile=self._profile(held), limit=self.one, sign=0.0)
        self.columns["charge", name] = charge
        self.columns["discharge", name] = Column(
            self._share(storage.discharge_share),
            power,
            storage.variable_cost,
            gain=-1 / storage.discharge_efficiency,
            kind=kind + 2,
        )
        self.columns["soc", name] = Column(0, energy, sign=0.0, kind=kind + 3)

    def _add_market(self, market: CapacityMarket) -> None:
        """Add the capacity market, with its clearing row last. As with energy, demand enters as the part forgone."""
        clearing = {self.index["power", g.name]: market.credits.generators[g.name] for g in self.generators}
        for storage in self.stores:
            power, energy = self.index["power", storage.name], self.index["energy", storage.name]
            pieces = [
                {power: a, energy: b * storage.discharge_efficiency}
                for a, b in market.credits.stores[storage.name].pieces
            ]
            credited = max(min(map(self._at_start, pieces)), 1.0)
            bid = self._variable(0.9 * credited)
            clearing[bid] = 1.0
            for piece in pieces:
                slack = self._variable(max(self._at_start(piece) - 0.9 * credited, 0.1 * credited))
                self.rows.append(({**piece, bid: -1.0, slack: -1.0}, 0.0))
        for width, price, slope in market.segments:
            forgone = self._variable(min(width / 2, 2.0), cost=price, curvature=slope)
            bought = self._variable(width - self._at_start({forgone: 1.0}))
            self.rows.append(({forgone: 1.0, bought: 1.0}, width))
            clearing[forgone] = 1.0
        surplus = self._variable(max(self._at_start(clearing) - market.demand_mw[-1], 1.0))
        clearing[surplus] = -1.0
        self.rows.append((clearing, market.demand_mw[-1]))

    def standard_form(self) -> tuple[Columns, FirstStage]:
        """Return the arrays that the interior-point method works on."""
        first_stage = self._first_stage()
        return self._columns(first_stage), first_stage

    def _first_stage(self) -> FirstStage:
        value, free, cost, curvature = (np.array(field) for field in zip(*self.variables, strict=True))
        rows = np.zeros((len(self.rows), len(free)))
        for row, (entries, _) in zip(rows, self.rows, strict=True):
            row[list(entries)] = list(entries.values())
        rhs = np.array([bound for _, bound in self.rows])
        return FirstStage(value, free, cost, curvature, rows, rhs)

    def _columns(self, first_stage: FirstStage) -> Columns:
        columns = self.columns.values()
        limit = np.array([column.limit for column in columns])
        initial_soc = np.array([self.index["initial_soc", storage.name] for storage in self.stores], np.int64)
        touches_years = first_stage.free & np.isin(np.arange(len(first_stage.x)), [*limit, *initial_soc])
        of_kind = {column.kind: column for column in columns}
        storage_kinds = sorted(of_kind)[1:]
        return Columns(
            hours=aligned_copy(self.problem.intervals.hours),
            weight=aligned_copy(self.problem.intervals.weight),
            load=aligned_copy(self.problem.load_mw),
            profiles=aligned_copy(np.stack(self.profiles, axis=1)),
            profile=np.array([column.profile for column in columns]),
            limit=limit,
            cost=np.array([column.cost for column in columns], float),
            curvature=np.array([column.curvature for column in columns], float),
            sign=np.array([column.sign for column in columns], float),
            gain=np.array([column.gain for column in columns], float),
            emission=np.array([column.emission for column in columns], float),
            kind=np.array([column.kind for column in columns]),
            kind_sign=np.array([of_kind[kind].sign for kind in storage_kinds], float),
            kind_gain=np.array([of_kind[kind].gain for kind in storage_kinds], float),
            initial_soc=initial_soc,
            slot=np.where(touches_years, np.cumsum(touches_years) - 1, -1),
        )

    def warm_point(self, similar: Solution, mu: float, margin: float, max_centring: float) -> WarmPoint:
        """Lay a similar problem's solution out as a warm start. What it lacks, such as a marginal unit, starts at 0."""
        problem = self.problem
        zeros = np.zeros_like(similar.price)
        known = {
            "shed": {"": similar.shed_mw},
            "forgone": {"": similar.forgone_mw},
            "generation": joined(self.groups, similar.generation_mw),
            "charge": similar.charge_mw,
            "discharge": similar.discharge_mw,
            "soc": similar.soc_mwh,
            "top_up": {},
        }
        values = (similar.stored_value.get(storage.name, zeros) / len(zeros) for storage in self.stores)
        row_duals = np.zeros(len(self.rows))
        if self.limits_emissions:
            row_duals[0] = similar.carbon_price
        if problem.market:
            row_duals[-1] = problem.market.demand_price[-2]
        duals = np.stack([similar.price * problem.intervals.weight, *values], axis=1)
        y = [known[role].get(name, zeros) for role, name in self.columns]
        return WarmPoint(y, duals, row_duals, mu, margin, max_centring)

    def solution(self, optimum: Optimum) -> Solution:
        """Read the optimum back by technology, with its duals converted to prices."""
        problem = self.problem
        zeros = np.zeros_like(self.problem.load_mw)
        found = dict(zip(self.columns, optimum.y, strict=True))

        def sizes(role: str, technologies: tuple[Generator | Storage, ...]) -> dict[str, float]:
            places = {t.name: self.index.get((role, t.name)) for t in technologies}
            return {name: 0.0 if k is None else float(optimum.x[k]) for name, k in places.items()}

        def series(role: str, technologies: tuple[Generator | Storage, ...]) -> dict[str, Floats]:
            return {t.name: found.get((role, t.name), zeros) for t in technologies}

        for group in self.groups:
            for name, output_mw in shared_out(problem, group, found["generation", group[0].name]).items():
                found["generation", name] = output_mw
        mix = Mix(
            sizes("power", problem.technologies), sizes("energy", problem.stores), sizes("initial_soc", problem.stores)
        )
        for storage, dual in zip(self.stores, optimum.duals[1:], strict=True):
            found["soc", storage.name][:, -1] = mix.initial_soc_mwh[storage.name]
            found["value", storage.name] = dual * len(zeros)
        return Solution(
            mix=mix,
            generation_mw=series("generation", problem.generators),
            charge_mw=series("charge", problem.stores),
            discharge_mw=series("discharge", problem.stores),
            soc_mwh=series("soc", problem.stores),
            stored_value=series("value", problem.stores),
            forgone_mw=found.get(("forgone", ""), zeros),
            shed_mw=found["shed", ""],
            price=optimum.duals[0] / problem.intervals.weight,
            carbon_price=float(optimum.row_duals[0]) if self.limits_emissions else problem.carbon_price,
            capacity_price=float(optimum.row_duals[-1]) if problem.market else 0.0,
            engine="chain",
            iterations=optimum.iterations,
        )


def solve_chain(
    problem: Problem,
    tolerance: float,
    tick: Callable[[float], None],
    aggressive: bool,
    warm_start: WarmStart | None = None,
    dual_regularisation: float = 0.0,
) -> Solution:
    """Run the interior-point method once. The solution is not yet certified.

    Parameters
    ----------
    problem
        A problem that has been scaled to a peak demand near 100 MW.
    tolerance
        The relative duality gap at which to stop.
    tick
        Progress callback.
    aggressive
        Whether steps may go beyond the first bound that they meet (see `step_rules.py`).
    warm_start
        A similar problem's solution, or None for a cold start.
    dual_regularisation
        See `Columns`.

    Raises
    ------
    SolveError
        If the method does not converge, or the problem has too many storage technologies.
    """
    layout = Layout(problem, warm_start.solution.mix if warm_start else None)
    if len(layout.stores) > MAX_STORAGE_UNITS:
        raise SolveError(f"the chain engine takes at most {MAX_STORAGE_UNITS} storage technologies")
    warm_point = layout.warm_point(warm_start.solution, *WARM_START_SETTINGS[warm_start.change]) if warm_start else None
    with np.errstate(all="ignore"):  # a breakdown shows as an error that is not finite
        columns, first_stage = layout.standard_form()
        columns = columns._replace(dual_regularisation=dual_regularisation)
        method = Coupled if first_stage.free.any() else Uncoupled
        return layout.solution(method(columns, first_stage, aggressive, warm_point).run(tolerance, tick))
