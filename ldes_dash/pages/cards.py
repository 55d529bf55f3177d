"""Cards and headline figures as page components."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ldes_dash.figures.card import Card, Chart, Table
from ldes_dash.figures.headlines import HEADLINES, Headline
from ldes_dash.figures.labels import settings_line
from ldes_dash.pages.forms import FORMS
from ldes_dash.pages.view import View

GRAPH_CONFIG: Any = {"displayModeBar": False, "responsive": True}


def _cell(text: str) -> list[Any]:
    first, _, second = text.partition("\n")
    return [first, html.Small(second)] if second else [first]


def table_of(table: Table) -> Component:
    head = html.Thead(html.Tr([html.Th(_cell(text), scope="col") for text in table.header]))
    rows = [
        html.Tr([html.Th(_cell(row[0]), scope="row"), *(html.Td(_cell(text)) for text in row[1:])])
        for row in table.body
    ]
    return html.Div(html.Table([head, html.Tbody(rows)]), className="table", tabIndex=0)


def _drawn(chart: Chart, card: Card, view: View, earlier: bool) -> list[Component]:
    link = html.A("CSV", href=f"/download/{chart.name}.csv?{view.query}", title="Download this card's data")
    topic = f"Earlier result: {settings_line(view.result(), view.look)}" if earlier else chart.topic
    parts: list[Component] = [
        html.Div([html.Span(topic, className="topic"), link if card.rows else None], className="card-head"),
        html.H2(card.title),
    ]
    if card.figure:
        graph = dcc.Graph(id=f"graph-{chart.name}", figure=card.figure, config=GRAPH_CONFIG)
        parts.append(html.Div(graph, className="graph"))
    if chart.name in FORMS:
        parts.append(FORMS[chart.name](view))
    if card.table:
        parts.append(table_of(card.table))
    return [*parts, html.P(card.caption, className="caption")]


def card_of(chart: Chart, view: View | None, earlier: View | None) -> Component:
    """The card for the settings on screen or, faded and labelled, for the last ones that were solved."""
    classes = f"card{' wide' * chart.wide}"
    for source, partly in ((view, False), (earlier, False), (view, True)):
        if source and (card := source.card(chart, partly)):
            stale = source is earlier
            return html.Section(
                _drawn(chart, card, source, stale), className=classes + " stale" * stale, id=f"card-{chart.name}"
            )
    waiting = [html.Div(html.Span(chart.topic, className="topic"), className="card-head"), html.P("Not solved yet")]
    return html.Section(waiting, className=f"{classes} pending", id=f"card-{chart.name}")


def _headline(headline: Headline, view: View | None, earlier: View | None) -> Component:
    source = next((source for source in (view, earlier) if source and source.has(headline.needs)), None)
    value, line = headline.read(source.result(), source.look) if source else ("…", "not solved yet")
    return html.Div(
        [html.Span(headline.label, className="topic"), html.Strong(value), html.Small(line)],
        className="headline" + " stale" * (source is None or source is earlier),
        id=f"headline-{headline.name}",
    )


def headlines(view: View | None, earlier: View | None) -> Component:
    return html.Div([_headline(headline, view, earlier) for headline in HEADLINES], className="headlines")


def notes(texts: Sequence[str]) -> list[Component]:
    return [html.P(text, className="note") for text in texts]


def provenance(view: View) -> Component:
    """Where the numbers come from, and how closely they were checked."""
    result = view.result()
    lines = [" ".join([result["data"]["source"], *view.request.data.notes])]
    if runs := result["runs"].values():
        worst = {name: max(run["certificate"][name] for run in runs) for name in next(iter(runs))["certificate"]}
        engines = ", ".join(sorted({run["engine"] for run in runs}))
        lines.append(
            f"Solved by {engines}, model version {result['model_version']}. Certificate, worst of all runs: "
            + ", ".join(f"{name.replace('_', ' ')} {error:.0e}" for name, error in worst.items())
            + "."
        )
    return html.Div([html.P(line) for line in lines], className="provenance")
