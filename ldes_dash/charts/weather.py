"""Cards that preview imported weather, for a user to check before saving it, and the template of a weather file."""

from collections.abc import Mapping

import numpy as np

from ldes_dash.cards.card import Card, Rows, Table, number
from ldes_dash.cards.labels import MORE_COLOURS, PAPER_COLOURS
from ldes_dash.cards.plot import FAINT, as_text, axis, categories, figure, line
from ldes_model.importers.weather.choices import MONTHS
from ldes_model.inputs.dates import date_in_year, is_calendar_year, times_in_year
from ldes_model.inputs.droughts import longest_droughts
from ldes_model.inputs.synthetic import synthetic_weather
from ldes_model.inputs.weather import Weather
from ldes_model.wording import counted

DROUGHT_COLOURS = ("#0b3c5d", "#2f7fb8", "#8fc1e3")


def years_text(years: tuple[int, ...]) -> str:
    """Describe ascending weather years, by their count and their span, and say if they have gaps."""
    span = str(years[0])
    if len(years) > 1:
        span += f"–{years[-1]}"
    if years[-1] - years[0] >= len(years):
        span += " with gaps"
    return f"{counted(len(years), 'year')} ({span})"


def _availability_unit(unit: str) -> str:
    if not unit:
        return "fraction"
    if unit in ("%", "fraction"):
        return unit
    return f"share of {unit}"


def import_summary(weather: Weather, columns: Mapping[str, str], units: Mapping[str, str]) -> Card:
    """Tabulate each imported series with its source column, its unit, its mean and its peak.

    `columns` and `units` give the file's column and unit by the name of the series. A unit is "" if the file gave none.
    """
    demand = weather.demand_mw
    demand_unit = units["demand"] or "MW (assumed)"
    body = [["demand", columns["demand"], demand_unit, f"{number(demand.mean())} MW", f"{number(demand.max())} MW"]]
    for name, values in weather.availability.items():
        unit = _availability_unit(units[name])
        body.append([name, columns[name], unit, f"{values.mean():.3f}", f"{values.max():.3f}"])
    table = Table(["Series", "Column", "Unit in the file", "Mean", "Peak"], body)
    return Card(f"{years_text(weather.years)} of {', '.join(['demand', *weather.availability])}", table=table)


def seasons(weather: Weather) -> Card:
    """Chart the monthly mean of each capacity factor, and of demand as a share of its peak."""
    by_year = zip(weather.years, weather.hours, strict=True)
    times = np.concatenate(
        [times_in_year(year, weather.first_month, hours, np.arange(hours)) for year, hours in by_year]
    )
    month = (times.astype("datetime64[M]").astype(int) - (weather.first_month - 1)) % 12
    names = [MONTHS[(weather.first_month - 1 + k) % 12] for k in range(12)]
    series = {"demand, over its peak": weather.demand_mw / weather.demand_mw.max(), **weather.availability}
    means = {name: np.bincount(month, values) / np.bincount(month) for name, values in series.items()}
    short_names = [name[:3] for name in names]
    traces = []
    for k, (name, mean) in enumerate(means.items()):
        spare_colour = FAINT if k == 0 else MORE_COLOURS[k % len(MORE_COLOURS)]
        traces.append(line(as_text(name), short_names, mean.round(3).tolist(), PAPER_COLOURS.get(name, spare_colour)))
    peaks = [f"{name.split(',')[0]} in {names[mean.argmax()]}" for name, mean in list(means.items())[:3]]
    return Card(
        f"Highest: {', '.join(peaks)}",
        figure=figure(traces, categories(), axis("Monthly mean", rangemode="tozero"), showlegend=True),
    )


def _date_text(weather: Weather, hour: int) -> str:
    year_ends = np.cumsum(weather.hours)
    row = int(np.searchsorted(year_ends, hour, side="right"))
    hours_into_year = hour - (year_ends[row] - weather.hours[row])
    year = weather.years[row]
    day = date_in_year(year, weather.first_month, weather.hours[row], hours_into_year)
    date = f"{day.day} {MONTHS[day.month - 1][:3]}"
    return f"{date} {day.year}" if is_calendar_year(year) else f"{date}, year {year}"


def droughts(weather: Weather) -> Card:
    """Chart the daily capacity factor through the longest wind droughts, onshore if there is such a series."""
    name = next((name for name in ("wind", "offshore") if name in weather.availability), None)
    if name is None:
        return Card("There is no wind series")
    values = weather.availability[name]
    found = longest_droughts(values)
    if not found:
        return Card("No week has under half the mean wind")
    traces = []
    for drought, colour in zip(found, DROUGHT_COLOURS, strict=False):
        days = (drought.last_hour - drought.first_hour) // 24
        daily = values[drought.first_hour :][: 24 * days].reshape(days, 24).mean(axis=1)
        when = _date_text(weather, drought.first_hour)
        traces.append(line(when, list(range(1, days + 1)), daily.round(3).tolist(), colour))
    traces.append(line("Mean", [1, len(traces[0]["x"])], [round(float(values.mean()), 3)] * 2, FAINT, dash="dot"))
    chart = figure(traces, axis("Day of the drought"), axis("Daily capacity factor", rangemode="tozero"))
    caption = "A drought is a run of weeks that each average under half the mean."
    return Card(f"The longest wind drought lasts {len(traces[0]['x'])} days", caption, chart)


def template_rows() -> Rows:
    """Return a year of hourly rows in the simplest layout that imports, with synthetic values to overwrite."""
    weather = synthetic_weather(1)
    times = np.arange("2018-01-01", "2019-01-01", dtype="datetime64[h]")
    columns = {"demand": weather.demand_mw, **{name: weather.availability[name] for name in ("wind", "solar")}}
    return [
        {"time": f"{time}:00".replace("T", " "), **{name: float(v[k]) for name, v in columns.items()}}
        for k, time in enumerate(times)
    ]
