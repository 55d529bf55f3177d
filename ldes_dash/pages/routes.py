"""Which page a path shows."""

from collections.abc import Callable, Mapping
from functools import partial
from urllib.parse import parse_qsl

from ldes_dash.cards.markup import render
from ldes_dash.jobs.service import Service
from ldes_dash.pages import compare, library, tour
from ldes_dash.pages.data import data_screen
from ldes_dash.pages.explore import explore
from ldes_dash.pages.jobs import jobs_screen
from ldes_dash.pages.manual import PREFIX, manual_page
from ldes_dash.pages.options import Options
from ldes_dash.pages.screen import Bar, Content, Screen, Shown
from ldes_dash.pages.tabs import TABS, Tab
from ldes_dash.pages.technologies.page import technologies_page
from ldes_model.errors import InputError

PAGES: Mapping[str, Callable[[Service, str], Content]] = {
    "/library": library.library_page,
    "/compare": compare.compare_page,
    "/technologies": technologies_page,
}


def _tour(query: str) -> Tab:
    fields = dict(parse_qsl(query.removeprefix("?")))
    number = Options(step=fields.get("step", 0)).step  # type: ignore[arg-type]
    step = tour.STEPS[number - 1] if number else None
    kept = {name: value for name, value in fields.items() if name in ("data", "currency", "rate")}
    question_of_step = [each.question for each in tour.STEPS]
    firsts = [question_of_step.index(question) + 1 for question in range(len(tour.QUESTIONS))]
    link = partial(tour.step_link, kept=kept)
    text = render(
        "tour", step=step, number=number, count=len(tour.STEPS), questions=tour.QUESTIONS, firsts=firsts, link=link
    )
    return Tab("/tour", "Tour", (step.chart,) if step else (), introduction=text)


def screen_at(service: Service, path: str, query: str, action: str, watcher: str, shown: Shown) -> Screen:
    if path.startswith(PREFIX):
        return Screen(None, manual_page(path), shown.elsewhere())
    if path == "/jobs":
        return jobs_screen(service, shown)
    try:
        if path == "/data":
            return data_screen(service, query, action, shown)
        if path in PAGES:
            return Screen(None, PAGES[path](service, query), shown.elsewhere())
        tab = _tour(query) if path == "/tour" else TABS.get(path, TABS["/"])
        return explore(service, tab, query, action, watcher, shown)
    except InputError as error:
        return Screen(Bar("failed", str(error)), Content(""), shown.elsewhere())
