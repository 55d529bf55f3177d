"""The worst shortages, prices over the year, and LDES's level through it. Each card takes a list of one result."""

import datetime
from collections.abc import Sequence
from typing import Any

from ldes_dash.cards.card import Card, Look, Rows, Table, number
from ldes_dash.cards.labels import DESIGNS, colour_of
from ldes_dash.cards.plot import INK, axis, figure, label, line, washed
from ldes_dash.charts.revenue import not_built
from ldes_model.inputs.files.choices import MONTHS
from ldes_model.inputs.technologies import plain_name
from ldes_model.study.assemble import Result

CAPPED, FREE = "eom_pc_opt_mix", "eom_voll"
UNSERVED = "#d7191c"
NO_SHORTAGE = Card("The best mix never runs short under this cap")
# From the top: each band's share of the height, in the event's chart.
BANDS = ((0.53, 0.95), (0.27, 0.47), (0.0, 0.21))


def event_date(result: Result, event: Result) -> str:
    """Made-up years have 365 days, as 2001 has."""
    is_real = event["year"] > 1000
    first = datetime.datetime(event["year"] if is_real else 2001, result["data"]["first_month"], 1)
    day = first + datetime.timedelta(hours=event["first_hour"])
    return f"{day.day} {MONTHS[day.month - 1]}" + (f" {day.year}" if is_real else f", year {event['year']}")


def ranking(results: Sequence[Result], look: Look) -> Card:
    result, stress = results[0], results[0]["stress"]
    if not stress["events"]:
        return NO_SHORTAGE
    rows = [
        {"rank": rank, "begins": event_date(result, event), "span_hours": event["span_hours"],
         "hours_at_cap": event["hours_at_cap"],
         "unserved_mwh_with_cap": event["unserved_mwh"][CAPPED], "unserved_mwh_without": event["unserved_mwh"][FREE]}
        for rank, event in enumerate(stress["events"], 1)
    ]  # fmt: skip
    body = [
        [f"#{row['rank']}\N{EN SPACE}{row['begins']}", *(number(value) for value in list(row.values())[2:])]
        for row in rows
    ]
    header = ["Begins", "Lasts\nhours", "At the cap\nhours", "Unserved\nMWh, cap", "Unserved\nMWh, no cap"]
    share = rows[0]["unserved_mwh_with_cap"] / stress["unserved_mwh"]
    count = stress["event_count"]
    title = f"The worst of {count} shortage{'s' * (count > 1)} holds {share:.0%} of all unserved energy"
    return Card(title, "The best mix, ranked by unserved energy under the cap.", table=Table(header, body), rows=rows)


def _event_traces(result: Result, event: Result, run: str, look: Look) -> list[list[dict[str, Any]]]:
    """Those of each band."""
    days, series = [round((hour - event["first_hour"]) / 24, 4) for hour in event["edges_hour"]], event["runs"][run]

    def steps(name: str, values: Sequence[float], colour: str, width: float = 0, **more: Any) -> dict[str, Any]:
        style = {"color": colour, "width": width, "shape": "hv"}
        return line(
            name, days, [*values, values[-1]], colour, line=style, legendgroup=name, hovertemplate="%{y:,.1f}", **more
        )

    supply = [
        steps(
            label(name),
            [side(mw, 0) for mw in values],
            colour_of(result, name),
            stackgroup=f"{run} {side.__name__}",
            fillcolor=colour_of(result, name),
        )
        for name, values in series["supply_mw"].items()
        for side in ((max, min) if name in series["level_mwh"] else (max,))
    ]
    supply.append(steps("Unserved", series["unserved_mw"], UNSERVED, stackgroup=f"{run} max", fillcolor=UNSERVED))
    supply.append(steps("Demand", event["demand_mw"], INK, 1.5))
    sizes = result["runs"][FREE]["energy_mwh"]
    levels = [
        line(
            label(name),
            days[1:],
            [round(100 * level / sizes[name], 1) for level in values],
            colour_of(result, name),
            legendgroup=label(name),
        )
        for name, values in series["level_mwh"].items()
    ]
    return [supply, levels, [steps("Price", [look.amount(price) for price in series["price"]], "#66758a", 2)]]


def _event_rows(event: Result) -> Rows:
    return [
        {"run": run, "from_hour_of_year": start, "demand_mw": event["demand_mw"][k],
         "unserved_mw": each["unserved_mw"][k], "price": each["price"][k],
         **{f"{field}_{name}": values[k] for field in ("supply_mw", "level_mwh") for name, values in each[field].items()}}
        for run, each in event["runs"].items()
        for k, start in enumerate(event["edges_hour"][:-1])
    ]  # fmt: skip


