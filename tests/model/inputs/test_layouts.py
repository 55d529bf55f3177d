"""Hours across the page, years across or down it, and headers that are hard to find."""

import numpy as np
import pandas as pd
import pytest

from ldes_model import InputError, read_weather
from ldes_model.importers.weather.choices import Question
from tests.model.inputs.shapes import by_day, by_year, calendar, write, year, years_in_turn

ONE = year()
DEMAND = ONE["demand"]
HOURS = list(range(1, 25))
YEARS = [1983, 1984, 1985]


@pytest.fixture
def read(tmp_path):
    return lambda files, **chosen: read_weather(*write(tmp_path, files), **chosen)


def text(table, **options):
    return table.to_csv(index=False, **options)


def in_parts(table):
    dates = calendar(ONE.index[::24]).drop(columns="Hour")
    return pd.concat([dates, table.drop(columns="Date")], axis=1)


DAYS = {
    "numbered from 1": lambda: by_day(DEMAND, HOURS),
    "numbered from 0": lambda: by_day(DEMAND, range(24)),
    "with a prefix": lambda: by_day(DEMAND, [f"HE{hour:02}" for hour in HOURS]),
    "starts": lambda: by_day(DEMAND, [f"{hour - 1}:00" for hour in HOURS]),
    "ends": lambda: by_day(DEMAND, [f"{hour:02}:00" for hour in HOURS]),
    "ends at midnight": lambda: by_day(DEMAND, [f"{hour % 24:02}:00:00" for hour in HOURS]),
    "ranges": lambda: by_day(DEMAND, [f"{hour - 1:02}:00-{hour:02}:00" for hour in HOURS]),
    "clocks with no colon": lambda: by_day(DEMAND, [f"{hour:02}00" for hour in HOURS]),
    "am and pm": lambda: by_day(DEMAND, ONE.index[:24].strftime("%I:%M %p")),
    "half hours": lambda: by_day(DEMAND.repeat(2), range(1, 49)),
    "quarter hours": lambda: by_day(DEMAND.repeat(4), range(1, 97)),
    "date in parts": lambda: in_parts(by_day(DEMAND, HOURS)),
    "a total and a weekday": lambda: by_day(DEMAND, HOURS).assign(Total=24000, Weekday="Mon"),
    "an empty hour 25": lambda: by_day(DEMAND, HOURS).assign(**{"25": ""}),
    "a title with a unit": lambda: "Load in GW\n" + text(by_day(DEMAND / 1000, HOURS)),
    "decimal commas": lambda: text(by_day(DEMAND, HOURS), sep=";", decimal=","),
    "a row of totals": lambda: text(by_day(DEMAND, HOURS)) + "Total" + ",365000" * 24,
    "newest first": lambda: by_day(DEMAND, HOURS)[::-1],
    "no header": lambda: text(by_day(DEMAND, HOURS), header=False),
    "no header and no dates": lambda: DEMAND.to_numpy().reshape(-1, 24),
    "numbered days": lambda: by_day(DEMAND, HOURS).assign(Date=range(1, 366)).rename(columns={"Date": "day"}),
}


@pytest.mark.parametrize("form", DAYS)
@pytest.mark.integration
def test_hours_across(read, form):
    weather = read({"load.csv": DAYS[form]()})
    assert np.array_equal(weather.demand_mw, DEMAND)
    assert not weather.availability
    assert "each row is taken as a day" in " ".join(weather.notes)


def test_hours_across_a_workbook_with_a_row_for_each_zone_and_series(read):
    rows = [
        by_day(year(seed)[series], HOURS).assign(zone=zone, type=series)
        for seed, zone in enumerate("NS")
        for series in ("demand", "wind")
    ]
    weather = read({"all.xlsx": pd.concat(rows)}, zone="S")
    assert np.array_equal(weather.demand_mw, year(1)["demand"])
    assert np.array_equal(weather.availability["wind"], year(1)["wind"])


def test_hours_across_days_of_23_and_25_hours(read):
    local = ONE.index.tz_localize("UTC").tz_convert("Europe/London")
    rows = pd.DataFrame({"date": local.date, "value": DEMAND.to_numpy()})
    table = rows.assign(hour=rows.groupby("date").cumcount() + 1).pivot(index="date", columns="hour", values="value")
    assert np.array_equal(read({"load.csv": table.reset_index()}, timezone="Europe/London").demand_mw, DEMAND)


def test_24_numbered_zones_are_no_hours(read):
    table = calendar(ONE.index).assign(**{str(zone): DEMAND.to_numpy() + zone for zone in HOURS})
    assert np.array_equal(read({"load.csv": table}, zone="7").demand_mw, DEMAND + 7)


