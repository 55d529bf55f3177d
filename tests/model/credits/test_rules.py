import numpy as np
import pytest

from benchmarks.cases import random_scenario
from ldes_model import InputError, Scenario, run_study
from ldes_model.credits.concave_fit import concave_envelope
from ldes_model.credits.marginal_units import MarginalUnit
from ldes_model.credits.measure import capacity_credits, yearly_eue_reductions
from ldes_model.credits.missing_money import marginal_missing_money
from ldes_model.credits.rents import Rents
from ldes_model.engines.solve import ignore_progress
from tests.helpers import SMALL, small_study, two_years


def result_of(**settings):
    return run_study(Scenario(**{**SMALL, **settings}), two_years())


@pytest.mark.parametrize("engine", ["chain", "piqp"])
@pytest.mark.integration
def test_the_two_credit_methods_agree(engine):
    study = small_study(engine=engine)
    scenario = study.scenario
    units = [
        *map(MarginalUnit, scenario.generators),
        *(MarginalUnit(storage, hours) for storage in scenario.stores for hours in (2, 48, 300)),
    ]
    fast, literal = (
        capacity_credits(yearly_eue_reductions(scenario, study.capped, units, each, ignore_progress))
        for each in (False, True)
    )
    assert np.ptp(fast) > 0.5
    assert fast == pytest.approx(literal, abs=0.005)


@pytest.mark.integration
def test_the_literal_method_runs_a_whole_study():
    settings = {"years": "1", "steps": 200, "price_cap": 1000, "stores": Scenario().stores[1:]}
    fast, literal = result_of(**settings), result_of(**settings, credit_method="literal")
    assert fast["credits"] != literal["credits"]
    assert fast["credits"]["ldes"]["credit"] == pytest.approx(literal["credits"]["ldes"]["credit"], abs=0.005)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.integration
def test_rationing_never_lowers_welfare_and_no_run_beats_the_baseline(seed):
    scenario = random_scenario(np.random.default_rng(seed), 1 + seed % 3, steps=300).replace(segments=0)
    for run in run_study(scenario, two_years())["runs"].values():
        assert run["welfare_loss_pct_unrationed"] - 1e-6 <= run["welfare_loss_pct"] <= 1e-6


def test_missing_money_credits_repay_every_generator_when_there_is_no_storage():
    result = result_of(stores=(), ei=20, accreditation="missing_money")
    price, credits = result["runs"]["e_cm"]["capacity_price"], result["credit_curves"]["generators"]
    assert price == pytest.approx(result["net_cone"], rel=1e-4)
    lacking = {row["technology"]: row["net_cone_per_mw"] for row in result["tables"]["net_cone"]}
    assert len(lacking) > 1
    assert lacking == pytest.approx({name: price * credits[name] for name in lacking}, rel=1e-4)


@pytest.mark.integration
def test_the_missing_money_credit_of_built_storage_has_one_value():
    """The marginal unit starts each year as full as the built storage does, with and without the cap."""
    study = small_study(ei=0.5, steps=1200, accreditation="missing_money")
    mix = study.baseline.mix
    built = [
        MarginalUnit(storage, hours) for storage in study.scenario.stores if (hours := mix.duration_hours(storage))
    ]
    uncapped = Rents(study.intervals, study.baseline.price, study.baseline.carbon_price)
    lost = marginal_missing_money(uncapped, study.capped.rents, built, mix, ignore_progress).mean(axis=1)
    rows = {row["technology"]: row for row in result_of(ei=0.5, steps=1200)["tables"]["net_cone"]}
    assert built
    assert lost == pytest.approx([rows[unit.technology.name]["net_cone_per_mw"] for unit in built], rel=1e-4)


def test_a_derating_table_sets_the_curve_and_the_target():
    result = result_of(accreditation="table", derating="1:0.2, 4:0.5")
    built, curves = result["runs"]["eom_voll"], result["credit_curves"]
    assert curves["stores"]["ldes"]["baseline_credit"] == 0.5
    firm = curves["generators"] | {name: fit["baseline_credit"] or 0 for name, fit in curves["stores"].items()}
    assert result["capacity_target_mw"] == pytest.approx(
        sum(firm[name] * mw for name, mw in built["capacity_mw"].items())
    )


def test_a_table_that_is_not_concave_gets_its_envelope_and_a_note():
    assert concave_envelope([1, 2, 4, 8], [0.1, 0.2, 0.8, 0.9]).hours == (0, 4, 8)
    assert "not concave" in " ".join(result_of(accreditation="table", derating="1:0.1,4:0.8")["notes"])


@pytest.mark.parametrize("table", ["", "4", "4:1.5", "1:0.5,4:0.2", "1:0.1,1:0.2", "a:b", 7])
def test_a_bad_table_is_refused(table):
    with pytest.raises(InputError, match="hours:credit"):
        Scenario(derating=table)


def test_the_anchors_shape_the_demand_curve():
    result = result_of(demand_low=0.9, demand_high=1.2, demand_ceiling=2)
    assert np.divide(result["auction"]["demand_mw"], result["capacity_target_mw"]) == pytest.approx([0, 0.9, 1, 1.2])
    assert np.divide(result["auction"]["demand_price"], result["net_cone"]) == pytest.approx([2, 2, 1, 0])


@pytest.mark.integration
def test_reaccreditation_converges_at_once_on_an_unchanged_mix_and_says_when_it_does_not():
    gas_only = result_of(generators=Scenario().generators[:1], stores=(), ei=40, reaccredit=3)["reaccreditation"]
    assert (gas_only["settled"], len(gas_only["trace"])) == (True, 1)
    distorted = result_of(ei=0.3, credit_scale=0.5, reaccredit=1)
    assert [step["round"] for step in distorted["reaccreditation"]["trace"]] == [0, 1]
    assert distorted["reaccreditation"]["trace"][-1]["capacity_mw"] == distorted["runs"]["e_cm"]["capacity_mw"]
    assert "did not converge in 1 round" in " ".join(distorted["notes"])


def test_the_table_applies_where_the_optimal_mix_has_no_shortage():
    old_gas = {"name": "old gas", "max_mw": 150, "variable_cost": 60, "outage_rate": 0.1}
    generators = [{"name": "ccgt", "outage_rate": 0.05}, old_gas, {"name": "wind", "min_mw": 50}]
    stores = [{"name": "battery", "min_mw": 10, "min_hours": 2, "max_hours": 2}]
    result = result_of(generators=generators, stores=stores, ei=1000, accreditation="table", derating="2:0.25,4:0.5")
    assert result["credits"] is None
    assert "credits_from_availability" in result["note_codes"]
    credits = result["credit_curves"]["generators"]
    assert (credits["ccgt"], credits["old gas"]) == pytest.approx((0.95, 0.9))
    assert 0 < credits["wind"] < two_years().availability["wind"].mean() / 2
    built = result["runs"]["eom_voll"]["capacity_mw"]
    assert result["capacity_target_mw"] == pytest.approx(0.9 * 150 + 0.25 * 10 + credits["wind"] * built["wind"])
    assert result["runs"]["e_cm"]["revenues"]["battery"]["contracted_mw"] == pytest.approx(2.5, rel=1e-4)
