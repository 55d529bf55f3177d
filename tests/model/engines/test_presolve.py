"""The presolves change how long a solve takes, and not its answer."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.cases import PUMPED_HYDRO
from ldes_model import Scenario, synthetic_weather
from ldes_model.credits import eue_reduction
from ldes_model.credits.marginal_units import MarginalUnit
from ldes_model.engines import accounts, presolve
from ldes_model.engines import solve as solving
from ldes_model.engines.certificate import certify, failures
from ldes_model.engines.chain.layout import Layout
from ldes_model.engines.price_taker import PriceTaker
from ldes_model.engines.profits import price_taker_profit
from ldes_model.engines.solution import WarmStart
from ldes_model.engines.solve import solve
from ldes_model.progress import ignore_progress
from tests.helpers import plant, study_of, tiny

DEAR = PUMPED_HYDRO.replace(name="dear", capex_per_kw=4000, outage_rate=0.1, charge_ratio=0.5)
THREE_KINDS = Scenario(steps=200, ei=5, price_cap=1500, stores=[*Scenario().stores, DEAR])


def test_fixed_plant_of_one_cost_is_one_column_and_shares_its_output_pro_rata():
    """Of 30 and 20 MW that are available in the second interval, 25 are wanted."""
    wind, solar = (plant(name, 0, max_mw=40, series=name, variable_cost=1) for name in ("wind", "solar"))
    availability = {"wind": [0.5, 0.75], "solar": [0, 0.5]}
    problem = tiny(
        [4380, 4380], [100, 25], [wind, solar, plant("gas", 1000, variable_cost=50)], availability=availability
    )
    assert [name for role, name in Layout(problem).columns if role == "generation"] == ["wind", "gas"]
    solution = solve(problem, "chain")
    assert solution.generation_mw["wind"][0] == pytest.approx([20, 15], abs=1e-5)
    assert solution.generation_mw["solar"][0] == pytest.approx([0, 10], abs=1e-5)
    assert solution.mix.capacity_mw == pytest.approx({"wind": 40, "solar": 40, "gas": 80}, abs=1e-5)


@pytest.mark.parametrize("hours", [0.5, 6, 300])
def test_a_price_takers_stored_values_prove_its_own_rent(hours):
    """They are the duals of its arbitrage, so the bound that they give is reached."""
    study = study_of(THREE_KINDS)
    storage = DEAR.replace(min_hours=hours, max_hours=hours)
    taker = PriceTaker(study.baseline.price, study.intervals.hours)
    rent = taker.rents(storage, hours, taker.best_initial_soc(storage, hours)).mean()
    priced = replace(study.baseline, stored_value={"dear": taker.stored_values(storage, hours)})
    assert rent * (1 - 1e-9) <= price_taker_profit(study.uncapped_market, priced, storage).earned[0] < rent * 1.01


@pytest.mark.parametrize("guess", ["coarse", "right", "builds no storage"])
def test_storage_is_left_out_only_if_it_would_lose(monkeypatch, guess):
    study = study_of(THREE_KINDS)
    problem, whole = study.uncapped_market, study.baseline
    assert whole.mix.capacity_mw["dear"] == 0 < whole.mix.capacity_mw["ldes"]
    no_storage = solve(presolve.without(problem, problem.stores))
    starts = {"coarse": None, "right": WarmStart(whole), "builds no storage": WarmStart(no_storage)}
    solved_with = []
    first_certified = solving._first_certified

    def recorded(problem, attempts):
        solved_with.append({each.name for each in problem.stores if not problem.is_excluded(each)})
        return first_certified(problem, attempts)

    monkeypatch.setattr(solving, "_first_certified", recorded)
    monkeypatch.setattr(presolve, "MIN_INTERVALS", 400)
    solution = solve(problem, "chain", warm_start=starts[guess])
    assert "ldes" in solved_with[-1]
    assert guess == "builds no storage" or "dear" not in solved_with[-1]
    assert failures(certify(problem, solution)) == []
    assert accounts.objective(problem, solution) == pytest.approx(accounts.objective(problem, whole), rel=1e-8)
    assert solution.mix.capacity_mw == pytest.approx(whole.mix.capacity_mw, abs=1e-3)


@pytest.mark.integration
def test_chain_solves_a_linear_system_whose_newton_matrix_is_singular():
    study = study_of(Scenario(flexible_mw=0, engine="chain"), synthetic_weather(5))
    assert study.baseline.iterations < 60


@pytest.mark.parametrize("agreement", [eue_reduction.AGREEMENT, -1], ids=["fast", "when the check fails"])
def test_with_no_flexible_demand_credits_are_those_of_algorithm_1(monkeypatch, agreement):
    monkeypatch.setattr(eue_reduction, "AGREEMENT", agreement)
    scenario = Scenario(steps=300, flexible_mw=0, voll=5000, price_cap=1000)
    capped = study_of(scenario, synthetic_weather(3)).capped
    storage = [MarginalUnit(each, hours) for each in scenario.stores for hours in (1, 4, 12, 48, 200)]
    units = [*map(MarginalUnit, scenario.generators), *storage]
    literal = eue_reduction.reductions_by_adding(capped, units, 0.001, "chain", ignore_progress)
    ours = eue_reduction.reductions_without_flexible_demand(capped, units, 2, 0.001, "chain", ignore_progress)
    assert literal[0].sum() > 1
    assert np.abs(ours - literal).sum(axis=1).max() < 1e-3 * literal[0].sum()
