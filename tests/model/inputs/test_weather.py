"""Weather that an analyst builds from arrays."""

import numpy as np
import pandas as pd
import pytest

from ldes_model import InputError, Scenario, Weather, run_study, synthetic_weather

ONES = np.ones(8760)
VALID = {"years": [2019], "hours": [8760], "demand_mw": ONES, "availability": {"wind": ONES}}


def ones_with(value):
    return np.where(np.arange(8760) == 7, value, 1.0)


def test_lists_and_pandas_objects_give_the_same_weather_as_arrays():
    made = synthetic_weather(2)
    frame = made.to_frame()
    hours = frame.groupby(frame.index.year).size()
    built = Weather(hours.index, hours, frame["demand_mw"].astype(int), {"wind": frame["wind"].tolist()})
    from_arrays = Weather(made.years, made.hours, made.demand_mw, {"wind": made.availability["wind"]})
    assert built.fingerprint == from_arrays.fingerprint
    scenario = Scenario(steps=50, generators=[{"name": "ccgt"}, {"name": "wind"}])
    assert run_study(scenario, built, run="eom_voll")["runs"] == run_study(scenario, made, run="eom_voll")["runs"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"years": 2019}, r"\(years\) must be a sequence"),
        ({"years": []}, "one or more whole numbers"),
        ({"years": [2019.5]}, "whole numbers"),
        ({"years": [np.nan]}, "whole numbers"),
        ({"years": [2019, 2019], "hours": [8760, 8760]}, "each year once, in rising order"),
        ({"years": [2019, 2020]}, "one entry a year: 2, not 1"),
        ({"hours": [17520]}, "8,760 or 8,784, but year 2019 has 17,520"),
        ({"demand_mw": ONES[1:]}, r"\(demand_mw\).*8,760 hours, but it has 8,759 values"),
        ({"demand_mw": ONES.reshape(365, 24)}, r"the shape \(365, 24\)"),
        ({"demand_mw": ["high"] * 8760}, "only numbers"),
        ({"demand_mw": ones_with(np.nan)}, r"position 7 it is missing \(NaN\)"),
        ({"demand_mw": ones_with(np.inf)}, "finite.*position 7 it is inf"),
        ({"demand_mw": ones_with(-3)}, "position 7 it is -3"),
        ({"demand_mw": 0 * ONES}, "zero throughout"),
        ({"availability": ONES}, "a dict of series by name"),
        ({"availability": {"demand": ONES}}, "other than 'demand'"),
        ({"availability": {"wind": 0.3}}, "'wind' must be a flat array"),
        ({"availability": {"wind": ones_with(35)}}, "'wind' must be from 0 to 1.*position 7 it is 35"),
        ({"availability": {"wind": ones_with(-0.1)}}, "from 0 to 1"),
        ({"availability": {"wind": pd.Series([None] * 8760, dtype="Float64")}}, "missing"),
        ({"first_month": 13}, r"\(first_month\) must be a whole number from 1 to 12"),
    ],
)
def test_bad_input_is_explained(changes, cause):
    with pytest.raises(InputError, match=cause):
        Weather(**VALID | changes)


def test_what_the_importer_takes_for_full_availability_is_accepted():
    Weather(**VALID | {"availability": {"wind": ones_with(1.000000001)}})


@pytest.mark.parametrize("first_month", [1, 2, 3, 7])
@pytest.mark.parametrize("has_leap_day", [True, False])
def test_the_frame_carries_each_hours_true_time(first_month, has_leap_day):
    times = pd.date_range(f"2019-{first_month}-1", f"2021-{first_month}-1", freq="h", inclusive="left")
    if not has_leap_day:
        times = times[(times.month != 2) | (times.day != 29)]
    first_year_hours = (times < f"2020-{first_month}-1").sum()
    hours = [first_year_hours, len(times) - first_year_hours]
    frame = Weather([2019, 2020], hours, np.ones(len(times)), {}, first_month).to_frame()
    assert list(frame.index) == list(times)


def test_changing_the_frame_leaves_the_weather_alone():
    weather = Weather(**VALID)
    frame = weather.to_frame()
    frame.iloc[0] = 0
    assert weather.demand_mw[0] == weather.availability["wind"][0] == 1


def test_a_span_may_be_one_year_and_a_bad_one_is_explained():
    assert synthetic_weather(2).select("2").years == (2,)
    with pytest.raises(InputError, match="such as 1985-1990"):
        synthetic_weather(2).select("last")


def test_a_study_names_an_argument_of_the_wrong_type():
    weather = synthetic_weather(1)
    with pytest.raises(InputError, match="must be a Weather or None, not a DataFrame"):
        run_study(weather=weather.to_frame())
    with pytest.raises(InputError, match="must be a Scenario or None, not a Weather"):
        run_study(weather)
