"""The adequacy study's charts: how much capacity to buy, and when shortages fall and how long they last."""

import calendar

import numpy as np

from ldes_dash.cards.bootstrap_text import as_rough
from ldes_dash.cards.card import Card, DisplayOptions, Figure, Offer, Rows, number
from ldes_dash.cards.labels import DESIGNS
from ldes_dash.cards.plot import INK, Panel, Trace, axis, bars, categories, figure, line, panels, translucent
from ldes_dash.cards.units import Units, units_of
from ldes_dash.charts.reliability import lole_text
from ldes_model.analysis import tables
from ldes_model.inputs.settings import plain
from ldes_model.results.adequacy import Adequacy, ShortagePattern
from ldes_model.results.result import Result
from ldes_model.wording import counted

FLEETS = {"installed": "the installed fleet", "best_mix": "the optimal mix", "e_cm": "the capacity market's mix"}
BLUE = DESIGNS["e_cm"].colour
ORANGE = "#d55e00"
MONTHS_FROM_JULY = (*range(6, 12), *range(6))  # so that a winter is in one piece
LONGEST_BAR_HOURS = 24  # longer shortages share the last bar


def _fleet_mw(study: Adequacy) -> float:
    """Return the de-rated capacity of the fleet as it stands."""
    return sum(study["derated_mw"].values())


def _requirement_interval(study: Adequacy) -> tuple[float, float] | None:
    low = study["requirement_mw_low"]
    high = study["requirement_mw_high"]
    return None if low is None or high is None else (low, high)


def _marker(name: str, x: float, y: float, colour: str, symbol: str) -> Trace:
    marker = {"color": colour, "size": 14, "symbol": symbol, "line": {"color": "white", "width": 1.5}}
    return line(name, [x], [y], colour, "markers", marker=marker, cliponaxis=False)


def _curve_figure(study: Adequacy, units: Units) -> Figure:
    fleet_mw = _fleet_mw(study)
    standard = study["standard_hours"]
    bought = [units.scaled(fleet_mw + firm_mw) for firm_mw in study["lole_curve"]["firm_mw"]]
    required = units.scaled(study["requirement_mw"])
    traces = [
        line("Simulated LOLE", bought, study["lole_curve"]["lole_hours"], BLUE),
        _marker("The fleet as it stands", units.scaled(fleet_mw), study["as_is"]["lole_hours"], ORANGE, "circle"),
        _marker("Requirement", required, study["at_standard"]["lole_hours"], INK, "diamond"),
    ]
    hover = {"hovertemplate": f"%{{x:,.1f}} {units.power}: %{{y:,.2f}} hours a year"}
    dashed = {"color": INK, "width": 1.5, "dash": "dash"}
    shapes = [{"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": standard, "y1": standard, "line": dashed}]
    if interval := _requirement_interval(study):
        low, high = map(units.scaled, interval)
        shading = {"fillcolor": translucent(BLUE, 0.12), "line": {"width": 0}, "layer": "below"}
        shapes.append({"type": "rect", "x0": low, "x1": high, "yref": "paper", "y0": 0, "y1": 1, **shading})
    above_the_line = {"xref": "paper", "x": 1, "xanchor": "right", "y": standard, "yanchor": "bottom"}
    return figure(
        [trace | hover for trace in traces],
        axis(f"De-rated capacity bought ({units.power})"),
        axis("LOLE, hours a year", rangemode="tozero"),
        shapes=shapes,
        annotations=[{"text": f"Standard: {plain(standard)}", "showarrow": False, **above_the_line}],
    )


def _position(study: Adequacy, units: Units) -> str:
    """Say how far the fleet is from the standard."""
    firm_mw = study["firm_mw_to_standard"]
    gap = units.power_text(abs(firm_mw))
    if gap == units.power_text(0):
        return "just meets it"
    return f"is {gap} short" if firm_mw > 0 else f"has {gap} to spare"


def _method(result: Result) -> str:
    study = result["adequacy"]
    years = counted(len(result["years"]), "weather year")
    if study["draws"] == 1:
        return f"Simulated hour by hour, in one pass through {years}."
    return f"Simulated hour by hour over {number(study['samples'])} sample years: {years}, with new outages each time."


def _curve_rows(study: Adequacy) -> Rows:
    points = zip(study["lole_curve"]["firm_mw"], study["lole_curve"]["lole_hours"], strict=True)
    return [
        {
            "fleet": study["fleet"],
            "figure": "lole_hours",
            "value": hours,
            "firm_mw_added": firm_mw,
            "derated_mw_bought": _fleet_mw(study) + firm_mw,
        }
        for firm_mw, hours in points
    ]


