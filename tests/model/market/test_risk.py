"""Risk-averse investors: systems solved by hand, and what must hold of any."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.risk import run_case
from ldes_model import InputError, Scenario, run_study, synthetic_weather
from ldes_model.analysis.cap_and_floor import settlement
from ldes_model.analysis.investor import Investor, cvar, implied_cost_of_capital, investors_of
from ldes_model.credits.marginal_units import MarginalUnit
from ldes_model.credits.rents import Rents
from ldes_model.engines.certificate import certify, failures
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import convex_combination
from ldes_model.engines.solve import solve
from ldes_model.inputs.contract import Contract
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.technologies import PAPER_GENERATORS, PAPER_STORAGE
from ldes_model.market.risk import equilibrium
from ldes_model.market.risk.bracket import Bracket
from ldes_model.market.risk.check import equilibrium_errors
from ldes_model.market.risk.earnings import Earnings
from ldes_model.market.risk.equilibrium import find_equilibrium
from ldes_model.results.risk import INVESTING_RUNS
from ldes_model.study.goals import stages_of
from ldes_model.study.keys import stage_key
from ldes_model.study.stages import STAGES
from tests.helpers import battery, plant, study_of

SIX_YEARS = synthetic_weather(6)
BASE = Scenario(steps=120, price_cap=1500)
AVERSE = BASE.replace(risk_aversion=0.4, risk_tail=30, contract="cap_and_floor")
either_engine = pytest.mark.parametrize("engine", ["chain", "clarabel"])


def two_years(hours, demand, generators, stores=()):
    intervals = Intervals((1, 2), np.array([hours, hours], float), np.array(demand, float), {})
    return Problem(intervals, tuple(generators), tuple(stores), 10_000.0, 10_000.0, 0.0)


def equilibrium_of(problem, investors, engine):
    return find_equilibrium(problem, investors, solve(problem, engine), engine)


@cache
def result_of(scenario):
    return run_study(scenario, SIX_YEARS)


def hedging(scenario, share):
    return scenario.replace(
        generators=[each.replace(hedged=share) for each in scenario.generators],
        stores=[each.replace(hedged=share) for each in scenario.stores],
    )


def test_cvar_counts_the_year_at_the_edge_of_the_tail_in_part():
    assert cvar(np.array([40.0, 10, 30, 20]), 0.375) == pytest.approx((10 + 20 / 2) / 1.5)
    assert cvar(np.array([40.0, 10]), 0.01) == 10


@either_engine
@pytest.mark.parametrize(
    ("aversion", "power", "year", "interval", "price"), [(0.5, 80, 1, 0, 4000 / 3), (0.25, 90, 0, 1, 6000)]
)
def test_a_peaker_in_a_tight_year_and_a_slack_one(engine, aversion, power, year, interval, price):
    """From 80 to 90 MW it earns $400,000 in one year and nothing in the other: worth 100,000, or 150,000, against 120,000."""
    peaker = plant("peaker", 120_000)
    problem = two_years([20, 20, 8720], [[100, 90, 50], [80, 70, 50]], [peaker])
    solution = equilibrium_of(problem, [Investor(peaker, aversion, 0.5)], engine).solution
    assert solution.mix.capacity_mw["peaker"] == pytest.approx(power, abs=1e-3)
    assert solution.price[year, interval] == pytest.approx(price, rel=0.01)


@either_engine
def test_a_floor_gets_storage_built_that_would_lose_without_it(engine):
    """It could earn $200,000 in one year of two, against 120,000. With 60,000 in the other, 180,000 is enough."""
    old = plant("old", 1000, min_mw=60, max_mw=60)
    storage = battery("store", 100_000, 1000, min_hours=20, max_hours=20)
    problem = two_years([20, 8740], [[100, 50], [50, 50]], [old], [storage])
    assert solve(problem, engine).mix.capacity_mw["store"] == 0
    terms = Contract(basis="share", floor_share=50, cap_share=200)
    solution = equilibrium_of(problem, [Investor(old, 0, 0.5), Investor(storage, 0, 0.5, terms)], engine).solution
    assert solution.mix.capacity_mw["store"] == pytest.approx(40, abs=1e-3)
    assert solution.price[0, 0] == pytest.approx(9000, rel=0.002)


def test_no_aversion_and_no_contract_is_the_papers_study():
    assert stages_of("study", BASE.replace(risk_tail=5, floor_return=1)) == stages_of("study", BASE)
    assert "risk" not in result_of(BASE)
    study = study_of(BASE, SIX_YEARS)
    outcome = find_equilibrium(study.uncapped_market, investors_of(BASE), study.baseline, "chain")
    assert outcome.solution.mix.capacity_mw == pytest.approx(study.baseline.mix.capacity_mw, abs=1e-3)


@pytest.mark.parametrize(
    "scenario", [hedging(BASE, 1).replace(risk_aversion=0.9), BASE.replace(risk_aversion=0.9, risk_tail=100)]
)
@pytest.mark.integration
def test_investors_who_bear_no_risk_build_the_papers_runs(scenario):
    for design in INVESTING_RUNS:
        ours = result_of(scenario)["risk"]["runs"][design]["capacity_mw"]
        assert ours == pytest.approx(result_of(BASE)["runs"][design]["capacity_mw"], abs=0.01)


@pytest.mark.integration
def test_the_papers_runs_and_their_keys_do_not_depend_on_risk():
    assert result_of(AVERSE)["runs"] == result_of(BASE)["runs"]
    for stage in stages_of("study", BASE):
        assert stage_key(stage, hedging(AVERSE, 0.5), "data") == stage_key(stage, BASE, "data")


@pytest.mark.parametrize("name", ["risk_e_cm", "contract_eom_pc"])
def test_each_setting_reaches_the_key_of_the_stage_that_reads_it(name):
    keys = {
        stage_key(STAGES[name], each, "data") for each in (AVERSE, hedging(AVERSE, 0.5), AVERSE.replace(risk_tail=10))
    }
    assert len(keys) == 3
    is_shared = stage_key(STAGES[name], AVERSE.replace(kept=0), "data") in keys
    assert is_shared == name.startswith("risk")


def test_no_risk_averse_run_costs_less_than_the_optimal_mix():
    result = result_of(AVERSE)
    for runs in result["risk"].values():
        assert set(runs) == set(INVESTING_RUNS)
        for run in runs.values():
            assert run["total_cost_rationed"] > result["runs"]["eom_voll"]["total_cost"]


def test_payments_add_up():
    """Consumers pay the true costs, the permits and each investor's price for risk, and nothing else."""
    result = result_of(AVERSE)
    tables = result["tables"]
    for outcome in tables["risk_outcomes"]:
        if outcome["investors"] != "contract":
            continue
        run = result["risk"]["runs_with_contract"][outcome["run"]]
        rows = settlement(result, AVERSE.terms, {outcome["run"]: run})
        paid = np.mean([row["paid_by_consumers"] for row in rows])
        assert paid == pytest.approx(outcome["contract_cost_per_mwh"] * run["consumption_mwh"])
        accounts = run["revenues"].values()
        capacity_payments = sum(account["capacity_payment"] for account in accounts)
        assert capacity_payments == pytest.approx(run["capacity_cost"] * run["consumption_mwh"])
        profit = paid + sum(np.mean(account["yearly_net_revenue"]) for account in accounts)
        own = [
            row for row in tables["cost_of_capital"] if (row["investors"], row["run"]) == ("contract", outcome["run"])
        ]
        for_risk = sum(row["risk_premium_per_mw"] * run["capacity_mw"][row["technology"]] for row in own)
        assert for_risk > 0.02 * run["total_cost"]
        assert profit == pytest.approx(for_risk, abs=1e-3 * run["total_cost"])


