"""A short memory of fully solved tabs. A room looks at the same few, and drawing one is most of a request's work."""

import time
from dataclasses import dataclass, field
from functools import lru_cache

from ldes_dash.jobs.service import Service
from ldes_dash.pages.card_slots import cards_of
from ldes_dash.pages.screen import Content
from ldes_dash.pages.tabs import Tab
from ldes_dash.pages.view import View
from ldes_dash.persistence.record import is_outdated

MAX_TABS = 64
KEPT_SECONDS = 60  # on a read-only server a card's links depend on what else is stored, which the key leaves out


@dataclass(frozen=True)
class _Drawing:
    """A tab and a view to draw, which compares by what the drawing depends on."""

    service: Service
    key: tuple[object, ...]
    tab: Tab = field(compare=False)
    view: View = field(compare=False)


@lru_cache(MAX_TABS)
def _draw(drawing: _Drawing) -> Content:
    return cards_of(drawing.tab, drawing.view, None)


def solved_cards(tab: Tab, view: View) -> Content:
    """Return the cards of a tab that lacks no result, drawing them only if that has not been done lately.

    Today's results follow from the query and the weather. Those of a pin or an earlier model do not, and are always drawn.
    """
    if view.options.saved or any(is_outdated(view.result(each)) for each in view.requests(tab.charts)):
        return cards_of(tab, view, None)
    service = view.service
    weather = view.request.data.model_dump_json(), service.can_solve(view.request)
    key = tab.path, tab.chart_names, tab.introduction, view.query, weather, time.monotonic() // KEPT_SECONDS
    return _draw(_Drawing(service, key, tab, view))
