import html
import io
import json
import re
import threading
import zipfile

import pytest

from benchmarks.load import screen_request_body
from benchmarks.mock_zenodo import Refusal
from benchmarks.serving import wait_for
from ldes_dash.jobs.service import Service
from ldes_dash.pages.view import read_view
from ldes_dash.web.server import create_server
from ldes_model.importers.pecd.archive import ADDRESS, DOI, FILES
from tests.helpers import run_cli
from tests.pecd import add_malta

ATTRIBUTION = f"doi:{DOI}; CC BY 4.0"
NOT_STORED = "?data=gb-1980-2019&ei=4.5&currency=gbp"


def screen(client, path, query="", **more):
    return client.post("/screen", json={**screen_request_body(path, query), **more}).json


def fetch(client, country="UK"):
    return client.post("/forms/fetch-data", data={"country": country})


def test_the_page_fetches_only_when_asked_and_as_a_job(client, service, drain, archive):
    assert screen(client, "/data")["again_ms"] is None
    assert fetch(client, "Atlantis").status_code == 400
    assert service.queue.open_jobs() == []
    fetch(client)
    fetch(client)
    assert len(service.queue.open_jobs()) == 1
    waiting = screen(client, "/data")
    assert waiting["bar"]["action"] == "cancel"
    assert screen(client, "/data", shown=waiting["shown"])["content"] is None
    assert "Fetch real weather: United Kingdom" in screen(client, "/jobs")["content"]["html"]
    assert client.get("/api/studies/fetch-UK").status_code == 404
    screen(client, "/")  # leaving the page does not cancel it
    assert archive.asked == []
    drain()
    done = screen(client, "/data", shown=waiting["shown"])
    assert done["bar"] is None
    assert "Explore pecd-uk" in done["content"]["html"]


def test_a_running_fetch_shows_its_progress_and_can_be_cancelled(client, service, drain, archive):
    archive.faults = {FILES["offshore"]: ["held"]}
    fetch(client)
    worker = threading.Thread(target=drain)
    worker.start()
    wait_for(lambda: archive.downloads(FILES["offshore"]))
    bar = screen(client, "/data")["bar"]
    assert bar["message"] == "United Kingdom: Getting file 3 of 4…"
    assert 0.4 < bar["share"] < 0.7
    assert "Cancelled" in screen(client, "/data", action="cancel")["content"]["html"]
    worker.join()  # while the archive still holds back the rest
    assert archive.downloads(FILES["solar"]) == 0
    assert service.workspace.datasets.stored() == []


def test_a_failed_fetch_gives_the_address_on_the_page(client, drain, archive):
    archive.faults = {FILES["demand"]: [Refusal(504)] * 10}
    fetch(client)
    drain()
    assert ADDRESS in screen(client, "/data")["content"]["html"]


def links(page):
    found = re.findall(r'href="/(\?[^"]+)">(Explore[^<]*)</a>', page["html"])
    return [(html.unescape(link), label) for link, label in found]


def test_the_page_says_what_a_country_may_lack_before_the_download(client, archive):
    page = screen(client, "/data")["content"]["html"]
    for option in ("Malta (may lack wind)", "Czechia (may lack offshore wind)", "Italy (may lack demand)", "Germany"):
        assert f">{option}</option>" in page
    assert "we have not checked" in page
    fetch(client, "MT")
    assert "reports that it has no wind for Malta" in screen(client, "/data")["content"]["html"]
    assert archive.asked == []


@pytest.mark.integration
@pytest.mark.parametrize(
    ("country", "query", "label", "left_out"),
    [
        ("MT", "&vary=wind.capex_per_kw", "Explore pecd-mt without wind", {"wind"}),
        ("MT", "&preset=gb-2030", "Explore pecd-mt without offshore and wind", {"offshore", "wind"}),
        ("CZ", "&preset=gb-2030", "Explore pecd-cz without offshore", {"offshore"}),
    ],
)
def test_the_link_after_a_fetch_solves(client, service, drain, archive, country, query, label, left_out):
    add_malta(archive)
    fetch(client, country)
    drain()
    query = f"?steps=24&ei=5&years=3-4{query}"
    offered = links(screen(client, "/data", query)["content"])
    link, last_label = offered[-1]
    assert last_label == label
    assert (link, label.replace(f" pecd-{country.lower()}", "")) in offered  # in the table of data sets
    before = read_view(service, query).request.scenario
    kept = tuple(each for each in before.generators if each.name not in left_out)
    assert read_view(service, link).request.scenario == before.replace(generators=kept, years="")
    screen(client, "/", link)
    drain()
    assert screen(client, "/", link)["bar"]["state"] == "done"
    back_to_synthetic, _ = links(screen(client, "/data", link)["content"])[0]
    assert read_view(service, back_to_synthetic).request.scenario.generators == before.generators


