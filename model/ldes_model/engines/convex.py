"""The model in cvxpy: its readable definition, the check on the chain engine, and that engine's fallback.

docs/method.md lists these constraints, by name, beside their equations.
"""

import threading
import warnings
from typing import Any

import cvxpy as cp
import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.problem import CapacityMarket, Mix, Problem
from ldes_model.engines.solution import Solution
from ldes_model.errors import SolveError
from ldes_model.inputs.technologies import Generator, Storage

# A linear solver gets each sloping segment of capacity demand as this many stairs, which the certificate accepts.
STAIRS = 2000
SPILL_COST = 1e-4  # $/MWh: just enough that nothing is spilled for no reason
CVXPY_LOCK = threading.Lock()  # cvxpy keeps global state while it builds a program


def solver_options(solver: str, tolerance: float) -> dict[str, Any]:
    """Return the options that stop a solver at the relative duality gap `tolerance`. HiGHS keeps its default."""
    if solver == "clarabel":
        return {"max_iter": 2000, "tol_gap_rel": tolerance, "tol_gap_abs": 1e-14, "tol_feas": max(tolerance, 1e-10)}
    if solver == "piqp":
        return {"max_iter": 500, "eps_duality_gap_rel": tolerance, "eps_duality_gap_abs": 1e-14}
    return {"highs_options": {"solver": "ipm"}}


