"""What becomes of stored results when the model is corrected."""

from collections import Counter

import pytest

from ldes_dash.jobs.service import Service
from ldes_dash.pages.routes import screen_at
from ldes_dash.pages.screen import Shown
from ldes_dash.pages.view import read_view
from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.persistence.result_cache import ResultCache
from ldes_dash.persistence.workspace import Workspace
from ldes_model import InputError
from ldes_model.market import capacity_market
from ldes_model.study import stages
from tests.helpers import SMALL, correct

QUICK = SMALL | {"segments": 0}


def screen(service, query, path="/"):
    return screen_at(service, path, f"?{query}", "", "page", Shown())


@pytest.fixture
def saved(workspace, monkeypatch):
    """A pinned result, and then a correction that moves a figure of the market's run."""
    request = workspace.request(QUICK)
    result = workspace.compute(request)
    ScenarioCollection(workspace).pin(workspace.reader().current(request), "Before")
    correct(monkeypatch, stages.e_cm)
    measure = capacity_market.measure_run
    monkeypatch.setattr(capacity_market, "measure_run", lambda *given: measure(*given) | {"mean_price": 1234.0})
    return result


def test_a_correction_solves_only_what_it_touches(saved, workspace):
    heard = set()
    result = workspace.compute(workspace.request(QUICK), lambda stage, _: heard.add(stage))
    assert heard == {"e_cm"}
    assert (result["runs"]["e_cm"]["mean_price"], result["model_version"]) == (1234, saved["model_version"] + 1)


def test_a_pin_keeps_its_numbers_says_where_they_may_differ_and_can_be_solved_again(saved, home, drain):
    service = Service(Workspace(home))
    query = service.request(QUICK).query()
    html = screen(service, query).content.html
    assert "may differ in these steps: investing with a capacity market." in html
    assert 'name="saved" value="no">Solve again' in html
    assert read_view(service, query).result()["runs"] == saved["runs"]
    assert service.queue.open_jobs() == []

    assert screen(service, f"{query}&saved=no").bar.state == "queued"
    drain()
    assert read_view(service, query).result()["runs"]["e_cm"]["mean_price"] == 1234
    assert "Solve again" not in screen(service, query).content.html

    (pin,) = ScenarioCollection(service.workspace).pins()
    assert f"saved={pin.label}" in screen(service, "", "/compare").content.html
    assert read_view(service, f"{query}&saved={pin.label}").result()["runs"] == saved["runs"]
    with pytest.raises(InputError, match="Another result is pinned"):
        ScenarioCollection(service.workspace).pin(service.workspace.reader().current(pin.request), "Before")


def test_what_is_merely_cached_is_solved_again_where_it_can_be(saved, workspace, client):
    workspace.bundles.pins.remove(ScenarioCollection(workspace).pins()[0].label)
    query = workspace.request(QUICK).query()
    assert read_view(Service(workspace, read_only=True), query).result()["runs"] == saved["runs"]
    assert screen(Service(workspace), query).bar.state == "queued"
    assert client.post("/api/studies", json=QUICK).json["state"] == "queued"


def test_an_id_from_the_library_outlives_it(client, service, monkeypatch):
    study_id = client.post("/api/studies", json={}).json["id"]
    correct(monkeypatch, stages.e_cm)
    assert client.get(f"/api/studies/{study_id}").json["state"] == "queued"
    assert [job.id for job in service.queue.open_jobs()] == [study_id]


def test_one_request_reads_each_summary_once(client, service, monkeypatch):
    request = service.request(QUICK)
    for scale in (0.6, 0.8, 1, 1.2, 1.4):
        service.workspace.compute(service.request(QUICK | {"credit_scale": scale}))
    for run in ("eom_voll", "e_cm", "eom_pc"):
        service.workspace.compute(service.request(QUICK, f"lole_{run}"))
    reads = Counter()
    read = ResultCache.summary

    def counted(self, key, **more):
        reads[key] += 1
        return read(self, key, **more)

    monkeypatch.setattr(ResultCache, "summary", counted)
    assert client.get(f"/api/studies/{request.id}").json["state"] == "done"
    assert list(reads.values()) == [1] * 6
    reads.clear()
    assert screen(service, request.query(), "/market").bar.state == "done"
    assert list(reads.values()) == [1] * 13
