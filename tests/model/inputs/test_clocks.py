"""Times and numbers that could be read wrongly in silence give their right values, or a question."""

import numpy as np
import pandas as pd
import pytest

from ldes_model import InputError, read_weather
from ldes_model.importers.weather.choices import Question

ISO = "%Y-%m-%d %H:%M"


def synthetic(step="h", east=0, start="2021-01-01", days=365):
    """By UTC, for a place `east` hours from Greenwich: demand crests at 15:00 there, and the sun at noon."""
    time = pd.date_range(start, pd.Timestamp(start) + pd.Timedelta(days=days), freq=step, inclusive="left", name="time")
    random = np.random.default_rng(1)
    angle = 2 * np.pi * (time.hour + time.minute / 60 + east).to_numpy() / 24
    winter = np.cos(2 * np.pi * time.day_of_year.to_numpy() / 365)
    demand = 30_000 + 4000 * winter + 5000 * np.cos(angle - 2 * np.pi * 15 / 24) + random.normal(0, 200, len(time))
    solar = np.clip(-np.cos(angle), 0, None) * (0.5 - 0.3 * winter)
    wind = 0.4 + 0.3 * np.sin(np.cumsum(random.normal(0, 0.08, len(time))))
    return pd.DataFrame({"demand": demand.round(), "wind": wind.round(4), "solar": solar.round(4)}, time)


def on_clock(table, zone):
    return table.set_axis(table.index.tz_localize("UTC").tz_convert(zone).tz_localize(None))


def stamped(table, stamps, header="time"):
    return table.set_axis(pd.Index(stamps, name=header))


@pytest.fixture
def read(tmp_path):
    def read_tables(tables, **choices):
        if not isinstance(tables, dict):
            tables = {"data.csv": tables}
        for name, table in tables.items():
            if name.endswith(".xlsx"):
                table.to_excel(tmp_path / name)
            else:
                table.to_csv(tmp_path / name)
        return read_weather(*(tmp_path / name for name in tables), **choices)

    return read_tables


def assert_reads_as(weather, table, inside=slice(None)):
    hourly = table.resample("h").mean().reindex(YEAR.index)
    for name, values in {"demand": weather.demand_mw, **weather.availability}.items():
        assert values[inside] == pytest.approx(hourly[name].to_numpy()[inside]), name


def notes(weather):
    return " ".join(weather.notes)


YEAR = synthetic()
EARLY = YEAR.index.day <= 12
BUT_THE_EDGES = slice(14, -14)


def swapped(early="%Y-%d-%m %H:%M", late=ISO):
    return stamped(YEAR, np.where(EARLY, YEAR.index.strftime(early), YEAR.index.strftime(late)))


SWAPPED = {
    "year first": swapped,
    "newest first": lambda: swapped()[::-1],
    "day first": lambda: swapped("%m/%d/%Y %H:%M", "%d/%m/%Y %H:%M"),
    "converted where a spreadsheet could": lambda: swapped(late="%d/%m/%Y %H:%M"),
    "with an hour column": lambda: swapped("%Y-%d-%m", "%Y-%m-%d").assign(hour=YEAR.index.hour + 1),
}


@pytest.mark.parametrize("form", SWAPPED)
@pytest.mark.integration
def test_swapped_days_and_months_are_put_back(read, form):
    weather = read(SWAPPED[form]())
    assert_reads_as(weather, YEAR)
    assert "swapped up to the 12th" in notes(weather)


def test_swapped_dates_that_were_then_sorted_are_a_question(read):
    table = swapped().sort_index()
    with pytest.raises(Question, match=r"--swapped data\.csv="):
        read(table)
    assert_reads_as(read(table, swapped="yes"), YEAR)
    assert read(table, swapped="no").demand_mw == pytest.approx(table["demand"].to_numpy())


def test_right_dates_in_the_order_of_swapped_ones_are_a_question(read):
    table = YEAR.iloc[swapped().index.argsort()]
    with pytest.raises(Question, match="--swapped"):
        read(table)
    assert_reads_as(read(table, swapped="data.csv=no"), YEAR)


