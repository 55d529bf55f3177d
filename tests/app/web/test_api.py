import pytest

from ldes_model import SolveError
from ldes_model.engines import solve
from tests.helpers import SMALL


def test_a_study_is_queued_solved_and_then_done_at_once(client, drain, workspace):
    first = client.post("/api/studies", json=SMALL).json
    assert first["state"] == "queued"
    assert client.post("/api/studies", json=SMALL | {"ei": "1.0"}).json == first
    assert "result" not in client.get(f"/api/studies/{first['id']}").json
    drain()
    assert client.post("/api/studies", json=SMALL).json == {"id": first["id"], "state": "done"}
    result = client.get(f"/api/studies/{first['id']}").json["result"]
    assert result["runs"] == workspace.compute(workspace.request(SMALL))["runs"]


def test_what_the_command_line_solved_needs_no_job(client, workspace):
    workspace.compute(workspace.request(SMALL))
    answer = client.post("/api/studies", json=SMALL).json
    assert answer["state"] == client.get(f"/api/studies/{answer['id']}").json["state"] == "done"


def test_cancel(client):
    job_id = client.post("/api/studies", json=SMALL).json["id"]
    assert client.delete(f"/api/studies/{job_id}").json["state"] == "cancelled"


def test_a_failed_solve_is_reported_and_not_cached(client, drain, workspace, monkeypatch):
    def fail(*_, **__):
        raise SolveError("No certified answer")

    monkeypatch.setattr(solve, "_first_certified", fail)
    job_id = client.post("/api/studies", json=SMALL).json["id"]
    drain()
    assert client.get(f"/api/studies/{job_id}").json == {
        "id": job_id,
        "state": "failed",
        "error": "No certified answer",
    }
    assert workspace.result(workspace.request(SMALL))["runs"] == {}


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('{"ei": 9999}', "(ei) must be a number from 0.1 to 1,000"),
        ('{"voll": NaN}', "(voll) must be a number from 5,000 to 50,000"),
        ('{"data": "/etc/hostname"}', "must be one of synthetic"),
        ('{"self": 1}', "no setting 'self'"),
        ("[1]", "JSON object"),
        ("ei=1", "JSON object"),
    ],
)
def test_bad_input_is_a_400_that_names_the_cause(client, body, message):
    response = client.post("/api/studies", data=body, content_type="application/json")
    assert response.status_code == 400
    assert message in response.json["error"]


def test_unknown_ids_and_health(client):
    assert client.get("/api/studies/nothing").status_code == 404
    assert client.get("/healthz").json["status"] == "ok"
