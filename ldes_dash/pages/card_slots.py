"""Fills each card's slot on a page: with the present scenario if it is solved, or else with the last one that was."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from ldes_dash.cards.card import Card, Chart
from ldes_dash.cards.code_names import without_code_names
from ldes_dash.cards.labels import certificate_line, provenance_of, selected_storage_name, settings_line
from ldes_dash.cards.markup import render
from ldes_dash.cards.phone_layout import for_phones
from ldes_dash.charts.headlines import HEADLINES, Reading
from ldes_dash.pages.card_forms import FORM_CONTEXT
from ldes_dash.pages.more_years import with_more_years
from ldes_dash.pages.notes import notes_on_other_scenarios, own_notes
from ldes_dash.pages.options import CURRENT_VERSION
from ldes_dash.pages.screen import Content
from ldes_dash.pages.tabs import Tab
from ldes_dash.pages.view import View
from ldes_dash.persistence.record import is_outdated
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import PAPER_STORAGE
from ldes_model.results.notes import NoteCode, texts_with
from ldes_model.results.result import Result


class CardSlot(NamedTuple):
    """A card's place on a page, with the view and the results that it was drawn from.

    `card` is None until it can be drawn. `stale` marks a card of the earlier scenario, which is dimmed.
    """

    name: str
    topic: str
    card: Card | None = None
    view: View | None = None
    results: Callable[[], Sequence[Result]] = list
    wide: bool = False
    stale: bool = False
    by_duration: bool = False

    @property
    def provenance(self) -> dict[str, Any]:
        """The provenance that every download of this card carries."""
        assert self.view is not None
        return provenance_of(
            self.results() or [self.view.result()], self.view.display, with_contract=self.name.startswith("contract")
        )


def _topic(chart: Chart, view: View | None) -> str:
    return chart.topic.format(storage=selected_storage_name(view.result()) if view else "Storage")


def slot_of(chart: Chart, view: View | None, earlier: View | None = None, wide: bool = False) -> CardSlot:
    """Return a chart's slot: drawn in full from `view`, or else from `earlier`, or else in part, or else empty."""
    for source, partly in ((view, False), (earlier, False), (view, True)):
        if source and source is view and earlier and not partly and view.is_simulating(chart):
            continue  # the earlier card stays, so that the LOLE does not vanish and come back
        if source and (card := source.card(chart, partly)):
            if chart.name == "credits":
                card = with_more_years(card, source)
            stale = source is earlier
            topic = (
                f"Earlier result: {settings_line(source.result(), source.display)}" if stale else _topic(chart, source)
            )
            return CardSlot(
                chart.name,
                topic,
                card,
                source,
                partial(source.results_for, chart),
                wide or chart.wide,
                stale,
                chart.by_duration,
            )
    return CardSlot(chart.name, _topic(chart, view), wide=wide or chart.wide)


def headlines_of(view: View | None, earlier: View | None = None) -> list[dict[str, Any]]:
    """Return the headline figures for the template, each from `view` if it is solved, or else from `earlier`."""
    shown = []
    for headline in HEADLINES:
        source = next((source for source in (view, earlier) if source and source.has(headline.needs)), None)
        reading = headline.read(source.result(), source.display) if source else Reading("…", "not solved yet")
        shown.append({**headline._asdict(), **reading._asdict(), "stale": source is None or source is earlier})
    return shown


def content_of(
    slots: Sequence[CardSlot],
    before: str = "",
    after: str = "",
    notes: Sequence[str] = (),
    headlines: Sequence[dict[str, Any]] = (),
    provenance: Sequence[str] = (),
    parts: Mapping[str, str] = {},
) -> Content:
    """Render cards as a page's content.

    `before` and `after` are HTML from rendered templates. `parts` gives the heading to put above a named card.
    """
    html = render(
        "cards",
        slots=slots,
        before=before,
        after=after,
        notes=list(map(without_code_names, notes)),
        headlines=headlines,
        provenance=provenance,
        headings=parts,
        **FORM_CONTEXT,
    )
    figures = {}
    for slot in slots:
        if slot.card and slot.card.figure:
            figures[slot.name] = slot.card.figure | {"phone": for_phones(slot.card.figure)}
    faded = any(slot.stale for slot in slots) or any(headline["stale"] for headline in headlines)
    return Content(html, figures, faded)


def _offer_to_solve_again(tab: Tab, view: View) -> str:
    """Render an offer to solve again if an earlier model version saved anything on the tab, and otherwise ""."""
    if is_outdated(view.result()):
        (message,) = texts_with(view.result(), NoteCode.EARLIER_MODEL)
    elif any(is_outdated(view.result(request)) for request in view.requests(tab.charts)):
        message = "Some of the scenarios in these charts are as an earlier model version saved them."
    else:
        return ""
    has_weather = view.service.workspace.datasets.has_series(view.request.data)
    return render("outdated", message=message, has_weather=has_weather, today=CURRENT_VERSION)


def _storage_picker(scenario: Scenario) -> str:
    """Render buttons to select a storage technology. For the paper's two, the control on the left is enough."""
    if len(scenario.stores) < 2 or (scenario.stores == PAPER_STORAGE and not scenario.follow_store):
        return ""
    return render("follow", scenario=scenario)


def _signpost(tab: Tab, scenario: Scenario) -> str:
    """Render a link from the Overview to the adequacy study, for a scenario that studies its installed fleet."""
    return render("to_adequacy") if tab.headlines and scenario.adequacy_fleet == "installed" else ""


def cards_of(tab: Tab, view: View | None, earlier: View | None) -> Content:
    """Render a tab's headlines, notes and cards. `view` is None if the URL is invalid."""
    source = view or earlier
    charts = tab.charts_for(source.result() if source else None)
    slots = [slot_of(chart, view, earlier, wide=len(charts) == 1) for chart in charts]
    headlines = headlines_of(view, earlier) if tab.headlines else []
    if view is None:
        return content_of(slots, before=tab.introduction, headlines=headlines)
    result = view.result()
    scenario = view.request.scenario
    before = tab.introduction + _signpost(tab, scenario) + _offer_to_solve_again(tab, view)
    return content_of(
        slots,
        before=before if tab.goal else before + _storage_picker(scenario),
        notes=own_notes(result) + notes_on_other_scenarios(view, tab.charts),
        headlines=headlines,
        provenance=[view.request.data.source, certificate_line(result)],
        parts=tab.parts,
    )
