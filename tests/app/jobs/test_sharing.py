"""Several people on one queue: who goes first, who is turned away, and who is asked before a long solve."""

import logging
import subprocess
import sys
from types import SimpleNamespace

import pytest

from ldes_dash.jobs import queue as queue_module
from ldes_dash.jobs.job import BATCH
from ldes_dash.jobs.pool import WorkerPool
from ldes_dash.jobs.service import Service
from ldes_dash.jobs.worker import run_job
from ldes_dash.pages.routes import screen_at
from ldes_dash.pages.screen import Shown
from ldes_dash.web.server import create_server
from ldes_model import Scenario, SolveError, synthetic_weather
from ldes_model.engines.solve import solve
from ldes_model.study import duration
from ldes_model.study.goals import stages_of
from ldes_model.study.stages import STAGES
from tests.helpers import SMALL, plant, run_cli, tiny

QUICK = "?data=synthetic-1-0&steps=50&price_cap=500"
LONG = "?years=1-10&engine=clarabel"


class Page:
    """A browser tab, which sends back what it was last told."""

    def __init__(self, client, query, path="/", watcher="a"):
        self.client, self.asked = client, {"path": path, "query": query, "watcher": watcher}
        self.ask()

    def ask(self, action=""):
        answer = self.client.post("/screen", json=self.asked | {"action": action}).json
        self.asked["shown"], self.bar = answer["shown"], answer["bar"]
        return self.bar


def queued(service, ei, seconds, priority=0, goal="study"):
    return service.queue.submit(service.request(SMALL | {"ei": ei}, goal), "test", priority, seconds=seconds).id


def test_short_jobs_go_before_long_ones_and_pages_before_files(service):
    batch = queued(service, 1, 1, BATCH)
    long = queued(service, 2, 600)
    file = queued(service, 3, 1, goal="dispatch:e_cm")
    short = queued(service, 4, 5)
    assert [service.queue.claim("w").id for _ in range(4)] == [short, file, long, batch]


def test_the_spare_worker_takes_only_a_short_job_that_passes_a_slow_one(service):
    queued(service, 1, 20)
    assert service.queue.claim("spare", is_spare=True) is None
    service.queue.claim("regular")
    queued(service, 2, 600)
    queued(service, 3, 15)
    assert service.queue.claim("spare", is_spare=True) is None
    short = queued(service, 4, 1, BATCH)
    assert service.queue.claim("spare", is_spare=True).id == short


def test_a_middling_job_passes_a_long_one_and_makes_room_for_a_short_one(service, home):
    pool = WorkerPool(home, 1, service.queue)
    pool.workers = [SimpleNamespace(name=name, is_spare=name == "spare") for name in ("regular", "spare")]
    queued(service, 1, 600)
    service.queue.claim("regular")
    middling = queued(service, 2, 25)
    assert service.queue.claim("spare", is_spare=True).id == middling
    queued(service, 3, 20)
    pool._manage_spare()
    assert service.queue.held_by("spare")
    short = queued(service, 4, 1)
    pool._manage_spare()
    assert service.queue.get(middling).state == "queued"
    assert service.queue.claim("spare", is_spare=True).id == short


def test_a_job_that_runs_over_its_estimate_can_be_passed(service):
    slow = queued(service, 1, 1)
    job = service.queue.claim("regular")
    short = queued(service, 2, 1)
    assert service.queue.claim("spare", is_spare=True) is None
    service.queue.update(slow, "regular", started_at=job.started_at - 60)
    assert service.queue.claim("spare", is_spare=True).id == short
    service.queue.release("regular", died=False)
    assert service.queue.get(slow).is_long


def test_the_spare_does_not_give_way_to_a_job_that_it_cannot_take(service):
    queued(service, 1, 600)
    service.queue.claim("regular")
    queued(service, 2, 600)
    request = service.request({"data": "synthetic-1-0", "steps": 50}, "eom_voll")
    service.submit(request, "sweep", BATCH)
    run_job(service.queue.claim("spare", is_spare=True), "spare", service.queue, service.workspace, is_spare=True)
    assert service.status(request).state == "done"


