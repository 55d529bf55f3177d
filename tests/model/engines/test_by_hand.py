"""Systems small enough to solve on paper, on every engine."""

from dataclasses import replace

import pytest

from ldes_model.engines import accounts
from ldes_model.engines.problem import Accreditation, CapacityMarket, CreditCurve, Mix
from ldes_model.engines.solve import solve
from tests.helpers import battery, plant, tiny

every_engine = pytest.mark.parametrize("engine", ["chain", "clarabel", "piqp", "highs"])
GAS = plant("gas", 50_000, variable_cost=50)
SUN = plant("sun", 1_000, series="sun")


def near(expected):
    return pytest.approx(expected, rel=1e-5, abs=1e-4)


@every_engine
def test_load_is_shed_where_a_plant_would_run_too_few_hours(engine):
    # A MW costs 50,000 and saves 9,950 an hour: it pays over 2 + 98 hours, but not over 2.
    solution = solve(tiny([2, 98, 8660], [100, 80, 50], [GAS]), engine)
    assert solution.mix.capacity_mw["gas"] == near(80)
    assert solution.shed_mw[0].tolist() == near([20, 0, 0])
    assert solution.price[0].tolist() == near([10_000, 50 + (50_000 - 2 * 9_950) / 98, 50])


@pytest.mark.parametrize("engine", ["chain", "clarabel", "piqp"])
def test_flexible_demand_follows_its_demand_curve(engine):
    # The peak price is 50 + 50,000 / 10 = 5,050, at which 50.5% of the 10 MW stays away.
    solution = solve(tiny([10, 8750], [90, 50], [GAS], flexible_mw=10), engine)
    assert solution.price[0].tolist() == near([5_050, 50])
    assert solution.mix.capacity_mw["gas"] == near(100 - 5.05)


@every_engine
def test_the_carbon_price_closes_the_gap_between_clean_and_dirty(engine):
    dirty = plant("dirty", 10_000, emission_g_per_kwh=500)
    clean = plant("clean", 60_000)
    solution = solve(tiny([500, 500], [100, 100], [dirty, clean], emission_limit_t=15_000), engine)
    assert solution.mix.capacity_mw == near({"dirty": 30, "clean": 70})
    assert solution.carbon_price == near(50_000 / 500)


@every_engine
def test_a_limit_of_zero_bars_emitting_plant(engine):
    dirty = plant("dirty", 10_000, emission_g_per_kwh=500)
    clean = plant("clean", 60_000)
    solution = solve(tiny([500, 500], [100, 100], [dirty, clean], emission_limit_t=0.0), engine)
    assert solution.mix.capacity_mw == near({"dirty": 0, "clean": 100})


@every_engine
def test_storage_is_sized_for_its_losses(engine):
    # 1,000 MWh at night need 2,000 in storage, and 2,500 bought over 10 hours of sun.
    storage = battery("store", 100, 10, charge=0.8, discharge=0.5, variable_cost=2)
    problem = tiny([10, 10], [0, 100], [SUN], [storage], {"sun": [1, 0]})
    solution = solve(problem, engine)
    assert solution.mix.capacity_mw == near({"sun": 250, "store": 250})
    assert solution.mix.energy_mwh["store"] == near(2_000)
    assert solution.mix.duration_hours(storage) == near(4)
    assert accounts.objective(problem, solution) == near(250_000 + 25_000 + 20_000 + 2_000)


@every_engine
def test_a_year_can_start_on_stored_energy_that_it_puts_back(engine):
    solution = solve(tiny([10, 10], [100, 0], [SUN], [battery("store", 100, 10)], {"sun": [0, 1]}), engine)
    assert solution.mix.initial_soc_mwh["store"] == near(1_000)


@every_engine
def test_a_fixed_mix_pays_the_held_carbon_price_and_sheds_at_the_cap(engine):
    gas = plant("gas", 50_000, variable_cost=50, emission_g_per_kwh=400)
    problem = tiny([2, 98], [100, 50], [gas], price_cap=3_000, carbon_price=100, mix=Mix({"gas": 70}, {}, {}))
    solution = solve(problem, engine)
    assert solution.price[0].tolist() == near([3_000, 90])
    assert solution.shed_mw[0].tolist() == near([30, 0])


@every_engine
def test_the_capacity_price_is_the_missing_money(engine):
    # At 80 MW gas earns 950 for 10 hours and lacks 40,500, which the curve pays halfway down its last segment.
    market = CapacityMarket(Accreditation({"gas": 1.0}, {}), (0, 60, 70, 90), (120_000, 120_000, 81_000, 0))
    solution = solve(tiny([10, 8750], [100, 50], [GAS], price_cap=1_000, market=market), engine)
    assert solution.capacity_price == near(40_500)
    assert solution.mix.capacity_mw["gas"] == pytest.approx(80, abs=0.01 if engine == "highs" else 1e-4)


@every_engine
def test_storage_is_built_at_the_duration_whose_credit_is_cheapest(engine):
    # Firm MW cost 2,400 at 2 hours, 2,000 at 10 hours and more beyond: the market buys 50 of them at 10 hours.
    storage = battery("store", 1_000, 50, discharge=0.5)
    curve = CreditCurve((0, 2, 10), (0, 0.5, 1))
    market = CapacityMarket(Accreditation({"gas": 0.0}, {"store": curve}), (0, 40, 50, 60), (3e3, 3e3, 2e3, 0))
    problem = replace(tiny([100, 100], [100, 100], [GAS], [storage]), market=market)
    solution = solve(problem, engine)
    assert solution.mix.duration_hours(storage) == near(10)
    assert solution.capacity_price == near(2_000)
    assert accounts.cleared_mw(problem, solution) == pytest.approx(50, abs=0.01)
