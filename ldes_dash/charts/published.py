"""System operators' de-rating tables, beside the model's credits."""

from ldes_dash.cards.bounds import LONGEST_DRAWN, nearest_hours
from ldes_dash.cards.card import Card, Figure, Look, Rows, Table, number
from ldes_dash.cards.labels import colour_of
from ldes_dash.cards.plot import FAINT, INK, Trace, figure, label, line
from ldes_dash.cards.ranges import range_words, share_as_percent
from ldes_dash.charts.credits import HOVER, credit_axis, credit_line, duration_axis, shaded_range
from ldes_model.analysis import tables
from ldes_model.analysis.tables.accreditation import marginal_range
from ldes_model.inputs.derating import PUBLISHED_TABLES, PublishedTable
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.credits import Points, store_points
from ldes_model.results.result import Result

SHORT = 8.0  # hours
LONG = 100.0
LEAST_CREDIT = 0.005  # a smaller one reads as 0%, and a ratio to it means nothing
MARKS = (("circle", INK), ("square-open", INK), ("triangle-up", FAINT), ("diamond-open", FAINT))


def _points(table: PublishedTable) -> Points:
    return {"hours": [hours for hours, _ in table.pairs], "credit": [credit for _, credit in table.pairs]}


def _name(table: PublishedTable) -> str:
    return f"{table.label}*" if table.second_hand else table.label


def _ratio(points: Points) -> float | None:
    short = tables.credit_at(points, SHORT)
    return tables.credit_at(points, LONG) / short if short >= LEAST_CREDIT else None


def _can_last(result: Result, store: str, hours: float) -> bool:
    return nearest_hours(result, store, hours) == hours


def _can_last_both(result: Result, store: str) -> bool:
    return _can_last(result, store, SHORT) and _can_last(result, store, LONG)


def _modelled(result: Result) -> tuple[str, Points] | None:
    """The followed store, unless only another can have both durations."""
    followed = result["long_store"]
    if followed is None or result["credits"] is None:
        return None
    names = [followed, *(store["name"] for store in result["settings"]["stores"])]
    store = next((name for name in names if _can_last_both(result, name)), followed)
    return store, store_points(result["credits"], store)


def _marks(table: PublishedTable, symbol: str, colour: str) -> list[Trace]:
    name = _name(table)
    points = _points(table)
    marker = {"symbol": symbol, "size": 8, "color": colour}
    last_hours, last_credit = table.pairs[-1]
    onward = {"line": {"color": colour, "width": 1, "dash": "dot"}, "showlegend": False, "hoverinfo": "skip"}
    hours = [*points["hours"], LONG]
    credit = [*points["credit"], last_credit]
    return [
        line(
            f"{name}, longer",
            [last_hours, LONGEST_DRAWN],
            [last_credit, last_credit],
            colour,
            legendgroup=name,
            **onward,
        ),
        line(name, hours, credit, colour, "markers", marker=marker, hovertemplate=HOVER, legendgroup=name),
    ]


def _figure(result: Result, look: Look) -> Figure:
    traces = []
    modelled = _modelled(result)
    if modelled:
        store, points = modelled
        traces += shaded_range(result, store, marginal_range)
        colour = colour_of(result, store)
        traces.append(credit_line(f"Model: {label(store)}", points["hours"], points["credit"], colour))
    for place, table in enumerate(PUBLISHED_TABLES.values()):
        traces += _marks(table, *MARKS[place % len(MARKS)])
    return figure(traces, duration_axis(look), credit_axis(), showlegend=True)


def _model_cells(result: Result, store: str, points: Points) -> list[str]:
    cells = [f"Model: {plain_name(store)}"]
    for hours in (SHORT, LONG):
        if _can_last(result, store, hours):
            found = marginal_range(result, store, hours)
            doubt = range_words(found, share_as_percent) if found else "no range"
            cells.append(f"{share_as_percent(tables.credit_at(points, hours))}\n{doubt}")
        else:
            cells.append("–\noutside its bounds")
    return [*cells, number(_ratio(points) if _can_last_both(result, store) else None, 1)]


def _table(result: Result) -> Table:
    modelled = _modelled(result)
    body = [_model_cells(result, *modelled)] if modelled else []
    for table in PUBLISHED_TABLES.values():
        points = _points(table)
        credits = [share_as_percent(tables.credit_at(points, hours)) for hours in (SHORT, LONG)]
        body.append([_name(table), *credits, number(_ratio(points), 1)])
    return Table(["Credit", f"{SHORT:g} hours", f"{LONG:g} hours", "Ratio"], body)


def _finding(result: Result) -> str:
    ratios = [ratio for table in PUBLISHED_TABLES.values() if (ratio := _ratio(_points(table)))]
    times = f"{number(min(ratios), 1)} to {number(max(ratios), 1)} times"
    title = f"Regulators rate a {LONG:g}-hour store {times} as firm as an {SHORT:g}-hour one"
    modelled = _modelled(result)
    if modelled is None:
        return f"{title}; the model has no credit for storage here"
    store, points = modelled
    if not _can_last_both(result, store):
        return f"{title}; no store here can have both durations"
    ratio = _ratio(points)
    if ratio is None:
        return f"{title}; the model gives {plain_name(store)} next to no credit at {SHORT:g} hours"
    return f"{title}; in this model, {plain_name(store)} is {number(ratio, 1)} times as firm"


def _rows(result: Result) -> Rows:
    modelled = _modelled(result)
    rows = [
        {"table": "model", **row} for row in tables.credits(result) if modelled and row["technology"] == modelled[0]
    ]
    for table in PUBLISHED_TABLES.values():
        about = {"source": table.source, "second_hand": table.second_hand}
        rows += [{"table": table.label, "hours": hours, "credit": credit, **about} for hours, credit in table.pairs]
    return rows


def beside_published_tables(result: Result, look: Look) -> Card:
    sources = "; ".join(dict.fromkeys(table.source for table in PUBLISHED_TABLES.values()))
    caption = (
        "The model's credits are marginal ones, for this system; each table was set for its own, by its own method. "
        f"Dotted lines carry a table's last figure on to longer stores. * marks second-hand figures. Sources: {sources}."
    )
    return Card(_finding(result), caption, _figure(result, look), _table(result), _rows(result))
