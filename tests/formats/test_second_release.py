"""A data folder, a bundle, a scenario file and technology sheets, as the second release wrote them (`2-folder/make.py`).

They hold a fleet with sampled forced outages, risk-averse investors with a contract, and a look-ahead. Each test runs on
today's model, and again as after a further correction to every stage.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest

from ldes_dash.jobs.service import Service
from ldes_dash.jobs.worker import run_job
from ldes_dash.pages.routes import screen_at
from ldes_dash.pages.screen import Shown
from ldes_dash.pages.view import read_view
from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.web.server import create_server
from ldes_model import Scenario
from ldes_model.importers.technology_sheet.reader import read_sheet
from ldes_model.inputs.scenario_file import read_toml, with_technologies
from ldes_model.study import stages
from tests.formats.saved import assert_every_card_draws, assert_whole, load_saved, service_on
from tests.helpers import correct, run_cli

MADE = Path(__file__).with_name("2-folder")
SAVED = load_saved(MADE, versions={"eom_voll": 2, "capped": 2, "credits": 2, "curves": 2})
FOLDER = SAVED["folder"]
FLEET = Scenario(**FOLDER["cached"]["result"]["settings"])


@pytest.fixture(params=["today", "corrected"])
def model(request, monkeypatch):
    if request.param == "corrected":
        correct(monkeypatch, stages.intervals)


@pytest.fixture
def service(home):
    return service_on(MADE, home)


def test_the_weather_loads(service):
    weather = service.workspace.datasets.load(service.workspace.datasets.named("our days"))
    assert weather.fingerprint == FOLDER["cached"]["result"]["data"]["fingerprint"]


@pytest.mark.parametrize("name", ["cached", "stress"])
def test_cached_results_open_even_once_their_weather_is_lost(model, service, home, name):
    next((home / "data").glob("*.parquet")).unlink()
    request = service.request(FOLDER[name]["settings"], FOLDER[name]["goal"])
    assert_whole(service.workspace.compute(request), FOLDER[name])


def test_a_study_id_gives_its_result(model, service):
    answer = create_server(service).test_client().get(f"/api/studies/{FOLDER['cached']['id']}").json
    assert answer["state"] == "done"
    assert_whole(answer["result"], FOLDER["cached"])


def test_cached_arrays_are_read_and_not_solved_again(service):
    request = service.request(FOLDER["cached"]["settings"], "baseline")
    baseline = service.workspace.series(request)
    saved = FOLDER["cached"]["result"]["runs"]["eom_voll"]
    assert baseline.mix.capacity_mw == saved["capacity_mw"]
    assert np.max(baseline.soc_mwh["battery"]) == pytest.approx(saved["energy_mwh"]["battery"], rel=1e-6)


def test_a_queued_job_is_worked_under_its_id(service):
    client = create_server(service).test_client()
    route = f"/api/studies/{FOLDER['queued']['id']}"
    assert client.get(route).json["state"] == "queued"
    run_job(service.queue.claim("test"), "test", service.queue, service.workspace)
    cost = client.get(route).json["result"]["runs"]["e_cm"]["total_cost"]
    assert cost == pytest.approx(FOLDER["queued"]["result"]["runs"]["e_cm"]["total_cost"], rel=1e-6)


@pytest.mark.parametrize("name", ["Averse", "Re-accredited"])
def test_a_pin_and_its_link_open_with_no_solve(model, service, name):
    pin = next(pin for pin in ScenarioCollection(service.workspace).pins() if pin.name == name)
    assert_whole(pin.record.result(), FOLDER[name])
    view = read_view(service, FOLDER[name]["link"])
    assert_whole(view.result(), FOLDER[name])
    assert screen_at(service, "/", f"?{FOLDER[name]['link']}", "", "page", Shown()).bar.state == "done"


@pytest.mark.parametrize("how", ["import", "imported before"])
@pytest.mark.integration
def test_a_bundle_opens_without_its_weather(model, capsys, home, how):
    if how == "import":
        assert "Imported 2 scenarios" in run_cli(capsys, "bundle", "import", MADE / "bundle.zip").out
    else:
        (home / "bundles").mkdir(parents=True)
        shutil.copy(MADE / "bundle.zip", home / "bundles")
    service = Service(Workspace(home))
    client = create_server(service).test_client()
    for saved in SAVED["bundle"].values():
        view = read_view(service, saved["link"])
        assert_whole(view.result(), saved)
        assert_every_card_draws(view)
        for file in ("report.html", "study.xlsx"):
            assert client.get(f"/download/{file}?{saved['link']}").status_code == 200


def test_the_scenario_file_gives_the_same_scenario():
    fields = with_technologies(read_toml(MADE / "scenario.toml"))
    assert fields.pop("data") == "our days"
    read = Scenario(**fields)
    # A file has always listed the preset's own technologies first.
    assert set(read.generators) == set(FLEET.generators)
    assert read.replace(generators=FLEET.generators) == FLEET


@pytest.mark.parametrize("file", ["technologies.csv", "technologies.xlsx"])
def test_a_technology_sheet_gives_the_same_technologies(file):
    with (MADE / file).open("rb") as stream:
        sheet = read_sheet(file, stream, {}, ["wind", "solar"])
    assert (tuple(sheet.technologies), sheet.reference, sheet.notes) == (FLEET.technologies, FLEET.reference, [])
