"""No figure may come from the middle of a tie between dispatches that cost the same."""

from dataclasses import replace

import pytest

from ldes_model import Scenario, read_weather, run_dispatch, run_study
from ldes_model.credits.capped_dispatch import dispatch_under_cap
from ldes_model.engines.accounts import emissions_t
from ldes_model.engines.solve import solve
from ldes_model.engines.ties import with_least_cycling
from ldes_model.progress import ignore_progress
from tests.helpers import battery, plant, tiny, two_years

GAS = plant("gas", 0, max_mw=120, variable_cost=50, emission_g_per_kwh=500)
IMPORTS = plant("imports", 0, max_mw=120, variable_cost=100)


@pytest.mark.parametrize("engine", ["chain", "clarabel"])
@pytest.mark.parametrize("flexible_mw", [0, 2])
@pytest.mark.parametrize("limit_t", [5_000, 45_000])
def test_tied_plant_shares_output_as_in_the_optimal_mix(engine, flexible_mw, limit_t):
    # Gas alone would emit 50,000 t. At $100/t it costs the same as imports, and any split is a cheapest dispatch.
    market = tiny([500, 500], [100, 100], [GAS, IMPORTS], flexible_mw=flexible_mw, emission_limit_t=limit_t)
    built = solve(market, engine)
    assert built.carbon_price == pytest.approx(100, rel=1e-5)
    capped = dispatch_under_cap(replace(market, price_cap=5000), built, engine, ignore_progress)
    assert emissions_t(capped.problem, capped.solution) == pytest.approx(limit_t, rel=1e-4)
    assert capped.solution.price == pytest.approx(100, rel=1e-5)


def test_equal_costs_with_no_carbon_price_are_a_tie_too():
    market = tiny([500, 500], [100, 100], [GAS, IMPORTS.replace(variable_cost=50)], emission_limit_t=5_000)
    built = solve(market)
    capped = dispatch_under_cap(replace(market, price_cap=5000), built, "auto", ignore_progress)
    assert emissions_t(capped.problem, capped.solution) == pytest.approx(emissions_t(market, built), rel=1e-4)


def test_a_cap_that_never_binds_costs_nothing(real_data):
    weather = read_weather(real_data / "gb-1980-2019.csv.gz", real_data / "gb-offshore-1980-2016.csv.gz")
    scenario = Scenario(preset="gb-2030", years="1982-1991", steps=500, price_cap=21_399)
    run = run_study(scenario, weather, run="eom_pc_opt_mix")["runs"]["eom_pc_opt_mix"]
    assert run["emission_intensity"] == pytest.approx(scenario.ei, rel=1e-4)
    assert run["welfare_loss_pct"] == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize("engine", ["chain", "clarabel"])
def test_storage_with_no_variable_cost_cycles_only_as_much_as_is_needed(engine):
    # Only the last 10 hours need it: 500 MWh, for which it buys 1,000 of the surplus sun.
    sun = plant("sun", 0, max_mw=400, series="sun")
    storage = battery("store", 100, 10, charge=0.5, min_mw=100, min_hours=20)
    problem = tiny([10, 10, 10, 10], [50, 50, 50, 50], [sun], [storage], {"sun": [1, 1, 1, 0]})
    tied = solve(problem, engine)
    assert problem.intervals.expected(tied.discharge_mw["store"]) > 600
    least = with_least_cycling(problem, tied, engine, ignore_progress)
    assert least.discharge_mw["store"][0] == pytest.approx([0, 0, 0, 50], abs=1e-2)
    assert problem.intervals.expected(least.charge_mw["store"]) == pytest.approx(1000, rel=1e-3)


@pytest.mark.parametrize("run", ["eom_voll", "eom_pc_opt_mix", "e_cm"])
def test_an_exported_dispatch_has_the_output_that_a_small_variable_cost_gives(run):
    def exported(variable_cost):
        scenario = Scenario(years="1", steps=400, price_cap=2000)
        costs = {
            "generators": [each.replace(variable_cost=0) if each.series else each for each in scenario.generators],
            "stores": [each.replace(variable_cost=variable_cost) for each in scenario.stores],
        }
        return run_dispatch(scenario.replace(**costs), two_years(), run=run)

    free, priced = exported(0), exported(0.01)
    at_once = free[["charge_mw_ldes", "discharge_mw_ldes"]].min(axis=1) > 0.01
    assert not at_once.any()
    assert free["hours"] @ free["discharge_mw_ldes"] == pytest.approx(
        priced["hours"] @ priced["discharge_mw_ldes"], rel=0.005
    )
