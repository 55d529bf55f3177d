"""A link to weather data that the server lacks."""

import html
import io
import re
from urllib.parse import parse_qsl

import pytest

from ldes_dash.jobs.service import Service
from ldes_dash.web.server import create_server
from tests.app.web.test_real_weather import alternatives, fetch, screen

LINK = "?ei=7.3&data=pecd-uk&years=1984-1984&steps=24"


@pytest.mark.parametrize("path", ["/", "/risk", "/tour", "/library", "/compare"])
def test_it_shows_no_figures_and_leaves_no_job(client, service, path):
    screen(client, "/", "?years=1-1&steps=24")
    assert service.queue.open_jobs()
    answer = screen(client, path, LINK)
    assert answer["bar"]["message"] == "This link's weather data, 'pecd-uk', is not on this server."
    assert answer["content"]["figures"] == {}
    assert alternatives(answer["content"]) == {
        "Fetch pecd-uk": f"/data{LINK}",
        "Use the synthetic weather": f"{path}?ei=7.3&data=synthetic&steps=24",  # which has no 1984
    }
    assert service.queue.open_jobs() == []


def test_a_read_only_server_offers_no_fetch(workspace):
    client = create_server(Service(workspace, read_only=True)).test_client()
    assert list(alternatives(screen(client, "/", LINK)["content"])) == ["Use the synthetic weather"]


def test_fetching_the_data_leads_back_to_the_links_scenario(client, drain, archive):
    fetch(client)
    drain()
    page = screen(client, "/data", LINK)["content"]["html"]
    query = html.unescape(re.search(r'href="/\?([^"]+)">Explore pecd-uk', page)[1])
    assert parse_qsl(query) == parse_qsl(LINK[1:])


@pytest.mark.integration
def test_adding_the_data_under_the_links_name_keeps_its_years(client):
    assert "Add the data" in alternatives(screen(client, "/", "?data=mine")["content"])
    template = client.get("/download/template.csv").data
    for name, changes in (("mine", {}), ("other", {"data": "other", "years": ""})):
        form = {"files": (io.BytesIO(template), "t.csv"), "name": name}
        assert client.post("/forms/add-data?data=mine&years=2001", data=form).json == {"reload": changes}