def test_a_job_that_nobody_waits_for_is_never_started_and_comes_back_with_its_page(service, client):
    page = Page(client, QUICK)
    service.queue.watch_for("page:a", -1)
    assert service.queue.claim("w") is None
    service.queue.cancel_abandoned()
    assert service.queue.open_jobs() == []
    assert page.ask()["state"] == "queued"
    assert service.queue.claim("w")


def test_delete_cancels_the_job_of_a_page_that_has_closed(service, client, monkeypatch):
    Page(client, QUICK)
    (job,) = service.queue.open_jobs()
    assert client.delete(f"/api/studies/{job.id}").json["state"] == "queued"
    monkeypatch.setattr("ldes_dash.pages.shell.LEAVING_SECONDS", -1)
    client.post("/leave", data="a")
    assert client.delete(f"/api/studies/{job.id}").json["state"] == "cancelled"


def test_a_job_cancelled_by_hand_stays_cancelled_until_its_page_asks_again(service, client):
    page = Page(client, QUICK)
    (job,) = service.queue.open_jobs()
    read_only = create_server(Service(service.workspace, read_only=True)).test_client()
    assert read_only.post("/forms/cancel-job", data={"id": job.id}).status_code == 403
    client.post("/forms/cancel-job", data={"id": job.id})
    assert (page.ask()["message"], service.queue.open_jobs()) == ("Cancelled under Setup → Jobs.", [])
    assert page.ask("retry")["state"] == "queued"


def test_comparisons_leave_places_for_sliders_and_wait_for_their_own(service, client, drain, monkeypatch):
    monkeypatch.setattr(queue_module, "MAX_OPEN_FOR_BATCH", 2)
    monkeypatch.setattr(queue_module, "MAX_OPEN_JOBS", 3)
    comparing = Page(client, f"{QUICK}&vary=ei&values=2,3,4", "/any-input")
    assert (comparing.bar["state"], len(service.queue.open_jobs())) == ("queued", 2)
    assert [client.post("/api/studies", json={"years": "1", "steps": steps}).status_code for steps in (20, 21)] == [
        202,
        429,
    ]
    assert Page(client, f"{QUICK}&ei=7", watcher="b").bar["state"] == "queued"
    drain()
    assert (comparing.ask()["state"], len(service.queue.open_jobs())) == ("queued", 2)
    drain()
    assert comparing.ask()["state"] == "done"


def test_the_page_asks_before_a_long_solve_unless_it_is_under_way(service, client):
    page = Page(client, LONG)
    assert (page.bar["state"], page.ask()["state"], service.queue.open_jobs()) == ("asking", "asking", [])
    assert page.bar["message"].startswith("This scenario would take roughly")
    assert "Estimated time: " in page.ask("retry")["message"]
    assert (page.ask()["state"], Page(client, LONG, watcher="b").bar["state"]) == ("queued", "queued")
    page.asked["query"] += "&ei=2"
    assert page.ask()["state"] == "asking"


def test_a_quick_study_goes_ahead_of_the_question_on_its_slow_comparisons(service, client, drain):
    page = Page(client, f"{QUICK}&vary=engine&values=chain,piqp", "/any-input")
    assert page.bar["state"] == "queued"
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(duration.SLOWDOWN, "piqp", 1e9)
        page.asked["query"] += "&ei=2"
        page.ask()
        assert len(service.queue.open_jobs()) == 1
        drain()
        assert page.ask()["message"].startswith("The rest of this page would take")


