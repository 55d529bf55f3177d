import numpy as np
import pandas as pd
import pytest

from ldes_model import InputError, Scenario, read_weather, run_study
from ldes_model.importers.pecd.archive import DOI, FILES
from tests.pecd import assert_holds, write_pecd

TIMES = ["year", "month", "day", "hour"]


def on_a_leap_calendar(table):
    """8,760 hours from 1 January, so that a leap year has 29 February and no 31 December."""
    starts = pd.to_datetime(table["year"].astype(int).astype(str))
    times = starts + pd.to_timedelta(np.arange(len(table)) % 8760, unit="h")
    return table.assign(month=times.dt.month, day=times.dt.day)


def with_leap_days(table):
    extra = table.query("year == 1984 and month == 3 and day == 5").assign(month=2, day=29)
    return pd.concat([table, extra])


FORMS = {
    "plain": lambda table: table,
    "shuffled": lambda table: table.sample(frac=1, random_state=0),
    "integers": lambda table: table.astype(dict.fromkeys(TIMES, "int16")),
    "text": lambda table: table.astype(dict.fromkeys(TIMES, int)).astype(str),
    "categories": lambda table: table.astype({"year": int}).astype({"year": str}).astype({"country": "category"}),
    "hours from 1": lambda table: table.assign(hour=table["hour"] + 1),
    "no 31 December": on_a_leap_calendar,
    "366 days": with_leap_days,
    "a further column": lambda table: table.assign(scenario="x"),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.integration
def test_each_file_may_have_a_form_of_its_own(tmp_path, monkeypatch, form):
    monkeypatch.setattr("ldes_model.importers.pecd.rows.BATCH_ROWS", 10_000)
    weather = read_weather(write_pecd(tmp_path, demand=FORMS[form], solar=FORMS[form]), zone="UK")
    assert list(weather.availability) == ["wind", "solar", "offshore"]
    assert weather.hours == (8760, 8760)
    assert_holds(weather, "UK")


def test_only_the_years_in_every_file_are_kept(tmp_path):
    def without_1985(table):
        return table.assign(dem_MW=table["dem_MW"].where(table["year"] != 1985, 0))

    write_pecd(tmp_path, range(1982, 1986), onshore=lambda table: table.query("year > 1982"), demand=without_1985)
    weather = read_weather(tmp_path, zone="germany")
    assert_holds(weather, "DE")
    assert "Dropped, since not every series covers them whole: 1982, 1985." in weather.notes


@pytest.mark.parametrize(("country", "value"), [("CZ", 0.5), ("DE", 0.0), ("DE", np.nan)])
def test_offshore_wind_that_is_absent_zero_or_empty_is_left_out(tmp_path, country, value):
    weather = read_weather(write_pecd(tmp_path, offshore=lambda table: table.assign(cf=value)), zone=country)
    assert list(weather.availability) == ["wind", "solar"]
    assert f"PECD has no offshore series for {country}." in weather.notes
    assert_holds(weather, country)


def changed(column, value):
    def change(table):
        table.loc[2 * 8760 + 4, column] = value  # the fifth row of UK
        return table

    return change


@pytest.mark.parametrize(
    ("changes", "choices", "message"),
    [
        ({"demand": lambda table: table.assign(dem_MW=0)}, {}, "demand for UK is zero or empty throughout"),
        ({}, {"zone": "FR"}, "no country 'FR'. It has: CZ, DE, UK"),
        ({}, {"zone": ""}, "hold 3 countries.*--zone.*CZ, DE, UK"),
        ({}, {"decimal": "comma"}, "--decimal does not apply"),
        ({}, {"columns": {"wind": "demand"}}, "no 'demand' to be wind"),
        ({"solar": changed("cf", 37)}, {}, "row 17525, column 'cf': a capacity factor cannot be 37"),
        ({"demand": changed("dem_MW", -1)}, {}, "row 17525, column 'dem_MW': demand cannot be -1"),
        ({"demand": changed("month", 13)}, {}, "row 17525: there is no time with year 1983, month 13"),
        ({"demand": changed("hour", 24)}, {}, "row 17525: there is no time with .* hour 24"),
        ({"demand": changed("hour", 3)}, {}, "same time and another value"),
        ({"solar": lambda table: table.drop(columns="day")}, {}, "has no column day"),
    ],
)
def test_refusals_name_their_cause(tmp_path, changes, choices, message):
    with pytest.raises(InputError, match=message):
        read_weather(write_pecd(tmp_path, **changes), **{"zone": "UK", **choices})


def test_a_factor_just_above_one_is_moved_and_reported(tmp_path):
    weather = read_weather(write_pecd(tmp_path, onshore=changed("cf", 1.004)), zone="UK")
    assert weather.availability["wind"][4] == 1
    assert any(note.startswith("wind: moved 1 value") for note in weather.notes)


def test_a_file_that_is_missing_or_cut_short_is_named(tmp_path):
    solar = write_pecd(tmp_path) / FILES["solar"]
    with pytest.raises(InputError, match=f"Add {FILES['demand']}"):
        read_weather(solar, zone="UK")
    solar.write_bytes(solar.read_bytes()[:-1000])
    with pytest.raises(InputError, match=f"{solar.name} is damaged or cut short.*{DOI}"):
        read_weather(tmp_path, zone="UK")


def test_the_limit_on_unpacking_and_other_downloads_do_not_matter(tmp_path, monkeypatch):
    monkeypatch.setattr("ldes_model.importers.weather.choices.MAX_BYTES", 1000)
    (write_pecd(tmp_path) / "other.csv").write_text("a,b")
    weather = read_weather(tmp_path, zone="GB", columns={"wind": "offshore", "solar": "none"})
    assert list(weather.availability) == ["wind", "offshore"]
    assert (weather.availability["wind"] == weather.availability["offshore"]).all()


def test_renamed_files_are_known_by_their_columns_but_not_passed_off_as_this_edition(tmp_path):
    published = read_weather(write_pecd(tmp_path), zone="UK")
    renamed = read_weather(
        *[(tmp_path / name).rename(tmp_path / f"{part}.pq") for part, name in FILES.items()], zone="UK"
    )
    assert renamed.fingerprint == published.fingerprint
    assert "unconfirmed edition" in renamed.source
    assert "unconfirmed" not in published.source


def test_a_study_in_python_carries_the_credit(tmp_path):
    result = run_study(Scenario(steps=24), read_weather(write_pecd(tmp_path), zone="UK"), run="eom_voll")
    assert f"doi:{DOI}; CC BY 4.0" in result["data"]["source"]
