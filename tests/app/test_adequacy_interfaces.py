"""The adequacy study by the command line, the API, sweeps, bundles and downloads."""

import html
import io
import json
import re
import zipfile

import pandas as pd
import pytest

from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.commands.grouped_help import GROUPS
from ldes_dash.jobs.service import Service
from ldes_dash.jobs.worker import run_job
from ldes_dash.pages.view import read_view
from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.web.server import create_server
from ldes_model import InputError, Scenario, run_adequacy
from ldes_model.analysis.tables import credit_at
from ldes_model.engines import memory, solve
from tests.helpers import SMALL, SMALL_FLAGS, correct, run_cli, two_years

FLEET = {"preset": "gb-2027", "data": "synthetic-2-0", "adequacy_samples": 40}
FLEET_FLAGS = ("--preset", "gb-2027", "--data", "synthetic-2-0", "--adequacy-samples", 40)


def study_of_fleet(workspace, **settings):
    return workspace.request(FLEET | settings, goal="adequacy_installed")


def test_the_command_gives_what_python_does_with_no_solve_and_then_from_the_cache(capsys, monkeypatch):
    monkeypatch.setattr(solve, "_first_certified", None)
    ran = run_cli(capsys, "adequacy", *FLEET_FLAGS, "--json")
    expected = run_adequacy(Scenario(preset="gb-2027", adequacy_samples=40), two_years())
    assert (ran.json["adequacy"], ran.json["tables"]) == (expected["adequacy"], expected["tables"])
    assert "installed fleet's adequacy" in ran.err
    assert run_cli(capsys, "adequacy", *FLEET_FLAGS, "--json") == (0, ran.out, "")


def test_the_summary_answers_how_much_and_at_what_derating_in_80_columns(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    study = run_cli(capsys, "adequacy", *FLEET_FLAGS, "--json").json["adequacy"]
    printed = run_cli(capsys, "adequacy", *FLEET_FLAGS).out
    prose = " ".join(printed.split())
    assert f"needs {study['requirement_mw'] / 1000:.2f} GW of de-rated capacity" in prose
    assert f"has {-study['firm_mw_to_standard'] / 1000:.2f} GW to spare" in prose
    assert "EUE at VOLL, £m a year" in prose
    factor = 100 * study["derated_mw"]["pumped-and-liquid-air"] / 2952
    assert re.search(rf"\nPumped and liquid air +2\.95 +[\d.]+ +{factor:.1f} +[\d.]+ +–\n", printed)


def test_a_fleet_with_nothing_installed_is_short_and_has_no_sampling_error(capsys):
    printed = run_cli(capsys, "adequacy", "--adequacy-fleet", "installed", "--data", "synthetic-1-0").out
    assert re.search(r"holds 0\.00 MW, so it is 9\d\.\d\d MW short", " ".join(printed.split()))
    assert re.search(r"\nCapacity requirement, MW +[\d.]+ +0\.00 +–\n", printed)


@pytest.mark.parametrize("command", ["solve", "adequacy", "sweep", "dispatch"])
def test_help_has_every_setting_under_a_heading(capsys, command):
    own, _, grouped = run_cli(capsys, command, "--help").out.partition(f"\n{next(iter(GROUPS))}:")
    for name in Scenario.settings():
        flag = f"\n  --{name.replace('_', '-')} "
        assert (own.count(flag), grouped.count(flag)) == (0, 1), name


def test_the_installed_fleet_does_not_need_the_memory_of_a_solve(workspace, monkeypatch):
    monkeypatch.setattr(memory, "memory_limit_bytes", lambda: 700e6)
    settings = {"preset": "gb-2027", "steps": 8760}
    workspace.require_solvable(workspace.request(settings, goal="adequacy_installed"))
    with pytest.raises(InputError, match="of memory"):
        workspace.require_solvable(workspace.request(settings))


def test_the_api_queues_cancels_reports_progress_and_answers(client, service, workspace, monkeypatch):
    first = client.post("/api/adequacy", json=FLEET)
    address = f"/api/studies/{first.json['id']}"
    assert (first.status_code, client.delete(address).json["state"]) == (202, "cancelled")
    assert client.post("/api/adequacy", json=FLEET).json["id"] != client.post("/api/studies", json=FLEET).json["id"]

    job = service.queue.claim("test")
    service.queue.update(job.id, "test", stage="adequacy_installed", share=0.5)
    assert client.get(address).json["progress"] == {
        "message": "Simulating the installed fleet's adequacy",
        "share": 0.5,
    }
    run_job(job, "test", service.queue, workspace)
    result = client.get(address).json["result"]
    assert (result["runs"], list(result["tables"])) == ({}, ["adequacy", "derating"])
    assert result["adequacy"]["at_standard"]["lole_hours"] == pytest.approx(3, abs=0.05)
    assert client.post("/api/adequacy", json=FLEET).json["state"] == "done"
    assert client.post("/api/adequacy", json={"adequacy_fleet": "mine"}).status_code == 400


def test_a_running_simulation_stops_when_cancelled_and_stores_nothing(client, service, workspace):
    address = f"/api/studies/{client.post('/api/adequacy', json=FLEET).json['id']}"
    job = service.queue.claim("test")
    client.delete(address)
    run_job(job, "test", service.queue, workspace)
    assert client.get(address).json["state"] == "cancelled"
    assert not workspace.is_done(study_of_fleet(workspace))


def test_a_bundle_carries_the_study_to_a_machine_that_cannot_solve(workspace, tmp_path, monkeypatch):
    request = study_of_fleet(workspace)
    expected = workspace.compute(request)["adequacy"]
    other = Workspace(tmp_path / "other")
    collection = ScenarioCollection(other)
    bundle = ScenarioCollection(workspace).export()
    assert collection.import_bundle(bundle, "a.zip") == "Imported 1 adequacy simulation."
    assert (collection.damaged_imports(), collection.export()) == ([], bundle)
    assert request not in collection.origins()  # the Library lists whole studies

    client = create_server(Service(other, read_only=True)).test_client()
    assert client.get(f"/api/studies/{request.id}").json["result"]["adequacy"] == expected
    correct(monkeypatch, request.goal_stage)
    assert other.reader().any_record(study_of_fleet(other)).result()["adequacy"] == expected
    assert other.reader().any_record(study_of_fleet(other, outage_seed=1)) is None


@pytest.mark.parametrize(
    ("old", "new"), [('"requirement_mw":', '"other":'), ('"goal":"adequacy_installed"', '"goal":"lole_x"')]
)
def test_a_bundle_with_a_damaged_simulation_is_refused(workspace, old, new):
    workspace.compute(study_of_fleet(workspace))
    collection = ScenarioCollection(workspace)
    sink = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(collection.export())) as whole, zipfile.ZipFile(sink, "w") as damaged:
        for name in whole.namelist():
            damaged.writestr(name, whole.read(name).decode().replace(old, new))
    with pytest.raises(InputError, match=r"damaged|this release lacks"):
        collection.import_bundle(sink.getvalue(), "a.zip")


