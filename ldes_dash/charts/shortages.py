"""Charts of the worst shortage events: a ranking, and the dispatch through one of them."""

from collections.abc import Mapping, Sequence
from typing import Any

from ldes_dash.cards.card import Card, DisplayOptions, Figure, Rows, Table, number
from ldes_dash.cards.labels import DESIGNS, colour_of
from ldes_dash.cards.plot import FAINT, INK, Trace, axis, axis_suffix, figure, label, line
from ldes_dash.cards.units import units_of
from ldes_model.importers.weather.choices import MONTHS
from ldes_model.inputs.dates import date_in_year, is_calendar_year
from ldes_model.results.result import Result
from ldes_model.results.run import RunName
from ldes_model.results.stress import Event

CAPPED: RunName = "eom_pc_opt_mix"
UNCAPPED: RunName = "eom_voll"
UNSERVED_COLOUR = "#d7191c"
NO_SHORTAGE = Card("The optimal mix never runs short under this cap")
# The vertical extent of each band of the event's chart, as shares of its height: power, state of charge, price.
BANDS = ((0.53, 0.95), (0.27, 0.47), (0.0, 0.21))


def event_date(result: Result, event: Event) -> str:
    """Format the date on which an event begins."""
    year = event["year"]
    is_real = is_calendar_year(year)
    # Older results do not record the year's length. A real year then follows the calendar.
    year_hours = event.get("year_hours", 8784 if is_real else 8760)
    day = date_in_year(year, result["data"]["first_month"], year_hours, event["first_hour"])
    date = f"{day.day} {MONTHS[day.month - 1]}"
    dated = f"{date} {day.year}" if is_real else f"{date}, year {year}"
    return f"{dated}, draw {event['draw']}" if "draw" in event else dated


def ranking(result: Result, display: DisplayOptions) -> Card:
    """Tabulate the optimal mix's worst shortages, ranked by unserved energy under the price cap."""
    stress = result["stress"]
    if not stress["events"]:
        return NO_SHORTAGE
    units = units_of(result)
    rows = []
    body = []
    for rank, event in enumerate(stress["events"], 1):
        begins = event_date(result, event)
        figures = {
            "span_hours": event["span_hours"],
            "hours_at_cap": event["hours_at_cap"],
            "unserved_mwh_with_cap": event["unserved_mwh"][CAPPED],
            "unserved_mwh_without": event["unserved_mwh"][UNCAPPED],
        }
        rows.append({"rank": rank, "begins": begins, **figures})
        hours = [number(event["span_hours"]), number(event["hours_at_cap"])]
        unserved = [units.number(event["unserved_mwh"][run]) for run in (UNCAPPED, CAPPED)]
        body.append([f"#{rank}\N{EN SPACE}{begins}", *hours, *unserved])
    header = ["Begins", "Lasts\nhours", "At the cap\nhours"]
    header += [f"{DESIGNS[run].name}\n{units.energy} unserved" for run in (UNCAPPED, CAPPED)]
    share = stress["events"][0]["unserved_mwh"][CAPPED] / stress["unserved_mwh"]
    title = f"The worst of {stress['event_count']} shortages holds {share:.0%} of all unserved energy"
    if stress["event_count"] == 1:
        title = "One shortage holds all unserved energy"
    return Card(
        title, "The optimal mix, ranked by unserved energy under the cap.", table=Table(header, body), rows=rows
    )


def _days(event: Event) -> list[float]:
    """Return the edges of the intervals around an event, in days from the start of the shortage."""
    return [round((hour - event["first_hour"]) / 24, 4) for hour in event["edges_hour"]]


def _steps(event: Event, name: str, values: Sequence[float], colour: str, width: float = 0, **more: Any) -> Trace:
    """Return a step line that holds each value for the length of its interval."""
    style = {"color": colour, "width": width, "shape": "hv"}
    at_edges = [*values, values[-1]]
    return line(name, _days(event), at_edges, colour, line=style, legendgroup=name, hovertemplate="%{y:,.1f}", **more)


def _power_traces(result: Result, event: Event, run: str) -> list[Trace]:
    """Return the demand line and the stacked dispatch: output and unserved demand above zero, and charging below."""
    window = event["runs"][run]
    scaled = units_of(result).scaled
    above = f"{run} max"
    below = f"{run} min"
    traces = []
    for name, values in window["supply_mw"].items():
        colour = colour_of(result, name)
        output = [scaled(max(mw, 0)) for mw in values]
        traces.append(_steps(event, label(name), output, colour, stackgroup=above, fillcolor=colour))
        if name in window["level_mwh"]:
            charging = [scaled(min(mw, 0)) for mw in values]
            traces.append(_steps(event, label(name), charging, colour, stackgroup=below, fillcolor=colour))
    unserved = list(map(scaled, window["unserved_mw"]))
    traces.append(_steps(event, "Unserved", unserved, UNSERVED_COLOUR, stackgroup=above, fillcolor=UNSERVED_COLOUR))
    traces.append(_steps(event, "Demand", list(map(scaled, event["demand_mw"])), INK, 1.5))
    return traces