def test_the_price_takers_rents_find_no_profitable_entrant():
    study = study_of(AVERSE, SIX_YEARS)
    solution = find_equilibrium(study.capped_market, investors_of(AVERSE), study.baseline, "chain").solution
    rents = Rents(study.intervals, solution.price, solution.carbon_price)

    def certainty_equivalent(yearly):
        worst, next_worst = np.sort(yearly)[:2]  # 30% of six years is 1.8
        return 0.6 * yearly.mean() + 0.4 * (worst + 0.8 * next_worst) / 1.8

    returns = [certainty_equivalent(rents.yearly(MarginalUnit(each))) / each.cost_per_mw for each in AVERSE.generators]
    for storage in AVERSE.stores:
        start = solution.mix.initial_soc_mwh[storage.name] / (solution.mix.energy_mwh[storage.name] or np.inf)
        for hours in np.geomspace(0.3, 2000, 60):
            cost = storage.cost_per_mw + storage.cost_per_mwh * hours / storage.discharge_efficiency
            returns.append(certainty_equivalent(rents.yearly(MarginalUnit(storage, hours), start)) / cost)
    assert max(returns) == pytest.approx(1, abs=1e-3)


def test_the_check_refuses_the_risk_neutral_answer():
    study = study_of(AVERSE, SIX_YEARS)
    found = equilibrium_errors(investors_of(AVERSE), Earnings(study.uncapped_market, study.baseline))
    assert found["ccgt"].break_even > 0.05
    dearer = replace(study.baseline, price=3 * study.baseline.price)
    assert equilibrium_errors(investors_of(AVERSE), Earnings(study.uncapped_market, dearer))["ldes"].entry > 0.05


