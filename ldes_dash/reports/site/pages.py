"""Draw the pages of a static site from stored results, with the dashboard's own cards."""

import re
from typing import Any, NamedTuple

from ldes_dash.cards.card import Chart
from ldes_dash.cards.labels import settings_line
from ldes_dash.cards.markup import ENVIRONMENT
from ldes_dash.pages import tour
from ldes_dash.pages.card_slots import cards_of
from ldes_dash.pages.routes import tour_tab
from ldes_dash.pages.tab_view import view_for_tab
from ldes_dash.pages.tabs import Tab
from ldes_dash.pages.view import View, read_view
from ldes_model.errors import InputError
from ldes_model.wording import listed

# These stages hold days of hourly weather, whose licence may not let it be passed on.
GOALS_WITH_WEATHER = ("stress", "foresight_shortage")
DRAWN_WITHOUT_WEATHER = ("shortages", "price-duration", "levels")  # the only charts of those stages that are published
CHARTS_WITH_FORMS = {name.removesuffix("_form.html") for name in ENVIRONMENT.list_templates() if "_form." in name}
TOUR_LINK = re.compile(r'href="/tour\?[^"]*step=(\d+)"')


class TourStep(NamedTuple):
    """A page of the tour, and the view that its links open."""

    tab: Tab
    view: View


def _draws_weather(chart: Chart, view: View) -> bool:
    has_weather = any(request.goal in GOALS_WITH_WEATHER for request in view.variants(chart))
    return has_weather and chart.name not in DRAWN_WITHOUT_WEATHER


def _is_stored(chart: Chart, view: View) -> bool:
    try:
        return not view.missing([chart])
    except InputError:  # this scenario cannot take one of the values that the chart compares
        return False


def _is_only_a_form(chart: Chart, view: View) -> bool:
    """Return whether a card has no figures until its form is used, which takes a server."""
    if chart.name not in CHARTS_WITH_FORMS:
        return False
    card = view.card(chart)
    return card is None or not card.rows


def _can_publish(chart: Chart, view: View) -> bool:
    return _is_stored(chart, view) and not _draws_weather(chart, view) and not _is_only_a_form(chart, view)


def draw_page(tab: Tab, view: View) -> dict[str, Any] | None:
    """Return a tab's status line and stored cards as the site's script takes them, or None if no card is stored."""
    view = view_for_tab(tab, view)
    charts = tab.charts_for(view.result())
    shown = [chart for chart in charts if _can_publish(chart, view)]
    if tab.chart_names and not shown:
        return None
    names = tuple(chart.name for chart in shown)
    parts = {name: heading for name, heading in tab.parts.items() if name in names}
    content = cards_of(tab._replace(chart_names=names, parts=parts), view, None)
    lacking = [f"“{chart.topic.format(storage='Storage')}”" for chart in charts if not _is_stored(chart, view)]
    detail = f"Not stored for this scenario: {listed(lacking)}." if lacking else ""
    return {"message": settings_line(view.result(), view.display), "detail": detail, "content": content._asdict()}


def _tour_step(number: int, kept: dict[str, str], like: View) -> TourStep | None:
    """Return a step with its risk settings if their results are stored, or else without. Step 0 is the introduction."""
    for with_risk in (True, False):
        link = tour.step_link(max(number, 1), kept, with_risk)
        query = re.sub(r"step=\d+$", f"step={number}", link.partition("?")[2])
        view = read_view(like.service, query, reader=like.reader)
        tab = tour_tab(like.service, query)
        applies = tab.charts_for(view.result()) == tab.charts
        if applies and not view.missing([]) and all(_can_publish(chart, view) for chart in tab.charts):
            return TourStep(tab._replace(path=f"/tour/{number}"), view)
    return None


def _with_site_links(number: int, steps: dict[int, TourStep]) -> TourStep:
    """Point a step's links at the site's own pages. Each passes over any steps that are not stored."""

    def site_link(match: re.Match[str]) -> str:
        wanted = int(match[1])
        onwards = range(wanted, len(tour.STEPS) + 1) if wanted > number else range(wanted, -1, -1)
        target = next((steps[each] for each in onwards if each in steps), None)
        return f'href="{target.tab.path}?{target.view.request.query()}"' if target else 'href="/"'

    tab, view = steps[number]
    return TourStep(tab._replace(introduction=TOUR_LINK.sub(site_link, tab.introduction)), view)


def stored_tour(like: View, data: str) -> list[TourStep]:
    """Return those of the tour's steps that are stored on some weather, with the currency of `like`."""
    kept = {"data": data, "currency": like.options.currency, "rate": str(like.options.rate)}
    try:
        steps = {number: step for number in range(len(tour.STEPS) + 1) if (step := _tour_step(number, kept, like))}
    except InputError:  # the weather lacks a series that the tour's system needs
        return []
    return [_with_site_links(number, steps) for number in steps]