@pytest.mark.parametrize("spelling", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M", "%Y-%d-%m %H:%M"])
def test_rows_sorted_as_text_are_not_taken_for_swapped(read, spelling):
    weather = read(stamped(YEAR, YEAR.index.strftime(spelling)).sort_index())
    assert_reads_as(weather, YEAR)
    assert "swapped" not in notes(weather)


def far_files(east, zone, header="time"):
    """A local year of demand beside a UTC year of factors, and what they come from."""
    truth = synthetic(east=east, start="2020-12-31", days=367)
    load = on_clock(truth[["demand"]], zone)
    factors = truth.loc["2021", ["wind", "solar"]].rename_axis(header)
    return {"load.csv": load[load.index.year == 2021], "factors.csv": factors}, truth


@pytest.mark.parametrize("header", ["time", "time_utc"])
@pytest.mark.parametrize(("east", "zone", "answer"), [(10, "Etc/GMT-10", "UTC+10"), (-5, "Etc/GMT+5", "UTC-5")])
@pytest.mark.integration
def test_standard_time_beside_utc_is_a_question(read, east, zone, answer, header):
    files, truth = far_files(east, zone, header)
    with pytest.raises(Question, match=r"--timezone load\.csv=") as raised:
        read(files)
    assert raised.value.options[0] == answer
    weather = read(files, timezone={"load.csv": answer})
    assert_reads_as(weather, truth, BUT_THE_EDGES)
    assert "Dropped" not in notes(weather)


@pytest.mark.parametrize(
    ("east", "zone"), [(10, "Australia/Brisbane"), (10, "Australia/Sydney"), (-8, "America/Los_Angeles")]
)
def test_a_zone_for_all_files_does_not_shift_one_whose_sun_is_in_utc(read, east, zone):
    files, truth = far_files(east, zone)
    weather = read(files, timezone=zone)
    assert_reads_as(weather, truth, BUT_THE_EDGES)
    assert "factors.csv: its sun shows that it is in UTC" in notes(weather)
    assert "which are taken from the nearest day" in notes(weather)
    assert np.abs(weather.demand_mw - truth.loc["2021", "demand"]).max() < 1500


def test_a_zone_for_all_files_shifts_all_that_are_local(read):
    truth = synthetic(east=9)
    local = on_clock(truth, "Asia/Tokyo")
    files = {f"{name}.csv": local[[name]] for name in local}
    assert_reads_as(read(files, timezone="asia/tokyo"), truth)


@pytest.mark.parametrize("timezone", ["America/Chicago", "load.csv=America/Chicago"])
def test_wind_alone_cannot_show_its_clock(read, timezone):
    files, truth = far_files(-6, "America/Chicago")
    files["factors.csv"] = files["factors.csv"][["wind"]]
    with pytest.raises(Question, match=r"--timezone factors\.csv="):
        read(files, timezone=timezone)
    assert_reads_as(read(files, timezone=[timezone, "some/folder/factors.csv=UTC"]), truth, BUT_THE_EDGES)


def test_a_local_sun_beside_demand_in_utc_is_a_question(read):
    truth = synthetic(east=10)
    files = {"load.csv": truth[["demand"]].rename_axis("UTC"), "pv.csv": on_clock(truth[["solar"]], "Etc/GMT-10")}
    with pytest.raises(Question, match=r"--timezone pv\.csv="):
        read(files)
    assert_reads_as(read(files, timezone="pv.csv=+10:00"), truth)
    assert "check their time zones" in notes(read(files, timezone="pv.csv=UTC", longest_gap=12))


@pytest.mark.parametrize("east", [0, 1, -6, 10])
def test_files_that_are_all_in_utc_need_no_question(read, east):
    truth = synthetic(east=east)
    assert_reads_as(read({f"{name}.csv": truth[[name]] for name in truth}), truth)


def test_an_offset_in_the_header_is_used(read):
    files, truth = far_files(10, "Etc/GMT-10", "time_utc")
    files["load.csv"] = files["load.csv"].rename_axis("Time (UTC+10)")
    assert_reads_as(read(files), truth, BUT_THE_EDGES)


def test_cet_that_never_changes_has_no_summer_time(read):
    assert_reads_as(read(on_clock(YEAR, "Etc/GMT-1").rename_axis("Time (CET)")), YEAR)


def test_clock_changes_that_the_zone_does_not_have_are_a_question(read):
    with pytest.raises(Question, match=r"that Europe/Paris does not.*America/New_York"):
        read(on_clock(YEAR, "America/New_York"), timezone="Europe/Paris")
    with pytest.raises(Question, match=r"that UTC does not.*Europe/Brussels"):
        read(on_clock(YEAR, "Europe/Paris").rename_axis("time_utc"))


def test_a_skipped_spring_hour_alone_is_a_question(read):
    local = on_clock(YEAR, "Europe/London")
    with pytest.raises(Question, match=r"skips the hour.*Europe/London, UTC"):
        read(local[~local.index.duplicated()])


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"timezone": "other.csv=UTC"}, "none of the files: data.csv"),
        ({"timezone": "data.csv=Mars/Olympus"}, "must be a name such as"),
        ({"timezone": 5}, "Time zone"),
        ({"stamps": "middle"}, "start or end"),
    ],
)
def test_a_bad_choice_names_its_cause(read, choices, cause):
    with pytest.raises(InputError, match=cause):
        read(YEAR, **choices)