@pytest.mark.integration
def test_engines_agree():
    scenario = AVERSE.replace(steps=40)
    ours, theirs = (result_of(scenario.replace(engine=engine))["risk"] for engine in ("chain", "clarabel"))
    for group, runs in ours.items():
        for design, run in runs.items():
            assert run["capacity_mw"] == pytest.approx(theirs[group][design]["capacity_mw"], rel=0.015, abs=0.3)


@pytest.mark.integration
def test_one_that_does_not_converge_says_so_and_shows_no_figures(monkeypatch):
    monkeypatch.setattr(equilibrium, "MAX_SOLVES", 1)
    result = run_study(BASE.replace(risk_aversion=0.5), SIX_YEARS)
    assert result["risk"] == {"runs": {}}
    assert sum("did not converge" in note for note in result["notes"]) == 3
    assert {row["investors"] for row in result["tables"]["risk_outcomes"]} == {"neutral"}


def test_with_the_cap_at_voll_the_three_designs_are_one():
    for runs in result_of(AVERSE.replace(price_cap=AVERSE.voll, steps=40))["risk"].values():
        assert runs["eom_voll"] == runs["eom_pc"] == runs["e_cm"]


@pytest.mark.parametrize("terms", [{"floor_return": 7.1}, {"floor_return": 9}, {"basis": "share", "floor_share": 100}])
def test_a_floor_that_repays_the_storage_needs_a_build_limit(terms):
    with pytest.raises(InputError, match="'ldes' could never lose"):
        AVERSE.replace(**terms)
    assert BASE.replace(**terms).terms == Contract(**terms)  # with no contract, it only settles revenues


@pytest.mark.integration
def test_a_floor_above_its_cost_fills_the_build_limit():
    scenario = AVERSE.replace(steps=40, floor_return=8, stores=[PAPER_STORAGE[1].replace(max_mw=70, max_hours=100)])
    assert result_of(scenario)["risk"]["runs_with_contract"]["e_cm"]["capacity_mw"]["ldes"] == 70


def test_a_contract_needs_storage():
    with pytest.raises(InputError, match="needs a storage technology"):
        AVERSE.replace(stores=[])


def test_the_implied_cost_of_capital_would_cost_the_premium():
    gas = PAPER_GENERATORS[0]
    premium = gas.replace(wacc=0.12).cost_per_mw - gas.cost_per_mw
    assert implied_cost_of_capital(gas, 2, 0, 2 * premium) == pytest.approx(0.12)
    assert implied_cost_of_capital(gas, 2, 0, 0) == pytest.approx(gas.wacc)
    assert implied_cost_of_capital(plant("old", 1000), 2, 0, premium) is None


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.integration
def test_random_systems_converge(seed):
    assert run_case(seed).notes == []


def test_a_bracket_finds_a_fixed_point_on_a_slanting_jump():
    """The gap is the downhill slope of |x + 2y - 1| + (x - y)^2 / 2, which is least at x = y = 1/3."""
    bracket = Bracket()
    place = np.array([1.0, -0.4])
    for _ in range(80):
        gap = -np.sign(place @ [1, 2] - 1) * np.array([1, 2]) - (place[0] - place[1]) * np.array([1, -1])
        place = bracket.next_iterate(place, gap, np.ones(2))
    assert place == pytest.approx([1 / 3, 1 / 3], abs=2e-3)


def test_a_mixture_of_two_optima_is_certified():
    twins = [plant("a", 1000, variable_cost=10), plant("b", 1000, variable_cost=10)]
    problem = two_years([4000, 4760], [[100, 50], [90, 60]], twins)
    optima = [solve(replace(problem, generators=(one, other.replace(max_mw=0)))) for one, other in (twins, twins[::-1])]
    mixed = convex_combination(optima, np.array([0.25, 0.75]))
    assert mixed.mix.capacity_mw == pytest.approx({"a": 25, "b": 75})
    assert failures(certify(problem, mixed)) == []