@pytest.mark.parametrize(("value", "cause"), [("5x", "not a number"), (-5, "negative")])
def test_a_bad_cell_is_named_where_the_file_has_it(read, value, cause):
    table = by_day(DEMAND, HOURS).astype(object)
    table.loc[10, 7] = value
    with pytest.raises(InputError, match=rf"row 12, column '7'.*{cause}"):
        read({"load.csv": table})


def beside(table, **columns):
    return pd.concat([pd.DataFrame(columns), table], axis=1)


NAMED_YEARS = {
    "alone": lambda table: table,
    "with a counter": lambda table: beside(table, hour=range(1, 8761)),
    "with an unnamed counter": lambda table: table.to_csv(),
    "month, day and hour": lambda table: beside(table, **calendar(ONE.index).drop(columns="Year")),
    "dates with no year": lambda table: beside(table, Date=ONE.index.strftime("%d.%m."), Hour=ONE.index.hour + 1),
    "dates of another year": lambda table: beside(table, time=ONE.index),
    "with a prefix": lambda table: table.add_prefix("CY"),
    "newest first": lambda table: table[YEARS[::-1]],
    "a row of totals": lambda table: text(beside(table, hour=range(8760))) + "Total,9,9,9",
    "under titles": lambda table: "Zone,AA,,\nTarget year,2030,,\n\n" + text(beside(table, Hour=range(8760))),
}


@pytest.mark.parametrize("form", NAMED_YEARS)
@pytest.mark.integration
def test_a_column_for_each_named_year(read, form):
    shape = NAMED_YEARS[form]
    weather = read({"load.csv": shape(by_year("demand", YEARS)), "wind.csv": shape(by_year("wind", YEARS))})
    assert (weather.years, weather.hours) == ((1983, 1984, 1985), (8760,) * 3)
    assert np.array_equal(weather.demand_mw, years_in_turn("demand", 3))
    assert np.array_equal(weather.availability["wind"], years_in_turn("wind", 3))


def test_years_need_not_follow_each_other(read):
    assert read({"load.csv": by_year("demand", [1995, 2009])}).years == (1995, 2009)


def test_years_of_several_series_in_one_file(read):
    tables = [by_year(series, YEARS).add_prefix(f"{series}_") for series in ("demand", "solar")]
    weather = read({"all.csv": pd.concat(tables, axis=1)})
    assert np.array_equal(weather.availability["solar"], years_in_turn("solar", 3))


@pytest.mark.parametrize("blank_from", [59 * 24, 8760])
def test_a_common_year_among_leap_years_leaves_a_day_blank(read, blank_from):
    leap = year(1, "2020-01-01", 366)["demand"].to_numpy()
    table = pd.DataFrame({2019: np.insert(DEMAND.to_numpy(), blank_from, [np.nan] * 24), 2020: leap})
    assert np.array_equal(read({"load.csv": table}).demand_mw, np.concatenate([DEMAND, leap]))


@pytest.mark.parametrize(
    "rows",
    [
        lambda table: table[:8000],
        lambda table: beside(table, time=year(start="2019-07-01").index),
        lambda table: beside(table, hour=range(8760))[::-1],
    ],
)
def test_years_across_must_run_from_new_year(read, rows):
    with pytest.raises(InputError, match="a column for each year"):
        read({"load.csv": rows(by_year("demand", YEARS))})


@pytest.mark.parametrize(
    "shape",
    [
        lambda table: table.to_numpy(),
        lambda table: text(table, header=False, sep=" "),
        lambda table: table.to_csv(header=False),
        lambda table: table.add_prefix("WS0"),
        lambda table: table.add_prefix("Year "),
    ],
)
@pytest.mark.integration
def test_a_column_for_each_year_with_no_name(read, shape):
    weather = read({f"{name}.txt": shape(by_year(name, [1, 2, 3])) for name in ("demand", "wind")})
    assert weather.years == (1, 2, 3)
    assert np.array_equal(weather.demand_mw, years_in_turn("demand", 3))
    assert np.array_equal(weather.availability["wind"], years_in_turn("wind", 3))
    assert "taken as 3 weather years" in " ".join(weather.notes)


def test_numbered_columns_with_no_dates_may_be_years_or_zones(read):
    files = {"load.csv": by_year("demand", [1, 2, 3])}
    with pytest.raises(Question, match="--across"):
        read(files)
    assert np.array_equal(read(files, across="years").demand_mw, years_in_turn("demand", 3))
    assert np.array_equal(read(files, across="zones", zone="2").demand_mw, year(1)["demand"])


def test_columns_picked_by_hand_are_no_years(read):
    weather = read({"load.txt": by_year("demand", YEARS).to_numpy()}, columns={"demand": "column 2"})
    assert np.array_equal(weather.demand_mw, year(1)["demand"])


def down(**columns):
    tables = [year(seed).reset_index(drop=True).assign(**columns, weather_year=n) for seed, n in enumerate(YEARS)]
    return pd.concat(tables)


