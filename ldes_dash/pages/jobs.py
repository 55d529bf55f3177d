"""The Jobs page: queued, running and recently ended jobs."""

from contextlib import suppress
from typing import Any

from ldes_dash.cards.card import DisplayOptions
from ldes_dash.cards.labels import settings_line
from ldes_dash.cards.markup import render
from ldes_dash.jobs.job import BATCH, Job
from ldes_dash.jobs.queue import JobQueue
from ldes_dash.jobs.service import Service
from ldes_dash.pages.screen import Content, Screen, Shown, StatusBar
from ldes_dash.persistence.disk_cache import DISK_ERRORS
from ldes_dash.persistence.request import Request
from ldes_model.errors import InputError
from ldes_model.importers.pecd.archive import COUNTRIES
from ldes_model.study.assemble import assemble
from ldes_model.study.duration import rough_time
from ldes_model.study.goals import progress_message
from ldes_model.study.keys import content_key
from ldes_model.wording import counted

WORKERS = {"ready": "Workers are running", "starting": "Workers are starting", None: "No worker is running"}


def _detail(job: Job) -> str:
    if job.state == "running":
        return job.stage if job.country else progress_message(job.stage)
    if job.state == "queued":
        if job.priority == BATCH:
            return "Goes after interactive jobs"
        return "Goes after short jobs" if job.is_long else "Interactive"
    return "Nobody waited for it any more." if job.has_lapsed else job.error


def _rows(jobs: list[Job]) -> list[dict[str, Any]]:
    rows = []
    for job in jobs:
        row = {"id": job.id, "state": job.state, "detail": _detail(job), "is_open": job.is_open, "estimate": ""}
        if job.estimated_seconds and not job.country:
            row["estimate"] = rough_time(job.estimated_seconds)
        if job.country:
            rows.append({**row, "link": "/data", "title": f"Fetch real weather: {COUNTRIES[job.country]}"})
            continue
        with suppress(InputError):  # another release may have queued it
            request = Request.from_json(job.request)
            settings = settings_line(assemble(request.scenario, request.data, {}), DisplayOptions())
            rows.append({**row, "link": f"/?{request.query()}", "title": settings})
    return rows


def _bar(queue: JobQueue, waiting: int) -> StatusBar:
    places = f"The queue holds {counted(waiting, 'job')}."
    if failure := queue.pool_failure():
        return StatusBar("failed", f"{failure}.", f"They are tried again twice a minute. {places}")
    return StatusBar("done", f"{WORKERS.get(queue.pool_state(), WORKERS[None])}. {places}")


def jobs_screen(service: Service, watcher: str, shown: Shown) -> Screen:
    """Return the page, with the workers' state in its status bar. It asks again every second."""
    with suppress(*DISK_ERRORS):
        service.queue.keep_watching(watcher)  # whoever came here to watch their job still waits for it
    waiting = service.queue.open_jobs()
    ended = service.queue.ended_jobs()
    groups = (
        ("Running and waiting", "Nothing is being solved.", _rows(waiting)),
        ("Failed", "Nothing has failed lately.", _rows([job for job in ended if job.state == "failed"])),
        ("Ended lately", "Nothing yet.", _rows([job for job in ended if job.state != "failed"][:15])),
    )
    drawn = content_key(groups)
    content = None if drawn == shown.drawn else Content(render("jobs", groups=groups))
    return Screen(_bar(service.queue, len(waiting)), content, shown._replace(address="", drawn=drawn), again_ms=1000)
