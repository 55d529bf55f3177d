import json

import pytest

from ldes_model import Scenario, run_study
from ldes_model.inputs.technologies import PAPER_GENERATORS
from tests.helpers import SMALL, two_years


def result_of(scenario):
    result = run_study(scenario.model_copy(update={"steps": min(scenario.steps, 400)}), two_years())
    return json.loads(json.dumps(result, allow_nan=False))


def test_scaling_moves_the_target_but_not_the_credits_or_net_cone():
    plain, scaled = result_of(Scenario(**SMALL)), result_of(Scenario(**SMALL, credit_scale=1.5))
    fits, built = plain["credit_curves"]["stores"], plain["runs"]["eom_voll"]["capacity_mw"]
    stored = sum((fit["baseline_credit"] or 0) * built[name] for name, fit in fits.items())
    assert stored > 1
    assert scaled["capacity_target_mw"] - plain["capacity_target_mw"] == pytest.approx(0.5 * stored)
    assert (scaled["net_cone"], scaled["credits"]) == (plain["net_cone"], plain["credits"])


def test_net_cone_is_the_reference_generators_missing_money():
    result = result_of(Scenario(**SMALL, ei=5))
    run = result["runs"]["eom_pc_opt_mix"]
    gas = run["revenues"]["ccgt"]
    assert result["net_cone"] == pytest.approx((gas["fixed_cost"] - gas["energy_margin"]) / run["capacity_mw"]["ccgt"])


def test_a_cap_at_voll_changes_nothing():
    result = result_of(Scenario(price_cap=20_300))
    assert "no missing money" in " ".join(result["notes"])
    assert [run["welfare_loss_pct"] for run in result["runs"].values()] == pytest.approx([0] * 4, abs=1e-6)


def test_with_nothing_unserved_credits_are_undefined():
    cheap = PAPER_GENERATORS[0].replace(capex_per_kw=10, fom_per_kw=0)
    result = result_of(Scenario(ei=40, generators=(cheap,), stores=()))
    assert result["credits"] is None
    assert "no energy unserved" in " ".join(result["notes"])
    assert result["runs"]["e_cm"]["capacity_price"] == 0


def test_a_limit_of_zero_has_no_carbon_price():
    result = result_of(Scenario().without_emissions())
    assert "no carbon price" in " ".join(result["notes"])
    for run in result["runs"].values():
        assert (run["carbon_price"], run["capacity_mw"]["ccgt"], run["emission_intensity"]) == (None, 0, 0)


def test_a_reference_priced_out_by_carbon_gets_a_lower_carbon_price():
    result = result_of(Scenario(ei=0.1, price_cap=500))
    assert 40 + 0.0378 * result["runs"]["eom_voll"]["carbon_price"] > 500
    assert 40 + 0.0378 * result["runs"]["eom_pc_opt_mix"]["carbon_price"] < 500
    assert "would never run" in " ".join(result["notes"])
    assert result["credits"]["ccgt"] == 1


def test_results_scale_with_the_peak():
    small, large = result_of(Scenario(**SMALL)), result_of(Scenario(**SMALL, peak_mw=60_000, flexible_mw=1_200))
    for name, run in small["runs"].items():
        assert large["runs"][name]["total_cost"] == pytest.approx(600 * run["total_cost"], rel=1e-5)
        assert large["runs"][name]["mean_price"] == pytest.approx(run["mean_price"], rel=1e-4)


def test_highs_runs_a_whole_study_of_the_linear_case():
    dear = (PAPER_GENERATORS[0].replace(capex_per_kw=20_000),)  # so that even long intervals go short
    scenario = Scenario(
        steps=100,
        years="1",
        price_cap=1000,
        voll=5000,
        ei=40,
        generators=dear,
        flexible_mw=0,
        stores=Scenario().stores[1:],
        engine="highs",
    )
    highs, chain = result_of(scenario), result_of(scenario.replace(engine="chain"))
    assert highs["runs"]["e_cm"]["capacity_price"] > 0
    assert {run["engine"] for run in highs["runs"].values()} == {"highs"}
    assert highs["runs"]["eom_pc"]["total_cost"] == pytest.approx(chain["runs"]["eom_pc"]["total_cost"], rel=1e-6)