def _state_of_charge_traces(result: Result, event: Event, run: str) -> list[Trace]:
    energy_capacity = result["runs"][UNCAPPED]["energy_mwh"]
    traces = []
    for name, soc_mwh in event["runs"][run]["level_mwh"].items():
        if not energy_capacity[name]:  # a minimum capacity can force MW to be built with no energy capacity
            continue
        soc_pct = [round(100 * mwh / energy_capacity[name], 1) for mwh in soc_mwh]
        traces.append(line(label(name), _days(event)[1:], soc_pct, colour_of(result, name), legendgroup=label(name)))
    return traces


def _bands(result: Result, event: Event, run: str, display: DisplayOptions) -> dict[str, list[Trace]]:
    """Return the traces of the power, state of charge and price bands, from the top, by axis title."""
    prices = [display.amount(price) for price in event["runs"][run]["price"]]
    return {
        f"Power ({units_of(result).power})": _power_traces(result, event, run),
        "State of<br>charge (%)": _state_of_charge_traces(result, event, run),
        f"{display.symbol}/MWh": [_steps(event, "Price", prices, FAINT, 2)],
    }


def event_figure(result: Result, event: Event, display: DisplayOptions, names: Mapping[str, str]) -> Figure:
    """Return the figure of dispatch, state of charge and price through one event, with a column for each of two runs.

    `names` maps the two runs' keys in the event to their headings, left first. The columns share their scales.
    """
    traces = []
    axes = {}
    headings = []
    named = {"Price"}
    for column, (run, domain) in enumerate(zip(names, ([0, 0.485], [0.515, 1]), strict=True)):
        x = axis_suffix(column)
        top_band = len(BANDS) * column
        bottom_y = axis_suffix(top_band + len(BANDS) - 1)
        axes[f"xaxis{x}"] = axis("Days from the start of the shortage", domain=domain, anchor=f"y{bottom_y}")
        heading = {
            "text": f"<b>{names[run]}</b>",
            "showarrow": False,
            "xref": "paper",
            "yref": "paper",
            "x": sum(domain) / 2,
            "y": 0.95,
            "xanchor": "center",
            "yanchor": "bottom",
        }
        headings.append(heading)
        for band, (title, own) in enumerate(_bands(result, event, run, display).items()):
            y = axis_suffix(top_band + band)
            height = list(BANDS[band])
            if column == 0:
                axes[f"yaxis{y}"] = axis(title, domain=height, anchor=f"x{x}", rangemode="tozero")
            else:
                left = f"y{axis_suffix(band)}"
                axes[f"yaxis{y}"] = axis(domain=height, anchor=f"x{x}", matches=left, showticklabels=False)
            for trace in own:
                traces.append(trace | {"xaxis": f"x{x}", "yaxis": f"y{y}", "showlegend": trace["name"] not in named})
                named.add(trace["name"])
    return figure(traces, axes.pop("xaxis"), axes.pop("yaxis"), annotations=headings, **axes)


def event_rows(event: Event) -> Rows:
    """Return an event's series as rows for the download, one for each run and interval."""
    rows = []
    for run, window in event["runs"].items():
        for k, start in enumerate(event["edges_hour"][:-1]):
            row = {
                "run": run,
                "from_hour_of_year": start,
                "demand_mw": event["demand_mw"][k],
                "unserved_mw": window["unserved_mw"][k],
                "price": window["price"][k],
                **{f"supply_mw_{name}": values[k] for name, values in window["supply_mw"].items()},
                **{f"level_mwh_{name}": values[k] for name, values in window["level_mwh"].items()},
            }
            rows.append(row)
    return rows


def one_event(result: Result, display: DisplayOptions) -> Card:
    """Chart the shortage that the display options pick by rank, for the optimal mix with and without the price cap."""
    events = result["stress"]["events"]
    if not events:
        return NO_SHORTAGE
    event = events[min(display.event, len(events)) - 1]
    lost = {run: units_of(result).energy_text(mwh) for run, mwh in event["unserved_mwh"].items()}
    title = f"From {event_date(result, event)}: {lost[CAPPED]} go unserved with the cap, and {lost[UNCAPPED]} without"
    caption = (
        "Below zero, storage is charging. Under the cap the total shortage is well defined, but which of the capped hours "
        "go short is not: this is one of many equally good schedules."
    )
    names = {str(run): DESIGNS[run].name for run in (UNCAPPED, CAPPED)}
    return Card(title, caption, event_figure(result, event, display, names), rows=event_rows(event))