def test_a_solved_tab_is_drawn_once_for_the_room_and_again_for_other_weather_of_its_name(service, monkeypatch):
    monkeypatch.setattr("ldes_dash.pages.recent_cards.KEPT_SECONDS", 1e12)

    def content(watcher):
        return screen_at(service, "/missing-money", "?data=ours&steps=50", "", watcher, Shown()).content

    drawn = []
    for seed in (1, 2):
        service.workspace.datasets.add(synthetic_weather(1, seed), "ours")
        service.workspace.compute(service.request({"data": "ours", "steps": 50}))
        drawn.append(content("a"))
        assert content("b") is drawn[-1]
        service.workspace.datasets.remove("ours")
    assert drawn[0].figures != drawn[1].figures


def test_the_api_gives_an_estimate(client):
    heavy = {"data": "synthetic-100-0", "steps": 8760, "risk_aversion": 0.5, "contract": "cap_and_floor"}
    answers = [client.post("/api/studies", json=settings).json for settings in (SMALL, heavy)]
    assert answers[0]["estimated_seconds"] < 5 < duration.LENGTHY_SECONDS < answers[1]["estimated_seconds"]


def test_every_stage_has_an_estimate_and_the_usual_studies_need_no_question():
    weights = (duration.INVESTING, duration.DISPATCHING, duration.ROLLING, duration.BOOKKEEPING, duration.SIMULATING)
    assert set().union(*weights) == set(STAGES)
    everything = {"risk_aversion": 0.5, "contract": "cap_and_floor", "look_ahead_hours": 168}
    for scenario in (Scenario(**everything), Scenario(preset="gb-2030"), Scenario(preset="gb-2040")):
        assert duration.estimated_seconds(stages_of("study", scenario), scenario, 40) < duration.LENGTHY_SECONDS


@pytest.mark.parametrize(
    ("seconds", "text"), [(0.2, "1 second"), (43, "45 seconds"), (130, "2 minutes"), (6000, "2 hours"), (4e5, "5 days")]
)
def test_times_are_rounded(seconds, text):
    assert duration.rough_time(seconds) == text


def test_a_download_that_is_cancelled_says_so_and_can_be_asked_for_again(service, client):
    address = f"/download/dispatch/eom_voll.csv{QUICK}"
    answer = client.get(address)
    assert (answer.status_code, answer.headers["Retry-After"], answer.json["state"]) == (202, "1", "queued")
    service.cancel(service.queue.open_jobs()[0].id)
    assert "Cancelled" in client.get(address, headers={"X-Polling": "true"}).json["error"]
    assert client.get(address).status_code == 202


def test_a_fallback_is_logged(caplog, monkeypatch):
    def fail(*_, **__):
        raise SolveError("chain stalled")

    monkeypatch.setattr("ldes_model.engines.solve.solve_chain", fail)
    with caplog.at_level(logging.INFO, "ldes_model"):
        solve(tiny([10], [1], [plant("gas", 1000)]))
    assert caplog.messages == ["A solve fell back on clarabel: chain stalled."]


def test_the_command_line_logs_at_the_level_asked_for(capsys, monkeypatch):
    words = ("solve", "--years", "1", "--steps", "50", "--run", "eom_voll", "--no-cache")
    assert "DEBUG Stage baseline took" in run_cli(capsys, *words, "--log-level", "debug").err
    assert "DEBUG" not in run_cli(capsys, *words).err
    monkeypatch.setenv("LDES_DASH_LOG_LEVEL", "loud")
    assert "LDES_DASH_LOG_LEVEL" in run_cli(capsys, *words).err


RECOVER = """
import logging, pathlib, sys
from ldes_dash.persistence.disk_cache import DiskCache
for name in ("quiet", "logged"):
    folder = pathlib.Path(sys.argv[1], name)
    folder.mkdir()
    (folder / "cache.db").write_bytes(b"not a database" * 100)
    DiskCache(folder).put("key", b"value")
    logging.basicConfig()
"""


@pytest.mark.integration
def test_python_is_quiet_about_a_recovered_database_until_its_caller_logs(tmp_path):
    ran = subprocess.run([sys.executable, "-c", RECOVER, tmp_path], capture_output=True, text=True, check=True)
    (line,) = ran.stderr.splitlines()
    assert f"{tmp_path / 'logged'} was damaged" in line