def test_a_local_year_is_not_said_to_drop_the_one_before(read):
    local = on_clock(synthetic(start="2020-12-31 23:00"), "Europe/Brussels")
    assert "Dropped" not in notes(read(local))


def test_a_local_leap_year_may_lack_its_29_february(read):
    local = synthetic(start="2020-01-01", days=366).drop(index=pd.date_range("2020-02-29", periods=24, freq="h"))
    assert read(local, timezone="UTC+9").hours == (8760,)


@pytest.mark.parametrize("step", ["15min", "30min", "h"])
def test_stamps_from_one_step_past_midnight_to_midnight_are_ends(read, step):
    truth = synthetic(step)
    weather = read(truth.shift(1, freq=step))
    assert_reads_as(weather, truth)
    assert "end of its step" in notes(weather)
    assert "Dropped" not in notes(weather)


def test_a_header_or_the_user_can_say_which_end_a_stamp_marks(read):
    truth = synthetic(start="2020-12-31 19:00", days=366)
    late = truth.shift(1, freq="h")
    assert_reads_as(read(late.rename_axis("UTC Time at End of Hour")), truth)
    assert_reads_as(read({"a.csv": late[["demand"]], "b.csv": truth[["wind"]]}, stamps="a.csv=end"), truth)
    assert_reads_as(read(truth.rename_axis("interval_end"), stamps="start"), truth)


def test_ends_on_a_european_clock_leave_the_zone_open(read):
    ends = on_clock(YEAR.shift(1, freq="h"), "Europe/Brussels").rename_axis("Interval end")
    with pytest.raises(Question, match="Europe/London, Europe/Brussels"):
        read(ends)
    assert_reads_as(read(ends, timezone="Europe/Brussels"), YEAR)


TEXAS = synthetic(east=-6, start="2021-01-01 06:00")
STARTS = on_clock(TEXAS, "America/Chicago").index
AGAIN = STARTS.duplicated()
HOURS = (STARTS.hour + 1).astype(str)


def hour_ending(mark=""):
    stamps = STARTS.strftime("%m/%d/%Y ") + HOURS.str.zfill(2) + ":00" + np.where(AGAIN, mark, "")
    return stamped(TEXAS, stamps, "Hour Ending")


def by_date(hours):
    return stamped(TEXAS, STARTS.strftime("%m/%d/%Y"), "Date").assign(HE=list(hours))


HOUR_ENDING = {
    "a DST mark": lambda: hour_ending(" DST"),
    "a DST mark, unsorted": lambda: hour_ending(" DST").sample(frac=1, random_state=0),
    "a repeated 02:00": hour_ending,
    "midnight as 00:00": lambda: stamped(TEXAS, STARTS + pd.Timedelta(hours=1), "Datetime"),
    "a repeated hour 2": lambda: by_date(HOURS),
    "a flag column": lambda: by_date(HOURS.str.zfill(2) + ":00").assign(DSTFlag=np.where(AGAIN, "Y", "N")),
    "hour 02X": lambda: by_date(np.where(AGAIN, "02X", HOURS)),
    "hour 25 in the night": lambda: by_date(np.where(AGAIN, "25", HOURS)),
    "hours 1 to 23 and 1 to 25": lambda: by_date(TEXAS.groupby(STARTS.date).cumcount() + 1),
}


