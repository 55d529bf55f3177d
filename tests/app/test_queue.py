from ldes_dash.jobs.queue import BATCH
from tests.helpers import SMALL


def requests(service, *limits):
    return [service.request(SMALL | {"ei": ei}) for ei in limits]


def test_dragging_a_slider_leaves_one_job(service):
    for request in requests(service, 1, 2, 3, 4, 5):
        service.want("page", [request], request)
    assert [job.id for job in service.queue.open_jobs()] == [request.id]


def test_a_shared_job_lives_until_its_last_watcher_leaves(service):
    (request,) = requests(service, 1)
    for watcher in ("a", "b"):
        service.want(watcher, [request], request)
    assert len(service.queue.open_jobs()) == 1
    service.want("a", [])
    assert service.status(request).state == "queued"
    service.want("b", [])
    assert service.status(request).state == "cancelled"


def test_interactive_jobs_go_first_and_each_knows_its_place(service):
    sweep, first, second = requests(service, 1, 2, 3)
    service.queue.submit(sweep, "sweep", BATCH)
    service.queue.submit(first, "a")
    service.queue.submit(second, "b")
    assert "Number 3 in the queue" in service.status(sweep).message
    assert [service.queue.claim("w").id for _ in range(3)] == [first.id, second.id, sweep.id]
    assert service.queue.claim("w") is None
