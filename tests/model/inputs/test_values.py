"""Mixed units, values out of range, unused columns and blank rows are read rightly and reported, or refused."""

import numpy as np
import pandas as pd
import pytest

from ldes_model import InputError, read_weather
from ldes_model.importers.weather.choices import Question
from tests.helpers import hourly_table

CLEAN = hourly_table()
IN_MW = CLEAN.assign(wind=(200 * CLEAN["wind"]).round(2))
CAPACITY = {"wind": "200"}


@pytest.fixture
def read(tmp_path):
    def read_tables(*tables, **choices):
        paths = [tmp_path / f"{number}.csv" for number in range(len(tables))]
        for path, table in zip(paths, tables, strict=True):
            path.write_text(table if isinstance(table, str) else table.to_csv(index=False))
        return read_weather(*paths, **choices)

    return read_tables


def changed(table, column, row, value):
    table = table.astype({column: object})
    table.loc[row, column] = value
    return table


def told(weather):
    return " ".join(weather.notes)


@pytest.mark.parametrize(("header", "row"), [("demand (MW)", 4000), ("demand", 4000), ("demand", 0)])
def test_a_cell_in_gigawatts_among_megawatts_is_converted(read, header, row):
    table = changed(CLEAN, "demand", row, f"{CLEAN['demand'][row] / 1000} GW").rename(columns={"demand": header})
    weather = read(table)
    assert np.array_equal(weather.demand_mw, CLEAN["demand"])
    assert f"converted 1 cell from GW to MW, the first at 0.csv, row {row + 2}" in told(weather)


def test_a_unit_in_the_first_row_alone_holds_for_numbers_of_its_size(read):
    table = CLEAN.assign(demand=CLEAN["demand"] / 1000)
    assert np.array_equal(read(changed(table, "demand", 0, f"{table['demand'][0]} GW")).demand_mw, CLEAN["demand"])


def test_files_that_continue_each_other_may_differ_in_unit(read):
    first, second = CLEAN[:4000], CLEAN[4000:]
    weather = read(
        first.assign(demand=first["demand"].astype(str) + " MW"),
        second.assign(demand=(second["demand"] / 1000).astype(str) + " GW"),
    )
    assert np.array_equal(weather.demand_mw, CLEAN["demand"])


def test_each_file_is_divided_by_the_capacity_that_it_states(read):
    def point_file(rows, capacity):
        table = pd.DataFrame({"time": rows["time"], "electricity": capacity * rows["wind"]})
        return f'# Renewables.ninja Wind (Point API)\n# {{"capacity": "{capacity}"}}\n{table.to_csv(index=False)}'

    weather = read(CLEAN[["time", "demand"]], point_file(CLEAN[:4000], 1000), point_file(CLEAN[4000:], 10))
    assert np.array_equal(weather.availability["wind"], CLEAN["wind"])


def test_a_percentage_among_fractions_is_converted(read):
    wind = read(changed(CLEAN, "wind", 10, "35%")).availability["wind"]
    assert np.array_equal(wind, changed(CLEAN, "wind", 10, 0.35)["wind"])


@pytest.mark.parametrize(
    ("choices", "expected"),
    [
        ({"columns": {"wind": "north (MW)+south (GW)"}, "units": {"wind": "600"}}, (200 * CLEAN["wind"] + 400) / 600),
        ({"columns": {"wind": "north (MW)/south (GW)"}}, CLEAN["wind"] / 2),
    ],
)
def test_the_terms_of_a_sum_or_ratio_may_differ_in_unit(read, choices, expected):
    table = IN_MW.rename(columns={"wind": "north (MW)"}).assign(**{"south (GW)": 0.4})
    assert read(table, **choices).availability["wind"] == pytest.approx(expected.to_numpy())


def test_a_unit_that_cannot_be_related_to_its_column_is_refused(read):
    with pytest.raises(InputError, match=r"row 12.*is in %, and its column in MW"):
        read(changed(CLEAN, "demand", 10, "50%").rename(columns={"demand": "demand (MW)"}))
    table = changed(IN_MW, "wind", 10, "500 kW")
    with pytest.raises(InputError, match=r"row 12.*is in kW.*in the header"):
        read(table, units=CAPACITY)
    assert read(table.rename(columns={"wind": "wind (MW)"}), units=CAPACITY).availability["wind"][10] == 0.0025


def test_readings_just_outside_the_range_are_clipped_and_reported(read):
    weather = read(changed(changed(IN_MW, "wind", 100, -1), "wind", 200, 201), units=CAPACITY)
    expected = changed(changed(CLEAN, "wind", 100, 0), "wind", 200, 1)["wind"]
    assert np.array_equal(weather.availability["wind"], expected)
    assert "clipped 1 value just below zero, as far as -1 at 0.csv, row 102" in told(weather)
    assert "clipped 1 value just above capacity, as far as 201 at 0.csv, row 202" in told(weather)


