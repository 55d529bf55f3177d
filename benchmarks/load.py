"""Load-test a shared server: `python -m benchmarks.load`.

Simulated browsers ask for cached pages, while the only worker runs an abandoned job that cannot be interrupted, four
people download full-size dispatches, and another asks for small new studies.
"""

import json
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from http import HTTPStatus
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit
from urllib.request import urlopen

from benchmarks.serving import running_app, wait_for, wait_until_ready
from ldes_dash.jobs.service import Service
from ldes_dash.persistence.workspace import Workspace
from ldes_model.results.run import RUNS

BROWSERS = 30
SECONDS = 40
SMALL_STUDIES = 4
SMALL_STUDY = {"years": "1-2", "steps": 400}
LONG_QUERY = "?data=synthetic-10-0&engine=clarabel"
PAUSE_SECONDS = (0.2, 1.8)  # each moves a slider about once a second, which no person keeps up
PATHS = ("/", "/missing-money")
SLIDERS = [f"?ei={ei}&credit_scale={scale}" for ei in (5, 1) for scale in (0.8, 1, 1.2)]


def screen_request_body(path: str, query: str, watcher: str = "load") -> dict[str, Any]:
    """Return the JSON body that a page posts to /screen when its URL changes."""
    return {"path": path, "query": query, "watcher": watcher}


def browse(url: str, seed: int) -> list[float | None]:
    """Request pages as one browser would, and return each response time in milliseconds, or None for a failure."""
    chance = random.Random(seed)
    connection = HTTPConnection(urlsplit(url).netloc, timeout=10)
    deadline = time.monotonic() + SECONDS
    times: list[float | None] = []
    while time.monotonic() < deadline:
        time.sleep(chance.uniform(*PAUSE_SECONDS))
        body = screen_request_body(chance.choice(PATHS), chance.choice(SLIDERS), str(seed))
        began = time.perf_counter()
        try:
            connection.request("POST", "/screen", json.dumps(body), {"Content-Type": "application/json"})
            state = json.load(connection.getresponse())["bar"]["state"]
        except (OSError, ValueError, KeyError):
            state = "error"
        times.append(1000 * (time.perf_counter() - began) if state == "done" else None)
    return times


def call(url: str, body: dict[str, Any] | None = None) -> tuple[int, bytes]:
    """Return the status and the content of a GET, or of a POST with a JSON body."""
    with urlopen(url, None if body is None else json.dumps(body).encode()) as answer:
        return answer.status, answer.read()


def download_seconds(url: str, run: str) -> float:
    """Download a full-size run's dispatch as a page does, and return how long that took."""
    began = time.monotonic()
    while call(f"{url}/download/dispatch/{run}.csv?ei=5")[0] == HTTPStatus.ACCEPTED:
        time.sleep(1)
    return time.monotonic() - began


def start_and_end_seconds(url: str, ei: float) -> tuple[float, float]:
    """Ask for a small new study, and return the seconds until it starts and until it is done."""
    began = time.monotonic()
    study = json.loads(call(f"{url}/api/studies", {**SMALL_STUDY, "ei": ei})[1])["id"]

    def seconds_until(states: tuple[str, ...]) -> float:
        while json.loads(call(f"{url}/api/studies/{study}")[1])["state"] not in states:
            time.sleep(0.1)
        return time.monotonic() - began

    return seconds_until(("running", "done")), seconds_until(("done",))


def main(home: Path) -> None:
    service = Service(Workspace(home))
    for query in SLIDERS:
        service.workspace.compute(service.request(dict(pair.split("=") for pair in query[1:].split("&"))))
    with running_app(home, "--workers", 1) as app, ThreadPoolExecutor(BROWSERS + len(RUNS)) as people:
        wait_until_ready(app)
        # The page confirms the long solve, and is never heard from again.
        call(f"{app.url}/screen", screen_request_body("/", LONG_QUERY, "gone") | {"action": "retry"})
        abandoned = wait_for(lambda: next((job for job in service.queue.open_jobs() if job.stage), None))
        downloads = people.map(download_seconds, [app.url] * len(RUNS), RUNS)
        browsing = people.map(browse, [app.url] * BROWSERS, range(BROWSERS))
        small_studies = []
        for number in range(SMALL_STUDIES):
            time.sleep(SECONDS / (SMALL_STUDIES + 2))
            small_studies.append(start_and_end_seconds(app.url, 2 + number))
        found = [each for times in browsing for each in times]
        assert abandoned.id in [job.id for job in service.queue.open_jobs()], "the long job ended before the load did"
        slowest_download = max(downloads)
    times = [each for each in found if each is not None]
    starts, ends = zip(*small_studies, strict=True)
    print(
        f"{len(found)} requests from {BROWSERS} browsers in {SECONDS} s, {len(found) - len(times)} errors:"
        f" median {statistics.median(times):.0f} ms, 95th percentile {statistics.quantiles(times, n=20)[-1]:.0f} ms,"
        f" worst {max(times):.0f} ms"
    )
    print(f"{SMALL_STUDIES} small studies: each started within {max(starts):.1f} s, and ended within {max(ends):.1f} s")
    print(f"{len(RUNS)} downloads of a dispatch: all within {slowest_download:.0f} s")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        main(Path(folder))
