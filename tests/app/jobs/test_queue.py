from ldes_dash.jobs import queue as queue_module
from ldes_dash.jobs.job import BATCH
from ldes_dash.jobs.queue import JobQueue
from ldes_dash.jobs.worker import run_job
from tests.helpers import SMALL


def requests(service, *limits):
    return [service.request(SMALL | {"ei": ei}) for ei in limits]


def test_dragging_a_slider_leaves_one_job(service):
    for request in requests(service, 1, 2, 3, 4, 5):
        service.replace_jobs("page", [request], request)
    assert [job.id for job in service.queue.open_jobs()] == [request.id]


def test_a_shared_job_lives_until_its_last_watcher_leaves(service):
    (request,) = requests(service, 1)
    for watcher in ("a", "b"):
        service.replace_jobs(watcher, [request], request)
    assert len(service.queue.open_jobs()) == 1
    service.replace_jobs("a", [])
    assert service.status(request).state == "queued"
    service.replace_jobs("b", [])
    assert service.status(request).state == "cancelled"


def test_interactive_jobs_go_first_and_each_knows_its_place(service):
    sweep, first, second = requests(service, 1, 2, 3)
    service.queue.submit(sweep, "sweep", BATCH)
    service.queue.submit(first, "a")
    service.queue.submit(second, "b")
    assert "Number 3 in the queue" in service.status(sweep).message
    assert [service.queue.claim("w").id for _ in range(3)] == [first.id, second.id, sweep.id]
    assert service.queue.claim("w") is None


def test_an_expired_lease_returns_the_job_and_its_old_worker_is_ignored(service, home):
    (request,) = requests(service, 1)
    queue = JobQueue(home, lease_seconds=-1)
    queue.submit(request, "a")
    assert queue.claim("first").id == service.queue.claim("second").id
    assert not queue.update(request.id, "first", state="done")
    assert queue.claim("third") is None


def test_a_job_that_keeps_killing_workers_fails_but_one_that_advances_does_not(service):
    (request,) = requests(service, 1)
    service.queue.submit(request, "a")
    for stage in ["baseline"] * 4 + ["credits"] * 5:
        assert service.queue.claim("w").id == request.id
        service.queue.update(request.id, "w", stage=stage)
        service.queue.release("w", died=True)
    assert service.status(request).state == "failed"
    assert "died 5 times" in service.status(request).message


def test_a_sweeps_job_is_pre_empted_and_then_resumes(service):
    sweep, urgent = requests(service, 1, 2)
    service.queue.submit(sweep, "sweep", BATCH)
    job = service.queue.claim("w")
    service.queue.submit(urgent, "page")
    run_job(job, "w", service.queue, service.workspace)
    assert [(job.id, job.state, job.deaths) for job in service.queue.open_jobs()] == [
        (urgent.id, "queued", 0),
        (sweep.id, "queued", 0),
    ]


def test_a_full_queue_says_so(service, client, monkeypatch):
    monkeypatch.setattr(queue_module, "MAX_OPEN_JOBS", 2)
    codes = [client.post("/api/studies", json=SMALL | {"ei": ei}) for ei in (1, 2, 3, 1)]
    assert [each.status_code for each in codes] == [202, 202, 429, 202]
    assert "queue is full" in codes[2].json["error"]


def test_a_closed_page_no_longer_keeps_a_job_from_being_cancelled(service, monkeypatch):
    (request,) = requests(service, 1)
    monkeypatch.setattr(queue_module, "WATCH_SECONDS", -1)
    service.replace_jobs("closed", [request])
    service.replace_jobs("here", [request])
    service.replace_jobs("here", [])
    assert service.status(request).state == "cancelled"
