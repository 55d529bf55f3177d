import json
import os
import socket
from functools import cache
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

from benchmarks.mock_zenodo import mock_archive, proxy_variables
from ldes_dash.persistence.workspace import Workspace
from ldes_model.credits import concave_fit
from tests.pecd import SkippingClock, write_pecd

OUTSIDE = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session", autouse=True)
def offline():
    """HTTPS from a test, or from a process that it starts, goes to a port of ours that refuses it.

    Gives the variables as they were, for the test that installs packages.
    """
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        variables = proxy_variables(closed.getsockname()[1])
        before = {name: os.environ.get(name) for name in variables}
        for name, value in variables.items():
            patch.setenv(name, value)
        yield before


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own data folder."""
    monkeypatch.setenv("LDES_DASH_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


SEARCHED_BREAKPOINTS = {}


@pytest.fixture(autouse=True)
def remembered_breakpoints(request, monkeypatch):
    """Search only once for the breakpoints of the same credits, except in the tests of credits themselves.

    Many tests solve the same small study, and that seeded search is four fifths of its time.
    """
    search = concave_fit._breakpoints

    def remembered(hours, credit, weights, segments):
        key = hours.tobytes(), credit.tobytes(), weights.tobytes(), segments
        if key not in SEARCHED_BREAKPOINTS:
            SEARCHED_BREAKPOINTS[key] = search(hours, credit, weights, segments)
        return SEARCHED_BREAKPOINTS[key].copy()

    if request.path.parent.name != "credits":
        monkeypatch.setattr(concave_fit, "_breakpoints", remembered)


@pytest.fixture
def workspace(home):
    return Workspace(home)


@pytest.fixture
def download_clock(monkeypatch):
    """The pauses of a download in this process take no real time."""
    clock = SkippingClock()
    monkeypatch.setattr("ldes_dash.persistence.transfer.time", clock)
    return clock


@pytest.fixture
def archive(tmp_path, monkeypatch, download_clock):
    """The stand-in for PECD's archive, which this test and its processes then reach."""
    with mock_archive(write_pecd(tmp_path / "archive")) as server:
        for name, value in server.variables.items():
            monkeypatch.setenv(name, value)
        yield server


@pytest.fixture(scope="session")
def real_data():
    if not (OUTSIDE / "data").is_dir():
        pytest.skip("the real GB data is not beside the repository; its licence keeps it out")
    return OUTSIDE / "data"


@pytest.fixture(scope="session")
def reference(real_data):
    return json.loads((OUTSIDE / "reference" / "gb-1980-2019.json").read_text())


@pytest.fixture(scope="session")
def real_workspace(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LDES_DASH_LIBRARY", "off")  # these tests must solve, not look up
        return Workspace(tmp_path_factory.mktemp("real"))


@pytest.fixture(scope="session")
def real_study(real_data, real_workspace):
    """Full-size studies on the real 40 years, each solved once for all tests."""
    name = real_workspace.datasets.add_file(real_data / "gb-1980-2019.csv.gz").name

    @cache
    def study(ei, goal="study", **settings):
        return real_workspace.compute(real_workspace.request({"ei": ei, "engine": "chain", **settings}, name, goal))

    return study


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the tests marked browser or integration")


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main(config):
    """With `--quick`, leave out the marked tests, and use every core unless told otherwise."""
    if config.getoption("quick"):
        config.option.markexpr = "not (slow or browser or integration)"
        if config.option.numprocesses is None and not hasattr(config, "workerinput"):
            config.option.numprocesses, config.option.dist = "auto", "loadgroup"
    return (yield)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark tests by the fixtures that they use, and keep those that share a costly one in the same process."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
        elif "real_data" in item.fixturenames:
            item.add_marker(pytest.mark.integration)
        group = "real_workspace" if "real_workspace" in item.fixturenames else item.path.name
        if "browser" in item.fixturenames:  # in two halves, since one group would outlast all the other tests
            group = "browser-1" if item.path.name < "test_s" else "browser-2"
        item.add_marker(pytest.mark.xdist_group(group))
