from dataclasses import replace

import numpy as np
import pytest

from ldes_model import SolveError
from ldes_model.engines import solve as solving
from ldes_model.engines.certificate import certify, failures
from ldes_model.engines.chain import interior_point
from ldes_model.engines.solve import solve
from tests.helpers import small_study


@pytest.fixture(scope="module")
def solved():
    problem = small_study(steps=100).uncapped_market
    return problem, solve(problem, "chain")


def failed(problem, solution):
    return " ".join(failures(certify(problem, solution)))


def test_an_optimum_passes(solved):
    assert failed(*solved) == ""


def test_wrong_prices_fail(solved):
    problem, solution = solved
    assert "duality gap" in failed(problem, replace(solution, price=solution.price * 1.001))
    assert "duality gap" in failed(problem, replace(solution, price=solution.price * np.nan))


def test_a_violated_energy_balance_fails(solved):
    problem, solution = solved
    assert "infeasibility" in failed(problem, replace(solution, shed_mw=solution.shed_mw + 0.001))


def test_spare_capacity_fails(solved):
    problem, solution = solved
    larger = replace(solution.mix, energy_mwh={name: 1.06 * size for name, size in solution.mix.energy_mwh.items()})
    moved = replace(solution, mix=larger)
    assert "duality gap" in failed(problem, moved)


@pytest.mark.parametrize("name", ["wind", "ldes"])
def test_leaving_out_a_technology_that_would_pay_fails(solved, name):
    problem, _ = solved

    def dear(technologies):
        return tuple(t.replace(capex_per_kw=50_000, fom_per_kw=5_000) if t.name == name else t for t in technologies)

    without = solve(replace(problem, generators=dear(problem.generators), stores=dear(problem.stores)), "chain")
    assert without.mix.capacity_mw[name] == 0
    assert "break even" in failed(problem, without)


def test_an_unconverged_chain_is_an_error_and_auto_falls_back(solved, monkeypatch):
    problem, solution = solved
    monkeypatch.setattr(interior_point, "MAX_ITERATIONS", 3)
    with pytest.raises(SolveError, match="did not converge"):
        solve(problem, "chain")
    fallback = solve(problem, "auto")
    assert fallback.engine == "clarabel"
    assert fallback.mix.capacity_mw == pytest.approx(solution.mix.capacity_mw, abs=0.01)


def test_an_engine_that_claims_a_wrong_answer_is_not_believed(solved, monkeypatch):
    problem, solution = solved
    monkeypatch.setattr(solving, "solve_chain", lambda *_, **__: replace(solution, price=solution.price + 1))
    with pytest.raises(SolveError, match="failed its check"):
        solve(problem, "chain")
