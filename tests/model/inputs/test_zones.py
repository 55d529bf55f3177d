"""Files that hold several zones: `zone` picks one, and without it the user is asked."""

import numpy as np
import pandas as pd
import pytest

from ldes_model import read_weather
from ldes_model.importers.weather.choices import Question
from tests.model.inputs.shapes import ZONES, calendar, long, wide, write, year

SERIES = ("demand", "wind", "solar")
FILES = {"demand": "demand", "wind": "onshore", "solar": "pv"}


@pytest.fixture
def read(tmp_path):
    return lambda files, **chosen: read_weather(*write(tmp_path, files), **chosen)


def assert_is_zone(weather, seed):
    assert weather.availability.keys() == {"wind", "solar"}
    for name, values in {"demand": weather.demand_mw, **weather.availability}.items():
        assert np.array_equal(values, year(seed)[name]), name


def file_for_each_series():
    return {f"{FILES[series]}.csv": wide(series) for series in SERIES}


def long_files():
    table = long().reset_index(drop=True)
    keys = calendar(pd.DatetimeIndex(table["time"])).assign(country=table["country"])
    return {f"{FILES[series]}.parquet": keys.assign(value=table[series]) for series in SERIES}


def in_headers():
    tables = [year(seed).add_prefix(f"{zone}_") for seed, zone in enumerate(ZONES)]
    return pd.concat(tables, axis=1).reset_index()


