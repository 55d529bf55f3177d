"""A data folder on a read-only or full disk. Each is a real mount, which only one child process sees."""

import json
import shutil
import subprocess
import sys

import pytest

from ldes_dash.persistence.collection import ScenarioCollection
from tests.helpers import SMALL

pytestmark = pytest.mark.integration

QUICK = SMALL | {"segments": 0}
IN_PRIVATE = ("unshare", "--map-root-user", "--mount", "sh", "-ec")
COPY = 'mount -t tmpfs -o size=8m none "$1"; cp -r "$2"/. "$1"'
LOCK = 'mount --bind "$1" "$1"; mount -o remount,bind,ro "$1"'
FILL = 'cat /dev/zero > "$1"/filler 2> /dev/null || true'

VISIT = """
import json, sys
from ldes_dash.jobs.service import Service
from ldes_dash.pages.routes import screen_at
from ldes_dash.pages.screen import Shown
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.web.server import create_server

service = Service(Workspace(), read_only=True)
client = create_server(service).test_client()
restarted = create_server(Service(Workspace(), read_only=True)).test_client()
seen = {"health": client.get("/healthz").status_code}
for name, settings in json.loads(sys.argv[1]).items():
    started = client.post("/api/studies", json=settings)
    states = [each.get(f"/api/studies/{started.json.get('id')}").json.get("state") for each in (client, restarted)]
    bar = screen_at(service, "/", "?" + service.request(settings).query(), "", "page", Shown()).bar
    seen[name] = [started.status_code, *states, bar.state]
for path in ("/compare", "/library", "/jobs", "/data"):
    seen[path] = screen_at(service, path, "", "", "page", Shown()).content.html
try:
    Service(Workspace())
except OSError as error:
    seen["refusal"] = str(error)
print(json.dumps(seen))
"""

FILL_AND_FREE = """
import json, os, sys
from ldes_dash.persistence.disk_cache import DISK_ERRORS, DiskCache
from ldes_dash.persistence.home import home_folder

disk_cache = DiskCache(home_folder() / "cache")
disk_cache.put("before", b"1")
os.system(f"cat /dev/zero > '{home_folder()}/filler' 2> /dev/null")
os.truncate(home_folder() / "filler", os.path.getsize(home_folder() / "filler") - 60_000)
errors = []
for size in (100_000, *[30_000] * 4):
    try:
        disk_cache.put(f"during:{len(errors)}", os.urandom(size))
    except DISK_ERRORS as error:
        errors.append(str(error))
kept = disk_cache.get("before") == b"1"
os.remove(home_folder() / "filler")
disk_cache.put("after", b"2")
print(json.dumps([errors, kept, disk_cache.get("after") == b"2", len(list(home_folder().rglob("*.val")))]))
"""


@pytest.fixture
def run_on_disk(tmp_path, home, monkeypatch):
    """Run a script on a copy of the data folder, after a shell command has prepared its disk."""
    disk = tmp_path / "disk #1?"
    disk.mkdir()
    home.mkdir(exist_ok=True)
    trial = [*IN_PRIVATE, f"{COPY}; {LOCK}", "sh", disk, home]
    if not shutil.which("unshare") or subprocess.run(trial, capture_output=True, check=False).returncode:
        pytest.skip("this system lets no user mount a disk in a private namespace")

    def run(preparation, script, *words):
        monkeypatch.setenv("LDES_DASH_HOME", str(disk))
        shell = f'{COPY}; {preparation}; shift 2; exec "$@"'
        command = [*IN_PRIVATE, shell, "sh", disk, home, sys.executable, "-c", script, *words]
        ran = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
        assert ran.returncode == 0, ran.stderr
        return json.loads(ran.stdout)

    return run


SERVED = [200, "done", "done", "done"]


@pytest.mark.parametrize("preparation", [LOCK, FILL], ids=["read-only", "full"])
def test_an_empty_folder_serves_the_library(run_on_disk, preparation):
    seen = run_on_disk(preparation, VISIT, json.dumps({"library": {}, "unsolved": QUICK}))
    assert (seen["health"], seen["library"], seen["unsolved"][0]) == (200, SERVED, 403)
    assert "--read-only" in seen["refusal"]


@pytest.mark.parametrize("preparation", [LOCK, FILL], ids=["read-only", "full"])
def test_what_was_stored_there_is_served_too(run_on_disk, service, drain, preparation):
    request = service.request(QUICK)
    service.submit(request, "a")
    drain()
    ScenarioCollection(service.workspace).pin(service.workspace.reader().current(service.request({})), "Pinned before")
    # The copy is of open databases, so their entries are still in the write-ahead logs.
    seen = run_on_disk(f'find "$1" -name "*-shm" -delete; {preparation}', VISIT, json.dumps({"solved": QUICK}))
    assert seen["solved"] == SERVED
    assert "Pinned before" in seen["/compare"]
    assert "solved here" in seen["/library"]
    assert "steps=400" in seen["/jobs"]


def test_a_disk_that_fills_loses_nothing_and_works_again_once_freed(run_on_disk):
    errors, kept, works_again, orphans = run_on_disk("true", FILL_AND_FREE)
    assert "No space left" in errors[0]
    assert set(errors[1:]) == {"database or disk is full"}
    assert (kept, works_again, orphans) == (True, True, 0)
