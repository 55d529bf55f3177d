"""The Library page: every stored scenario, as a list and as a heat map."""

from collections.abc import Mapping
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ldes_dash.cards.card import DisplayOptions, Rows
from ldes_dash.cards.labels import other_settings, provenance_of
from ldes_dash.cards.markup import render
from ldes_dash.cards.units import Units, units_for
from ldes_dash.charts.heat_map import Cell, heat_map
from ldes_dash.charts.measures import MEASURES, measures_of
from ldes_dash.jobs.service import Service
from ldes_dash.pages.card_slots import CardSlot, content_of
from ldes_dash.pages.screen import Content
from ldes_dash.pages.view import View, read_view
from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.persistence.reader import ResultReader
from ldes_dash.persistence.record import is_outdated
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.workspace import Workspace
from ldes_model.errors import InputError
from ldes_model.inputs.presets import PRESETS
from ldes_model.inputs.scenario import SLIDERS
from ldes_model.results.result import Result


class LibraryRow(NamedTuple):
    """One stored scenario's row in the list."""

    request: Request
    query: str
    other: str  # settings that are not the paper's, besides the sliders
    figures: Mapping[str, float | None]
    is_outdated: bool
    has_notes: bool

    @property
    def units(self) -> Units:
        return units_for(self.request.scenario.peak_mw)


_LISTED: WeakKeyDictionary[Workspace, dict[Request, LibraryRow]] = (
    WeakKeyDictionary()
)  # up-to-date results never change


def _stored(reader: ResultReader, request: Request) -> Result | None:
    record = reader.any_record(request)
    return record.result() if record else None


def _listed(request: Request, result: Result) -> LibraryRow:
    remarks = other_settings(result)
    if is_outdated(result):
        remarks.append(f"model version {result['model_version']}")
    figures = measures_of(result)
    return LibraryRow(request, request.query(), ", ".join(remarks), figures, is_outdated(result), bool(result["notes"]))


def _sort_key(request: Request) -> tuple[int, bool, str, list[float]]:
    """Keep each preset's scenarios together, and within it each data set's."""
    sliders = [getattr(request.scenario, name) for name in SLIDERS]
    return list(PRESETS).index(request.scenario.preset), not request.data.synthetic, request.data.name, sliders


def _listing(workspace: Workspace, reader: ResultReader) -> list[tuple[LibraryRow, str]]:
    """Return each stored scenario's row, with where it is stored."""
    known = _LISTED.setdefault(workspace, {})
    found = []
    for request, origin in ScenarioCollection(workspace).origins().items():
        may_have_changed = request not in known or known[request].is_outdated or origin == "solved here"
        if may_have_changed:
            result = _stored(reader, request)
            if result is None:
                continue
            known[request] = _listed(request, result)
        found.append((known[request], origin))
    return sorted(found, key=lambda each: _sort_key(each[0].request))


def _on_the_map(view: View, listing: list[tuple[LibraryRow, str]]) -> list[LibraryRow]:
    """Return the stored scenarios that differ from the view's only in the heat map's two sliders."""
    moving = {view.options.across, view.options.down}
    if len(moving) < 2:
        raise InputError("The heat map needs two different sliders (across, down).")
    moving.update(view.request.scenario.idle_settings)
    held = view.request.scenario.model_dump(exclude=moving)
    return [
        each
        for each, _ in listing
        if each.request.data.fingerprint == view.request.data.fingerprint
        and each.request.scenario.model_dump(exclude=moving) == held
    ]


def _heat_map_slot(view: View, shown: list[LibraryRow]) -> CardSlot:
    options = view.options
    cells = [
        Cell(
            getattr(each.request.scenario, options.across),
            getattr(each.request.scenario, options.down),
            each.figures[options.figure],
            f"/?{each.query}&{view.options_query}",
            each.has_notes,
        )
        for each in shown
    ]

    def results() -> list[Result]:
        return [result for each in shown if (result := _stored(view.reader, each.request))]

    units = units_for(view.request.scenario.peak_mw)
    card = heat_map(cells, options.across, options.down, MEASURES[options.figure], view.display, units)
    return CardSlot("heat-map", "Heat map", card, view, results, wide=True)


def heat_map_slot(view: View) -> CardSlot:
    """Return the heat map's card, for its downloads."""
    return _heat_map_slot(view, _on_the_map(view, _listing(view.service.workspace, view.reader)))


def library_page(service: Service, query: str) -> Content:
    """Render the heat map and the list of stored scenarios."""
    view = read_view(service, query)
    listing = _listing(service.workspace, view.reader)
    listing.sort(key=lambda each: each[0].request.scenario.preset != view.request.scenario.preset)  # the page's first
    shown = _on_the_map(view, listing)
    damaged = ScenarioCollection(service.workspace).damaged_imports()
    units = units_for(view.request.scenario.peak_mw)
    table = render(
        "library", listed=listing, damaged=damaged, measures=MEASURES, view=view, sliders=SLIDERS, units=units
    )
    return content_of([_heat_map_slot(view, shown)], after=table, provenance=[view.request.data.source])


def listing_rows(workspace: Workspace) -> Rows:
    """Return every stored scenario's sliders, headline figures and provenance, for the CSV download."""
    reader = workspace.reader()
    rows = []
    for each, origin in _listing(workspace, reader):
        if result := _stored(reader, each.request):
            sliders = {name: getattr(each.request.scenario, name) for name in SLIDERS}
            rows.append({**sliders, **each.figures, "origin": origin, **provenance_of([result], DisplayOptions())})
    return rows
