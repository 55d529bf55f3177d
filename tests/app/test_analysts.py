"""Varying any input, a run's intervals, and the Python API's progress and cache."""

import io

import numpy as np
import pandas as pd
import pytest

from ldes_dash import dashboard_cache
from ldes_dash.charts.varied_input import offered_paths, varied_scenarios
from ldes_dash.jobs.service import Service
from ldes_dash.pages.view import read_view
from ldes_dash.sweeps.grid import scenarios_of
from ldes_dash.web.server import create_server
from ldes_model import InputError, Scenario, compare_studies, read_weather, run_dispatch, run_study, synthetic_weather
from ldes_model.inputs.setting_paths import path_from_flag, with_changes
from ldes_model.study.cache import MemoryCache
from ldes_model.study.dispatch_stage import ALL_RUNS
from tests.helpers import SMALL, SMALL_FLAGS, hourly_table, run_cli, two_years

EVERYTHING = Scenario(**SMALL | {"steps": 150}, risk_aversion=0.3, contract="cap_and_floor", look_ahead_hours=48)
SHARED = MemoryCache()


def test_every_combination_of_varied_inputs_is_a_scenario():
    varied = {"ldes.capex_per_kwh": "5:15:5", "accreditation": "eue,table", "wind.max_mw": "100,none"}
    scenarios, left_out = scenarios_of({"price_cap": "3000,30000"}, varied)
    assert (len(set(scenarios)), left_out) == (12, 12)
    assert {each.stores[1].capex_per_kwh for each in scenarios} == {5, 10, 15}
    assert {each.generators[2].max_mw for each in scenarios} == {100, None}
    assert {each.stores[0] for each in scenarios} == {Scenario().stores[0]}


def test_inputs_that_bound_each_other_move_together_and_names_keep_their_marks():
    scenario = Scenario(stores=[{"name": "iron-air", "max_mw": 5}])
    path = path_from_flag("iron-air.min-mw")
    assert with_changes(scenario, {path: 20, "iron-air.max_mw": 30}).stores[0].power_range == (20, 30)


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        ("ldes.capex_per_kwh", "takes INPUT=VALUES"),
        ("lds.wacc=0.1", "no technology 'lds' to vary. There are: ccgt"),
        ("wind.capex_per_kwh=1", "'wind' has no setting 'capex_per_kwh'"),
        ("ldes.name=a", "has no setting 'name'"),
        ("colour=red", "no setting 'colour'"),
        ("ldes.wacc=0.1,7", "WACC (ldes.wacc) must be a number from 0 to 0.5, not '7'"),
        ("ldes.wacc=0.3:0.1:0.1", "rising"),
    ],
)
def test_a_bad_input_to_vary_is_named(capsys, vary, cause):
    ran = run_cli(capsys, "sweep", "--vary", vary)
    assert (ran.code, cause in ran.err) == (2, True)


@pytest.mark.integration
def test_cheaper_energy_builds_more_of_it_and_costs_less(capsys, tmp_path):
    out = tmp_path / "sweep.parquet"
    ran = run_cli(capsys, "sweep", *SMALL_FLAGS, "--vary", "ldes.capex-per-kwh=5,20", "--workers", 1, "--out", out)
    assert ran.code == 0
    optimal = pd.read_parquet(out).query("run == 'eom_voll'").set_index("ldes.capex_per_kwh")
    assert optimal.loc[5, "energy_mwh_ldes"] > optimal.loc[20, "energy_mwh_ldes"]
    # The minimum cost is concave in a price, with the quantity as its slope.
    per_mwh = [Scenario().stores[1].replace(capex_per_kwh=price).cost_per_mwh for price in (5, 20)]
    slope = (optimal.loc[20, "total_cost"] - optimal.loc[5, "total_cost"]) / (per_mwh[1] - per_mwh[0])
    assert optimal.loc[20, "energy_mwh_ldes"] < slope < optimal.loc[5, "energy_mwh_ldes"]
    compared = run_cli(capsys, "solve", *SMALL_FLAGS, "--json", "--compare", "ldes.capex_per_kwh=5,20").json
    rows = pd.DataFrame(compared["comparisons"]["ldes.capex_per_kwh"]["welfare"]).query("run == 'eom_voll'")
    assert rows.set_index("ldes.capex_per_kwh")["total_cost"].to_dict() == optimal["total_cost"].to_dict()


@pytest.mark.parametrize("scenario", [Scenario(), Scenario(preset="gb-2030")])
def test_every_input_that_can_be_varied_has_values_to_try(scenario):
    counts = {
        path: len(varied_scenarios(scenario, path, "")) for group in offered_paths(scenario).values() for path in group
    }
    assert len(counts) > 70
    assert all(counts.values())
    assert sum(count > 1 for count in counts.values()) > 0.9 * len(counts)


@pytest.mark.parametrize("run", ALL_RUNS)
@pytest.mark.integration
def test_a_runs_intervals_add_up_to_its_figures(run):
    result = run_study(EVERYTHING, two_years(), cache=SHARED)
    frame = run_dispatch(EVERYTHING, two_years(), run=run, cache=SHARED)
    kind, _, design = run.partition("_")
    if run in result["runs"]:
        figures = result["runs"][run]
    elif kind in ("risk", "contract"):
        figures = result["risk"]["runs" if kind == "risk" else "runs_with_contract"][design]
    else:
        figures = result["foresight"]["runs"][design][kind]
    consumed = frame["demand_mw"] - frame["not_consumed_mw"]
    supplied = frame.filter(regex="^(generation|discharge)_mw").sum(axis=1) - frame.filter(regex="^charge_mw").sum(
        axis=1
    )
    assert np.abs(supplied - consumed).max() < 1e-3
    assert frame.groupby("year")["hours"].sum().to_dict() == {1: 8760, 2: 8760}
    assert frame["hours"] @ frame["unserved_mw"] / 2 == pytest.approx(figures["eue_mwh"], rel=1e-4, abs=1e-3)
    assert np.average(frame["price"], weights=frame["hours"] * consumed) == pytest.approx(
        figures["mean_price"], rel=1e-5
    )


