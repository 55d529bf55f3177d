"""Exports give the right dates, say which clock they are on, and hold no text that a spreadsheet would run."""

import csv
import io

import numpy as np
import pandas as pd
import pytest

from ldes_dash.cards.spreadsheet import to_csv
from ldes_dash.charts.shortages import event_date
from ldes_dash.charts.stress import month_of
from ldes_dash.charts.weather import droughts
from ldes_dash.reports.dispatch import dispatch_file
from ldes_dash.reports.technologies import technologies_csv
from ldes_model import Generator, Scenario, Weather, read_weather
from ldes_model.analysis.dispatch import Dispatch, as_frame
from ldes_model.importers.technology_sheet.reader import read_sheet
from ldes_model.inputs.data_info import describe
from ldes_model.inputs.synthetic import SYNTHETIC
from tests.helpers import hourly_table

FORMULAS = ['a";=2+2;"b', "a;=2+2", 'a;"=2+2', "a; +2", "=1;@SUM(1);-1", "a;'=2"]


def one_hour(**columns):
    values = {"year": 1, "hour_of_year": 0, "hours": 1, **columns}
    return Dispatch({name: np.array([value], float) for name, value in values.items()})


def test_dispatch_skips_only_a_leap_day_that_the_weather_lacks():
    days = np.concatenate([np.arange(366), np.arange(365)])
    years = np.repeat([2016.0, 2020.0], [366, 365])
    dispatch = Dispatch({"year": years, "hour_of_year": 24.0 * days, "hours": np.full(len(days), 24.0)})
    frame = as_frame(dispatch, SYNTHETIC)
    expected = [*pd.date_range("2016", "2016-12-31"), *pd.date_range("2020", "2020-12-31").drop("2020-02-29")]
    assert list(frame["start"]) == expected
    assert list(frame.columns[-2:]) == ["data_source", "time_zone"]


@pytest.mark.parametrize(("header", "zone"), [("time", "UTC"), ("time (UTC+10)", "UTC+10"), (None, "not stated")])
def test_dispatch_names_the_clock_of_its_weather(header, zone):
    table = hourly_table()
    weather = read_weather(table.rename(columns={"time": header}) if header else table.drop(columns="time"))
    assert as_frame(one_hour(), describe(weather, "ours"))["time_zone"][0] == zone


@pytest.mark.parametrize(
    ("year", "first_month", "length", "day", "date"),
    [
        (2020, 1, {"year_hours": 8760}, 59, "1 March 2020"),
        (2020, 1, {"year_hours": 8760}, 58, "28 February 2020"),
        (2020, 1, {"year_hours": 8784}, 59, "29 February 2020"),
        (2019, 7, {"year_hours": 8760}, 364, "30 June 2020"),
        (1, 1, {"year_hours": 8784}, 365, "31 December, year 1"),
        (2020, 1, {}, 59, "29 February 2020"),
        (4, 1, {}, 59, "1 March, year 4"),
    ],
)
def test_a_shortage_is_dated_by_the_length_of_its_year(year, first_month, length, day, date):
    event = {"year": year, "first_hour": 24 * day + 18, **length}
    assert event_date({"data": {"first_month": first_month}}, event) == date


def test_months_have_their_true_lengths():
    months = [month_of({"data": {"first_month": 1}}, day) for day in (30, 31, 58, 59, 365)]
    assert months == ["January", "February", "February", "March", "December"]


def test_a_drought_is_named_by_its_calendar_year():
    wind = np.full(8760, 0.4)
    wind[24 * 220 : 24 * 235] = 0
    weather = Weather([2020], [8760], np.ones(8760), {"wind": wind}, first_month=7)
    assert droughts(weather).figure["data"][0]["name"].endswith(" Feb 2021")


def formulas_in(content):
    """Return the cells that start like a formula, however a spreadsheet splits the lines and treats the quotes."""
    text = content.decode("utf-8-sig")
    cells = [cell for mark in ",;\t" for row in csv.reader(io.StringIO(text), delimiter=mark) for cell in row]
    cells += [piece.lstrip('"') for piece in text.split(";")]
    return [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]


@pytest.mark.parametrize("name", [*FORMULAS, "a\t=2+2", "a\n=2+2"])
def test_no_cell_or_header_becomes_a_formula(name):
    assert not formulas_in(to_csv([{"first": name, name: name, "list": [name]}]))
    data = SYNTHETIC.model_copy(update={"source": name})
    assert not formulas_in(dispatch_file(one_hour(**{f"generation_mw_{name}": 1}), data, as_csv=True))


def test_other_text_and_negative_numbers_are_left_as_they_are():
    assert to_csv([{"a; b": "gas; new-build", "c": -1.5}]).decode("utf-8-sig") == "a; b,c\r\ngas; new-build,-1.5\r\n"


def test_guarded_names_come_back_whole_from_the_technology_sheet():
    generators = [Generator(name=name, capex_per_kw=100) for name in FORMULAS]
    scenario = Scenario(generators=generators, reference=FORMULAS[0])
    content = technologies_csv(scenario)
    assert not formulas_in(content)
    assert read_sheet("technologies.csv", io.BytesIO(content), {}, None).technologies == list(scenario.technologies)
