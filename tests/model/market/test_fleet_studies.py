"""Whole studies of systems with existing plant, bounds and forced outages."""

import json

import pytest

from ldes_model import InputError, Scenario, run_study
from ldes_model.credits import measure
from ldes_model.inputs.scenario_file import read_toml, scenario_toml, with_technologies
from ldes_model.study.goals import check_goal
from tests.helpers import SMALL, plant, study_of, two_years

FLEET = SMALL | {
    "ei": 60,
    "segments": 0,
    "generators": [
        {"name": "ccgt", "outage_rate": 0.08},
        {"name": "solar", "min_mw": 400},
        {"name": "wind", "max_mw": 60},
        {"name": "old", "max_mw": 90, "fom_per_kw": 45, "variable_cost": 75, "emission_g_per_kwh": 380},
        {"name": "hydro", "max_mw": 3},
    ],
    "stores": [{"name": "battery", "min_mw": 4, "min_hours": 2, "max_hours": 2}, {"name": "ldes", "min_hours": 8}],
}


def result_of(**changes):
    return json.loads(json.dumps(run_study(Scenario(**FLEET | changes), two_years()), allow_nan=False))


@pytest.fixture(scope="module")
def result():
    return result_of()


def test_the_fleet_table_says_what_is_kept_and_who_gains_or_loses_by_a_bound(result):
    rows = {row["technology"]: row for row in result["tables"]["fleet"] if row["run"] == "eom_voll"}
    assert 0 < rows["old"]["kept_mw"] == pytest.approx(90 - rows["old"]["retired_mw"])
    assert (rows["old"]["rent"], rows["old"]["support"], rows["old"]["new_mw"]) == (0, 0, 0)
    assert (rows["wind"]["at_bound"], rows["wind"]["new_mw"], rows["wind"]["support"]) == ("upper", 60, 0)
    assert (rows["solar"]["at_bound"], rows["solar"]["rent"]) == ("lower", 0)
    assert (rows["hydro"]["kept_mw"], rows["hydro"]["rent"] > 0) == (3, True)


@pytest.mark.parametrize(
    ("name", "bound", "column", "sign"), [("wind", "max_mw", "rent", -1), ("solar", "min_mw", "support", 1)]
)
def test_a_rent_or_a_support_is_what_moving_the_bound_does_to_total_cost(result, name, bound, column, sign):
    moved = [each | {bound: each[bound] + 0.01} if each["name"] == name else each for each in FLEET["generators"]]
    after = run_study(Scenario(**FLEET | {"generators": moved}), two_years(), run="eom_voll")["runs"]["eom_voll"]
    row = next(row for row in result["tables"]["fleet"] if (row["run"], row["technology"]) == ("eom_voll", name))
    change = after["total_cost"] - result["runs"]["eom_voll"]["total_cost"]
    assert row[f"{column}_per_mw"] > 1000
    assert sign * change / 0.01 == pytest.approx(row[f"{column}_per_mw"], rel=0.01)


def test_credits_are_against_a_reference_that_never_fails_and_net_cone_is_per_accredited_mw(result):
    assert result["credits"]["ccgt"] == pytest.approx(0.92)
    run = result["runs"]["eom_pc_opt_mix"]
    lacking = (run["revenues"]["ccgt"]["fixed_cost"] - run["revenues"]["ccgt"]["energy_margin"]) / run["capacity_mw"][
        "ccgt"
    ]
    assert result["net_cone"] == pytest.approx(lacking / 0.92, rel=1e-5)


def test_storage_is_credited_and_built_only_within_its_bounds(result):
    assert result["credits"]["battery"]["hours"] == [2]
    assert result["credits"]["ldes"]["hours"][:2] == [8, 9]
    assert [run["duration_hours"]["battery"] for run in result["runs"].values()] == pytest.approx([2] * 4)
    with pytest.raises(InputError, match="'ldes' has no credit at 4 hours"):
        check_goal(Scenario(**FLEET), "ldes:4")


def test_a_table_gives_storage_of_one_duration_its_own_entry_and_not_the_envelopes():
    curves = result_of(accreditation="table", derating="2:0.15,8:0.6,9:0.95")["credit_curves"]["stores"]
    assert curves["battery"]["baseline_credit"] == pytest.approx(0.15)
    assert (curves["ldes"]["hours"], curves["ldes"]["credit"]) == ([8, 9], [0.6, 0.95])


