import errno
import pickle
import sqlite3

import diskcache
import pytest

from ldes_dash.persistence.disk_cache import DiskCache
from ldes_dash.persistence.index import Index
from ldes_dash.persistence.workspace import Workspace
from tests.helpers import SMALL, hourly_table


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


@pytest.mark.parametrize("padding", [0, 100_000])
def test_a_pickle_in_the_cache_is_never_loaded(tmp_path, padding):
    disk_cache, sprung = DiskCache(tmp_path / "cache"), tmp_path / "sprung"
    planted = diskcache.Cache(str(tmp_path / "cache"))
    planted["value"] = [Trap(sprung), "x" * padding]
    planted[(Trap(sprung),)] = b"a pickled key"
    assert (disk_cache.get("value"), disk_cache.keys("")) == (None, ["value"])
    assert not sprung.exists()
    pickle.loads(pickle.dumps(Trap(sprung)))
    assert sprung.exists()


def test_nothing_is_pickled_into_the_cache(tmp_path):
    with pytest.raises(TypeError, match="values are bytes"):
        Index(tmp_path, limit_bytes=10**6, min_file_bytes=10**4)["key"] = ["a list"]


def flip_a_byte(content):
    return content[:-9] + bytes([content[-9] ^ 1]) + content[-8:]


def test_damaged_entries_are_solved_again(workspace, home):
    request = workspace.request(SMALL)
    runs = workspace.compute(request)["runs"]
    for file in home.rglob("*.val"):
        file.write_bytes(flip_a_byte(file.read_bytes()))
    with sqlite3.connect(home / "results/summaries/cache.db") as index:
        for row, value in index.execute("SELECT rowid, value FROM Cache WHERE value NOT NULL").fetchall():
            index.execute("UPDATE Cache SET value = ? WHERE rowid = ?", (flip_a_byte(value), row))
    assert workspace.result(request)["runs"] == {}
    assert workspace.compute(request)["runs"] == runs


def test_a_damaged_index_is_replaced(home):
    (home / "results/summaries").mkdir(parents=True)
    (home / "results/summaries/cache.db").write_bytes(b"not a database" * 500)
    workspace = Workspace(home)
    assert workspace.compute(workspace.request(SMALL, goal="eom_voll"))["runs"]


def test_a_full_disk_is_a_message(service, drain, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    request = service.request(SMALL)
    service.queue.submit(request, "a")
    monkeypatch.setattr(service.workspace.results.arrays, "put", full)
    drain()
    assert service.status(request).state == "failed"
    assert "No space left" in service.status(request).message


def test_the_cache_keeps_to_its_limit_and_spares_uploads(home, tmp_path, monkeypatch):
    monkeypatch.setenv("LDES_DASH_CACHE_MB", "1")
    workspace = Workspace(home)
    hourly_table().to_csv(tmp_path / "mine.csv", index=False)
    info = workspace.datasets.add_file(tmp_path / "mine.csv")
    for ei in range(1, 13):
        workspace.compute(workspace.request({"ei": ei, "steps": 1500}, "mine", "eom_voll"))
    assert sum(file.stat().st_size for file in (home / "results").rglob("*.val")) < 1.1e6
    assert workspace.datasets.load(info).fingerprint == info.fingerprint


def test_a_problem_too_large_for_memory_is_refused_before_it_starts(client, service, monkeypatch):
    monkeypatch.setenv("LDES_DASH_MEMORY_MB", "2000")
    for body in ({"data": "synthetic-500", "steps": 8760}, {"engine": "piqp"}):
        assert "GB of memory" in client.post("/api/studies", json=body).json["error"]
    assert service.queue.open_jobs() == []
