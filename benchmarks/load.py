"""Load-test cached pages with simulated browsers while full-size studies are solved: `python -m benchmarks.load`."""

import json
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit

from benchmarks.serving import running_app, wait_for
from ldes_dash.jobs.service import Service
from ldes_dash.persistence.workspace import Workspace

BROWSERS = 30
SECONDS = 30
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


def main(home: Path) -> None:
    service = Service(Workspace(home))
    for query in SLIDERS:
        service.workspace.compute(service.request(dict(pair.split("=") for pair in query[1:].split("&"))))
    with running_app(home) as app, ThreadPoolExecutor(BROWSERS) as browsers:
        for k in range(20):
            service.queue.submit(service.request({"ei": 3 + k / 100}), "load", persistent=True)
        wait_for(lambda: service.queue.open_jobs()[0].stage)
        found = [each for times in browsers.map(browse, [app.url] * BROWSERS, range(BROWSERS)) for each in times]
        assert service.queue.open_jobs(), "the solves ended before the load did"
    times = [each for each in found if each is not None]
    print(
        f"{len(found)} requests from {BROWSERS} browsers in {SECONDS} s, {len(found) - len(times)} errors:"
        f" median {statistics.median(times):.0f} ms, 95th percentile {statistics.quantiles(times, n=20)[-1]:.0f} ms,"
        f" worst {max(times):.0f} ms"
    )


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        main(Path(folder))
