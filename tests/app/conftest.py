import pytest

from ldes_dash.jobs.service import Service
from ldes_dash.jobs.worker import run_job
from ldes_dash.web.server import create_server


@pytest.fixture
def service(workspace):
    return Service(workspace)


@pytest.fixture
def client(service):
    return create_server(service).test_client()


@pytest.fixture
def drain(service):
    """Return a function that runs the queued jobs in this process until none is left."""

    def work():
        while job := service.queue.claim("test"):
            run_job(job, "test", service.queue, service.workspace)

    return work
