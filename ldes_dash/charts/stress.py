"""Charts of the price duration curve and of the selected storage's state of charge through the year."""

from ldes_dash.cards.card import Card, DisplayOptions
from ldes_dash.cards.labels import DESIGNS, colour_of
from ldes_dash.cards.plot import INK, Axis, axis, figure, label, line, translucent
from ldes_dash.charts.revenue import not_built
from ldes_dash.charts.shortages import CAPPED, UNCAPPED
from ldes_model.importers.weather.choices import MONTHS
from ldes_model.inputs.dates import date_in_year
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import DrawnYear, Result, drawn_years


def price_duration(result: Result, display: DisplayOptions) -> Card:
    """Chart the optimal mix's price duration curve, with and without the price cap."""
    hover = "%{x:,.1f} hours at or above %{y:,.0f}"
    traces = []
    rows = []
    for run, dash in ((UNCAPPED, "solid"), (CAPPED, "dash")):
        curve = result["stress"]["price_duration"][run]
        design = DESIGNS[run]
        prices = [display.amount(max(price, 0.1)) for price in curve["price"]]
        traces.append(line(design.name, curve["hours"], prices, design.colour, dash=dash, hovertemplate=hover))
        for hours, price in zip(curve["hours"], curve["price"], strict=True):
            rows.append({"run": run, "hours_a_year": hours, "price": price})
    at_cap = result["runs"][UNCAPPED]["hours_at_cap"]
    title = f"With no price cap, the price reaches the cap's level for {at_cap:,.1f} hours a year"
    powers = {"type": "log", "dtick": 1, "tickformat": ",~g"}
    xaxis = axis("Hours a year at or above this price", **powers)
    chart = figure(traces, xaxis, axis(f"Price ({display.symbol}/MWh)", **powers))
    return Card(title, "Both scales are logarithmic.", chart, rows=rows)


def month_of(result: Result, day: float) -> str:
    """Return the name of the month in which a day falls, counting days from the start of the weather year."""
    return MONTHS[date_in_year(1, result["data"]["first_month"], 8760, 24 * min(day, 364)).month - 1]


def month_axis(result: Result) -> Axis:
    """Return an axis of days from the start of the weather year, labelled by month."""
    months = [month_of(result, day) for day in range(365)]
    names = list(dict.fromkeys(months))
    return axis(tickvals=[months.index(name) for name in names], ticktext=[name[:3] for name in names])


def yearly_state_of_charge(result: Result, display: DisplayOptions) -> Card:
    """Chart the selected storage's daily state of charge with no price cap, with a line for each weather year."""
    storage = result["long_store"]
    daily_soc = result["stress"]["daily_level_pct"]
    if storage is None or not daily_soc:
        return not_built(result)
    by_year = dict(zip(drawn_years(result), daily_soc, strict=True))
    days = list(range(len(daily_soc[0])))
    colour = colour_of(result, storage)
    thin = {"line": {"color": translucent(colour, 0.3), "width": 1}, "showlegend": False}
    traces = [line(f"Year {year}", days, daily, colour, **thin) for year, daily in by_year.items()]
    if result["stress"]["events"]:
        event = result["stress"]["events"][0]
        worst = DrawnYear(event["year"], event.get("draw"))
        traces.append(line(f"Year {worst}, with the worst shortage", days, by_year[worst], INK))
    nearly_empty = [soc for daily in daily_soc for soc in daily[:-1] if soc < 5]
    title = f"{plain_name(storage)} starts {len(nearly_empty) / len(daily_soc):,.0f} days a year less than 5% full"
    rows = []
    for year, daily in by_year.items():
        rows += [{**year.columns, "day": day, "level_pct": soc} for day, soc in enumerate(daily)]
    caption = "A line for each weather year, with no price cap, at the start of each day. "
    caption += "All start and end at the same state of charge; in an easy year many paths are equally good."
    chart = figure(
        traces, month_axis(result), axis(f"{label(storage)} state of charge (%)", range=[0, 102]), showlegend=True
    )
    return Card(title, caption, chart, rows=rows)
