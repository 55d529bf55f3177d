"""A DataFrame or a named Series gives the same weather as the equivalent file, or an error that names the cause."""

import doctest
import inspect
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ldes_model import InputError, read_weather
from ldes_model.importers.pecd.archive import FILES
from ldes_model.importers.weather.choices import Choices
from ldes_model.importers.weather.frames import from_frame
from ldes_model.importers.weather.numbers import read_numbers
from tests.model.inputs import shapes

YEAR = shapes.year()
IN_UTC = YEAR.tz_localize("UTC")

# Each holds exactly the values of YEAR.
FORMS = {
    "naive index": lambda: YEAR,
    "unnamed index": lambda: YEAR.rename_axis(None),
    "aware index": lambda: IN_UTC,
    "aware index with summer time": lambda: IN_UTC.tz_convert("America/New_York"),
    "aware index off the hour": lambda: IN_UTC.tz_convert("Asia/Kolkata"),
    "naive index with summer time": lambda: IN_UTC.tz_convert("Europe/Berlin").tz_localize(None),
    "nanoseconds": lambda: YEAR.set_axis(YEAR.index.as_unit("ns")),
    "periods": lambda: YEAR.to_period("h"),
    "index of text": lambda: YEAR.set_axis(YEAR.index.strftime("%d/%m/%Y %H:%M").rename(None)),
    "time column": lambda: YEAR.reset_index(),
    "aware time column": lambda: IN_UTC.tz_convert("Asia/Tokyo").reset_index(),
    "time as index and column": lambda: YEAR.assign(time=YEAR.index),
    "shuffled rows": lambda: YEAR.reset_index().sample(frac=1, random_state=0),
    "no times": lambda: YEAR.reset_index(drop=True),
    "single precision": lambda: YEAR.astype("float32"),
    "nullable types": lambda: YEAR.convert_dtypes(),
    "arrow types": lambda: IN_UTC.reset_index().convert_dtypes(dtype_backend="pyarrow"),
    "objects": lambda: YEAR.reset_index().astype(object),
    "categories": lambda: YEAR.astype("category"),
    "text with decimal commas": lambda: YEAR.map(lambda value: str(value).replace(".", ",")),
}


def assert_holds(weather, table=YEAR):
    series = {"demand": weather.demand_mw, **weather.availability}
    assert series.keys() == set(table)
    for name, values in series.items():
        assert np.array_equal(values, table[name]), name


def assert_same_as_file(frame, folder, **choices):
    path = folder / "frame1"
    frame.to_csv(path, index=not pd.api.types.is_integer_dtype(frame.index))
    weather, expected = read_weather(frame, **choices), read_weather(path, **choices)
    assert (weather.fingerprint, weather.notes) == (expected.fingerprint, expected.notes)
    return weather


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.integration
def test_a_frame_gives_the_values_and_notes_of_its_file_and_is_not_changed(tmp_path, form):
    frame = FORMS[form]()
    assert_holds(assert_same_as_file(frame, tmp_path))
    pd.testing.assert_frame_equal(frame, FORMS[form]())


def test_no_digit_is_lost(tmp_path):
    random = np.random.default_rng(0)
    values = random.random(len(YEAR)) * 10.0 ** random.integers(-20, 20, len(YEAR))
    grid = from_frame("frame1", pd.Series(values, name="demand"))
    assert np.array_equal(read_numbers(grid, "demand", "auto"), values)
    assert_same_as_file(YEAR / 3, tmp_path)


@pytest.mark.parametrize("decimal", ["auto", "comma"])
def test_the_point_in_a_stored_number_never_groups_thousands(decimal):
    demand = pd.Series(np.resize([1.234, 1.0, 1.345], len(YEAR)), YEAR.index, name="demand")
    assert_holds(read_weather(demand, decimal=decimal), demand.to_frame())


@pytest.mark.parametrize("kind", [str, Path])
def test_paths_frames_and_series_are_joined(tmp_path, kind):
    YEAR["demand"].to_csv(tmp_path / "load.csv")
    wind = IN_UTC["wind"].tz_convert("Europe/London")
    assert_holds(read_weather(wind, kind(tmp_path / "load.csv"), YEAR[["solar"]]))


def test_frames_that_continue_each_other_are_put_end_to_end():
    assert_holds(read_weather(YEAR[:4000], YEAR[4000:]))


