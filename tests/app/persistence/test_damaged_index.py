"""Corruption of the disk caches' SQLite indexes, and reads that race with a write."""

import errno
import os
import random
import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest

from ldes_dash.jobs.queue import JobQueue
from ldes_dash.jobs.service import Service
from ldes_dash.jobs.worker import run_job
from ldes_dash.persistence.disk_cache import DiskCache
from ldes_dash.persistence.workspace import Workspace
from tests.helpers import SMALL

PAGE = 4096
LARGE = b"x" * 40_000  # kept in a file of its own


def checkpoint(database):
    """Move the write-ahead log's content into the database file."""
    with closing(sqlite3.connect(database)) as index:
        index.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def spoil(database, page, filling=b"\xff" * PAGE):
    with database.open("r+b") as file:
        file.seek(page * PAGE)
        file.write(filling)


def filled_cache(folder):
    disk_cache = DiskCache(folder)
    for number in range(30):
        disk_cache.put(f"small:{number}", b"s" * 300, ttl_seconds=1000)
    disk_cache.put("large", LARGE)
    checkpoint(folder / "cache.db")
    return disk_cache


@pytest.mark.parametrize("filling", [b"\0" * PAGE, b"\xff" * PAGE, random.Random(0).randbytes(PAGE)], ids=range(3))
def test_no_damaged_page_stops_a_write(tmp_path, filling):
    filled_cache(tmp_path / "sound")
    for page in range((tmp_path / "sound/cache.db").stat().st_size // PAGE):
        folder = shutil.copytree(tmp_path / "sound", tmp_path / str(page), ignore=shutil.ignore_patterns("cache.db-*"))
        spoil(folder / "cache.db", page, filling)
        disk_cache = DiskCache(folder)
        disk_cache.trim()
        disk_cache.put("new", LARGE, ttl_seconds=1000)
        assert disk_cache.get("new") == LARGE
        assert disk_cache.get("large") in (LARGE, None)
        disk_cache.keys("")
        assert len(list(folder.rglob("*.val"))) == len({"new", "large"} & set(disk_cache.keys("")))


@pytest.mark.parametrize(
    ("sound", "garbled"),
    [(b"format 3\0\x10\0\2", b"format 3\0\x10\0\7"), (b"( rowid", b"( ro\x86id"), (b"access_time", b"access_tame")],
)
def test_corruption_that_sqlite_reports_as_another_error_is_found(tmp_path, sound, garbled):
    filled_cache(tmp_path).cache.close()
    database = tmp_path / "cache.db"
    database.write_bytes(database.read_bytes().replace(sound, garbled))
    disk_cache = DiskCache(tmp_path)
    disk_cache.trim()
    disk_cache.put("new", LARGE)
    assert (disk_cache.get("new"), disk_cache.generation) == (LARGE, 1)


@pytest.mark.parametrize("database", ["jobs", "results/summaries", "results/series"])
@pytest.mark.integration
def test_the_first_solve_after_damage_succeeds(service, drain, home, tmp_path, database):
    service.submit(service.request(SMALL | {"segments": 0}), "a")
    drain()
    for file in home.rglob("cache.db"):
        checkpoint(file)
    copy = shutil.copytree(home, tmp_path / "copy", ignore=shutil.ignore_patterns("cache.db-*"))
    spoil(copy / database / "cache.db", 7)

    later = Service(Workspace(copy))
    request = later.request(SMALL | {"segments": 0, "price_cap": 1500})
    later.submit(request, "a")
    run_job(later.queue.claim("w"), "w", later.queue, later.workspace)
    assert later.status(request).state == "done"
    assert request in later.workspace.results.solved()


def test_others_follow_to_the_new_index_though_the_old_cannot_be_moved(tmp_path, monkeypatch):
    """As on Windows, while any process has it open."""

    def refusing(action):
        def act(path, *more, **named):
            if Path(path).name.startswith("cache.db"):
                raise PermissionError(errno.EACCES, "The file is being used by another process")
            return action(path, *more, **named)

        return act

    other = filled_cache(tmp_path)
    spoil(tmp_path / "cache.db", 7)
    with monkeypatch.context() as patch:
        for name in ("replace", "rename", "unlink", "remove"):
            patch.setattr(os, name, refusing(getattr(os, name)))
        DiskCache(tmp_path).put("new", b"1")
        assert other.get("new") == b"1"
    assert list(tmp_path.rglob("*.val")) == []
    assert DiskCache(tmp_path).get("new") == b"1"
    assert not (tmp_path / "cache.db").exists()


def test_an_idle_worker_is_still_known_after_the_queues_database_is_replaced(home):
    worker = JobQueue(home)
    worker.announce("w", "idle")
    checkpoint(home / "jobs/cache.db")
    spoil(home / "jobs/cache.db", 7)
    pool = JobQueue(home)
    pool.announce_pool("ready")
    assert worker.claim("w") is None
    assert pool.worker_state("w") == "idle"


def test_an_error_of_the_caller_empties_nothing(tmp_path):
    disk_cache = filled_cache(tmp_path)
    with pytest.raises(ValueError, match="JSON"):
        disk_cache.atomically(lambda: disk_cache.put_json("bad", float("nan")))
    assert disk_cache.get("large") == LARGE


def test_orphaned_value_files_are_deleted(tmp_path):
    disk_cache = filled_cache(tmp_path)
    (tmp_path / "00/00").mkdir(parents=True, exist_ok=True)
    orphans = [tmp_path / "00/00/old.val", tmp_path / "damaged-cache.db"]
    for file in orphans:
        file.write_bytes(LARGE)
    yesterday = time.time() - 86_400
    for file in tmp_path.rglob("*.val"):
        os.utime(file, (yesterday, yesterday))
    being_stored = tmp_path / "00/00/new.val"
    being_stored.write_bytes(LARGE)
    disk_cache.trim()
    assert not any(file.exists() for file in orphans)
    assert being_stored.exists()
    assert disk_cache.get("large") == LARGE


def test_a_large_job_is_seen_while_it_is_changed(service, home, monkeypatch):
    request = service.request(SMALL)
    service.queue.submit(request, "w" * 40_000)
    service.queue.claim("w")
    other = JobQueue(home)
    seen = []
    put = service.queue.disk_cache.put

    def put_and_look(*given):
        put(*given)
        seen.append(other.get(request.id))

    monkeypatch.setattr(service.queue.disk_cache, "put", put_and_look)
    service.queue.update(request.id, "w", share=0.5)
    assert [job and job.state for job in seen] == ["running"]


def test_a_value_that_is_replaced_during_a_read_is_found(tmp_path, monkeypatch):
    writer = filled_cache(tmp_path)
    reader = DiskCache(tmp_path)
    fetch = reader.cache.disk.fetch

    def replace_and_fetch(*given):
        monkeypatch.undo()
        writer.put("large", LARGE + b"y")
        return fetch(*given)

    monkeypatch.setattr(reader.cache.disk, "fetch", replace_and_fetch)
    assert reader.get("large") == LARGE + b"y"