@pytest.mark.parametrize(("series", "value"), [("wind", -999), ("wind", 450), ("demand", -999)])
def test_a_reading_far_out_of_range_is_refused_with_a_remedy_that_works(read, series, value):
    table = changed(IN_MW, series, 100, value)
    with pytest.raises(Question, match=rf"row 102, column '{series}': {value} .*--wild fill") as refusal:
        read(table, units=CAPACITY)
    assert "CAPACITY" not in str(refusal.value)
    weather = read(table, units=CAPACITY, wild="fill")
    values = {"demand": weather.demand_mw, **weather.availability}[series]
    assert values == pytest.approx(changed(CLEAN, series, 100, CLEAN[series][[99, 101]].mean())[series].to_numpy(float))


def test_a_capacity_that_is_too_small_is_not_hidden_by_filling(read):
    with pytest.raises(InputError, match="--unit wind=CAPACITY"):
        read(IN_MW, units={"wind": "130"}, wild="fill")


@pytest.mark.parametrize("rows", [[], [100], range(100, 150)])
def test_outliers_are_never_offered_as_the_capacity(read, rows):
    with pytest.raises(Question) as asked:
        read(changed(IN_MW, "wind", list(rows), 450))
    assert list(map(float, asked.value.options)) == [IN_MW["wind"].drop(rows).max()]
    assert ("450 at 0.csv, row 102" in asked.value.question) == bool(rows)


def test_dividing_by_an_outlier_gives_a_caution(read):
    (caution,) = read(changed(IN_MW, "wind", 100, 450), units={"wind": "450"}).cautions
    assert "reach 1 only in an outlier, 450 at 0.csv, row 102" in caution.text
    assert not read(IN_MW, units={"wind": str(IN_MW["wind"].max())}).cautions


GERMAN = CLEAN.assign(solar=400 * CLEAN["solar"]).rename(columns={"solar": "Photovoltaik [MW]"})


def test_each_column_of_numbers_that_is_left_out_is_named(read):
    notes = told(read(GERMAN.assign(**{"price": 50, "PV day ahead": 3, "year": 2021, "remark": "fine"})))
    assert "2 columns of numbers: 'Photovoltaik [MW]', 'price'." in notes
    assert "1 column of numbers: 'PV day ahead'." in notes
    assert "Left out" not in told(read(CLEAN))


def test_a_flag_that_names_no_series_is_refused(read):
    with pytest.raises(Question, match=r"--column solar=.*Photovoltaik \[MW\]"):
        read(GERMAN, units={"solar": "400"})
    weather = read(GERMAN, units={"solar": "400"}, columns={"solar": "Photovoltaik [MW]"})
    assert np.array_equal(weather.availability["solar"], CLEAN["solar"])
    for choices in ({"units": {"sloar": "%"}}, {"columns": {"sloar": "none"}}):
        with pytest.raises(InputError, match=r"'sloar'.*demand, wind, solar"):
            read(CLEAN, **choices)


def lines_of(table):
    return table.to_csv(index=False).splitlines()


@pytest.mark.parametrize(
    ("columns", "blank", "row", "hours"),
    [
        (["demand"], "", 100, 8760),
        (["demand"], "", 0, 8760),
        (["demand", "wind"], ",", 100, 8800),
        (["demand", "wind"], ",", 8759, 8760),
        (["Time_Index", "demand"], ",", 100, 8800),
        (["Time_Index", "demand"], None, 100, 8800),
    ],
)
def test_a_missing_row_with_no_date_is_a_gap_and_moves_no_later_hour(read, columns, blank, row, hours):
    lines = lines_of(hourly_table(hours=hours).assign(Time_Index=range(1, hours + 1))[columns])
    lines[row + 1 : row + 2] = [] if blank is None else [blank]
    weather = read("\n".join(lines), start="2021")
    assert np.array_equal(np.delete(weather.demand_mw, row), CLEAN["demand"].drop(row))
    assert "demand: filled 1 missing hour" in told(weather)


@pytest.mark.parametrize("every", [1, 24, 5000])
def test_blank_rows_between_the_rows_of_a_whole_year_are_spacing(read, every):
    lines = [line + "\n" * (number % every == 0) for number, line in enumerate(lines_of(CLEAN[["demand"]]))]
    assert np.array_equal(read("\n".join(lines)).demand_mw, CLEAN["demand"])
