"""A whole data folder, and a bundle without its weather, as the first release wrote them (`1-folder/make.py`).

Each test runs on today's model, and again as after a further correction to every stage.
"""

import shutil
from pathlib import Path

import pytest

from ldes_dash.jobs.service import Service
from ldes_dash.jobs.worker import run_job
from ldes_dash.pages.routes import screen_at
from ldes_dash.pages.screen import Shown
from ldes_dash.pages.view import read_view
from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.web.server import create_server
from ldes_model.study import stages
from tests.formats.saved import assert_every_card_draws, assert_whole, load_saved, service_on
from tests.helpers import correct, run_cli

MADE = Path(__file__).with_name("1-folder")
SAVED = load_saved(MADE, versions={})
FOLDER = SAVED["folder"]


@pytest.fixture(autouse=True, params=["today", "corrected"])
def model(request, monkeypatch):
    if request.param == "corrected":
        correct(monkeypatch, stages.intervals)


@pytest.fixture
def service(home):
    return service_on(MADE, home)


@pytest.fixture
def client(service):
    return create_server(service).test_client()


def test_the_weather_loads(service):
    weather = service.workspace.datasets.load(service.workspace.datasets.named("our days"))
    assert weather.fingerprint == FOLDER["cached"]["result"]["data"]["fingerprint"]


@pytest.mark.parametrize("name", ["cached", "stress", "one run"])
def test_cached_results_open_even_once_their_weather_is_lost(service, home, name):
    next((home / "data").glob("*.parquet")).unlink()
    request = service.request(FOLDER[name]["settings"], FOLDER[name]["goal"])
    assert_whole(service.workspace.compute(request), FOLDER[name])


@pytest.mark.parametrize("jobs_expired", [False, True])
def test_a_study_id_gives_its_result(client, service, jobs_expired):
    if jobs_expired:
        service.queue.disk_cache.cache.clear()
    answer = client.get(f"/api/studies/{FOLDER['cached']['id']}").json
    assert (answer["id"], answer["state"]) == (FOLDER["cached"]["id"], "done")
    assert_whole(answer["result"], FOLDER["cached"])


@pytest.mark.integration
def test_a_queued_job_is_worked_under_its_id(client, service):
    route = f"/api/studies/{FOLDER['queued']['id']}"
    assert client.get(route).json["state"] == "queued"
    run_job(service.queue.claim("test"), "test", service.queue, service.workspace)
    cost = client.get(route).json["result"]["runs"]["eom_pc"]["total_cost"]
    assert cost == pytest.approx(FOLDER["queued"]["result"]["runs"]["eom_pc"]["total_cost"], rel=1e-7)
    assert service.queue.open_jobs() == []


def test_a_queued_job_can_be_cancelled_by_its_id(client):
    assert client.delete(f"/api/studies/{FOLDER['queued']['id']}").json["state"] == "cancelled"


@pytest.mark.parametrize("name", ["Tight", "Edited"])
def test_a_pin_and_its_link_open_with_no_solve(service, name):
    pin = next(pin for pin in ScenarioCollection(service.workspace).pins() if pin.name == name)
    assert_whole(pin.record.result(), FOLDER[name])
    view = read_view(service, FOLDER[name]["link"])
    assert_whole(view.result(), FOLDER[name])
    assert_every_card_draws(view)
    assert screen_at(service, "/", f"?{FOLDER[name]['link']}", "", "page", Shown()).bar.state == "done"


@pytest.mark.integration
def test_the_pages_list_and_compare_all_of_it(service):
    def html(path):
        return screen_at(service, path, "", "", "page", Shown()).content.html

    assert html("/library").count(">our days</a>") == 3
    assert "card-compare-revenue" in html("/compare")
    assert "4 g/kWh" in html("/jobs")


@pytest.mark.parametrize("how", ["import", "imported before"])
@pytest.mark.integration
def test_a_bundle_opens_without_its_weather(capsys, home, how):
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
        study_id = client.post("/api/studies", json=saved["settings"]).json["id"]
        assert_whole(client.get(f"/api/studies/{study_id}").json["result"], saved)
        for file in ("report.html", "study.xlsx"):
            assert client.get(f"/download/{file}?{saved['link']}").status_code == 200
    flags = "--data", "their days", "--steps", 120, "--price-cap", 1000, "--json"
    assert_whole(run_cli(capsys, "solve", *flags).json, SAVED["bundle"]["Theirs"])


def test_all_of_it_travels_on_in_todays_format(service, tmp_path):
    other = Workspace(tmp_path / "other")
    ScenarioCollection(other).import_bundle(ScenarioCollection(service.workspace).export(), "bundle.zip")
    for name in ("cached", "Tight", "Edited"):
        assert_whole(read_view(Service(other), FOLDER[name]["link"]).result(), FOLDER[name])
