"""The Compare page: pinned scenarios side by side, each with the numbers that it was saved with."""

from ldes_dash.cards.labels import settings_line
from ldes_dash.cards.markup import render
from ldes_dash.charts import comparison
from ldes_dash.jobs.service import Service
from ldes_dash.pages.card_slots import CardSlot, content_of
from ldes_dash.pages.screen import Content
from ldes_dash.pages.view import View, read_view
from ldes_dash.persistence.collection import Pin, ScenarioCollection
from ldes_model.errors import InputError
from ldes_model.results.result import Result
from ldes_model.study.assemble import assemble

MAX_COMPARED = 4
COMPARISONS = {
    "compare-settings": ("Settings", comparison.compare_settings),
    "compare-results": ("Results", comparison.compare_results),
    "compare-mix": ("Capacity mix", comparison.compare_mixes),
    "compare-revenue": ("Net revenue by year", comparison.compare_revenues),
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


def _slots(view: View, named: dict[str, Result]) -> list[CardSlot]:
    if len(named) < 2:
        return []
    slots = []
    for name, (topic, draw) in COMPARISONS.items():
        card = draw(named, view.display)
        slots.append(CardSlot(name, topic, card, view, lambda: list(named.values()), wide=card.figure is None))
    return slots


def comparison_slots(view: View) -> list[CardSlot]:
    """Return the cards that compare the chosen pins; none for fewer than two."""
    return _slots(view, _results(_chosen(view, ScenarioCollection(view.service.workspace).pins())))


def compare_page(service: Service, query: str) -> Content:
    """Render the list of pins, and the comparison of the chosen ones."""
    view = read_view(service, query)
    collection = ScenarioCollection(service.workspace)
    pins = collection.pins()
    damaged = collection.damaged_pins()
    chosen = _chosen(view, pins)
    named = _results(chosen)
    lines = {
        pin.label: settings_line(assemble(pin.request.scenario, pin.request.data, {}), view.display) for pin in pins
    }
    here = settings_line(view.result(), view.display)
    head = render(
        "pins", pins=pins, damaged=damaged, lines=lines, chosen=chosen, here=here, view=view, max_compared=MAX_COMPARED
    )
    notes = [f"{name}: {note}" for name, result in named.items() for note in result["notes"]]
    sources = list(dict.fromkeys(pin.request.data.source for pin in chosen))
    return content_of(_slots(view, named), before=head, notes=notes, provenance=sources)
