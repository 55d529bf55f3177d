import io

import pytest

from benchmarks.load import screen_request_body
from ldes_dash.jobs.service import Service
from ldes_dash.web.guard import Access
from ldes_dash.web.server import create_server
from tests.helpers import SMALL


@pytest.mark.parametrize(
    ("host", "code"),
    [
        ("localhost:8050", 200),
        ("127.0.0.1", 200),
        ("[::1]:80", 200),
        ("room.test", 200),
        ("other.test", 403),
        ("127.0.0.1.other.test", 403),
    ],
)
def test_only_known_names_are_answered(service, host, code):
    client = create_server(service, Access(hosts=["Room.test"])).test_client()
    assert client.get("/healthz", headers={"Host": host}).status_code == code


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.test"},
        {"Origin": "http://localhost:9"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
@pytest.mark.parametrize("route", ["/api/studies", "/forms/remove-data", "/screen"])
@pytest.mark.integration
def test_another_sites_page_can_change_nothing(client, service, route, headers):
    assert client.post(route, json=SMALL, headers=headers).status_code == 403
    assert service.queue.open_jobs() == []


def test_a_link_from_another_site_opens_but_cannot_be_framed(client):
    response = client.get("/", headers={"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"})
    assert response.status_code == 200
    assert "frame-ancestors 'none'" in response.headers["Content-Security-Policy"]


def test_a_token_guards_everything_but_health(service):
    client = create_server(service, Access(token="sésame")).test_client()
    for route in (
        "/",
        "/_dash-layout",
        "/assets/style.css",
        "/download/template.csv",
        "/api/studies/x",
        "/?token=wrong",
    ):
        assert client.get(route).status_code == 401
    assert client.get("/healthz").status_code == 200
    assert client.get("/?ei=5&token=sésame").headers["Location"] == "/?ei=5"
    assert client.get("/_dash-layout").status_code == 200
    script = create_server(service, Access(token="abc")).test_client()
    assert script.post("/api/studies", json=SMALL, headers={"Authorization": "Bearer abc"}).status_code == 202


def test_read_only_serves_what_is_stored_and_refuses_the_rest(workspace):
    workspace.compute(workspace.request(SMALL))
    service = Service(workspace, read_only=True)
    client = create_server(service).test_client()
    job_id = client.post("/api/studies", json=SMALL).json["id"]
    assert client.get(f"/api/studies/{job_id}").json["result"]["runs"]
    refused = [client.post("/api/studies", json=SMALL | {"ei": 2}), client.delete(f"/api/studies/{job_id}")]
    for rule in create_server(service).url_map.iter_rules():
        if rule.rule.startswith("/forms/") and "technologies" not in rule.rule:
            refused.append(client.post(rule.rule, data={"files": (io.BytesIO(b"x"), "x.csv"), "name": "x"}))
    assert [response.status_code for response in refused] == [403] * len(refused) != []
    bar = client.post("/screen", json=screen_request_body("/", "?ei=3")).json["bar"]
    assert "read-only" in bar["message"]
    assert service.queue.open_jobs() == []


def test_no_route_reads_a_path_that_a_request_names(client, tmp_path):
    (tmp_path / "secret.md").write_text("time,demand\nhush")
    climb = "../" * 12 + str(tmp_path / "secret.md")
    answers = [
        client.get(f"/assets/{climb}"),
        client.get(f"/download/mix.csv?data={tmp_path / 'secret.md'}"),
        client.post("/forms/remove-data", data={"name": climb}),
        client.post("/screen", json=screen_request_body(f"/docs/{climb}", "")),
    ]
    assert all(b"hush" not in answer.data for answer in answers)
    assert (tmp_path / "secret.md").exists()


@pytest.mark.parametrize(("token", "encoding"), [("voilà", "utf-8"), ("voilà", "latin-1"), ("合言葉", "utf-8")])
def test_a_token_that_is_not_ascii_works_as_a_header(service, token, encoding):
    client = create_server(service, Access(token)).test_client()
    as_wsgi_reads_it = token.encode(encoding).decode("latin-1")
    assert client.get("/", headers={"Authorization": f"bearer {as_wsgi_reads_it}"}).status_code == 200
    assert client.get("/", headers={"Authorization": f"Bearer {as_wsgi_reads_it}é"}).status_code == 401
