import pytest

from benchmarks.robustness import run_case
from ldes_model import Scenario
from ldes_model.engines import accounts
from ldes_model.engines.chain import interior_point
from ldes_model.engines.solution import WarmStart
from ldes_model.engines.solve import solve
from ldes_model.study.cache import MemoryCache
from tests.helpers import SMALL, small_study, study_of


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.integration
def test_a_random_study_converges_on_chain_and_is_right(seed):
    outcome = run_case(seed)
    assert (outcome.verdict, outcome.detail) == ("chain", "")


@pytest.mark.integration
def test_an_answer_does_not_depend_on_what_was_cached():
    cache = MemoryCache()
    wanted = Scenario(**SMALL, credit_scale=1.2)
    for neighbour in ({"credit_scale": 0.7}, {"price_cap": 3000}, {"ei": 1.2}):
        study_of(wanted.replace(**neighbour), cache=cache).run()
    assert study_of(wanted, cache=cache).run() == study_of(wanted).run()


@pytest.mark.parametrize("change", ["much", "sliver", "costs"])
def test_even_a_poor_warm_start_gives_the_cold_answer(change):
    problem = small_study(ei=0.5).capped_market
    cold = solve(problem, "chain")
    warm = solve(problem, "chain", warm_start=WarmStart(small_study(ei=30).baseline, change))
    assert accounts.objective(problem, warm) == pytest.approx(accounts.objective(problem, cold), rel=1e-8)
    assert warm.mix.capacity_mw == pytest.approx(cold.mix.capacity_mw, abs=0.01)


def test_conservative_steps_are_the_fallback_for_aggressive_ones(monkeypatch):
    problem = small_study().uncapped_market
    aggressive = solve(problem, "chain")
    monkeypatch.setattr(interior_point, "MAX_AGGRESSIVE_ITERATIONS", 2)
    conservative = solve(problem, "chain")
    assert conservative.iterations > aggressive.iterations
    assert accounts.objective(problem, conservative) == pytest.approx(accounts.objective(problem, aggressive), rel=1e-8)
