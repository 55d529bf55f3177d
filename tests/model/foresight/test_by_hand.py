"""Two days, and a storage unit that must be filled on the first for a shortage on the second."""

from dataclasses import replace

import numpy as np
import pytest

from ldes_model import SolveError
from ldes_model.engines.accounts import emissions_t, objective
from ldes_model.engines.problem import Mix, Problem
from ldes_model.foresight import rolling, window_convex
from ldes_model.foresight.bellman import DAYS, bellman_recursion
from ldes_model.foresight.fleet import PIECE_EDGES, build_fleet
from ldes_model.foresight.operation import PERFECT_FORESIGHT, Operator
from ldes_model.foresight.rolling import RollingHorizon, run_rolling
from ldes_model.foresight.timeline import Timeline
from ldes_model.foresight.water_values import learn_water_values
from ldes_model.foresight.window import build_window
from ldes_model.foresight.window_check import window_errors
from ldes_model.foresight.window_solver import solve_window
from tests.helpers import battery, plant

VOLL = 10_000.0
GAS = 100.0


def two_days(size=1.0):
    """On the second day gas is flat out, and one three-hour step is 10 MW short."""
    demand = size * np.array([[60.0] * 8 + [80.0] * 5 + [90.0] + [80.0] * 2])
    record = Timeline((1,), np.full_like(demand, 3.0), demand, {}, days=(2,))
    mix = Mix({"gas": 80 * size, "store": 10 * size}, {"store": 30 * size}, {"store": 0.0})
    storage = battery("store", 1000, 10, charge=0.5)
    return Problem(record, (plant("gas", 1000, variable_cost=GAS),), (storage,), VOLL, VOLL, 0.0, mix=mix)


def seeing(steps, value_when_empty, value_when_full):
    after_the_first_day = value_when_empty + (value_when_full - value_when_empty) * PIECE_EDGES
    at_the_end = 0 * PIECE_EDGES
    return RollingHorizon(steps, 8, np.array([[after_the_first_day if steps == 8 else at_the_end], [at_the_end]]))


@pytest.mark.parametrize("size", [1.0, 600.0])
@pytest.mark.parametrize(
    ("horizon", "stored_mwh"),
    [
        (seeing(16, 0, 0), 30),  # the shortage is in sight
        (seeing(8, 150, 150), 0),  # a stored MWh costs $200 of gas
        (seeing(8, 250, 250), 30),
        (seeing(8, 300, 0), 10),  # its worth falls to $200 at a third full
    ],
)
def test_it_stores_what_it_sees_a_use_for_or_values_above_the_cost(horizon, stored_mwh, size):
    problem = two_days(size)
    solution = run_rolling(problem, horizon)
    assert solution.soc_mwh["store"][0, 7] == pytest.approx(size * stored_mwh, abs=size * 1e-3)
    running = GAS * (24 * 60 + 24 * 80 + 2 * stored_mwh) + VOLL * (30 - stored_mwh)
    fixed = 1000 * 90 + 10 * 30
    assert objective(problem, solution) == pytest.approx(size * (fixed + running), rel=1e-5)
    assert solution.price[0, :8] == pytest.approx(GAS, rel=1e-5)


def first_window():
    return build_window(build_fleet(two_days()), 0, 16, np.zeros(1), np.zeros((1, len(PIECE_EDGES))))


def test_the_check_catches_a_wrong_plan_wrong_prices_and_nan():
    window = first_window()
    y, duals, _ = solve_window(window)
    assert max(window_errors(window, y, duals)) < 1e-8
    shed_instead_of_gas = y.copy()
    shed_instead_of_gas[[0, 32]] += [1, -1]
    assert window_errors(window, shed_instead_of_gas, duals)[0] < 1e-8
    assert window_errors(window, shed_instead_of_gas, duals)[1] > 1e-3
    assert window_errors(window, 1.01 * y, duals)[0] > 1e-3
    assert window_errors(window, y, 1.01 * duals)[1] > 1e-4
    assert not window_errors(window, np.full_like(y, np.nan), duals)[1] <= 1


def test_a_window_that_fails_its_check_goes_to_cvxpy_and_then_to_an_error(monkeypatch):
    monkeypatch.setattr(rolling, "_roll", lambda fleet, horizon, first, *_: first)
    solution = run_rolling(two_days(), seeing(8, 300, 0))
    assert solution.engine == "chain+cvxpy"
    assert solution.soc_mwh["store"][0, 7] == pytest.approx(10, abs=1e-3)
    monkeypatch.setattr(window_convex, "solve_window_convex", lambda w, _: (w.limit / 2, np.zeros_like(w.rhs)))
    with pytest.raises(SolveError, match="no engine could plan"):
        run_rolling(two_days(), seeing(8, 300, 0))


def test_plans_that_do_not_join_up_are_refused(monkeypatch):
    roll = rolling._roll

    def leaking(fleet, horizon, first, last, soc, *rest):
        soc *= 0.9
        return roll(fleet, horizon, first, last, soc, *rest)

    monkeypatch.setattr(rolling, "WINDOWS_PER_TICK", 1)
    monkeypatch.setattr(rolling, "_roll", leaking)
    with pytest.raises(SolveError, match="do not add up"):
        run_rolling(two_days(), seeing(8, 250, 250))