@pytest.mark.parametrize(
    "table",
    [
        lambda: down(**calendar(ONE.index).drop(columns="Year")).rename(columns={"weather_year": "year"}),
        lambda: down(hour=range(8760)).sample(frac=1, random_state=0),
        lambda: down(hour=range(8760), country="AA").pipe(lambda one: pd.concat([one, one.assign(country="BB")])),
        lambda: down(time=ONE.index),
        lambda: down(**calendar(ONE.index)),
    ],
)
@pytest.mark.integration
def test_years_of_8760_hours_down_the_page(read, table):
    weather = read({"all.csv": table()}, zone="AA")
    assert (weather.years, weather.hours) == ((1983, 1984, 1985), (8760,) * 3)
    assert np.array_equal(weather.demand_mw, years_in_turn("demand", 3))


def test_years_down_the_page_are_joined_by_name(read):
    table = down(hour=range(8760))
    weather = read({"a.csv": table.drop(columns=["wind", "solar"]), "b.csv": table.drop(columns="demand")[8760:]})
    assert weather.years == (1984, 1985)
    assert np.array_equal(weather.demand_mw, years_in_turn("demand", 3)[8760:])


def test_a_plain_run_of_years_keeps_its_numbers_from_one(read):
    assert read({"all.csv": down(hour=range(8760))}).years == (1, 2, 3)


@pytest.mark.parametrize("header", ["101_WIND", "50Hertz", "100m", "7", "2030 fleet"])
def test_headers_that_start_with_digits(read, header):
    sites = pd.DataFrame({"time": ONE.index, header: ONE["wind"], "8": 0.5, "9": 0.5})
    weather = read({"load.csv": DEMAND.reset_index(), "wind.csv": sites}, columns={"wind": header})
    assert np.array_equal(weather.availability["wind"], ONE["wind"])


@pytest.mark.parametrize(
    "headers",
    [
        ("TOTALDEMAND", "WINDCF", "SOLARPV"),
        ("systemload", "onshorewind", "PVOutput"),
        ("Netzlast", "windpower", "pvgen"),
    ],
)
def test_headers_that_run_words_together(read, headers):
    table = ONE.set_axis(headers, axis=1).assign(DEMANDFORECAST=5, download=7, window=9, WINDSPEED=11)
    weather = read({"region.csv": table.reset_index()})
    assert np.array_equal(weather.demand_mw, DEMAND)
    assert weather.availability.keys() == {"wind", "solar"}
    assert np.array_equal(weather.availability["wind"], ONE["wind"])


def test_mostly_text_columns(read):
    table = DEMAND.reset_index().assign(a="RFC", b="WEST", c="metered", d=True, e=ONE.index.day_name())
    assert np.array_equal(read({"x.csv": table[["a", "b", "time", "c", "demand", "d", "e"]]}).demand_mw, DEMAND)


@pytest.mark.parametrize(("word", "first_rows"), [("MISSING", 5), ("No data", 300), ("OFFLINE", 300), ("fehlt", 5)])
def test_words_for_gaps_from_the_first_row_on(read, word, first_rows):
    table = year(start="2018-12-01", days=396)[["demand"]]
    expected = table["demand"]["2019"].to_numpy().copy()
    expected[4000] = (expected[3999] + expected[4001]) / 2
    table = table.astype(object)
    table.iloc[:first_rows] = word
    table.iloc[31 * 24 + 4000] = word
    weather = read({"x.csv": table.assign(forecast=table["demand"]).reset_index()})
    assert np.array_equal(weather.demand_mw, expected)
    assert "filled 1 missing hour" in " ".join(weather.notes)


@pytest.mark.parametrize("word", ["MISSING", "#DIV/0!"])
def test_a_gap_in_the_first_row_of_an_undated_file_keeps_its_place(read, word):
    weather = read({"x.csv": f"demand\n{word}\n" + text(DEMAND[1:], header=False)})
    assert np.array_equal(weather.demand_mw[1:], DEMAND[1:])


@pytest.mark.parametrize("name", ["load.csv", "load.xlsx"])
def test_the_header_row_can_be_given(read, name):
    table = pd.DataFrame({700: DEMAND, 31: DEMAND + 1})
    assert np.array_equal(read({name: table}, header_row=1, zone="31").demand_mw, DEMAND + 1)


def test_the_header_row_for_one_file(read):
    files = {"load.csv": "1\n2\n3\nMW\n" + text(DEMAND, header=False), "wind.csv": ONE[["wind"]]}
    assert np.array_equal(read(files, header_row={"load.csv": "4"}).demand_mw, DEMAND)
    with pytest.raises(InputError, match="from 1 to 199"):
        read(files, header_row="top")
    with pytest.raises(InputError, match="none of the files"):
        read(files, header_row={"sun.csv": "4"})
