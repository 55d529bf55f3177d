"""The page of weather data: what is here, real weather to fetch, and the form for a user's own."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ldes_dash.cards.markup import render
from ldes_dash.charts.weather import years_text
from ldes_dash.jobs.queue import Job
from ldes_dash.jobs.service import Service
from ldes_dash.pages.screen import Bar, Content, Screen, Shown
from ldes_dash.store.fetch import is_downloaded
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.files.choices import MOST_BYTES, MOST_YEARS
from ldes_model.inputs.pecd import archive
from ldes_model.study.keys import content_key

POLL_MS = 500
USUAL_COUNTRY = "UK"


def _bar(service: Service, fetches: Sequence[Job]) -> Bar | None:
    if not fetches:
        return None
    job = fetches[0]
    status = service.fetch_status(job)
    detail = "It goes on if you leave this page."
    if len(fetches) > 1:
        detail += f" Then: {', '.join(other.country for other in fetches[1:])}."
    action = "" if service.read_only else "cancel"
    return Bar(status.state, f"{archive.COUNTRIES[job.country]}: {status.message}…", detail, status.share, action)


def _fetch_card(service: Service, fetches: Sequence[Job], stored: Sequence[DataInfo]) -> dict[str, Any]:
    """With how the last fetch ended, unless another is under way or its data has since come or gone."""
    card: dict[str, Any] = {"archive": archive, "is_downloaded": is_downloaded(service.store.home)}
    if fetches:
        return {**card, "country": fetches[-1].country}
    last = next((job for job in service.queue.ended_jobs() if job.country), None)
    if last is None:
        return {**card, "country": USUAL_COUNTRY}
    ready = next((info for info in stored if info.source == archive.source_of(last.country)), None)
    return {**card, "country": last.country, "ready": ready, "last": last}


def data_screen(service: Service, query: str, action: str, shown: Shown) -> Screen:
    """The content is sent only when it changes, so that a download's progress leaves a half-filled form alone."""
    if action == "cancel":
        service.cancel_fetch()
    fetches = service.open_fetches()  # before the data sets, so that one that has ended has stored its own
    fields = dict(parse_qsl(query.removeprefix("?")))
    datasets = service.store.datasets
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
        most_bytes=MOST_BYTES,
        most_years=MOST_YEARS,
        fetch=_fetch_card(service, fetches, stored),
    )
    drawn = content_key(html)
    content = None if drawn == shown.drawn else Content(html)
    again_ms = POLL_MS if fetches else None
    return Screen(_bar(service, fetches), content, shown._replace(address="", drawn=drawn), again_ms)