def capacity_to_buy(result: Result, display: DisplayOptions) -> Card:
    """Chart the simulated LOLE against de-rated capacity bought, with the standard, the requirement and the fleet."""
    study = result["adequacy"]
    units = units_of(result)
    fleet = FLEETS[study["fleet"]]
    title = (
        f"A standard of {plain(study['standard_hours'])} h a year needs {units.power_text(study['requirement_mw'])} "
        f"of de-rated capacity; {fleet} {_position(study, units)}"
    )
    caption = (
        f"As it stands, {fleet} has {units.power_text(_fleet_mw(study))} de-rated, and a LOLE of "
        f"{lole_text(study['as_is']['lole_hours'])} h a year. The curve adds or removes perfectly firm capacity. "
    )
    if interval := _requirement_interval(study):
        ends = f"{units.number(interval[0], 1)} to {units.power_text(interval[1])}"
        caption += f"Shaded is the requirement's 90% bootstrap interval over weather years, {ends}. "
    caption += f"{_method(result)} Storage serves only shortfalls, until it is empty."
    empty = dict.fromkeys(("fleet", "figure", "value", "standard_error", "low", "high"))
    empty |= dict.fromkeys(("firm_mw_added", "derated_mw_bought"))
    rows = [{**empty, **row} for row in (*tables.adequacy(result), *_curve_rows(study))]
    offer = Offer("What these factors cost, beside other rules", {}, "/credits")
    card = Card(title, caption, _curve_figure(study, units), rows=rows, offers=[offer])
    return card if interval else as_rough(card, "how much capacity the standard needs")


def _when_panel(pattern: ShortagePattern) -> Panel:
    trace = {
        "type": "heatmap",
        "name": "Lost load",
        "x": list(range(24)),
        "y": [calendar.month_abbr[month + 1] for month in MONTHS_FROM_JULY],
        "z": [pattern["lole_by_month_and_hour"][month] for month in MONTHS_FROM_JULY],
        "zmin": 0,
        "colorscale": [[0, translucent(BLUE, 0.04)], [1, translucent(BLUE, 1)]],
        "xgap": 1,
        "ygap": 1,
        "showscale": False,
        "hovertemplate": "%{y}, %{x}:00: %{z:.3f} hours a year<extra></extra>",
    }
    hours = axis("Hour of the day", dtick=3, showgrid=False, zeroline=False)
    return Panel("When load is lost", [trace], hours, categories(autorange="reversed", dtick=1))


def _length_panel(pattern: ShortagePattern) -> Panel:
    lengths = np.minimum(pattern["event_hours"], LONGEST_BAR_HOURS)
    per_year = np.bincount(lengths, pattern["events_per_year"])[1:]
    shares = (100 * per_year / per_year.sum()).round(2).tolist()
    trace = bars("Shortages", range(1, len(shares) + 1), shares, BLUE, hovertemplate="%{x} h: %{y:.1f}%")
    ticks = [1, *range(4, LONGEST_BAR_HOURS + 1, 4)]
    names = [*map(str, ticks[:-1]), f"{LONGEST_BAR_HOURS}+"]
    xaxis = axis("Hours lost in one shortage", tickvals=ticks, ticktext=names, showgrid=False)
    return Panel("How long shortages last", [trace], xaxis, axis("% of shortages"))


def _pattern_rows(pattern: ShortagePattern) -> Rows:
    empty = dict.fromkeys(("month", "hour", "lole_hours", "event_hours", "events_per_year"))
    rows = []
    for month, by_hour in enumerate(pattern["lole_by_month_and_hour"], 1):
        rows += [{**empty, "month": month, "hour": hour, "lole_hours": lost} for hour, lost in enumerate(by_hour)]
    for hours, per_year in zip(pattern["event_hours"], pattern["events_per_year"], strict=True):
        rows.append({**empty, "event_hours": hours, "events_per_year": per_year})
    return rows


def shortage_pattern(result: Result, display: DisplayOptions) -> Card:
    """Chart lost load by month and hour of the day, and shortages by length, with the fleet at the standard."""
    pattern = result["adequacy"]["shortages"]
    if not pattern["event_hours"]:
        return Card("At the standard, no sample year has a shortage", "Use more years, or a looser standard.")
    lost = np.array(pattern["lole_by_month_and_hour"])
    month = calendar.month_name[int(lost.sum(axis=1).argmax()) + 1]
    hour = int(lost.sum(axis=0).argmax())
    per_year = sum(pattern["events_per_year"])
    mean_hours = float(np.average(pattern["event_hours"], weights=pattern["events_per_year"]))
    often = f"{number(per_year, 1)} times a year" if per_year > 0.95 else f"once in {number(1 / per_year, 1)} years"
    title = (
        f"At the standard, a shortage comes {often} and cuts power for {number(mean_hours, 1)} hours on average; "
        f"the worst month is {month}, and the worst hour {hour:02}:00"
    )
    caption = (
        "Stronger blue is more lost load, by the weather data's clock. Lost hours less than a day apart are one "
        f"shortage. The longest simulated has {counted(pattern['event_hours'][-1], 'lost hour')}."
    )
    chart = panels([_when_panel(pattern), _length_panel(pattern)], gap=0.09, showlegend=False)
    chart["layout"]["margin"]["t"] = 8
    card = Card(title, caption, chart, rows=_pattern_rows(pattern))
    return card if _requirement_interval(result["adequacy"]) else as_rough(card, "when shortages come")
