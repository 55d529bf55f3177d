"""Charts of what limited foresight costs: across look-aheads, and at the one that the scenario sets."""

from collections.abc import Callable, Sequence

from ldes_dash.cards.card import Card, DisplayOptions, Offer, Table, number, small_percent
from ldes_dash.cards.labels import DESIGNS
from ldes_dash.cards.plot import Panel, axis, categories, line, panels
from ldes_dash.cards.units import units_of
from ldes_dash.charts.foresight_labels import (
    FORESIGHT_CAVEATS,
    foresight_names,
    look_ahead_text,
    looks_ahead,
)
from ldes_dash.charts.shortages import event_date, event_figure, event_rows
from ldes_model.analysis import tables
from ldes_model.results.foresight import AtLookAhead
from ldes_model.results.notes import NoteCode, texts_with
from ldes_model.results.result import Result

DAY = 24
WEEK = 168
MIN_SHOWN_PCT = 0.005  # % of total cost; a smaller extra cost is shown as zero
NO_LOOK_AHEAD = Card("No look-ahead is set")
BASIS_CAPTION = (
    "EUE is expected unserved energy. All rows run the years end to end, in three-hour steps, so their figures differ "
    "from those on the other tabs."
)


def extra_cost_text(pct: float) -> str:
    """Format an extra cost in % of total cost, showing a negligible one as 0%."""
    return small_percent(pct if abs(pct) >= MIN_SHOWN_PCT else 0.0)


def _days_seen(hours: int | None) -> str:
    """Label a look-ahead in whole days, or as "All" for perfect foresight."""
    return str(hours // DAY) if hours else "All"


def _curve_finding(points: Sequence[AtLookAhead]) -> str:
    extra = {point["look_ahead_hours"]: point["extra_cost_pct"] for point in points}
    if extra[DAY] < MIN_SHOWN_PCT:
        return "Even a day's forecast runs the optimal mix as cheaply as perfect foresight"
    if extra[WEEK] < MIN_SHOWN_PCT:
        return f"A day's forecast adds {small_percent(extra[DAY])} to the optimal mix's cost, and a week's adds nothing"
    return (
        f"Seeing only a week ahead adds {small_percent(extra[WEEK])} to the optimal mix's cost; "
        f"seeing only a day ahead adds {small_percent(extra[DAY])}"
    )


def against_look_ahead(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart the extra cost, EUE and emissions of rolling-horizon dispatch against the look-ahead."""
    result = results[0]
    curves = result["look_aheads"]
    units = units_of(result)
    measures: dict[str, Callable[[AtLookAhead], float]] = {
        "Extra cost (% of total cost)": lambda point: point["extra_cost_pct"],
        f"Unserved energy (EUE), {units.energy} a year": lambda point: units.scaled(point["eue_mwh"]),
        "Emissions (g/kWh)": lambda point: point["emission_intensity"],
    }
    parts = []
    for heading, measure in measures.items():
        traces = []
        for design, points in curves.items():
            days = [_days_seen(point["look_ahead_hours"]) for point in points]
            values = [measure(point) for point in points]
            colour = DESIGNS[design].colour
            traces.append(line(DESIGNS[design].name, days, values, colour, "lines+markers", hovertemplate="%{y:,.3~f}"))
        parts.append(Panel(heading, traces, categories("Look-ahead (days)"), axis(rangemode="tozero")))
    caption = (
        f"Dispatch is on a rolling horizon: about once a day, operators plan as far as they see. {FORESIGHT_CAVEATS} "
        "Emissions are costed at the carbon price, which is held."
    )
    offers = []
    if not looks_ahead(result):
        offers = [
            Offer(f"Look closer at {look_ahead_text(hours)}", {"look_ahead_hours": hours}, "/foresight")
            for hours in (WEEK, 2 * DAY)
        ]
        caption = " ".join([caption, *texts_with(result, NoteCode.FEW_YEARS_FOR_WATER_VALUES)])
    rows = [{"run": design, **point} for design, points in curves.items() for point in points]
    return Card(_curve_finding(curves["eom_voll"]), caption, panels(parts), rows=rows, offers=offers)


def _unserved_finding(result: Result) -> str:
    both = result["foresight"]["runs"]["eom_voll"]
    units = units_of(result)
    limited = units.energy_text(both["limited"]["eue_mwh"], 1)
    perfect = units.energy_text(both["perfect"]["eue_mwh"], 1)
    seeing = foresight_names(result)["limited"]
    if limited == perfect:
        return f"{seeing}, the optimal mix leaves {limited} a year unserved, as it does with perfect foresight"
    return f"{seeing}, the optimal mix leaves {limited} a year unserved, against {perfect} with perfect foresight"


def outcomes(result: Result, display: DisplayOptions) -> Card:
    """Tabulate cost, EUE, emissions and price with perfect foresight and with the scenario's look-ahead."""
    units = units_of(result)
    header = [
        "",
        "Extra cost",
        f"EUE\n{units.energy} a year",
        "Emissions\ng/kWh",
        f"Energy price\nmean, {display.symbol}/MWh",
    ]
    body = []
    for design, both in result["foresight"]["runs"].items():
        for sight, name in foresight_names(result).items():
            run = both[sight]
            cells = [
                extra_cost_text(both["extra_cost_pct"]) if sight == "limited" else "–",
                units.number(run["eue_mwh"], 1),
                number(run["emission_intensity"], 2),
                number(display.amount(run["mean_price"]), 1),
            ]
            body.append([f"{DESIGNS[design].name}\n{name}", *cells])
    return Card(
        _unserved_finding(result), BASIS_CAPTION, table=Table(header, body), rows=tables.foresight_outcomes(result)
    )


def worst_shortage(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart the optimal mix's worst shortage under limited foresight, beside the same days with perfect foresight."""
    if not results:
        return NO_LOOK_AHEAD
    result = results[0]
    event = result["foresight_shortage"]
    names = foresight_names(result)
    if event is None:
        return Card(f"{names['limited']}, the optimal mix never runs short")
    lost = {sight: units_of(result).energy_text(mwh) for sight, mwh in event["unserved_mwh"].items()}
    title = f"The worst shortage ({event_date(result, event)}) leaves {lost['limited']} unserved"
    if lost["limited"] == lost["perfect"]:
        title += ", with or without foresight"
    else:
        title += f", against {lost['perfect']} with perfect foresight"
    caption = "The optimal mix with no price cap, from ten days before. Below zero, storage is charging."
    headings = {str(sight): name for sight, name in names.items()}
    return Card(title, caption, event_figure(result, event, display, headings), rows=event_rows(event))
