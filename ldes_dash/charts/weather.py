"""What an import understood, for a user to check before saving it."""

from collections.abc import Mapping

import numpy as np

from ldes_dash.cards.card import Card, Rows, Table, number
from ldes_dash.cards.labels import MORE_COLOURS, PAPER_COLOURS
from ldes_dash.cards.plot import FAINT, as_text, axis, categories, figure, line
from ldes_model.inputs.droughts import longest_droughts
from ldes_model.inputs.files.choices import MONTHS
from ldes_model.inputs.synthetic import synthetic_weather
from ldes_model.inputs.weather import Weather

MONTH_HOURS = 730
DROUGHT_COLOURS = ("#0b3c5d", "#2f7fb8", "#8fc1e3")


def years_text(years: tuple[int, ...]) -> str:
    span = (
        f"{years[0]}–{years[-1]}" + " with gaps" * (years[-1] - years[0] >= len(years))
        if len(years) > 1
        else str(years[0])
    )
    return f"{len(years)} year{'s' * (len(years) > 1)} ({span})"


def understood(weather: Weather, columns: Mapping[str, str], units: Mapping[str, str]) -> Card:
    demand = weather.demand_mw
    body = [
        [
            "demand",
            columns["demand"],
            units["demand"] or "MW (assumed)",
            f"{number(demand.mean())} MW",
            f"{number(demand.max())} MW",
        ]
    ]
    for name, values in weather.availability.items():
        unit = (
            units[name]
            if units[name] in ("%", "fraction")
            else f"share of {units[name]}"
            if units[name]
            else "fraction"
        )
        body.append([name, columns[name], unit, f"{values.mean():.3f}", f"{values.max():.3f}"])
    table = Table(["Series", "Column", "Unit in the file", "Mean", "Peak"], body)
    return Card(f"{years_text(weather.years)} of {', '.join(['demand', *weather.availability])}", table=table)


def seasons(weather: Weather) -> Card:
    month = np.concatenate([np.minimum(np.arange(hours) // MONTH_HOURS, 11) for hours in weather.hours])
    names = [MONTHS[(weather.first_month - 1 + k) % 12] for k in range(12)]
    series = {"demand, over its peak": weather.demand_mw / weather.demand_mw.max(), **weather.availability}
    means = {name: np.bincount(month, values) / np.bincount(month) for name, values in series.items()}
    traces = [
        line(
            as_text(name),
            [each[:3] for each in names],
            mean.round(3).tolist(),
            PAPER_COLOURS.get(name) or (MORE_COLOURS[k % 8] if k else FAINT),
        )
        for k, (name, mean) in enumerate(means.items())
    ]
    peaks = [f"{name.split(',')[0]} in {names[mean.argmax()]}" for name, mean in list(means.items())[:3]]
    return Card(
        f"Highest: {', '.join(peaks)}",
        figure=figure(traces, categories(), axis("Monthly mean", rangemode="tozero"), showlegend=True),
    )


def droughts(weather: Weather) -> Card:
    name = next((name for name in ("wind", "offshore") if name in weather.availability), None)
    found = longest_droughts(weather.availability[name])[: len(DROUGHT_COLOURS)] if name else []
    if not (name and found):
        return Card("No week has under half the mean wind" if name else "There is no wind series")
    values, year_ends, traces = weather.availability[name], np.cumsum(weather.hours), []
    for drought, colour in zip(found, DROUGHT_COLOURS, strict=False):
        days = (drought.last_hour - drought.first_hour) // 24
        daily = values[drought.first_hour :][: 24 * days].reshape(days, 24).mean(axis=1)
        row = int(np.searchsorted(year_ends, drought.first_hour, side="right"))
        into = drought.first_hour - (year_ends[row] - weather.hours[row])
        when = f"{MONTHS[(weather.first_month - 1 + min(into // MONTH_HOURS, 11)) % 12][:3]}, year {weather.years[row]}"
        traces.append(line(when, list(range(1, days + 1)), daily.round(3).tolist(), colour))
    traces.append(line("Mean", [1, len(traces[0]["x"])], [round(float(values.mean()), 3)] * 2, FAINT, dash="dot"))
    chart = figure(traces, axis("Day of the drought"), axis("Daily capacity factor", rangemode="tozero"))
    caption = "A drought is a run of weeks that each average under half the mean."
    return Card(f"The longest wind drought lasts {len(traces[0]['x'])} days", caption, chart)


def template_rows() -> Rows:
    """A year in the plainest layout, with synthetic values to overwrite."""
    weather = synthetic_weather(1)
    times = np.arange("2018-01-01", "2019-01-01", dtype="datetime64[h]")
    columns = {"demand": weather.demand_mw, **weather.availability}
    return [
        {"time": f"{time}:00".replace("T", " "), **{name: float(v[k]) for name, v in columns.items()}}
        for k, time in enumerate(times)
    ]
