"""The Compare page: pinned scenarios side by side, each with the numbers that it was saved with."""

from ldes_dash.cards.labels import settings_line
from ldes_dash.cards.markup import render
from ldes_dash.charts import side_by_side
from ldes_dash.jobs.service import Service
from ldes_dash.pages.screen import Content
from ldes_dash.pages.sheets import Sheet, content_of
from ldes_dash.pages.view import View, read_view
from ldes_dash.store.collection import Collection, Pin
from ldes_model.errors import InputError
from ldes_model.results.result import Result
from ldes_model.study.assemble import assemble

MAX_COMPARED = 4
COMPARISONS = {
    "compare-settings": ("Settings", side_by_side.settings_apart),
    "compare-results": ("Results", side_by_side.results_apart),
    "compare-mix": ("Capacity mix", side_by_side.mixes_apart),
    "compare-revenue": ("Net revenue by year", side_by_side.revenues_apart),
}


def _chosen(view: View, pins: list[Pin]) -> list[Pin]:
    """Return the pins that the URL names, or else the last few."""
    if not view.options.compare:
        return pins[-MAX_COMPARED:]
    chosen = [pin for pin in pins if pin.label in view.options.compare.split(",")]
    if len(chosen) > MAX_COMPARED:
        raise InputError(f"Up to {MAX_COMPARED} scenarios can be compared (compare), not {len(chosen)}.")
    return chosen


def _results(pins: list[Pin]) -> dict[str, Result]:
    return {pin.name: result for pin in pins if (result := pin.record.result())}


def _slots(view: View, named: dict[str, Result]) -> list[Sheet]:
    if len(named) < 2:
        return []
    slots = []
    for name, (topic, draw) in COMPARISONS.items():
        card = draw(named, view.look)
        slots.append(Sheet(name, topic, card, view, lambda: list(named.values()), wide=card.figure is None))
    return slots


def comparison_sheets(view: View) -> list[Sheet]:
    """Return the cards that compare the chosen pins; none for fewer than two."""
    return _slots(view, _results(_chosen(view, Collection(view.service.store).pins())))


def compare_page(service: Service, query: str) -> Content:
    """Render the list of pins, and the comparison of the chosen ones."""
    view = read_view(service, query)
    collection = Collection(service.store)
    pins = collection.pins()
    damaged = collection.damaged_pins()
    chosen = _chosen(view, pins)
    named = _results(chosen)
    lines = {pin.label: settings_line(assemble(pin.request.scenario, pin.request.data, {}), view.look) for pin in pins}
    here = settings_line(view.result(), view.look)
    head = render(
        "pins", pins=pins, damaged=damaged, lines=lines, chosen=chosen, here=here, view=view, max_compared=MAX_COMPARED
    )
    notes = [f"{name}: {note}" for name, result in named.items() for note in result["notes"]]
    sources = list(dict.fromkeys(pin.request.data.source for pin in chosen))
    return content_of(_slots(view, named), before=head, notes=notes, provenance=sources)