def test_choices_apply_to_a_frame_as_to_a_file(tmp_path):
    frame = shapes.year(days=730, step=30).rename(columns={"wind": "site"})
    frame.iloc[10_000:10_040] = np.nan
    choices = {"columns": {"wind": "site"}, "units": {"demand": "GW"}, "first_month": "7", "longest_gap": 24}
    weather = assert_same_as_file(frame, tmp_path, **choices)
    assert (weather.years, weather.first_month) == ((2019,), 7)
    assert "wind: filled 20 missing hour(s)" in " ".join(weather.notes)


def test_a_question_names_the_frame_and_the_keyword_that_answers_it():
    sources = (IN_UTC[["wind", "solar"]], YEAR["demand"].shift(10, freq="h"))
    with pytest.raises(InputError, match=r"read_weather\(\.\.\., timezone=\{'frame2': \.\.\.\}\)"):
        read_weather(*sources)
    assert_holds(read_weather(*sources, timezone={"frame2": "UTC+10"}))


@pytest.mark.parametrize(
    "frame",
    [
        shapes.long,
        lambda: shapes.long().set_index(["country", "time"]),
        lambda: pd.concat({zone: shapes.year(seed) for seed, zone in enumerate(shapes.ZONES)}, axis=1),
    ],
    ids=["a column", "a level of the index", "a level of the columns"],
)
def test_a_zone_is_picked(frame):
    assert_holds(read_weather(frame(), zone="BB"), shapes.year(1))


def test_a_column_for_each_weather_year():
    weather = read_weather(shapes.by_year("demand", [1982, 1983]), columns={"demand": "frame1"})
    assert weather.years == (1982, 1983)
    assert np.array_equal(weather.demand_mw, shapes.years_in_turn("demand", 2))


def test_a_missing_value_keeps_its_place_where_there_are_no_times():
    demand = YEAR["demand"].reset_index(drop=True)
    weather = read_weather(demand.mask(demand.index == 100))
    demand[100] = demand[[99, 101]].mean()
    assert_holds(weather, demand.to_frame())


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("demand", -5, "negative"),
        ("wind", 1.2, "above 1"),
        ("wind", np.inf, "not a number"),
        ("time", pd.NaT, "not a date"),
    ],
)
def test_a_bad_value_is_named_by_its_position(column, value, cause):
    frame = YEAR.reset_index()
    frame.loc[10, column] = value
    with pytest.raises(InputError, match=rf"frame1, row 10, column '{column}'.*{cause}"):
        read_weather(frame)


def test_an_outlier_is_named_by_its_position():
    frame = YEAR.copy()
    frame.iloc[6000, 0] *= 3
    assert "frame1, row 6000, column 'demand'" in read_weather(frame).cautions[0].text


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ({"demand": [1.0]}, r"argument 2 is of type dict.*pandas\.DataFrame"),
        (["a.csv", "b.csv"], "argument 2 is of type list.*separate arguments"),
        (None, "argument 2 is None"),
        (np.ones(8760), "argument 2 is of type ndarray"),
        (pd.DataFrame(), "frame2 is an empty DataFrame: it has no rows"),
        (YEAR[:0], "frame2 is an empty DataFrame: it has no rows"),
        (YEAR[[]], "frame2 is an empty DataFrame: it has no columns"),
        (YEAR["wind"][:0], "frame2 is an empty Series"),
        (YEAR["wind"].rename(None), "frame2 is a Series with no name"),
        (pd.DataFrame({"wind": [np.nan, None]}), "frame2 holds nothing but missing values"),
        (YEAR["wind"][:500], "too short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_says_why(source, cause):
    with pytest.raises(InputError, match=cause):
        read_weather(YEAR["demand"], source)


def test_a_frame_is_not_joined_with_pecd_files(tmp_path):
    path = tmp_path / FILES["demand"]
    pd.DataFrame([{"country": "UK", "year": 2001, "month": 1, "day": 1, "hour": 1, "dem_MW": 1.0}]).to_parquet(path)
    with pytest.raises(InputError, match="cannot be joined with a DataFrame"):
        read_weather(path, YEAR["wind"])


def test_the_docstring_lists_every_choice_and_its_example_runs():
    assert [name for name in Choices.model_fields if f"\n{name} : " not in inspect.getdoc(read_weather)] == []
    (example,) = doctest.DocTestFinder().find(read_weather)
    assert doctest.DocTestRunner().run(example).failed == 0
