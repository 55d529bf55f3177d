import io
import json
import re
import zipfile

import pytest
from click.testing import CliRunner

from ldes_dash.cli import commands
from ldes_dash.jobs.service import Service
from ldes_dash.pages.tabs import TABS
from ldes_dash.pages.view import View
from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.reports.site.folder import write_site
from ldes_dash.reports.site.pages import draw_page
from ldes_dash.web import site_download
from ldes_model.errors import InputError


def index_of(html):
    return json.loads(re.search(r'type="application/json">(.*?)</script>', html)[1])


def test_a_site_replaces_only_an_earlier_site(tmp_path):
    write_site(tmp_path, [("index.html", b"first"), ("results/old.js", b"")])
    (tmp_path / ".nojekyll").touch()
    write_site(tmp_path, [("index.html", b"second")])
    assert not (tmp_path / "results/old.js").exists() and (tmp_path / ".nojekyll").exists()
    (tmp_path / "results/thesis.txt").touch()
    with pytest.raises(InputError, match=r"such as results/thesis\.txt"):
        write_site(tmp_path, [("index.html", b"third")])
    assert (tmp_path / "index.html").read_text() == "second"


def test_a_grid_that_is_not_solved_is_refused(tmp_path):
    outcome = CliRunner().invoke(commands, ["publish", str(tmp_path / "site"), "--ei", "3.3,4.4"])
    assert outcome.exit_code == 2 and "never solves" in outcome.output
    assert not (tmp_path / "site").exists()


def test_the_stress_tab_is_published_without_its_hourly_weather(workspace):
    view = View(Service(workspace, read_only=True), workspace.request({}))
    assert view.card(TABS["/stress"].charts[0]).figure  # the shortage, hour by hour, is stored
    html = draw_page(TABS["/stress"], view)["content"]["html"]
    assert re.findall(r'id="card-([\w-]+)"', html) == ["shortages", "price-duration", "levels"]


@pytest.mark.integration
def test_a_bundle_of_two_weathers_is_published_and_not_imported(workspace, tmp_path):
    requests = [workspace.request({"ei": 5, "data": data}) for data in ("synthetic-400", "synthetic")]
    (tmp_path / "two.zip").write_bytes(ScenarioCollection(workspace).export(requests))
    outcome = CliRunner().invoke(commands, ["publish", str(tmp_path / "site"), "--bundle", str(tmp_path / "two.zip")])
    assert outcome.exit_code == 0, outcome.output
    index = index_of((tmp_path / "site/index.html").read_text(encoding="utf-8"))
    overviews = [each for each in index["scenarios"] if "/" in each["pages"]]
    assert [each["query"] for each in overviews] == [requests[1].query(), requests[0].query()]
    assert index["systems"][overviews[1]["system"]] == "The paper's system · 400 years of synthetic weather"
    assert not list(workspace.bundles.imported)
    stored = {(path, each["query"]) for each in index["scenarios"] for path in each["pages"]}
    scripts = "".join(path.read_text() for path in (tmp_path / "site/results").iterdir())
    tour_links = set(re.findall(r'href=\\"(/tour[^?]*)\?([^\\]*)', scripts))
    assert len(tour_links) > 10 and tour_links <= stored


@pytest.mark.integration
def test_save_draws_a_little_at_each_poll_and_one_site_at_a_time(client, monkeypatch):
    monkeypatch.setattr(site_download, "SLICE_SECONDS", 0)
    address = "/download/site.zip?data=synthetic-400&ei=5"
    headers = {"X-Page": "/missing-money"}
    assert client.get(address, headers=headers).json["state"] == "running"
    assert client.get("/download/site.zip").json["state"] == "queued"
    while (response := client.get(address, headers=headers)).status_code == 202:
        pass
    archive = zipfile.ZipFile(io.BytesIO(response.data))
    scenarios = index_of(archive.read("index.html").decode())["scenarios"]
    assert [each["sliders"]["ei"] for each in scenarios if "/missing-money" in each["pages"]] == [5, 15, 1, 0.1]
    assert {each["file"] for each in scenarios} < set(archive.namelist())
    assert "site.js" not in client.get("/").text
