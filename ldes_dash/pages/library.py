"""Every stored scenario, and pinned ones side by side."""

from collections.abc import Mapping
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ldes_dash.cards.card import Card, Look, Rows
from ldes_dash.cards.labels import other_settings, record_of, settings_line
from ldes_dash.cards.markup import render
from ldes_dash.charts import side_by_side
from ldes_dash.charts.heat_map import Cell, heat_map
from ldes_dash.charts.measures import MEASURES, measures_of
from ldes_dash.jobs.service import Service
from ldes_dash.pages.screen import Content
from ldes_dash.pages.sheets import Sheet, content_of
from ldes_dash.pages.view import View, read_view
from ldes_dash.store.collection import Collection, Pin
from ldes_dash.store.request import Request
from ldes_dash.store.store import Store
from ldes_model.errors import InputError
from ldes_model.inputs.scenario import SLIDERS
from ldes_model.study.assemble import Result, assemble

MOST_COMPARED = 4
COMPARISONS = {
    "compare-settings": ("Settings", side_by_side.settings_apart),
    "compare-results": ("Results", side_by_side.results_apart),
    "compare-mix": ("Capacity mix", side_by_side.mixes_apart),
    "compare-revenue": ("LDES net revenue", side_by_side.revenues_apart),
}


class Listed(NamedTuple):
    request: Request
    query: str
    other: str  # settings that are not the paper's, besides the sliders
    figures: Mapping[str, float | None]


_LISTED: WeakKeyDictionary[Store, dict[Request, Listed]] = WeakKeyDictionary()  # a finished result never changes


def _listing(store: Store) -> list[tuple[Listed, str]]:
    known, found = _LISTED.setdefault(store, {}), []
    for request, origin in Collection(store).origins().items():
        if (request not in known or origin == "solved here") and not store.is_done(request):
            continue
        if request not in known:
            result = store.result(request)
            known[request] = Listed(request, request.query(), ", ".join(other_settings(result)), measures_of(result))
        found.append((known[request], origin))
    return sorted(
        found,
        key=lambda each: (
            not each[0].request.data.synthetic,
            each[0].request.data.name,
            [getattr(each[0].request.scenario, name) for name in SLIDERS],
        ),
    )


def heat_sheet(view: View) -> Sheet:
    options, here = view.options, view.request
    if options.across == options.down:
        raise InputError("The heat map needs two different sliders (across, down).")
    moving = {options.across, options.down}
    held = here.scenario.model_dump(exclude=moving)
    shown = [
        each
        for each, _ in _listing(view.service.store)
        if each.request.data.fingerprint == here.data.fingerprint
        and each.request.scenario.model_dump(exclude=moving) == held
    ]
    cells = [
        Cell(
            getattr(each.request.scenario, options.across),
            getattr(each.request.scenario, options.down),
            each.figures[options.figure],
            f"/?{each.query}&{view.options_query}",
        )
        for each in shown
    ]
    card = heat_map(cells, options.across, options.down, MEASURES[options.figure], view.look)
    return Sheet("heat-map", "Heat map", card, view, lambda: [view.result(each.request) for each in shown], wide=True)


def library_page(service: Service, query: str) -> Content:
    view = read_view(service, query)
    table = render("library", listed=_listing(service.store), measures=MEASURES, view=view, sliders=SLIDERS)
    return content_of([heat_sheet(view)], after=table, provenance=[view.request.data.source])


def _compared(view: View, pins: list[Pin]) -> list[Pin]:
    chosen = (
        [pin for pin in pins if pin.label in view.options.compare.split(",")]
        if view.options.compare
        else pins[-MOST_COMPARED:]
    )
    if len(chosen) > MOST_COMPARED:
        raise InputError(f"Up to {MOST_COMPARED} scenarios can be compared (compare), not {len(chosen)}.")
    return chosen


def comparison_sheets(view: View) -> list[Sheet]:
    chosen = [
        pin for pin in _compared(view, Collection(view.service.store).pins()) if view.service.store.is_done(pin.request)
    ]
    named: dict[str, Result] = {pin.name: view.result(pin.request) for pin in chosen}
    cards: dict[str, Card] = (
        {name: draw(named, view.look) for name, (_, draw) in COMPARISONS.items()} if len(named) > 1 else {}
    )
    return [
        Sheet(name, COMPARISONS[name][0], card, view, lambda: list(named.values()), wide=card.figure is None)
        for name, card in cards.items()
    ]


def compare_page(service: Service, query: str) -> Content:
    view, pins = read_view(service, query), Collection(service.store).pins()
    lines = {pin.label: settings_line(assemble(pin.request.scenario, pin.request.data, {}), view.look) for pin in pins}
    unsolved = {pin.label for pin in pins if not service.store.is_done(pin.request)}
    chosen, here = _compared(view, pins), settings_line(view.result(), view.look)
    head = render(
        "pins", pins=pins, lines=lines, unsolved=unsolved, chosen=chosen, here=here, view=view, most=MOST_COMPARED
    )
    return content_of(
        comparison_sheets(view), before=head, provenance=list({pin.request.data.source for pin in chosen})
    )


def listing_rows(store: Store) -> Rows:
    return [
        {**{name: getattr(each.request.scenario, name) for name in SLIDERS}, **each.figures, "origin": origin}
        | record_of([store.result(each.request)], Look())
        for each, origin in _listing(store)
    ]
