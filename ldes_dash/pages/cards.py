"""Picks what each card shows: the settings on screen if they are solved, or else the last ones that were."""

from typing import Any, NamedTuple

from ldes_dash.figures.card import Card, Chart
from ldes_dash.figures.headlines import HEADLINES
from ldes_dash.figures.labels import certificate_line, settings_line
from ldes_dash.figures.markup import render
from ldes_dash.pages.screen import Content
from ldes_dash.pages.tabs import Tab
from ldes_dash.pages.view import View


class Slot(NamedTuple):
    chart: Chart
    topic: str
    card: Card | None = None
    view: View | None = None
    stale: bool = False


def slot_of(chart: Chart, view: View | None, earlier: View | None = None) -> Slot:
    for source, partly in ((view, False), (earlier, False), (view, True)):
        if source and (card := source.card(chart, partly)):
            stale = source is earlier
            topic = f"Earlier result: {settings_line(source.result(), source.look)}" if stale else chart.topic
            return Slot(chart, topic, card, source, stale)
    return Slot(chart, chart.topic)


def headlines_of(view: View | None, earlier: View | None = None) -> list[dict[str, Any]]:
    shown = []
    for headline in HEADLINES:
        source = next((source for source in (view, earlier) if source and source.has(headline.needs)), None)
        value, line = headline.read(source.result(), source.look) if source else ("…", "not solved yet")
        shown.append({**headline._asdict(), "value": value, "line": line, "stale": source is None or source is earlier})
    return shown


def provenance(view: View) -> list[str]:
    """Where the numbers come from, and how closely they were checked."""
    return [" ".join([view.request.data.source, *view.request.data.notes]), certificate_line(view.result())]


def cards_of(tab: Tab, view: View | None, earlier: View | None) -> Content:
    slots = [slot_of(chart, view, earlier) for chart in tab.charts]
    html = render(
        "cards",
        slots=slots,
        notes=view.result()["notes"] if view else [],
        headlines=headlines_of(view, earlier) if tab.headlines else [],
        provenance=provenance(view) if view else [],
    )
    return Content(html, {slot.chart.name: slot.card.figure for slot in slots if slot.card and slot.card.figure})
