"""Chain against cvxpy on random systems, and the identities that any equilibrium obeys."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.cases import random_scenario, synthetic_intervals
from ldes_model.analysis import welfare
from ldes_model.analysis.revenues import revenues
from ldes_model.engines import accounts
from ldes_model.engines.problem import Accreditation, CreditCurve
from ldes_model.engines.redispatch import fixed_mix
from ldes_model.engines.solve import solve
from ldes_model.market import capacity_demand, runs

SYSTEMS = [(stores, seed) for stores in range(4) for seed in range(3)]
KINDS = ("eom_voll", "eom_pc_opt_mix", "e_cm", "eom_pc")


@cache
def solved(stores, seed, flexible_mw=2.0):
    rng = np.random.default_rng([stores, seed])
    scenario = random_scenario(rng, stores, steps=120).replace(flexible_mw=flexible_mw)
    intervals = synthetic_intervals(scenario, 2, seed)
    free, capped = (runs.investment_problem(scenario, intervals, cap) for cap in (scenario.voll, scenario.price_cap))
    baseline = solve(free, "chain")
    credits = Accreditation(
        {g.name: 0.08 if g.series else 1.0 for g in scenario.generators},
        {s.name: CreditCurve((0, 4, 30, 300), (0, 0.3, 0.6, 1)).scaled(scenario.credit_scale) for s in scenario.stores},
    )
    target = sum(credits.accredited_mw(each, baseline.mix) for each in scenario.technologies)
    problems = {
        "eom_voll": free,
        "eom_pc_opt_mix": fixed_mix(capped, baseline.mix, baseline.carbon_price),
        "e_cm": replace(capped, market=capacity_demand.capacity_market(scenario, credits, target, 100_000)),
        "eom_pc": capped,
    }
    return {kind: (problem, solve(problem, "chain")) for kind, problem in problems.items()}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("stores", "seed"), SYSTEMS)
def test_engines_agree(stores, seed, kind):
    problem, chain = solved(stores, seed)[kind]
    for engine in ("piqp", "clarabel") if seed == 0 else ("piqp",):
        other = solve(problem, engine)
        assert accounts.objective(problem, chain) == pytest.approx(accounts.objective(problem, other), rel=1e-6)
        assert chain.mix.capacity_mw == pytest.approx(other.mix.capacity_mw, rel=1e-3, abs=0.01)
        assert chain.mix.energy_mwh == pytest.approx(other.mix.energy_mwh, rel=1e-3, abs=0.1)
        price_error = problem.intervals.expected(abs(chain.price - other.price))
        assert price_error < 1e-3 * problem.intervals.expected(chain.price)
        assert chain.carbon_price == pytest.approx(other.carbon_price, rel=1e-3, abs=0.01)
        assert chain.capacity_price == pytest.approx(other.capacity_price, rel=1e-3, abs=1)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("stores", range(4))
@pytest.mark.integration
def test_highs_agrees_on_the_linear_case(stores, kind):
    problem, chain = solved(stores, 0, 0.0)[kind]
    other = solve(problem, "highs")
    assert accounts.objective(problem, chain) == pytest.approx(accounts.objective(problem, other), rel=1e-6)
    assert chain.mix.capacity_mw == pytest.approx(other.mix.capacity_mw, rel=1e-3, abs=0.05)


@pytest.mark.parametrize("kind", ["eom_voll", "e_cm", "eom_pc"])
@pytest.mark.parametrize(("stores", "seed"), SYSTEMS)
def test_each_built_technology_breaks_even(stores, seed, kind):
    accounts_by_name = revenues(*solved(stores, seed)[kind], 7549)
    assert accounts_by_name
    for account in accounts_by_name.values():
        assert account["energy_margin"] + account["capacity_payment"] == pytest.approx(
            account["fixed_cost"], rel=1e-5, abs=1
        )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("stores", "seed"), SYSTEMS)
def test_what_consumers_pay_is_what_the_others_receive(stores, seed, kind):
    problem, solution = solved(stores, seed)[kind]
    paid = problem.intervals.expected(solution.price * welfare.consumption_mw(problem, solution))
    paid += solution.capacity_price * accounts.cleared_mw(problem, solution)
    received = sum(
        each["energy_margin"] + each["capacity_payment"] for each in revenues(problem, solution, 7549).values()
    )
    carbon_revenue = solution.carbon_price * accounts.emissions_t(problem, solution)
    received += accounts.variable_cost(problem, solution) + carbon_revenue
    assert paid == pytest.approx(received, rel=1e-6)