def one_event(results: Sequence[Result], look: Look) -> Card:
    result, events = results[0], results[0]["stress"]["events"]
    if not events:
        return NO_SHORTAGE
    event, traces, axes, headings, named = events[min(look.event, len(events)) - 1], [], {}, [], {"Price"}
    for column, (run, domain) in enumerate(((FREE, [0, 0.485]), (CAPPED, [0.515, 1]))):
        x = f"x{column + 1}".removesuffix("1")
        axes[x.replace("x", "xaxis")] = axis(
            "Days from the start of the shortage", domain=domain, anchor=f"y{3 * column + 3}"
        )
        place = {
            "xref": "paper",
            "yref": "paper",
            "x": sum(domain) / 2,
            "y": 0.95,
            "xanchor": "center",
            "yanchor": "bottom",
        }
        headings.append({"text": f"<b>{DESIGNS[run].plain}</b>", "showarrow": False, **place})
        titles = ("Power (MW)", "Stored (%)", f"{look.symbol}/MWh")
        for band, own in enumerate(_event_traces(result, event, run, look)):
            y, left = (f"y{k + 1}".removesuffix("1") for k in (3 * column + band, band))
            beside = {"matches": left, "showticklabels": False} if column else {"rangemode": "tozero"}
            axes[y.replace("y", "yaxis")] = axis(
                titles[band] * (not column), domain=list(BANDS[band]), anchor=x, **beside
            )
            for trace in own:
                traces.append(trace | {"xaxis": x, "yaxis": y, "showlegend": trace["name"] not in named})
                named.add(trace["name"])
    lost = event["unserved_mwh"]
    title = f"From {event_date(result, event)}: {lost[CAPPED]:,.0f} MWh go unserved with the cap, and {lost[FREE]:,.0f} MWh without"
    caption = (
        "Below zero, storage is charging. Under the cap the total shortage is well defined, but which of the capped hours "
        "go short is not: this is one of many equally good schedules."
    )
    return Card(
        title,
        caption,
        figure(traces, axes.pop("xaxis"), axes.pop("yaxis"), annotations=headings, **axes),
        rows=_event_rows(event),
    )


def price_duration(results: Sequence[Result], look: Look) -> Card:
    curves, hover = results[0]["stress"]["price_duration"], "%{x:,.1f} hours at or above %{y:,.0f}"
    traces = [
        line(
            DESIGNS[run].plain,
            curve["hours"],
            [look.amount(max(p, 0.1)) for p in curve["price"]],
            DESIGNS[run].colour,
            hovertemplate=hover,
        )
        for run, curve in curves.items()
    ]
    traces[-1]["line"]["dash"] = "dash"
    powers = {"type": "log", "dtick": 1, "tickformat": ",~g"}
    rows = [
        {"run": run, "hours_a_year": h, "price": p}
        for run, curve in curves.items()
        for h, p in zip(curve["hours"], curve["price"], strict=True)
    ]
    title = f"With no cap, the price reaches the cap's level for {results[0]['runs'][FREE]['hours_at_cap']:,.1f} hours a year"
    chart = figure(
        traces, axis("Hours a year at or above this price", **powers), axis(f"Price ({look.symbol}/MWh)", **powers)
    )
    return Card(title, "Both scales are logarithmic.", chart, rows=rows)


def yearly_levels(results: Sequence[Result], look: Look) -> Card:
    result, levels = results[0], results[0]["stress"]["daily_level_pct"]
    if not levels:
        return not_built(result)
    colour, name, years = colour_of(result, result["long_store"]), plain_name(result["long_store"]), result["years"]
    days, worst = list(range(len(levels[0]))), [event["year"] for event in result["stress"]["events"][:1]]
    thin = {"line": {"color": washed(colour, 0.3), "width": 1}, "showlegend": False}
    traces = [line(f"Year {year}", days, level, colour, **thin) for year, level in zip(years, levels, strict=True)]
    traces += [line(f"Year {year}, with the worst shortage", days, levels[years.index(year)], INK) for year in worst]
    months = [MONTHS[(result["data"]["first_month"] - 1 + k) % 12][:3] for k in range(12)]
    xaxis = axis(tickvals=[round(30.42 * k) for k in range(12)], ticktext=months)
    emptied = sum(level < 5 for year in levels for level in year[:-1]) / len(years)
    rows = [
        {"year": year, "day": day, "level_pct": value}
        for year, level in zip(years, levels, strict=True)
        for day, value in enumerate(level)
    ]
    caption = "A line for each weather year, with no price cap, at the start of each day. "
    caption += "All start and end at one level; in an easy year many paths are equally good."
    chart = figure(
        traces, xaxis, axis(f"{label(result['long_store'])} level (% full)", range=[0, 102]), showlegend=True
    )
    return Card(f"{name} starts {emptied:,.0f} days a year less than 5% full", caption, chart, rows=rows)