def test_buying_more_capacity_raises_its_cost_and_lowers_unserved_energy(result):
    more = result_of(target_scale=1.05)
    assert more["capacity_target_mw"] == pytest.approx(1.05 * result["capacity_target_mw"])
    assert more["auction"]["cleared_mw"] > result["auction"]["cleared_mw"]
    assert more["runs"]["e_cm"]["eue_mwh"] < result["runs"]["e_cm"]["eue_mwh"]
    assert more["runs"]["e_cm"]["capacity_cost"] > result["runs"]["e_cm"]["capacity_cost"]


def test_a_limit_that_does_not_bind_has_no_price_and_changes_nothing():
    loose, loosest = result_of(ei=700), result_of(ei=1000)
    assert {run["carbon_price"] for run in loosest["runs"].values()} == {0}
    assert loose["runs"]["e_cm"]["total_cost"] == pytest.approx(loosest["runs"]["e_cm"]["total_cost"], rel=1e-6)
    assert "does not bind" in " ".join(loosest["notes"])


def voll_search(**settings):
    return study_of(Scenario(years="1", steps=3000, stores=[], **settings)).run("voll_search")["voll_search"][
        "voll_to_meet"
    ]


def test_the_voll_that_meets_the_standard_is_a_peakers_cost_over_its_hours():
    """With one plant and no flexible demand, the last MW earns VOLL for just the hours of lost load."""
    peaker = plant("ccgt", 1_000_000)
    found = voll_search(generators=[peaker], flexible_mw=0, reliability_standard=100)
    assert found["voll"] == pytest.approx(10_000, rel=0.05)
    assert found["too_low"] < found["voll"] <= 1.03 * found["too_low"]
    assert 90 < found["lost_load_hours"] <= 100


@pytest.mark.parametrize(("old_mw", "voll", "too_low"), [(93, None, 50_000), (103, 5000, None)])
def test_where_bounds_decide_all_firm_capacity_no_voll_makes_a_difference(old_mw, voll, too_low):
    old = {"name": "old", "min_mw": old_mw, "max_mw": old_mw, "fom_per_kw": 10}
    found = voll_search(generators=[{"name": "ccgt", "capex_per_kw": 50_000}, old], reliability_standard=0.1)
    assert (found["voll"], found["too_low"]) == (voll, too_low)


def test_a_fleet_survives_its_scenario_file_and_its_link(tmp_path, workspace):
    from ldes_dash.persistence.request import read_query

    request = workspace.request(FLEET)
    (tmp_path / "fleet.toml").write_text(scenario_toml(request.scenario, "synthetic"))
    assert workspace.request(with_technologies(read_toml(tmp_path / "fleet.toml"))) == request
    assert workspace.request(read_query(request.query())) == request


def test_the_reference_fleet(real_data, real_workspace, real_study):
    folder = real_data.parent / "reference"
    settings = with_technologies(read_toml(folder / "fleet.toml")) | {"engine": "chain"}
    ours = real_workspace.compute(real_workspace.request(settings, "gb-1980-2019", "eom_pc"))["runs"]
    theirs = json.loads((folder / "fleet.json").read_text())["runs"]
    assert ours["eom_voll"]["total_cost"] == pytest.approx(theirs["eom_voll"]["total_cost"], rel=1e-5)
    for name, run in theirs.items():
        for field in ("capacity_mw", "energy_mwh", "carbon_price"):
            assert ours[name][field] == pytest.approx(run[field], rel=0.005, abs=10)


def test_a_system_that_costs_nothing_is_refused_by_name():
    with pytest.raises(InputError, match="at no cost by 'old'"):
        run_study(Scenario(**SMALL, generators=[{"name": "ccgt"}, {"name": "old", "max_mw": 150}]), two_years())


def test_a_reference_that_is_out_in_every_shortage_has_its_outages_averaged(monkeypatch):
    scenario = Scenario(**SMALL, generators=[{"name": "ccgt", "outage_rate": 0.2}, {"name": "wind"}])
    usual = run_study(scenario, two_years())
    monkeypatch.setattr(measure, "generator_credit", lambda *_: 0.0)
    result = run_study(scenario, two_years())
    assert result["net_cone"] == pytest.approx(usual["net_cone"], rel=1e-3)
    assert any("out in every shortage" in note for note in result["notes"])
