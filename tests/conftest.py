import json
import os
from functools import cache
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

from ldes_dash.store.store import Store

OUTSIDE = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own data folder."""
    monkeypatch.setenv("LDES_DASH_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def store(home):
    return Store(home)


@pytest.fixture(scope="session")
def real_data():
    if not (OUTSIDE / "data").is_dir():
        pytest.skip("the real GB data is not beside the repository; its licence keeps it out")
    return OUTSIDE / "data"


@pytest.fixture(scope="session")
def reference(real_data):
    return json.loads((OUTSIDE / "reference" / "gb-1980-2019.json").read_text())


@pytest.fixture(scope="session")
def real_store(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LDES_DASH_LIBRARY", "off")  # these tests must solve, not look up
        return Store(tmp_path_factory.mktemp("real"))


@pytest.fixture(scope="session")
def real_study(real_data, real_store):
    """Full-size studies on the real 40 years, each solved once for all tests."""
    name = real_store.datasets.add_file(real_data / "gb-1980-2019.csv.gz").name

    @cache
    def study(ei, goal="study", **settings):
        return real_store.compute(real_store.request({"ei": ei, "engine": "chain", **settings}, name, goal))

    return study


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a costly fixture run in the same process."""
    for item in items:
        shared = next((name for name in ("browser", "real_store") if name in item.fixturenames), None)
        item.add_marker(pytest.mark.xdist_group(shared or item.path.name))
