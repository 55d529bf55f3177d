"""The Weather data page: the data sets at hand, real weather to fetch, and the form for a user's own files."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ldes_dash.cards.markup import render
from ldes_dash.charts.weather import years_text
from ldes_dash.jobs.job import Job
from ldes_dash.jobs.service import Service
from ldes_dash.pages.screen import Content, Screen, Shown, StatusBar
from ldes_dash.persistence.fetch import is_downloaded
from ldes_model.importers.pecd import archive
from ldes_model.importers.weather.choices import MAX_BYTES
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.weather import MAX_YEARS
from ldes_model.study.keys import content_key

POLL_MS = 500
DEFAULT_COUNTRY = "UK"


def _bar(service: Service, fetches: Sequence[Job]) -> StatusBar | None:
    if not fetches:
        return None
    job = fetches[0]
    status = service.fetch_status(job)
    detail = "It goes on if you leave this page."
    if len(fetches) > 1:
        detail += f" Then: {', '.join(other.country for other in fetches[1:])}."
    action = "" if service.read_only else "cancel"
    return StatusBar(status.state, f"{archive.COUNTRIES[job.country]}: {status.message}…", detail, status.share, action)


def _fetch_card(service: Service, fetches: Sequence[Job], stored: Sequence[DataInfo]) -> dict[str, Any]:
    """Return the values for `fetch.html`.

    They say how the last fetch ended, unless another is under way or its data has since been added or removed.
    """
    card: dict[str, Any] = {"archive": archive, "is_downloaded": is_downloaded(service.workspace.home)}
    if fetches:
        return {**card, "country": fetches[-1].country}
    last = next((job for job in service.queue.ended_jobs() if job.country), None)
    if last is None:
        return {**card, "country": DEFAULT_COUNTRY}
    ready = next((info for info in stored if info.source == archive.source_credit(last.country)), None)
    return {**card, "country": last.country, "ready": ready, "last": last}


def data_screen(service: Service, query: str, action: str, shown: Shown) -> Screen:
    """Return the page, with the progress of any fetch in its status bar.

    The content is sent only when it changes, so that a download's progress leaves a half-filled form alone.
    """
    if action == "cancel":
        service.cancel_fetch()
    fetches = service.open_fetches()  # read before the data sets, so that a fetch that has ended is listed
    fields = dict(parse_qsl(query.removeprefix("?")))
    datasets = service.workspace.datasets
    available = datasets.available()
    stored = datasets.stored()
    html = render(
        "data",
        listed=[(info, years_text(info.years)) for info in available],
        query_for=lambda info: urlencode({**fields, "years": "", "data": info.name}),
        damaged=datasets.damaged(),
        stored={info.name for info in stored},
        results_only={info.name for info in available if not datasets.has_series(info)},
        chosen=fields.get("data", service.default_data),
        max_bytes=MAX_BYTES,
        max_years=MAX_YEARS,
        fetch=_fetch_card(service, fetches, stored),
    )
    drawn = content_key(html)
    content = None if drawn == shown.drawn else Content(html)
    again_ms = POLL_MS if fetches else None
    return Screen(_bar(service, fetches), content, shown._replace(address="", drawn=drawn), again_ms)