@pytest.mark.parametrize("form", HOUR_ENDING)
@pytest.mark.integration
def test_american_hour_ending_times(read, form):
    with pytest.raises(Question, match="America/Chicago"):
        read(HOUR_ENDING[form]())
    weather = read(HOUR_ENDING[form](), timezone="America/Chicago")
    assert_reads_as(weather, TEXAS, slice(6, None))
    assert "Dropped" not in notes(weather)


def test_zone_letters_in_the_cells_need_no_flag(read):
    stamps = TEXAS.index.tz_localize("UTC").tz_convert("America/Chicago").strftime(f"{ISO} %Z")
    assert_reads_as(read(stamped(TEXAS, stamps)), TEXAS, slice(6, None))


HALVES = synthetic("30min")
ENDS = HALVES.index + pd.Timedelta(minutes=30)
CLOCKS = {
    "Heures": lambda: {"Heures": HALVES.index.strftime("%H:%M")},
    "12h30": lambda: {"Horaire": HALVES.index.strftime("%Hh%M")},
    "12.30": lambda: {"Klo": HALVES.index.strftime("%H.%M")},
    "1230": lambda: {"Time": HALVES.index.strftime("%H%M")},
    "both ends": lambda: {"bis": ENDS.strftime("%H:%M"), "von": HALVES.index.strftime("%H:%M")},
    "a range": lambda: {"Tijd": HALVES.index.strftime("%H:%M-") + ENDS.strftime("%H:%M")},
    "a count": lambda: {"Okres": np.arange(len(HALVES)) % 48 + 1},
}


@pytest.mark.parametrize("form", CLOCKS)
@pytest.mark.integration
def test_a_clock_column_is_known_by_its_cells(read, form):
    table = stamped(HALVES, HALVES.index.strftime("%d.%m.%Y"), "Päivä").assign(**CLOCKS[form]())
    assert_reads_as(read(table), HALVES)


def test_the_clock_column_may_come_first(read):
    table = stamped(HALVES, HALVES.index.strftime("%H:%M:%S"), "Time").assign(Data=HALVES.index.strftime("%d/%m/%Y"))
    assert_reads_as(read(table), HALVES)


@pytest.mark.parametrize(("step", "hours"), [("15min", 0.25), ("30min", 0.5), ("h", 1)])
def test_energy_for_each_step_is_read_as_power(read, step, hours):
    truth = synthetic(step)
    table = pd.DataFrame({"Load [GWh]": truth["demand"] * hours / 1000, "Wind [MWh]": truth["wind"] * 80 * hours})
    assert_reads_as(read(table, units={"wind": "80"}), truth)


def test_energy_follows_a_step_that_changes(read):
    quarters = synthetic("15min")[["demand"]]
    energy = pd.concat([quarters[:"2021-05"].resample("h").mean(), quarters["2021-06":] / 4])
    assert_reads_as(read(energy.add_suffix("_MWh")), quarters)


def test_power_is_not_taken_for_energy_and_the_user_can_say_either(read):
    power = HALVES[["demand"]]
    assert_reads_as(read(power.add_suffix(" (MWh/h)")), power)
    assert_reads_as(read(power.add_suffix(" (MWh)"), units={"demand": "MW"}), power)
    assert_reads_as(read(power / 2, units={"demand": "MWh"}), power)


@pytest.mark.integration
def test_text_in_a_workbook_follows_the_mark_of_its_other_text(read):
    grouped = YEAR.assign(demand=[f"{value:,.0f}".replace(",", ".") for value in YEAR["demand"]])
    commas = grouped.assign(wind=YEAR["wind"].astype(str).str.replace(".", ","))
    assert_reads_as(read({"text.xlsx": commas}), YEAR)
    with pytest.raises(Question, match="--decimal"):
        read({"mixed.xlsx": grouped})
    assert_reads_as(read({"mixed.xlsx": grouped}, decimal="comma"), YEAR)
