"""With no flexible demand, many prices clear a built mix. Every engine must report the same ones."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.cases import random_scenario
from ldes_model import Scenario, run_study
from ldes_model.credits.capped_dispatch import dispatch_under_cap
from ldes_model.credits.net_cone import net_cone
from ldes_model.engines.solve import solve
from ldes_model.progress import ignore_progress
from tests.helpers import plant, study_of, tiny, two_years


@pytest.mark.parametrize("engine", ["chain", "highs", "clarabel"])
def test_plant_that_is_just_used_up_earns_the_uncapped_price_cut_at_the_cap(engine):
    """The peaker repays 40,000 in 10 hours, at 4,100 $/MWh. The base plant repays the rest of its cost in the 1,000."""
    base, peaker = plant("base", 100_000, variable_cost=10), plant("peaker", 40_000, variable_cost=100)
    market = tiny([10, 1000], [100, 60], [base, peaker])
    built = solve(market, engine)
    capped = dispatch_under_cap(replace(market, price_cap=3000), built, engine, ignore_progress)
    assert built.price.ravel() == pytest.approx([4100, 69.1], rel=1e-5)
    assert capped.solution.price.ravel() == pytest.approx([3000, 69.1], rel=1e-5)
    assert net_cone(capped.rents, peaker) == pytest.approx(11_000, rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.integration
def test_engines_agree_on_net_cone_which_is_never_negative(seed):
    scenario = random_scenario(np.random.default_rng(seed), seed % 3, steps=150).replace(flexible_mw=0)
    studies = [study_of(scenario.replace(engine=engine)) for engine in ("chain", "highs")]
    reference = scenario.reference_generator
    ours, theirs = (net_cone(study.capped.rents, reference) for study in studies)
    assert ours == pytest.approx(theirs, abs=1e-4 * reference.cost_per_mw)
    assert ours > -1e-4 * reference.cost_per_mw


@pytest.mark.integration
def test_engines_agree_on_the_capacity_price():
    scenario = Scenario(
        steps=100, voll=5000, price_cap=1000, ei=15, flexible_mw=0, segments=0, stores=[{"name": "ldes"}]
    )
    chain, highs = (
        run_study(scenario.replace(engine=engine), two_years(), run="e_cm") for engine in ("chain", "highs")
    )
    assert chain["runs"]["e_cm"]["capacity_price"] > 10_000
    assert highs["runs"]["e_cm"]["capacity_price"] == pytest.approx(chain["runs"]["e_cm"]["capacity_price"], rel=1e-3)
    assert "nearest the uncapped prices" in " ".join(chain["notes"])


def test_the_cap_lowers_prices_on_one_real_year(real_study):
    runs = real_study(1, "eom_pc_opt_mix", years="1980", steps=1000, flexible_mw=0)["runs"]
    assert [round(run["mean_price"]) for run in runs.values()] == [133, 124]