def test_a_sweep_has_a_row_for_each_scenario_with_its_figures_and_errors(capsys, workspace, tmp_path):
    studies = [workspace.compute(study_of_fleet(workspace, reliability_standard=hours))["adequacy"] for hours in (3, 8)]
    run_cli(
        capsys,
        "sweep",
        "--adequacy",
        *FLEET_FLAGS,
        "--vary",
        "reliability_standard=3,8",
        "--out",
        tmp_path / "a.parquet",
    )
    for row, study in zip(pd.read_parquet(tmp_path / "a.parquet").to_dict("records"), studies, strict=True):
        assert (row["requirement_mw"], row["requirement_mw_se"]) == (
            study["requirement_mw"],
            study["requirement_mw_se"],
        )
        assert row["simulated_lole_hours_at_standard"] == study["at_standard"]["lole_hours"]
        assert row["derating_battery_4h_se"] == credit_at(study["credit_evidence"]["standard_error"]["battery"], 4)


@pytest.mark.slow
def test_a_sweep_of_installed_and_solved_fleets_is_the_same_on_workers_and_on_dask(capsys, tmp_path, monkeypatch):
    from distributed import LocalCluster

    varied = ("--vary", "adequacy_fleet=installed,best_mix", "--vary", "reliability_standard=3,8")
    words = ("sweep", "--adequacy", *FLEET_FLAGS, "--steps", 20, *varied)
    assert run_cli(capsys, *words, "--workers", 1, "--out", tmp_path / "local.parquet").code == 0
    study = run_cli(capsys, "adequacy", *FLEET_FLAGS, "--json").json["adequacy"]
    monkeypatch.setenv("LDES_DASH_HOME", str(tmp_path / "second"))
    with LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    ) as cluster:
        ran = run_cli(capsys, *words, "--scheduler", cluster.scheduler_address, "--out", tmp_path / "dask.parquet")
    assert ran.code == 0, ran.err
    table = pd.read_parquet(tmp_path / "local.parquet")
    pd.testing.assert_frame_equal(table, pd.read_parquet(tmp_path / "dask.parquet"))
    assert list(table["fleet"]) == ["installed", "installed", "best_mix", "best_mix"]
    assert list(table["simulated_lole_hours_at_standard"]) == pytest.approx([3, 8, 3, 8], abs=0.1)
    assert table["requirement_mw"][0] == study["requirement_mw"] > table["requirement_mw"][1]


@pytest.mark.integration
def test_the_terminal_and_the_downloads_set_only_the_simulations_lole_beside_the_standard(
    capsys, client, service, workspace
):
    printed = " ".join(run_cli(capsys, "solve", *SMALL_FLAGS).out.split())
    market = workspace.result(workspace.request(SMALL, goal="lole_e_cm"))
    simulated = market["simulated_lole"]["e_cm"]["lole_hours"]
    assert simulated != market["runs"]["e_cm"]["lost_load_hours"]
    assert f"simulated LOLE is {simulated:.2f} h a year; the standard allows 3" in printed

    query = workspace.request(SMALL).query()

    def sheets():
        return pd.read_excel(
            io.BytesIO(client.get(f"/download/study.xlsx?{query}").data), sheet_name=None, engine="openpyxl"
        )

    before = sheets()
    row = before["reliability"].set_index("run").loc["e_cm"]
    assert row["simulated_lole_hours"] == pytest.approx(simulated)
    assert row["lost_load_hours"] == pytest.approx(market["runs"]["e_cm"]["lost_load_hours"])
    assert "derating" not in before
    tables = json.loads(run_cli(capsys, "adequacy", *SMALL_FLAGS, "--json").out)["tables"]
    assert list(sheets()["derating"]["derating_factor"]) == pytest.approx(
        [row["derating_factor"] for row in tables["derating"]]
    )
    assert read_view(service, query).card(CHARTS["requirement"]).title in html.unescape(
        client.get(f"/download/report.html?{query}").text
    )