class Formulation:
    """The cvxpy variables, constraints and cost terms of a problem, keyed by (role, technology name).

    With `linear`, the capacity demand curve becomes a staircase, for a solver that takes only linear programs.
    """

    def __init__(self, problem: Problem, linear: bool) -> None:
        self.problem = problem
        self.linear = linear
        self.shape = problem.load_mw.shape
        self.variables: dict[tuple[str, str], Any] = {}
        self.constraints: dict[tuple[str, str], Any] = {}
        self.costs: list[Any] = []
        self.supply: list[Any] = []
        self.technologies = [technology for technology in problem.technologies if not problem.is_excluded(technology)]
        self._add_demand()
        for technology in self.technologies:
            if isinstance(technology, Generator):
                self._add_generator(technology)
            else:
                self._add_storage(technology)
        self.constraints["energy_balance", ""] = sum(self.supply) == problem.load_mw
        self._add_emission_limit()
        if problem.market:
            self._add_capacity_market(problem.market)

    def _expected(self, per_hour: Any) -> Any:
        return cp.sum(cp.multiply(self.problem.intervals.weight, per_hour))

    def _up_to(self, role: str, name: str, limit: Any, shape: tuple[int, ...]) -> Any:
        """Add a variable between 0 and `limit`. A constant limit becomes a bound, which solves faster than a row."""
        if isinstance(limit, cp.Expression):
            variable = cp.Variable(shape, nonneg=True)
            self.constraints[f"{role}_limit", name] = variable <= limit
        else:
            variable = cp.Variable(shape, bounds=[np.zeros(shape), np.broadcast_to(limit, shape)])
        self.variables[role, name] = variable
        return variable

    def _capacity(self, role: str, name: str, cost: float, lower: Any, upper: Any) -> Any:
        """Add a power or energy capacity, which is a constant in a fixed mix. A bound of None is no bound."""
        mix = self.problem.mix
        if mix:
            self.variables[role, name] = (mix.capacity_mw if role == "power" else mix.energy_mwh)[name]
            return self.variables[role, name]
        size = self.variables[role, name] = cp.Variable(nonneg=True)
        self.costs.append(cost * size)
        if lower is not None:
            self.constraints[f"min_{role}_limit", name] = size >= lower
        if upper is not None:
            self.constraints[f"max_{role}_limit", name] = size <= upper
        return size

    def _power(self, technology: Generator | Storage) -> Any:
        lower, upper = technology.power_range
        if lower == upper and not self.problem.mix:
            self.variables["power", technology.name] = lower
            return lower
        return self._capacity("power", technology.name, technology.cost_per_mw, lower or None, technology.max_mw)

    def _energy(self, storage: Storage, power: Any) -> Any:
        shortest, longest = storage.hours_range
        per_hour = power / storage.discharge_efficiency
        if shortest == longest and not self.problem.mix:
            energy = self.variables["energy", storage.name] = shortest * per_hour
            self.costs.append(storage.cost_per_mwh * energy)
            return energy
        lower = shortest * per_hour if shortest else None
        upper = longest * per_hour if storage.max_hours else None
        return self._capacity("energy", storage.name, storage.cost_per_mwh, lower, upper)

    def _add_demand(self) -> None:
        problem = self.problem
        shed = self._up_to("shed", "", problem.shed_limit_mw, self.shape)
        self.costs.append(problem.price_cap * self._expected(shed))
        self.supply.append(shed)
        if problem.flexible_mw:
            forgone = self._up_to("forgone", "", problem.forgone_bound_mw, self.shape)
            self.costs.append(problem.demand_slope / 2 * self._expected(cp.square(forgone)))
            self.supply.append(forgone)

    def _add_generator(self, generator: Generator) -> None:
        power = self._power(generator)
        available = self.problem.available(generator)
        generation = self._up_to("generation", generator.name, power * available, self.shape)
        self.costs.append(generator.running_cost(self.problem.carbon_price) * self._expected(generation))
        self.supply.append(generation)

    def _add_storage(self, storage: Storage) -> None:
        name = storage.name
        mix = self.problem.mix
        years, steps = self.shape
        power = self._power(storage)
        energy = self._energy(storage, power)
        held = self.problem.held_charge_mw.get(name)
        charge = self._charge(name, held, storage.charge_share * power)
        discharge = self._up_to("discharge", name, storage.discharge_share * power, self.shape)
        soc = self._up_to("soc", name, energy, (years, steps - 1))
        if mix and name in mix.initial_soc_mwh:
            initial_soc = self.variables["initial_soc", name] = mix.initial_soc_mwh[name]
        else:
            initial_soc = self._up_to("initial_soc", name, energy, ())
        ends = initial_soc * np.ones((years, 1))
        stored = storage.charge_efficiency * charge - discharge / storage.discharge_efficiency
        gained = cp.multiply(self.problem.intervals.hours, stored)
        self.constraints["storage_balance", name] = cp.hstack([ends, soc]) + gained == cp.hstack([soc, ends])
        self.costs.append(storage.variable_cost * self._expected(discharge))
        self.supply.append(discharge - charge if held is None else discharge)

    def _charge(self, name: str, held: Floats | None, power: Any) -> Any:
        """Add a storage unit's charging.

        Held charging is mostly next to zero, and bounds so close together defeat a general solver. It is therefore
        written as the held amount, plus a top-up, less a spill, both of which have wide bounds.
        """
        if held is None:
            return self._up_to("charge", name, power, self.shape)
        top_up, spill = (self._up_to(role, name, power, self.shape) for role in ("top_up", "spill"))
        self.costs.append(self.problem.top_up_cost * self._expected(top_up) + SPILL_COST * self._expected(spill))
        self.variables["charge", name] = held + top_up - spill
        return self.variables["charge", name]

    def _add_emission_limit(self) -> None:
        emissions = [
            technology.emission_t_per_mwh * self._expected(self.variables["generation", technology.name])
            for technology in self.technologies
            if isinstance(technology, Generator) and technology.emission_t_per_mwh
        ]
        if self.problem.emission_limit_t and emissions:
            self.constraints["emission_limit", ""] = sum(emissions) <= self.problem.emission_limit_t

    def _add_capacity_market(self, market: CapacityMarket) -> None:
        bought = []
        for technology in self.technologies:
            name = technology.name
            power = self.variables["power", technology.name]
            if isinstance(technology, Generator):
                credited = market.credits.generators[name] * power
            else:
                intercept, slope = np.array(market.credits.stores[name].pieces).T
                credited = intercept * power + slope * technology.discharge_efficiency * self.variables["energy", name]
                if isinstance(credited, np.ndarray):  # its size is fixed
                    credited = credited.min()
            bought.append(self._up_to("bid", name, credited, ()))
        width, price, slope = np.array(market.segments).T
        if self.linear:
            price = (price + np.outer(np.arange(0.5, STAIRS), slope * width / STAIRS)).ravel()
            width = np.tile(width / STAIRS, STAIRS)
        unmet = self._up_to("unmet", "", width, width.shape)
        self.costs.append(price @ unmet + (0 if self.linear else (slope / 2) @ cp.square(unmet)))
        self.constraints["capacity_balance", ""] = sum(bought) + cp.sum(unmet) >= market.demand_mw[-1]

    def _value(self, role: str, name: str = "", shape: tuple[int, ...] | None = None) -> Floats:
        variable = self.variables.get((role, name), 0.0)
        return np.zeros(self.shape if shape is None else shape) + getattr(variable, "value", variable)

    def solution(self, dollars_per_unit: float, engine: str, iterations: int) -> Solution:
        """Read the solved variables and duals into a `Solution`, undoing the objective's scaling."""
        problem = self.problem
        years, steps = self.shape
        generators = [g.name for g in problem.generators]
        storage_units = [s.name for s in problem.stores]

        def dual(role: str, name: str = "", otherwise: float = 0.0) -> Any:
            constraint = self.constraints.get((role, name))
            return otherwise if constraint is None else dollars_per_unit * constraint.dual_value

        def sizes(role: str, names: list[str]) -> dict[str, float]:
            return {name: float(self._value(role, name, ())) for name in names}

        mix = Mix(
            sizes("power", generators + storage_units),
            sizes("energy", storage_units),
            sizes("initial_soc", storage_units),
        )
        return Solution(
            mix=mix,
            generation_mw={name: self._value("generation", name) for name in generators},
            charge_mw={name: self._value("charge", name) for name in storage_units},
            discharge_mw={name: self._value("discharge", name) for name in storage_units},
            soc_mwh={
                name: np.hstack(
                    [self._value("soc", name, (years, steps - 1)), self._value("initial_soc", name, (years, 1))]
                )
                for name in storage_units
            },
            # In cvxpy the dual of `supply == demand` is minus the price.
            stored_value={name: np.zeros(self.shape) - years * dual("storage_balance", name) for name in storage_units},
            forgone_mw=self._value("forgone"),
            shed_mw=self._value("shed"),
            price=-dual("energy_balance") / problem.intervals.weight,
            carbon_price=float(dual("emission_limit", otherwise=problem.carbon_price)),
            capacity_price=float(dual("capacity_balance")),
            engine=engine,
            iterations=iterations,
        )


def run_solver(program: cp.Problem, solver: str, tolerance: float) -> None:
    """Solve a cvxpy program in place, and raise `SolveError` unless its status is optimal."""
    try:
        program.solve(solver=solver.upper(), **solver_options(solver, tolerance))
    except cp.SolverError as error:
        raise SolveError(f"{solver} failed") from error
    if program.status != cp.OPTIMAL:
        raise SolveError(f"{solver} stopped with status {program.status}")


def solve_convex(problem: Problem, solver: str, tolerance: float, dollars_per_unit: float) -> Solution:
    """Solve a problem with a general solver through cvxpy. The solution is not yet certified.

    The objective is divided by `dollars_per_unit`, which decides whether and how fast such a solver converges.
    """
    with CVXPY_LOCK, warnings.catch_warnings(action="ignore"):  # the status says all that the warnings do
        formulation = Formulation(problem, linear=solver == "highs")
        objective = cp.Minimize(sum(formulation.costs) / dollars_per_unit)
        program = cp.Problem(objective, list(formulation.constraints.values()))
        run_solver(program, solver, tolerance)
    return formulation.solution(dollars_per_unit, solver, int(program.solver_stats.num_iters or 0))
