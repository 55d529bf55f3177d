"""Each way of saving a table gives the same weather as the clean file, or an error that names the cause."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from ldes_model import InputError, read_weather
from ldes_model.importers.weather import choices
from ldes_model.importers.weather.choices import Question
from tests.helpers import hourly_table

CLEAN = hourly_table()
TIME = pd.to_datetime(CLEAN["time"])
VALUES = CLEAN.drop(columns="time")


def csv(table=CLEAN, encoding="utf-8", **options):
    return table.to_csv(index=False, **options).encode(encoding)


def dated(spelling):
    return csv(CLEAN.assign(time=TIME.dt.strftime(spelling)))


def local(zone, spelling="%Y-%m-%d %H:%M"):
    return csv(CLEAN.assign(time=TIME.dt.tz_localize("UTC").dt.tz_convert(zone).dt.strftime(spelling)))


def finer(minutes):
    table = CLEAN.loc[CLEAN.index.repeat(60 // minutes)]
    return table.assign(time=pd.date_range("2021", periods=len(table), freq=f"{minutes}min"))


def written(method, table):
    sink = io.BytesIO()
    getattr(table, method)(sink, index=False)
    return sink.getvalue()


def zipped(**members):
    sink = io.BytesIO()
    with zipfile.ZipFile(sink, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(f"folder/{name}.csv", content)
    return sink.getvalue()


def grouped(separator):
    return CLEAN.assign(demand=[f"{value:,.0f}".replace(",", separator) for value in CLEAN["demand"]])


SAME = {
    "gzip": lambda: gzip.compress(csv()),
    "zip of two": lambda: zipped(a=csv(CLEAN[["time", "demand"]]), b=csv(CLEAN.drop(columns="demand"))),
    "halves of the year": lambda: zipped(a=csv(CLEAN[:4000]), b=csv(CLEAN[4000:])),
    "xlsx": lambda: written("to_excel", CLEAN.assign(time=TIME)),
    "parquet": lambda: written("to_parquet", CLEAN.assign(time=TIME.dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo"))),
    "byte-order mark": lambda: csv(encoding="utf-8-sig", lineterminator="\r\n"),
    "utf-16 with tabs": lambda: csv(encoding="utf-16", sep="\t"),
    "code page": lambda: "Données à 20°\n".encode("cp1252") + csv(),
    "decimal commas": lambda: csv(sep=";", decimal=","),
    "thousands commas": lambda: csv(grouped(",")),
    "thousands points": lambda: csv(grouped("."), sep=";", decimal=","),
    "thousands blanks": lambda: csv(grouped("\u202f")),
    "headers": lambda: csv(CLEAN.set_axis([" Date Time ", "LOAD (MW)", "Wind_CF", "solarPV"], axis=1)),
    "titles, blanks, a footer": lambda: (
        b"Export,,,\n2021,,,\n,,,\n" + csv().replace(b"\n", b"\n\n", 40) + b"Source: us,,,\n"
    ),
    "row of units": lambda: csv(CLEAN.assign(demand=CLEAN["demand"] / 1000)).replace(b"\n", b"\nUTC,GW,-,-\n", 1),
    "unsorted": lambda: csv(CLEAN.sample(frac=1, random_state=0)),
    "repeated row": lambda: csv(pd.concat([CLEAN, CLEAN[5:6]])),
    "day first": lambda: dated("%d/%m/%Y %H:%M"),
    "month first, am and pm": lambda: dated("%m/%d/%y %I:%M:%S %p"),
    "short years": lambda: dated("%d.%m.%y %H:%M"),
    "named months": lambda: dated("%a %d %b %Y %H:%M"),
    "compact": lambda: dated("%Y%m%d%H"),
    "iso with a zone": lambda: dated("%Y-%m-%dT%H:%M:%SZ"),
    "spreadsheet days": lambda: csv(CLEAN.assign(time=(TIME - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1))),
    "unix seconds": lambda: csv(CLEAN.assign(time=(TIME - pd.Timestamp("1970")) // pd.Timedelta(seconds=1))),
    "date and hour": lambda: csv(VALUES.assign(date=TIME.dt.date, hour=TIME.dt.hour + 1)),
    "date and time": lambda: csv(VALUES.assign(Date=TIME.dt.strftime("%d/%m/%Y"), Time=TIME.dt.strftime("%H:%M"))),
    "four columns": lambda: csv(VALUES.assign(year=2021, month=TIME.dt.month, day=TIME.dt.day, hour=TIME.dt.hour)),
    "hour ending": lambda: csv(CLEAN.assign(time=[f"{t:%Y-%m-%d} {t.hour + 1:02}:00" for t in TIME])),
    "percent signs": lambda: csv(CLEAN.assign(wind=[f"{100 * value:.2f}%" for value in CLEAN["wind"]])),
    "percent header": lambda: csv(CLEAN.assign(wind=100 * CLEAN["wind"]).rename(columns={"wind": "wind (%)"})),
    "kW": lambda: csv(CLEAN.assign(demand=1000 * CLEAN["demand"]).rename(columns={"demand": "demand_kW"})),
    "quarter hours": lambda: csv(finer(15)),
    "british clocks": lambda: local("Europe/London"),
    "central european clocks": lambda: local("Europe/Berlin"),
    "offsets": lambda: local("America/New_York", "%Y-%m-%d %H:%M%z"),
    "no dates": lambda: csv(VALUES),
    "no dates, half hours": lambda: csv(finer(30).drop(columns="time")),
}


@pytest.fixture
def read(tmp_path):
    def read_bytes(content, **chosen):
        (tmp_path / "data").write_bytes(content)
        return read_weather(tmp_path / "data", **chosen)

    return read_bytes


def assert_same(weather, table=CLEAN):
    assert weather.availability.keys() == {"wind", "solar"}
    for name, values in {"demand": weather.demand_mw, **weather.availability}.items():
        assert np.array_equal(values, table[name]), name


@pytest.mark.parametrize("form", SAME)
@pytest.mark.integration
def test_it_reads_the_same_as_the_clean_file(read, form):
    assert_same(read(SAME[form]()))


def test_three_hour_steps_are_held(read):
    weather = read(csv(CLEAN[::3]))
    assert_same(weather, CLEAN.loc[CLEAN.index // 3 * 3])
    assert "held each value for its 3 hours" in " ".join(weather.notes)


def test_leap_days_are_kept_or_their_absence_is_noted(read):
    table = hourly_table("2020-01-01", 8784)
    assert read(csv(table)).hours == (8784,)
    common = read(csv(table[~table["time"].str.contains("-02-29")]))
    assert common.hours == (8760,)
    assert "no 29 February" in " ".join(common.notes)


def test_partial_years_are_named_and_years_can_start_in_july(read):
    table = hourly_table("2021-03-01", 2 * 8760)
    by_calendar = read(csv(table))
    by_winter = read(csv(table), first_month="7")
    assert (by_calendar.years, by_winter.years, by_winter.first_month) == ((2022,), (2021,), 7)
    assert "whole: 2021, 2023" in " ".join(by_calendar.notes)
    assert_same(by_winter, table[table["time"].between("2021-07", "2022-07")])


def test_short_gaps_are_filled_and_counted(read):
    table = CLEAN.astype(object).drop(index=[100, 101])
    table.loc[500, "demand"] = "n/e"
    weather = read(csv(table))
    assert weather.demand_mw[500] == CLEAN["demand"][[499, 501]].mean()
    assert "demand: filled 3 missing hour(s) in 2 gap(s)" in " ".join(weather.notes)


def test_a_long_gap_is_refused_unless_asked_for_and_then_keeps_the_night_dark(read):
    content = csv(CLEAN.drop(index=range(4000, 4048)))
    with pytest.raises(InputError, match=r"row 4001, column 'demand': 48 hours are missing.*--longest-gap"):
        read(content)
    solar = read(content, longest_gap=48).availability["solar"][4000:4048]
    assert np.array_equal(solar > 0, CLEAN["solar"][4000:4048] > 0)


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("demand", -5, "negative"),
        ("wind", 1.2, "above 1"),
        ("solar", "cloudy", "not a number"),
        ("demand", "1e999", "too large"),
        ("time", "soon", "not a date"),
        ("time", "2021-02-30 00:00", "not a date"),
        ("time", CLEAN["time"][3], "same time"),
    ],
)
def test_a_bad_cell_is_named_by_row_and_column(read, column, value, cause):
    table = CLEAN.astype(object)
    table.loc[10, column] = value
    named = "demand" if cause == "same time" else column
    with pytest.raises(InputError, match=rf"row 12, column '{named}'.*{cause}"):
        read(csv(table))


@pytest.mark.parametrize(
    ("content", "flag", "answer"),
    [
        (
            lambda: csv(CLEAN.rename(columns={"wind": "wind north"}).assign(**{"wind south": 0.5})),
            "--column wind=",
            {"columns": {"wind": "Wind_North"}},
        ),
        (lambda: csv(CLEAN.assign(wind=100 * CLEAN["wind"])), "--unit wind=", {"units": {"wind": "%"}}),
        (lambda: local("America/New_York"), "--timezone", {"timezone": "America/New_York"}),
        (
            lambda: zipped(a=csv(CLEAN[["time", "demand"]]), b=csv(VALUES.drop(columns="demand"))),
            "--start",
            {"start": "2021-01-01"},
        ),
        (
            lambda: zipped(a=csv(grouped(".")[["time", "demand"]], sep=";"), b=csv(CLEAN.drop(columns="demand"))),
            "--decimal",
            None,
        ),
        (lambda: dated("%d/%m/%Y %H:%M")[:2000].rpartition(b"\n")[0], "--date-order", None),
    ],
)
@pytest.mark.integration
def test_ambiguity_is_a_question_that_names_its_flag(read, content, flag, answer):
    with pytest.raises(Question, match=flag):
        read(content())
    if answer:
        assert_same(read(content(), **answer))


def test_any_other_column_of_factors_becomes_a_series(read):
    weather = read(csv(CLEAN.assign(Offshore=CLEAN["wind"] ** 0.5, tidal=CLEAN["solar"], price=50 * CLEAN["wind"])))
    assert weather.availability.keys() == {"wind", "solar", "offshore", "tidal"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no rows of values"),
        (b"time,demand\n", "no rows of values"),
        (bytes(range(256)) * 9, "not a table"),
        (gzip.compress(csv())[:5000], "cut short"),
        (b"PK\x03\x04junk", "damaged"),
        (b"PAR1junk", "Parquet"),
        (csv(CLEAN[:500]), "too short"),
        (csv(CLEAN[::24]), "minutes apart"),
        (csv(CLEAN.assign(demand=0)), "zero throughout"),
        (csv().replace(b"2021-06-01 00:00,", b"2021-06-01 00:00,1,"), "more cells"),
        (csv().replace(b"2021-06-01 00:00", b"2921-06-01 00:00"), "limit of 500 years"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_used_says_why(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    "pack", [bytes, gzip.compress, lambda content: zipped(a=content), lambda c: zipped(a=gzip.compress(c))]
)
def test_the_size_limit_holds_for_packed_files(read, monkeypatch, pack):
    monkeypatch.setattr(choices, "MAX_BYTES", 1_000_000)
    with pytest.raises(InputError, match="limit of 1 MB"):
        read(pack(b"0" * 1_000_001))