@pytest.mark.parametrize(("foretells", "expected"), [(False, [50, 50]), (True, [0, 100])])
@pytest.mark.integration
def test_energy_is_worth_the_gas_that_it_saves_times_the_chance_of_a_calm_day(foretells, expected):
    """A windy day fills the storage for nothing, and a calm one could burn it all in place of gas at $100."""
    prices = np.array([1000, 100.001, 99.999, 0.001, 0])
    windy, calm = [2, 2, 2, 2, -2], [0, 0, -2, -2, -2]
    day_before_after = [[0, 0, 1], [1, 1, 0]] if foretells else [[0, 0, 0], [1, 0, 0], [0, 1, 1], [1, 1, 1]]
    samples = np.tile(day_before_after, (DAYS, 1))
    starts = len(day_before_after) * np.arange(DAYS + 1)
    values = bellman_recursion(np.array([windy, calm], float), prices, np.linspace(0, 1, 5), samples, starts, 2)
    assert values[100, :, 2] == pytest.approx(expected, abs=0.01)


def test_more_storage_than_the_window_solver_holds_is_refused():
    names = [f"s{number}" for number in range(17)]
    mix = Mix(dict.fromkeys(["gas", *names], 1.0), dict.fromkeys(names, 3.0), dict.fromkeys(names, 0.0))
    crowded = replace(two_days(), stores=tuple(battery(name, 1000, 10) for name in names), mix=mix)
    with pytest.raises(SolveError, match="at most 16 built storage technologies, and this mix has 17"):
        run_rolling(crowded, seeing(16, 0, 0))


@pytest.mark.parametrize("size", [1.0, 600.0])
def test_of_plans_that_cost_the_same_it_takes_the_one_that_stores_soonest(size):
    """Energy left is worth more than it costs, and gas has room to supply it on either day."""
    problem = two_days(size)
    flat = replace(problem, intervals=replace(problem.intervals, demand_mw=np.full((1, 16), 60 * size)))
    solution = run_rolling(flat, RollingHorizon(16, 8, np.full((2, 1, len(PIECE_EDGES)), 250.0)))
    assert solution.soc_mwh["store"][0, 7] == pytest.approx(30 * size, rel=1e-3)


@pytest.mark.parametrize("early_steps", range(1, 8))
def test_every_schedule_of_planning_times_covers_the_whole_timeline(early_steps):
    solution = run_rolling(two_days(), RollingHorizon(16, 8, np.zeros((3, 1, len(PIECE_EDGES))), early_steps))
    assert solution.discharge_mw["store"][0] == pytest.approx([0] * 13 + [10, 0, 0], abs=1e-3)


@pytest.mark.parametrize("horizon", [seeing(8, 250, 250), RollingHorizon(16, 16, np.zeros((1, 1, len(PIECE_EDGES))))])
def test_storage_with_no_variable_cost_does_not_cycle_at_a_price_of_zero(horizon):
    solution = run_rolling(replace(two_days(), generators=(plant("gas", 1000),)), horizon)
    assert solution.discharge_mw["store"][0] == pytest.approx([0] * 13 + [10, 0, 0], abs=1e-3)
    assert solution.charge_mw["store"][0, 13] == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("look_ahead_hours", [24, PERFECT_FORESIGHT])
@pytest.mark.parametrize(
    ("import_cost", "target_t", "expected_t"),
    [
        (150, 1000, 1000),
        (150 + 1e-5, 1000, 1000),  # a solved carbon price is not exact
        (150, 0, 720),  # gas must give 30 MW when imports are flat out
        (150, 5000, 1200),  # gas is flat out
        (151, 1000, 1200),  # no tie
    ],
)
def test_a_tie_between_gas_and_imports_is_split_towards_the_emissions_as_built(
    look_ahead_hours, import_cost, target_t, expected_t
):
    """At $100/t, gas costs $150/MWh. Demand is 80 MW for 48 hours, and each source has 50 MW."""
    demand = np.full((1, 16), 80.0)
    record = Timeline((1,), np.full_like(demand, 3.0), demand, {}, days=(2,))
    gas = plant("gas", 1000, variable_cost=GAS, emission_g_per_kwh=500)
    imports = plant("imports", 1000, variable_cost=import_cost)
    mix = Mix({"gas": 50.0, "imports": 50.0}, {}, {})
    problem = Problem(record, (gas, imports), (), VOLL, VOLL, 0.0, carbon_price=100.0, mix=mix)
    solution = Operator(problem, learn_water_values(problem), target_t).run(look_ahead_hours)
    assert emissions_t(problem, solution) == pytest.approx(expected_t, rel=1e-5)
    assert sum(solution.generation_mw.values()) == pytest.approx(demand, rel=1e-6)
    assert max(output.max() for output in solution.generation_mw.values()) <= 50 + 1e-6
