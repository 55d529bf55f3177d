"""Maps a URL's path to its page."""

from collections.abc import Callable, Mapping
from urllib.parse import parse_qsl

from ldes_dash.cards.code_names import error_for_page
from ldes_dash.cards.markup import render
from ldes_dash.jobs.service import Service
from ldes_dash.pages import compare, library, tour
from ldes_dash.pages.data import data_screen
from ldes_dash.pages.explore import explore
from ldes_dash.pages.jobs import jobs_screen
from ldes_dash.pages.manual import PREFIX, manual_page
from ldes_dash.pages.missing_weather import missing_weather_screen
from ldes_dash.pages.options import UrlOptions
from ldes_dash.pages.screen import Content, Screen, Shown, StatusBar
from ldes_dash.pages.tabs import TABS, Tab
from ldes_dash.pages.technologies.page import technologies_page
from ldes_dash.pages.view import read_view
from ldes_model.errors import InputError

PAGES: Mapping[str, Callable[[Service, str], Content]] = {
    "/library": library.library_page,
    "/compare": compare.compare_page,
    "/technologies": technologies_page,
}


def _can_show(service: Service, link: str) -> bool:
    """Return whether a link's scenario is stored, or can be solved here."""
    view = read_view(service, link.partition("?")[2])
    return service.can_solve(view.request) or not view.missing([])


def tour_tab(service: Service, query: str) -> Tab:
    """Return the tour's step in the query as a tab, with its text as the introduction."""
    fields = dict(parse_qsl(query.removeprefix("?")))
    number = UrlOptions(step=fields.get("step", 0)).step  # type: ignore[arg-type]
    step = tour.STEPS[number - 1] if number else None
    kept = {name: value for name, value in fields.items() if name in ("data", "currency", "rate")}

    def link(number: int) -> str:
        whole = tour.step_link(number, kept)
        if tour.STEPS[number - 1].risk and not _can_show(service, whole):
            return tour.step_link(number, kept, with_risk=False)
        return whole

    cannot_solve = False
    if step and step.instead and not step.applies_to(read_view(service, query).request.scenario):
        cannot_solve = not _can_show(service, tour.step_link(number, kept))
        step = step.instead
    question_of_step = [each.question for each in tour.STEPS]
    firsts = [question_of_step.index(question) + 1 for question in range(len(tour.QUESTIONS))]
    text = render(
        "tour",
        step=step,
        number=number,
        count=len(tour.STEPS),
        questions=tour.QUESTIONS,
        firsts=firsts,
        link=link,
        on_risk=bool(number and tour.STEPS[number - 1].risk),
        cannot_solve=cannot_solve,
    )
    return Tab("/tour", "Tour", (step.chart,) if step else (), introduction=text)


def _tab_at(path: str) -> Tab:
    tab = TABS.get(path, TABS["/"])
    if not tab.within:
        return tab
    views = [each for each in TABS.values() if each.within == tab.within]
    return tab._replace(introduction=render("views", views=views, path=tab.path))


def screen_at(service: Service, path: str, query: str, action: str, watcher: str, shown: Shown) -> Screen:
    """Return the screen for a path and a query. An unknown path shows the overview.

    The other arguments are those of `explore`. An error keeps a setting's code name only if it is in the link that
    opened the page. After that, the controls write the URL, and the user knows a setting by its label.
    """
    screen = _screen_at(service, path, query, action, watcher, shown)
    if screen.bar is None or screen.bar.state not in ("failed", "partial"):
        return screen
    typed = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True)) if shown.solved_query is None else {}
    message = error_for_page(screen.bar.message, UrlOptions.model_fields, typed)
    detail = error_for_page(screen.bar.detail, UrlOptions.model_fields, typed)
    return screen._replace(bar=screen.bar._replace(message=message, detail=detail))


def _screen_at(service: Service, path: str, query: str, action: str, watcher: str, shown: Shown) -> Screen:
    if path.startswith(PREFIX):
        return Screen(None, manual_page(path), shown.elsewhere())
    if path == "/jobs":
        return jobs_screen(service, watcher, shown)
    try:
        if path == "/data":
            return data_screen(service, query, action, shown)
        if path != "/technologies" and (refusal := missing_weather_screen(service, path, query, shown)):
            service.replace_jobs(watcher, [])
            return refusal
        if path in PAGES:
            return Screen(None, PAGES[path](service, query), shown.elsewhere())
        tab = tour_tab(service, query) if path == "/tour" else _tab_at(path)
        return explore(service, tab, query, action, watcher, shown)
    except InputError as error:
        return Screen(StatusBar("failed", str(error)), Content(""), shown.elsewhere())
