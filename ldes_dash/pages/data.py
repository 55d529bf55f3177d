"""The Weather data page: the data sets at hand, real weather to fetch, and the form for a user's own files."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

from ldes_dash.cards.markup import render
from ldes_dash.charts.weather import years_text
from ldes_dash.jobs.job import Job
from ldes_dash.jobs.service import Service
from ldes_dash.pages.missing_weather import country_of
from ldes_dash.pages.screen import Content, Screen, Shown, StatusBar
from ldes_dash.pages.view import scenario_fields
from ldes_dash.persistence.fetch import downloaded_mb, is_downloaded
from ldes_dash.persistence.starting_scenario import generators_field, generators_without_weather
from ldes_model.errors import InputError
from ldes_model.importers.pecd import archive
from ldes_model.importers.weather.choices import MAX_BYTES
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.scenario import Scenario, preset_scenario
from ldes_model.inputs.weather import MAX_YEARS
from ldes_model.progress import DETAIL_MARK
from ldes_model.study.keys import content_key

POLL_MS = 500
DEFAULT_COUNTRY = "UK"
MAY_NAME_A_GENERATOR = ("check", "vary", "values")  # fields of a URL


class ExploreLink(NamedTuple):
    """The query of a link that opens a data set, and the generators that it leaves out for want of their weather."""

    query: str
    left_out: list[str]


def _present_scenario(query: str, in_use: DataInfo | None) -> Scenario | None:
    """Return the scenario in the page's address, or None if it is invalid.

    If its generators are the preset's but for those that the data in use cannot run, they are all put back: a visit
    to Malta should not leave the next country without wind.
    """
    try:
        scenario = Scenario(**{name: value for name, value in scenario_fields(query).items() if name != "data"})
        preset = preset_scenario(scenario.preset)
        left_out = generators_without_weather(preset, in_use) if in_use else []
        if scenario.generators == tuple(each for each in preset.generators if each.name not in left_out):
            return scenario.replace(generators=preset.generators)
    except InputError:
        return None
    return scenario


def _explore_link(present: Mapping[str, str], scenario: Scenario | None, info: DataInfo) -> ExploreLink:
    """Return the link that opens the user's present settings on a data set, as far as its series allow."""
    years = present.get("years", "") if present.get("data") == info.name else ""  # they belong to the link's own data
    fields = {**present, "years": years, "data": info.name}
    if scenario is None:
        return ExploreLink(urlencode(fields), [])
    left_out = generators_without_weather(scenario, info)
    if scenario.generators == preset_scenario(scenario.preset).generators:
        fields.pop("generators", None)
    if left_out:
        fields = {name: value for name, value in fields.items() if name not in MAY_NAME_A_GENERATOR}
        fields["generators"] = generators_field(scenario, left_out)
    return ExploreLink(urlencode(fields), left_out)


def _bar(service: Service, fetches: Sequence[Job]) -> StatusBar | None:
    if not fetches:
        return None
    job = fetches[0]
    status = service.fetch_status(job)
    step, _, moment = status.message.partition(DETAIL_MARK)
    detail = "It goes on if you leave this page."
    if moment:
        detail = f"{moment}. {detail}"
    if len(fetches) > 1:
        detail += f" Then: {', '.join(other.country for other in fetches[1:])}."
    action = "" if service.read_only else "cancel"
    return StatusBar(status.state, f"{archive.COUNTRIES[job.country]}: {step}…", detail, status.share, action)


def _fetch_card(service: Service, fetches: Sequence[Job], stored: Sequence[DataInfo]) -> dict[str, Any]:
    """Return the values for `fetch.html`.

    They say how the last fetch ended, unless another is under way or its data has since been added or removed.
    """
    home = service.workspace.home
    card: dict[str, Any] = {"archive": archive, "is_downloaded": is_downloaded(home)}
    if fetches:
        return {**card, "country": fetches[-1].country, "warning": archive.forewarning(fetches[-1].country)}
    card["downloaded_mb"] = downloaded_mb(home)  # not during a download, when it would redraw the page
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
    fetch = _fetch_card(service, fetches, stored)
    wanted = fields.get("data", "")
    if not fetches and (country := country_of(wanted)) and not datasets.find(wanted):
        fetch["country"] = country
    chosen = fields.get("data", service.default_data)
    in_use = next((info for info in available if info.name == chosen), None)
    html = render(
        "data",
        listed=[(info, years_text(info.years)) for info in available],
        link_for=partial(_explore_link, fields, _present_scenario(query, in_use)),
        damaged=datasets.damaged(),
        stored={info.name for info in stored},
        results_only={info.name for info in available if not datasets.has_series(info)},
        chosen=chosen,
        max_bytes=MAX_BYTES,
        max_years=MAX_YEARS,
        fetch=fetch,
    )
    drawn = content_key(html)
    content = None if drawn == shown.drawn else Content(html)
    again_ms = POLL_MS if fetches else None
    return Screen(_bar(service, fetches), content, shown._replace(address="", drawn=drawn), again_ms)