SHAPES = {
    "long": lambda: {"all.csv": long()},
    "long, by time": lambda: {"all.csv": long().sort_values("time", kind="stable")},
    "long, shuffled": lambda: {"all.csv": long().sample(frac=1, random_state=0)},
    "long, under any header": lambda: {"all.csv": long("Gebiet")},
    "long, with more text": lambda: {"all.csv": long().assign(source="metered", checked=[True, False] * 13140)},
    "long, with numbered rows": lambda: {"all.csv": long().assign(id=range(3 * 8760))},
    "long, with no dates": lambda: {"all.csv": long().drop(columns="time")},
    "long by series too": lambda: {"all.csv": long().melt(["time", "country"])},
    "long, a file for each series": long_files,
    "a column for each zone": file_for_each_series,
    "zones in headers": lambda: {"all.csv": in_headers()},
    "a file for each zone": lambda: {f"data_{zone}.csv": year(k).reset_index() for k, zone in enumerate(ZONES)},
    "long beside wide": lambda: {"load.csv": wide("demand"), "factors.csv": long().drop(columns="demand")},
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.integration
def test_the_zone_is_asked_for_and_picked(tmp_path, shape):
    paths = write(tmp_path, SHAPES[shape]())
    with pytest.raises(Question, match=r"--zone .*AA, BB, CC"):
        read_weather(*paths)
    with pytest.raises(Question, match=r"'XX'.*--zone .*AA, BB, CC"):
        read_weather(*paths, zone="XX")
    assert_is_zone(read_weather(*paths, zone="bb"), 1)


@pytest.mark.parametrize("zones", [(1, 2, 3), ("North East", "North", "South"), ("DE_LU", "DE", "NA")])
@pytest.mark.integration
def test_a_zone_is_not_taken_for_one_with_a_longer_name(read, zones):
    assert_is_zone(read({"all.csv": long("zone_id", zones)}, zone=str(zones[1])), 1)
    assert_is_zone(read({f"{series}.csv": wide(series, zones) for series in SERIES}, zone=str(zones[1])), 1)


@pytest.mark.parametrize("key", ["id", "Netz"])
def test_numbered_zones_under_any_header(read, key):
    assert_is_zone(read({"all.csv": long(key, (101, 102, 103))}, zone="102"), 1)


def test_zones_that_barely_overlap_in_time(read):
    files = {"all.csv": long()[8700 : 2 * 8760]}
    with pytest.raises(Question, match="--zone"):
        read(files)
    assert_is_zone(read(files, zone="BB"), 1)


def test_a_long_table_on_a_clock_that_changes(read):
    table = long()
    local = table["time"].dt.tz_localize("UTC").dt.tz_convert("Europe/Berlin").dt.tz_localize(None)
    assert_is_zone(read({"all.csv": table.assign(time=local)}, zone="CC"), 2)


def test_a_long_table_of_one_zone_needs_no_choice(read):
    assert_is_zone(read({"all.csv": long(zones=["AA"]).melt(["time", "country"])}), 0)


def test_files_may_name_a_zone_differently(read):
    files = {"load.csv": wide("demand", ("FR", "GB")), "cf.csv": long(zones=("FR", "UK")).drop(columns="demand")}
    with pytest.raises(Question, match="both names"):
        read(files, zone="GB")
    assert_is_zone(read(files, zone="GB,UK"), 1)


@pytest.mark.parametrize("table", [lambda: wide("demand"), lambda: long().drop(columns=["wind", "solar"])])
def test_demand_is_summed_over_zones(read, table):
    assert np.array_equal(read({"load.csv": table()}, zone="AA+CC").demand_mw, year(0)["demand"] + year(2)["demand"])


def test_a_region_of_several_areas_offers_their_sum(read):
    table = long("load_area").drop(columns=["wind", "solar"])
    files = {"x.csv": table.assign(zone=table["load_area"].map({"AA": "West", "BB": "West", "CC": "East"}))}
    assert np.array_equal(read(files, zone="East").demand_mw, year(2)["demand"])
    with pytest.raises(Question) as asked:
        read(files, zone="West")
    summed = read(files, zone=asked.value.options[0])
    assert np.array_equal(summed.demand_mw, year(0)["demand"] + year(1)["demand"])


@pytest.mark.parametrize(
    "offshore",
    [
        lambda: wide("wind", ("AA", "CC")),
        lambda: wide("wind", ("AA",)),
        lambda: long(zones=("AA", "CC"))[["time", "country", "wind"]],
        lambda: long(zones=("AA",))[["time", "country", "wind"]].rename(columns={"wind": "cf"}),
    ],
)
@pytest.mark.integration
def test_another_zones_series_is_never_taken(read, offshore):
    files = {**file_for_each_series(), "offshore.csv": offshore()}
    with pytest.raises(Question, match="'BB'"):
        read(files, zone="BB")
    assert_is_zone(read(files, zone="BB", columns={"offshore": "none"}), 1)


@pytest.mark.parametrize("column", ["BB", "demand.csv:BB"])
def test_the_other_series_follow_the_zone_of_demand(read, column):
    weather = read(file_for_each_series(), columns={"demand": column})
    assert_is_zone(weather, 1)
    assert "taken from 'BB', as demand is" in " ".join(weather.notes)


def test_a_header_that_several_files_have_is_asked_about(read):
    files = {"a.csv": wide("demand"), "b.csv": wide("wind")}
    with pytest.raises(Question, match=r"a\.csv:BB, b\.csv:BB"):
        read(files, columns={"demand": "BB"})


@pytest.mark.parametrize("zones", [ZONES, ("France", "Spain"), ("DEU", "FRA")])
def test_countries_never_become_series(read, zones):
    weather = read({"a.csv": year().reset_index(), "factors.csv": wide("wind", zones)})
    assert_is_zone(weather, 0)
    assert "Nothing is used from factors.csv." in weather.notes


@pytest.mark.parametrize(
    ("headers", "is_offered"),
    [
        (("raw demand", "cleaned demand"), False),
        (("demand_v1", "demand_v2"), False),
        (("raw", "adjusted"), False),
        (("north", "south", "total"), False),
        (("demand north", "demand south"), True),
        (("AA", "BB"), True),
    ],
)
def test_a_sum_is_offered_only_of_parts(read, headers, is_offered):
    with pytest.raises(Question) as asked:
        read({"load.csv": wide("demand", headers)})
    assert any("+" in option for option in asked.value.options) == is_offered


@pytest.mark.parametrize(
    "table",
    [
        lambda: wide("demand", ["AA", "BB"]).assign(ALL=lambda zones: zones["AA"] + zones["BB"]),
        lambda: wide("demand", ["demand ours"]).assign(**{"demand theirs": year()["demand"].to_numpy() + 1}),
    ],
)
def test_the_values_show_a_total_or_a_second_version(read, table):
    with pytest.raises(Question) as asked:
        read({"load.csv": table()})
    assert not any("+" in option for option in asked.value.options)
