"""Picks what each card shows: the settings on screen if they are solved, or else the last ones that were."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from ldes_dash.cards.card import Card, Chart
from ldes_dash.cards.labels import certificate_line, followed_name, record_of, settings_line
from ldes_dash.cards.markup import render
from ldes_dash.cards.narrow import for_phones
from ldes_dash.charts.headlines import HEADLINES, Reading
from ldes_dash.pages.card_forms import FORM_CONTEXT
from ldes_dash.pages.notes import notes_on_other_scenarios, own_notes
from ldes_dash.pages.options import TODAY
from ldes_dash.pages.screen import Content
from ldes_dash.pages.tabs import Tab
from ldes_dash.pages.view import View
from ldes_dash.store.record import is_outdated
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import PAPER_STORES
from ldes_model.results.result import Result


class Sheet(NamedTuple):
    """A card in its place on a page, and where it came from."""

    name: str
    topic: str
    card: Card | None = None
    view: View | None = None
    results: Callable[[], Sequence[Result]] = list
    wide: bool = False
    stale: bool = False
    by_duration: bool = False

    @property
    def record(self) -> dict[str, Any]:
        """What every download of it carries."""
        assert self.view is not None
        return record_of(
            self.results() or [self.view.result()], self.view.look, with_contract=self.name.startswith("contract")
        )


def _topic(chart: Chart, view: View | None) -> str:
    return chart.topic.format(store=followed_name(view.result()) if view else "Storage")


def sheet_of(chart: Chart, view: View | None, earlier: View | None = None, wide: bool = False) -> Sheet:
    for source, partly in ((view, False), (earlier, False), (view, True)):
        if source and (card := source.card(chart, partly)):
            stale = source is earlier
            topic = f"Earlier result: {settings_line(source.result(), source.look)}" if stale else _topic(chart, source)
            return Sheet(
                chart.name,
                topic,
                card,
                source,
                partial(source.behind, chart),
                wide or chart.wide,
                stale,
                chart.by_duration,
            )
    return Sheet(chart.name, _topic(chart, view), wide=wide or chart.wide)


def headlines_of(view: View | None, earlier: View | None = None) -> list[dict[str, Any]]:
    shown = []
    for headline in HEADLINES:
        source = next((source for source in (view, earlier) if source and source.has(headline.needs)), None)
        reading = headline.read(source.result(), source.look) if source else Reading("…", "not solved yet")
        shown.append({**headline._asdict(), **reading._asdict(), "stale": source is None or source is earlier})
    return shown


def content_of(
    sheets: Sequence[Sheet],
    before: str = "",
    after: str = "",
    notes: Sequence[str] = (),
    headlines: Sequence[dict[str, Any]] = (),
    provenance: Sequence[str] = (),
    parts: Mapping[str, str] = {},
) -> Content:
    """`before` and `after` are rendered templates."""
    html = render(
        "cards",
        sheets=sheets,
        before=before,
        after=after,
        notes=notes,
        headlines=headlines,
        provenance=provenance,
        headings=parts,
        **FORM_CONTEXT,
    )
    figures = {}
    for sheet in sheets:
        if sheet.card and sheet.card.figure:
            figures[sheet.name] = sheet.card.figure | {"phone": for_phones(sheet.card.figure)}
    faded = any(sheet.stale for sheet in sheets) or any(headline["stale"] for headline in headlines)
    return Content(html, figures, faded)


def _offer_to_solve_again(tab: Tab, view: View) -> str:
    """Empty unless an earlier model saved something that the tab shows."""
    if is_outdated(view.result()):
        message = view.result()["notes"][0]
    elif any(is_outdated(view.result(request)) for request in view.requests(tab.charts)):
        message = "Some of the scenarios in these charts are as an earlier model version saved them."
    else:
        return ""
    has_weather = view.service.store.datasets.has_series(view.request.data)
    return render("outdated", message=message, has_weather=has_weather, today=TODAY)


def _store_picker(scenario: Scenario) -> str:
    """With the paper's two stores there is little to pick, and the fold on the left serves."""
    if len(scenario.stores) < 2 or (scenario.stores == PAPER_STORES and not scenario.follow_store):
        return ""
    return render("follow", scenario=scenario, usual=scenario.model_copy(update={"follow_store": ""}).long_store)


def cards_of(tab: Tab, view: View | None, earlier: View | None) -> Content:
    source = view or earlier
    charts = tab.charts_for(source.result() if source else None)
    sheets = [sheet_of(chart, view, earlier, wide=len(charts) == 1) for chart in charts]
    headlines = headlines_of(view, earlier) if tab.headlines else []
    if view is None:
        return content_of(sheets, before=tab.introduction, headlines=headlines)
    result = view.result()
    return content_of(
        sheets,
        before=tab.introduction + _offer_to_solve_again(tab, view) + _store_picker(view.request.scenario),
        notes=own_notes(result) + notes_on_other_scenarios(view, tab.charts),
        headlines=headlines,
        provenance=[view.request.data.source, certificate_line(result)],
        parts=tab.parts,
    )
