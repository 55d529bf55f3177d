"""Accreditation by the adequacy study, together with the study's other features."""

import pytest

from ldes_dash.persistence import format_1
from ldes_dash.persistence.request import Request
from ldes_model import Generator, Scenario, run_dispatch, run_study
from ldes_model.analysis.tables import reliability
from ldes_model.inputs.synthetic import SYNTHETIC
from ldes_model.results.notes import NoteCode, texts_with
from ldes_model.study.assemble import assemble
from tests.helpers import study_of, two_years

OLD = Generator(name="old", max_mw=50, fom_per_kw=20, variable_cost=70, units=8, outage_rate=0.1)
FLEET = Scenario(
    generators=[{"name": "ccgt", "outage_rate": 0.05}, {"name": "wind"}, OLD],
    years="1-2",
    steps=60,
    price_cap=1000,
    adequacy_samples=40,
    accreditation="adequacy",
)


@pytest.mark.parametrize("changes", [{}, {"stores": []}, {"adequacy_fleet": "installed"}], ids=str)
def test_the_tables_show_the_factors_and_the_requirement_that_the_market_took(changes):
    result = run_study(FLEET.replace(**changes), two_years())
    adequacy, tables = result["adequacy"], result["tables"]
    in_market = {row["technology"]: row["credit_in_market"] for row in tables["credits"] if row["hours"] is None}
    assert in_market == {name: pytest.approx(adequacy["credits"][name]) for name in ("ccgt", "wind", "old")}
    at_target = tables["auction"][2]
    assert at_target["firm_mw"] == pytest.approx(adequacy["requirement_mw"])
    assert at_target["price"] == pytest.approx(result["credit_curves"]["requirement"]["net_cone"])
    sold = sum(row["firm_mw"] for row in tables["auction"] if row["side"] == "cleared")
    assert sold == pytest.approx(result["auction"]["cleared_mw"])
    assert (
        next(row for row in tables["net_cone"] if row["technology"] == "wind")["eue_credit"]
        == result["credits"]["wind"]
    )
    (note,) = texts_with(result, NoteCode.ONE_OUTAGE_DRAW)
    assert note.endswith(f"the adequacy study's {adequacy['credit_evidence']['events']} simulated shortages.")


def test_a_cap_at_voll_leaves_nothing_to_buy():
    result = run_study(FLEET.replace(price_cap=FLEET.voll), two_years())
    assert result["auction"] is None
    assert result["runs"]["e_cm"]["total_cost"] == pytest.approx(result["runs"]["eom_voll"]["total_cost"])


@pytest.mark.integration
def test_risk_a_contract_foresight_and_the_dispatch_take_the_same_factors():
    scenario = FLEET.replace(risk_aversion=0.3, contract="cap_and_floor", look_ahead_hours=24, outage_draws=2)
    result = run_study(scenario, two_years())
    for run in (result["risk"]["runs"]["e_cm"], result["risk"]["runs_with_contract"]["e_cm"]):
        sold = run["revenues"]["wind"]["contracted_mw"]
        assert sold == pytest.approx(result["adequacy"]["credits"]["wind"] * run["capacity_mw"]["wind"])
        assert len(run["yearly_unserved_mwh"]) == 4
    market = result["runs"]["e_cm"]
    limited = result["foresight"]["runs"]["e_cm"]["limited"]
    assert limited["revenues"]["wind"]["capacity_payment"] == market["revenues"]["wind"]["capacity_payment"] > 0
    assert len(limited["yearly_unserved_mwh"]) == 2
    assert NoteCode.FORESIGHT_ON_FIRST_DRAW in result["note_codes"]
    frame = run_dispatch(scenario, two_years(), run="e_cm")
    assert frame["price"] @ frame["hours"] / (4 * 8760) == pytest.approx(sum(market["yearly_mean_price"]) / 4, rel=1e-4)


def test_the_reliability_table_has_the_simulated_lole_of_each_runs_own_mix():
    study = study_of(FLEET)

    def simulated(result):
        return {row["run"]: row["simulated_lole_hours"] for row in reliability(result)}

    result = assemble(FLEET, SYNTHETIC, study.run("study"))
    optimal = result["adequacy"]["as_is"]["lole_hours"]
    assert simulated(result) == {"eom_voll": optimal, "eom_pc_opt_mix": optimal, "e_cm": None, "eom_pc": None}
    cap_alone = simulated(assemble(FLEET, SYNTHETIC, study.run("lole_eom_pc")))
    assert cap_alone["eom_voll"] is None
    assert cap_alone["eom_pc"] > optimal
    installed = run_study(FLEET.replace(adequacy_fleet="installed"), two_years())
    assert set(simulated(installed).values()) == {None}


@pytest.mark.parametrize(
    ("settings", "unserved"),
    [
        ({}, set()),
        ({"accreditation": "adequacy"}, {"adequacy_best_mix", "curves", "e_cm"}),
        ({"peak_basis": "mean_annual"}, {"eom_voll", "eom_pc_opt_mix", "credits", "curves", "e_cm", "eom_pc"}),
        (
            {"generators": [{"name": "ccgt", "units": 4, "outage_rate": 0.1}], "outage_seed": 1, "outage_draws": 2},
            {"eom_voll", "eom_pc_opt_mix", "credits", "curves", "e_cm", "eom_pc"},
        ),
    ],
)
def test_the_first_stored_format_serves_no_stage_that_a_later_setting_changes(settings, unserved):
    request = Request(SYNTHETIC, Scenario(**settings))
    assert request.stage_keys.keys() - format_1.record_of(request, lambda _: None).keys.keys() == unserved
