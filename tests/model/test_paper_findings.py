"""What the paper finds, on the real 40 years at 3,600 intervals."""

import pytest


def test_ldes_is_not_built_without_a_carbon_limit(real_study):
    run = real_study(40, "eom_voll")["runs"]["eom_voll"]
    assert run["capacity_mw"]["ldes"] == 0
    assert run["carbon_price"] < 0.01


def test_no_battery_is_built_at_15_g(real_study):
    assert real_study("15")["runs"]["eom_voll"]["capacity_mw"]["battery"] == 0


def test_less_storage_is_built_when_its_credits_are_scaled_down(real_study):
    usual, low = (
        result["runs"]["e_cm"]["capacity_mw"] for result in (real_study("1"), real_study("1", credit_scale=0.6))
    )
    assert low["ldes"] < 0.99 * usual["ldes"]
    assert low["battery"] < 0.99 * usual["battery"]


@pytest.mark.parametrize("ei", ["15", "5", "1", "0.1"])
def test_welfare_is_ordered_and_books_balance(real_study, ei):
    runs = real_study(ei)["runs"]
    assert runs["eom_pc"]["welfare_loss_pct"] < runs["e_cm"]["welfare_loss_pct"]
    for run in runs.values():
        assert run["welfare_loss_pct_unrationed"] <= run["welfare_loss_pct"] <= 0
        for account in run["revenues"].values():
            assert account["margin_below_cap"] + account["margin_at_cap"] == pytest.approx(
                account["energy_margin"], rel=1e-6
            )


def test_algorithm_1_agrees_with_the_fast_credit_where_an_event_is_shallow(real_study):
    check = real_study("5", "check:48.0:ldes")["credit_check"]
    assert check["literal"] == pytest.approx(check["fast"], abs=0.005)
    assert check["fast"] == pytest.approx(0.5903, abs=0.005)


def test_missing_money_curves_restore_the_optimal_mix(real_study):
    runs = real_study("1", "e_cm", accreditation="missing_money", segments=0)["runs"]
    assert runs["e_cm"]["capacity_mw"] == pytest.approx(runs["eom_voll"]["capacity_mw"], abs=0.05)


def test_hourly_resolution_builds_the_battery_that_clustering_hides(real_study):
    run = real_study("15", "eom_voll", steps=8760)["runs"]["eom_voll"]
    assert run["capacity_mw"]["battery"] == pytest.approx(1, abs=0.3)


@pytest.mark.slow
def test_a_general_solver_runs_a_whole_study_at_full_resolution(real_study):
    chain, piqp = (real_study("5", years="2010", engine=engine) for engine in ("chain", "piqp"))
    for name, run in chain["runs"].items():
        assert piqp["runs"][name]["total_cost_rationed"] == pytest.approx(run["total_cost_rationed"], rel=1e-6)
    assert piqp["credits"]["ldes"]["credit"] == pytest.approx(chain["credits"]["ldes"]["credit"], abs=0.005)
    cuts = [result["credit_evidence"]["reference_cut_mwh_per_mw"] for result in (piqp, chain)]
    assert cuts[0]["free"] == pytest.approx(cuts[1]["free"], rel=0.005)


def test_unused_emissions_are_over_half_of_the_same_mixs_loss_at_the_tightest_limit(real_study):
    best, run = (real_study("0.1")["runs"][name] for name in ("eom_voll", "eom_pc_opt_mix"))
    unused_t = (0.1 - run["emission_intensity"]) / 1000 * (100 * run["eue_mwh"] / run["eue_pct"])
    part = -100 * unused_t * best["carbon_price"] / best["total_cost"]
    assert run["welfare_loss_pct_unused_emissions"] == pytest.approx(part, rel=1e-5)
    assert 0.5 < run["welfare_loss_pct_unused_emissions"] / run["welfare_loss_pct"] < 1


def test_an_unbuilt_reference_leaves_the_capped_run_as_it_is(real_study, real_workspace):
    generators = [{"name": name} for name in ("ccgt", "solar", "wind", "gas")]
    settings = {"ei": 0.3, "generators": generators, "reference": "gas"}
    run = real_workspace.compute(real_workspace.request(settings, "gb-1980-2019", "eom_pc_opt_mix"))["runs"][
        "eom_pc_opt_mix"
    ]
    ldes = run["revenues"]["ldes"]
    assert (round(100 * (1 - ldes["energy_margin"] / ldes["fixed_cost"])), round(run["mean_price"])) == (16, 135)


def test_one_event_gives_a_note_and_no_interval(real_study):
    result = real_study("5", "credits", years="2009-2012", steps=1000)
    assert (result["credit_evidence"]["events"], result["credit_evidence"]["low"]) == (1, None)
    assert "rest on only 1 scarcity event," in " ".join(result["notes"])
