import json

import pytest

from ldes_model import InputError, Scenario, run_study
from ldes_model.analysis.comparison import with_welfare_loss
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


def test_built_plant_that_is_all_priced_out_by_carbon_gets_a_lower_carbon_price():
    result = result_of(Scenario(ei=0.1, price_cap=500))
    held = result["runs"]["eom_pc_opt_mix"]["carbon_price"]
    assert 40 + 0.0378 * result["runs"]["eom_voll"]["carbon_price"] > 500
    assert held == pytest.approx(0.999 * (500 - 40) / 0.0378, rel=1e-6)
    assert f"would never run under this cap. The same mix is run at {held:,.0f} $/t" in " ".join(result["notes"])
    assert result["credits"]["ccgt"] == 1


@pytest.mark.parametrize(("ei", "price_cap"), [(0.3, 2000), (0.1, 500)])
def test_the_reference_never_changes_the_capped_run(ei, price_cap):
    scenario = Scenario(ei=ei, price_cap=price_cap, segments=0, generators=[*PAPER_GENERATORS, {"name": "gas"}])
    usual, other = (result_of(scenario.replace(reference=name)) for name in ("ccgt", "gas"))
    assert other["runs"]["eom_pc_opt_mix"] == usual["runs"]["eom_pc_opt_mix"]
    assert 55 + 0.5 * other["runs"]["eom_pc_opt_mix"]["carbon_price"] > price_cap
    assert other["credits"]["gas"] == 1
    rent = 0.001 * (price_cap - 55) * other["runs"]["eom_pc_opt_mix"]["hours_at_cap"]
    assert other["net_cone"] == pytest.approx(scenario.generators[-1].cost_per_mw - rent, rel=1e-4)
    paid = 0.999 * (price_cap - 55) / 0.5
    assert f"For capacity credits and net CONE alone it pays {paid:,.0f} $/t" in " ".join(other["notes"])


@pytest.mark.parametrize(("intensity", "part"), [(1.5, -0.5), (2.0, 0.0), (3.0, 0.0)])
def test_unused_emissions_are_shown_as_their_part_of_the_loss(intensity, part):
    """The optimal mix's permits are worth 20 of its cost of 1,000, and a quarter of them are left over."""
    best = {"total_cost": 1000, "emission_intensity": 2.0, "emission_benefit": 4, "consumption_mwh": 5}
    run = {"total_cost": 1008, "total_cost_rationed": 1007, "emission_intensity": intensity}
    assert with_welfare_loss(run, best)["welfare_loss_pct_unused_emissions"] == part


@pytest.mark.parametrize(
    ("settings", "is_noted"),
    [({"peak_mw": 60_000}, True), ({"peak_mw": 60_000, "flexible_mw": 1200}, False), ({"peak_mw": 105}, False)],
)
def test_flexible_demand_that_a_new_peak_leaves_behind_gets_a_note(settings, is_noted):
    result = run_study(Scenario(**SMALL, **settings), two_years(), run="eom_voll")
    assert ("set flexible demand (flexible_mw) to 1,200 MW" in " ".join(result["notes"])) == is_noted


def test_results_follow_the_selected_storage_and_say_when_another_is_built():
    scenario = Scenario(**SMALL, stores=[{"name": "ldes", "capex_per_kw": 20_000}, {"name": "iron-air"}])
    usual, picked = (
        run_study(scenario.replace(follow_store=name), two_years(), run="eom_voll") for name in ("", "iron-air")
    )
    assert (usual["long_store"], picked["long_store"], picked["notes"]) == ("ldes", "iron-air", [])
    assert "follow LDES, which is not built. To follow Iron-air" in usual["notes"][0]
    with pytest.raises(InputError, match=r"one of the storage technologies \(ldes, iron-air\)"):
        scenario.replace(follow_store="battery")


def test_results_scale_with_the_peak():
    small, large = result_of(Scenario(**SMALL)), result_of(Scenario(**SMALL, peak_mw=60_000, flexible_mw=1_200))
    for name, run in small["runs"].items():
        assert large["runs"][name]["total_cost"] == pytest.approx(600 * run["total_cost"], rel=1e-5)
        assert large["runs"][name]["mean_price"] == pytest.approx(run["mean_price"], rel=1e-4)


@pytest.mark.integration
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
