"""A room on one real server, whose only worker is inside a solver that cannot be interrupted."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from urllib.request import Request, urlopen

import psutil
from playwright.sync_api import expect

from benchmarks.serving import running_app, wait_for, wait_until_ready
from ldes_dash.jobs.queue import JobQueue
from tests.browser.acting import download, solved

TOKEN = "a-word-to-keep-out-of-the-log"
LONG = "years=1-6&steps=8760&engine=clarabel"
QUICK = "years=1&steps=100&price_cap=500"


def test_a_long_job_is_asked_about_passed_and_cancelled(page, home):
    with running_app(home, "--workers", 1, "--token", TOKEN) as app:
        queue = JobQueue(home)
        wait_until_ready(app)
        page.goto(f"{app.url}/?{LONG}&token={TOKEN}")
        expect(page.locator(".status.asking")).to_contain_text("This scenario would take roughly")
        assert queue.open_jobs() == []
        page.click(".status button")
        (long,) = wait_for(lambda: [job for job in queue.open_jobs() if job.stage == "baseline"])

        def status_of(path):
            with urlopen(Request(app.url + path, headers={"Authorization": f"Bearer {TOKEN}"})) as answer:
                return answer.status

        # More downloads than the server has threads: none may hold one while it waits.
        slow_files = [f"/download/dispatch/eom_voll.csv?{LONG}&ei={ei}" for ei in range(2, 12)]
        with ThreadPoolExecutor(10) as callers:
            assert set(callers.map(status_of, slow_files)) == {202}
        for job in queue.open_jobs()[1:]:
            queue.cancel(job.id)

        other = page.context.new_page()
        other.goto(f"{app.url}/stress?{QUICK}")
        solved(other)
        other.click(".more-files summary")
        assert download(other, "a[href$='e_cm.csv']").path().read_text(encoding="utf-8-sig").count("\n") == 101
        assert queue.get(long.id).started_at == long.started_at, "it was passed, and lost no work"

        other.goto(f"{app.url}/jobs")
        other.click("button:text-is('Cancel')")
        expect(page.locator(".status.cancelled")).to_contain_text("Cancelled under Setup → Jobs.")

        page.click(".status button")
        wait_for(lambda: queue.get(long.id).is_open)
        expect(page.locator(".status button")).to_have_text("Cancel")
        page.goto("about:blank")
        wait_for(lambda: queue.get(long.id).has_lapsed, 60)  # a page that says nothing is waited for longer than this

        log = home / "server.log"
        wait_until_ready(app)
        psutil.Process(app.process.pid).children()[0].kill()
        wait_for(lambda: re.search(r"WARNING Worker \d+ died", log.read_text(encoding="utf-8")))
        with urlopen(f"{app.url}/healthz") as answer:
            assert json.load(answer)["status"] == "ok"
    logged = log.read_text(encoding="utf-8")
    assert re.search(r"INFO Job \w+ is done in [\d.]+ s \(.*baseline [\d.]+, ", logged)
    assert "nobody waits for it" in logged
    assert TOKEN not in logged
