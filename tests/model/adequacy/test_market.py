"""The capacity market with the adequacy study's de-rating factors and requirement."""

import pytest

from ldes_model import Generator, Scenario
from ldes_model.inputs.synthetic import SYNTHETIC
from ldes_model.study.assemble import assemble
from ldes_model.study.cache import MemoryCache
from ldes_model.study.goals import adequacy_goal, stages_of
from ldes_model.study.keys import stage_key
from ldes_model.study.stages import STAGES
from tests.helpers import study_of

OLD = Generator(name="old", max_mw=50, fom_per_kw=20, variable_cost=70, units=8, outage_rate=0.1)
FLEET = Scenario(
    generators=[{"name": "ccgt", "outage_rate": 0.05}, {"name": "wind"}, OLD],
    stores=[{"name": "battery", "min_mw": 5, "min_hours": 2}, {"name": "ldes"}],
    ei=50,
    price_cap=1000,
    steps=300,
    segments=0,
    adequacy_samples=200,
    accreditation="adequacy",
)
CACHE = MemoryCache()


def result_of(goal="e_cm", **changes):
    scenario = FLEET.replace(**changes)
    return assemble(scenario, SYNTHETIC, study_of(scenario, cache=CACHE).run(goal))


def test_the_auction_pays_by_the_studys_factors_and_seeks_its_requirement():
    result = result_of()
    adequacy, run = result["adequacy"], result["runs"]["e_cm"]
    assert adequacy["capacity_mw"] == result["runs"]["eom_voll"]["capacity_mw"]
    assert adequacy["requirement_mw"] == pytest.approx(
        sum(adequacy["derated_mw"].values()) + adequacy["firm_mw_to_standard"]
    )
    assert result["capacity_target_mw"] == result["auction"]["demand_mw"][2] == adequacy["requirement_mw"]
    assert adequacy["credits"]["ccgt"] == pytest.approx(0.95)
    for name in ("ccgt", "old"):
        assert run["revenues"][name]["contracted_mw"] == pytest.approx(
            adequacy["credits"][name] * run["capacity_mw"][name]
        )
    paid = sum(account["capacity_payment"] for account in run["revenues"].values())
    assert paid == pytest.approx(run["capacity_price"] * result["auction"]["cleared_mw"])


def test_a_tighter_standard_buys_more_and_the_mix_that_is_bought_comes_near_it():
    bought = {}
    for standard in (1, 10):
        result = result_of(
            "lole_e_cm", reliability_standard=standard, demand_low=0.999, demand_high=1.001, demand_ceiling=5
        )
        bought[standard] = result["auction"]["cleared_mw"]
        assert result["simulated_lole"]["e_cm"]["lole_hours"] == pytest.approx(standard, rel=0.35)
    assert bought[1] > bought[10]


def test_scaled_storage_counts_in_the_target_at_its_scaled_factors():
    result = result_of(credit_scale=0.5, target_scale=1.02)
    adequacy = result["adequacy"]
    storage_mw = adequacy["derated_mw"]["battery"] + adequacy["derated_mw"]["ldes"]
    assert storage_mw > 0
    assert result["capacity_target_mw"] == pytest.approx(1.02 * (adequacy["requirement_mw"] - storage_mw / 2))


def test_the_markets_own_mix_can_be_studied_while_the_optimal_mix_accredits_it():
    result = result_of("study", adequacy_fleet="e_cm")
    assert result["runs"]["e_cm"] == result_of()["runs"]["e_cm"]
    assert (result["adequacy"]["fleet"], result["adequacy"]["capacity_mw"]) == (
        "e_cm",
        result["runs"]["e_cm"]["capacity_mw"],
    )


def test_the_installed_fleet_needs_no_solve_and_no_slider_moves_it():
    scenario = FLEET.replace(adequacy_fleet="installed")
    (stage,) = stages_of(adequacy_goal(scenario), scenario)
    moved = scenario.replace(ei=5, voll=9000, price_cap=600, credit_scale=0.7, steps=50)
    assert stage_key(stage, scenario, "weather") == stage_key(stage, moved, "weather")


@pytest.mark.parametrize(
    "change", [{"reliability_standard": 1}, {"adequacy_samples": 99}, {"adequacy_fleet": "installed"}]
)
@pytest.mark.parametrize("rule", ["eue", "adequacy"])
def test_the_studys_settings_reach_the_market_only_if_it_accredits(change, rule):
    scenario = FLEET.replace(accreditation=rule)
    keys = {stage_key(STAGES["e_cm"], each, "weather") for each in (scenario, scenario.replace(**change))}
    assert len(keys) == (2 if rule == "adequacy" else 1)
