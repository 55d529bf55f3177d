"""The chart that sets system operators' published de-rating factors beside the model's capacity credits."""

from ldes_dash.cards.bootstrap_text import interval_text, share_as_percent
from ldes_dash.cards.bounds import MAX_PLOTTED_HOURS, nearest_duration
from ldes_dash.cards.card import Card, DisplayOptions, Figure, Rows, Table, number
from ldes_dash.cards.labels import colour_of
from ldes_dash.cards.plot import FAINT, INK, Trace, figure, label, line
from ldes_dash.charts.credits import HOVER, credit_axis, credit_line, duration_axis, shaded_interval
from ldes_model.analysis import tables
from ldes_model.analysis.tables.accreditation import marginal_credit_interval
from ldes_model.inputs.derating import PUBLISHED_TABLES, PublishedTable
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.credits import Points, storage_points
from ldes_model.results.result import Result

SHORT_HOURS = 8.0  # hours
LONG_HOURS = 100.0  # hours
MIN_CREDIT = 0.005  # a smaller one reads as 0%, and a ratio to it means nothing
MARKS = (("circle", INK), ("square-open", INK), ("triangle-up", FAINT), ("diamond-open", FAINT))


def _points(table: PublishedTable) -> Points:
    return {"hours": [hours for hours, _ in table.pairs], "credit": [credit for _, credit in table.pairs]}


def _name(table: PublishedTable) -> str:
    return f"{table.label}*" if table.second_hand else table.label


def _ratio(points: Points) -> float | None:
    """Return the credit at 100 hours over the credit at 8 hours, or None if the latter is next to zero."""
    short = tables.credit_at(points, SHORT_HOURS)
    return tables.credit_at(points, LONG_HOURS) / short if short >= MIN_CREDIT else None


def _can_last(result: Result, storage: str, hours: float) -> bool:
    """Return whether a storage technology's duration limits allow this duration."""
    return nearest_duration(result, storage, hours) == hours


def _can_last_both(result: Result, storage: str) -> bool:
    return _can_last(result, storage, SHORT_HOURS) and _can_last(result, storage, LONG_HOURS)


def _modelled(result: Result) -> tuple[str, Points] | None:
    """Return the name and the marginal credits of the storage to compare, or None if there are no credits.

    This is the selected storage, unless only another technology can have both of the compared durations.
    """
    selected = result["long_store"]
    if selected is None or result["credits"] is None:
        return None
    names = [selected, *(storage["name"] for storage in result["settings"]["stores"])]
    storage = next((name for name in names if _can_last_both(result, name)), selected)
    return storage, storage_points(result["credits"], storage)


def _marks(table: PublishedTable, symbol: str, colour: str) -> list[Trace]:
    """Return a published table's points, and a dotted line that carries its last factor on to longer durations."""
    name = _name(table)
    points = _points(table)
    marker = {"symbol": symbol, "size": 8, "color": colour}
    last_hours, last_credit = table.pairs[-1]
    onward = {"line": {"color": colour, "width": 1, "dash": "dot"}, "showlegend": False, "hoverinfo": "skip"}
    hours = [*points["hours"], LONG_HOURS]
    credit = [*points["credit"], last_credit]
    return [
        line(
            f"{name}, longer",
            [last_hours, MAX_PLOTTED_HOURS],
            [last_credit, last_credit],
            colour,
            legendgroup=name,
            **onward,
        ),
        line(name, hours, credit, colour, "markers", marker=marker, hovertemplate=HOVER, legendgroup=name),
    ]


def _figure(result: Result, display: DisplayOptions) -> Figure:
    traces = []
    modelled = _modelled(result)
    if modelled:
        storage, points = modelled
        traces += shaded_interval(result, storage, marginal_credit_interval)
        colour = colour_of(result, storage)
        traces.append(credit_line(f"Model: {label(storage)}", points["hours"], points["credit"], colour))
    for place, table in enumerate(PUBLISHED_TABLES.values()):
        traces += _marks(table, *MARKS[place % len(MARKS)])
    return figure(traces, duration_axis(display), credit_axis(), showlegend=True)


def _model_cells(result: Result, storage: str, points: Points) -> list[str]:
    cells = [f"Model: {plain_name(storage)}"]
    for hours in (SHORT_HOURS, LONG_HOURS):
        if _can_last(result, storage, hours):
            found = marginal_credit_interval(result, storage, hours)
            interval = interval_text(found, share_as_percent) if found else "no interval"
            cells.append(f"{share_as_percent(tables.credit_at(points, hours))}\n{interval}")
        else:
            cells.append("–\noutside its limits")
    return [*cells, number(_ratio(points) if _can_last_both(result, storage) else None, 1)]


def _table(result: Result) -> Table:
    modelled = _modelled(result)
    body = [_model_cells(result, *modelled)] if modelled else []
    for table in PUBLISHED_TABLES.values():
        points = _points(table)
        credits = [share_as_percent(tables.credit_at(points, hours)) for hours in (SHORT_HOURS, LONG_HOURS)]
        body.append([_name(table), *credits, number(_ratio(points), 1)])
    return Table(["Capacity credit", f"{SHORT_HOURS:g} hours", f"{LONG_HOURS:g} hours", "Ratio"], body)


def _finding(result: Result) -> str:
    ratios = [ratio for table in PUBLISHED_TABLES.values() if (ratio := _ratio(_points(table)))]
    times = f"{number(min(ratios), 1)} to {number(max(ratios), 1)} times"
    title = f"Regulators rate {LONG_HOURS:g}-hour storage {times} as firm as {SHORT_HOURS:g}-hour storage"
    modelled = _modelled(result)
    if modelled is None:
        return f"{title}; the model has no credit for storage here"
    storage, points = modelled
    if not _can_last_both(result, storage):
        return f"{title}; no storage here can have both durations"
    ratio = _ratio(points)
    if ratio is None:
        return f"{title}; the model gives {plain_name(storage)} next to no credit at {SHORT_HOURS:g} hours"
    return f"{title}; in this model, {plain_name(storage)} is {number(ratio, 1)} times as firm"


def _rows(result: Result) -> Rows:
    modelled = _modelled(result)
    rows = [
        {"table": "model", **row} for row in tables.credits(result) if modelled and row["technology"] == modelled[0]
    ]
    for table in PUBLISHED_TABLES.values():
        about = {"source": table.source, "second_hand": table.second_hand}
        rows += [{"table": table.label, "hours": hours, "credit": credit, **about} for hours, credit in table.pairs]
    return rows


def beside_published_tables(result: Result, display: DisplayOptions) -> Card:
    """Chart the model's marginal credits and the published de-rating factors against duration, and tabulate both."""
    sources = "; ".join(dict.fromkeys(table.source for table in PUBLISHED_TABLES.values()))
    caption = (
        "The model's credits are marginal ones, for this system; each table was set for its own, by its own method. "
        f"Dotted lines carry a table's last figure on to longer durations. * marks second-hand figures. Sources: {sources}."
    )
    return Card(_finding(result), caption, _figure(result, display), _table(result), _rows(result))