def test_intervals_carry_their_true_times(tmp_path):
    hourly_table("2019-07-01", 8784).to_csv(tmp_path / "leap.csv", index=False)
    weather = read_weather(tmp_path / "leap.csv", first_month=7)
    frame = run_dispatch(Scenario(steps=300), weather, run="eom_voll")
    ends = frame["start"] + pd.to_timedelta(frame["hours"], "h")
    assert (str(frame["start"].iloc[0]), str(ends.iloc[-1])) == ("2019-07-01 00:00:00", "2020-07-01 00:00:00")
    assert list(ends[:-1]) == list(frame["start"][1:])


def test_synthetic_years_have_no_leap_day():
    frame = run_dispatch(Scenario(steps=8760, years="4"), synthetic_weather(4), run="eom_voll")
    assert [str(time) for time in frame["start"].to_numpy()[[0, 59 * 24, -1]]] == [
        "0004-01-01T00:00:00",
        "0004-03-01T00:00:00",
        "0004-12-31T23:00:00",
    ]
    assert frame["data_source"][0].startswith("Synthetic")


@pytest.mark.integration
def test_the_page_and_the_command_line_give_the_same_intervals(service, client, drain, capsys, tmp_path):
    query = service.request(SMALL).query()
    assert client.get(f"/download/dispatch/e_cm.csv?{query}").status_code == 202
    drain()
    from_page = pd.read_csv(io.BytesIO(client.get(f"/download/dispatch/e_cm.csv?{query}").data))
    assert run_cli(capsys, "dispatch", *SMALL_FLAGS, "--out", tmp_path / "run.parquet").code == 0
    written = pd.read_parquet(tmp_path / "run.parquet")
    assert list(from_page) == list(written)
    assert from_page["level_mwh_ldes"].to_numpy() == pytest.approx(written["level_mwh_ldes"].to_numpy(), abs=1e-6)
    assert "each add runs of their own" in client.get(f"/download/dispatch/risk_e_cm.csv?{query}").json["error"]
    read_only = create_server(Service(service.workspace, read_only=True)).test_client()
    assert read_only.get(f"/download/dispatch/e_cm.parquet?{query}").data.startswith(b"PAR1")
    assert "read-only" in read_only.get(f"/download/dispatch/eom_pc.csv?{query}").json["error"]


def test_python_shares_results_with_the_dashboard(workspace, capsys):
    heard = []
    opening = run_study(cache=dashboard_cache(), progress=lambda doing, share: heard.append(doing))
    assert (heard, opening["runs"]) == ([], workspace.result(workspace.request({}))["runs"])
    scenario = Scenario(steps=200, price_cap=2000)
    compare_studies("ldes.wacc", [0.05], scenario=scenario, weather=two_years(), cache=dashboard_cache(), progress=True)
    assert "Measuring capacity credits" in capsys.readouterr().err
    assert workspace.is_done(workspace.request(dict(with_changes(scenario, {"ldes.wacc": 0.05})), "synthetic-2"))
    run_study(scenario, synthetic_weather(2, seed=1), run="eom_voll", cache=dashboard_cache())
    assert not workspace.is_done(workspace.request(dict(scenario), "synthetic-2", "eom_voll"))
    with pytest.raises(InputError, match="dashboard_cache"):
        run_study(cache=True)


@pytest.mark.integration
def test_a_scenario_without_emissions_is_solved_compared_and_cached_like_any_other():
    scenario = EVERYTHING.replace(steps=60).without_emissions()
    given = {"scenario": scenario, "weather": two_years(), "cache": dashboard_cache()}
    result = run_study(**given)
    assert Scenario(**result["settings"]) == scenario
    assert result["runs"]["eom_voll"]["emission_intensity"] == pytest.approx(0, abs=1e-6)
    assert result["tables"]["cost_of_capital"]
    heard = []
    tables = compare_studies("ldes.capex_per_kwh", [10], **given, progress=lambda doing, share: heard.append(doing))
    assert heard == []
    assert [row["total_cost"] for row in tables["welfare"]] == [
        row["total_cost"] for row in result["tables"]["welfare"]
    ]
    assert run_dispatch(**given)["generation_mw_ccgt"].max() == pytest.approx(0, abs=1e-6)


def test_only_python_can_ask_for_no_emissions(service, client, capsys, tmp_path):
    refusal = "(ei) must be a number from 0.1"
    (tmp_path / "zero.toml").write_text("ei = 0.0")
    assert refusal in run_cli(capsys, "solve", "--ei", "0").err
    assert refusal in run_cli(capsys, "solve", "--compare", "ei=0,1").err
    assert refusal in run_cli(capsys, "solve", "--scenario", tmp_path / "zero.toml").err
    assert refusal in client.post("/api/studies", json={"ei": 0}).json["error"]
    with pytest.raises(InputError, match=r"\(ei\) must be"):
        read_view(service, "?ei=0")