def test_generators_that_the_user_removed_stay_out_of_the_links(client, service):
    link, _ = links(screen(client, "/data", '?generators=[{"name":"ccgt"},{"name":"solar"}]')["content"])[0]
    assert read_view(service, link).request.scenario.series == ("solar",)


@pytest.mark.parametrize("query", ["?ei=-1", "?generators=[", "?data=gone", "?data=synthetic-9999-0"])
def test_the_page_opens_whatever_is_wrong_with_its_address(client, query):
    assert "Get real weather" in screen(client, "/data", query)["content"]["html"]


def test_a_read_only_server_neither_starts_nor_cancels_a_fetch(service):
    client = create_server(Service(service.workspace, read_only=True)).test_client()
    assert fetch(client).status_code == 403
    assert service.open_fetches() == []
    service.fetch("UK")
    screen(client, "/data", action="cancel")
    assert len(service.open_fetches()) == 1


def unzipped(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return b"".join(map(archive.read, archive.namelist()))


@pytest.mark.integration
def test_every_export_carries_the_attribution(capsys, client, drain, archive, tmp_path, monkeypatch):
    monkeypatch.setenv("LDES_DASH_LIBRARY", "off")
    fetch(client)
    drain()
    flags = ("--data", "pecd-uk", "--steps", "24", "--years", "1983-1983")
    query = "?data=pecd-uk&steps=24&years=1983-1983"
    assert ATTRIBUTION in json.loads(run_cli(capsys, "solve", *flags, "--json").out)["data"]["source"]
    run_cli(capsys, "sweep", *flags, "--out", tmp_path / "sweep.csv")
    assert ATTRIBUTION in (tmp_path / "sweep.csv").read_text(encoding="utf-8")
    run_cli(capsys, "validate", *flags, "--adequacy-samples", "10", "--out", tmp_path / "page.md")
    assert ATTRIBUTION in (tmp_path / "page.md").read_text(encoding="utf-8")
    assert ATTRIBUTION in screen(client, "/", query)["content"]["html"]
    for name in ("mix.csv", "mix.json", "report.html", "library.csv"):  # images are made from a card's JSON
        assert ATTRIBUTION in client.get(f"/download/{name}{query}").text, name
    for name in ("study.xlsx", "bundle.zip"):
        assert ATTRIBUTION.encode() in unzipped(client.get(f"/download/{name}{query}").data), name


def alternatives(content):
    offer = content["html"].partition('id="ways-on"')[2]
    return {label: html.unescape(link) for link, label in re.findall(r'href="([^"]+)">([^<]+)</a>', offer)}


def test_a_solve_without_its_weather_offers_alternatives(client, drain, archive):
    content = screen(client, "/", NOT_STORED + "&years=1990-1999")["content"]
    assert "Not solved yet" not in content["html"]
    offered = alternatives(content)
    assert list(offered) == ["Open the nearest stored scenario", "Use the synthetic weather", "Get real weather"]
    nearest, synthetic, real = offered.values()
    assert nearest.startswith("/?ei=5&")
    assert "currency=gbp" in nearest
    assert screen(client, "/", nearest[1:])["bar"]["state"] == "done"
    assert real.startswith("/data?ei=4.5&")
    fetch(client)
    drain()
    fetched = alternatives(screen(client, "/", NOT_STORED + "&years=1990-1999")["content"])["Use pecd-uk"]
    for link in (synthetic, fetched):
        assert link.startswith("/?ei=4.5&")
        assert screen(client, "/", link[1:])["bar"]["state"] == "queued"


@pytest.mark.parametrize("query", [NOT_STORED, "?ei=4.5"])
def test_a_read_only_server_offers_only_what_it_can_show(workspace, query):
    client = create_server(Service(workspace, read_only=True)).test_client()
    assert list(alternatives(screen(client, "/", query)["content"])) == ["Open the nearest stored scenario"]
