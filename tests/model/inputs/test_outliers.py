"""Outliers in demand are named wherever the data is used, and filled on request."""

import io

import numpy as np
import pytest

from ldes_model import Scenario, read_weather, run_study, synthetic_weather
from ldes_model.importers.weather.outliers import check_demand_outliers
from tests.helpers import hourly_table, run_cli

CLEAN = hourly_table()


def spoilt(tmp_path, rows, factor, table=CLEAN):
    table = table.copy()
    table.loc[rows, "demand"] *= factor
    table.to_csv(tmp_path / "mine.csv", index=False)
    return tmp_path / "mine.csv"


@pytest.mark.parametrize(
    ("first", "hours", "factor", "fault"),
    [
        (6000, 1, 3, "far too high in 1 hour"),
        (int(CLEAN["demand"].idxmax()), 1, 1.35, "far too high in 1 hour"),
        (0, 2, 10, "far too high in 2 hours"),
        (4800, 24 * 6, 1000, "far too high in 144 hours"),
        (6003, 1, 0.06, "far too low in 1 hour"),
        (2400, 72, 0, "far too low in 72 hours"),
        (2400, 24 * 40, 0, "far too low in 960 hours"),
    ],
)
@pytest.mark.integration
def test_outliers_are_named_by_row_and_can_be_filled(tmp_path, first, hours, factor, fault):
    path = spoilt(tmp_path, slice(first, first + hours - 1), factor)
    (caution,) = read_weather(path).cautions
    assert f"{fault}: mine.csv, row {first + 2}, column 'demand'" in caution.text
    assert ("sets the peak" in caution.text) == (factor > 1)
    filled = read_weather(path, wild="fill")
    assert (filled.cautions, "Filled" in filled.notes[0]) == ((), True)
    assert CLEAN["demand"].min() <= filled.demand_mw.min() < filled.demand_mw.max() <= CLEAN["demand"].max()
    assert np.count_nonzero(filled.demand_mw != CLEAN["demand"]) <= hours


def cautions_on(demand):
    hours = np.arange(len(demand))
    return check_demand_outliers(demand, hours, hours // 8760, str, fill=False).cautions


def test_synthetic_demand_gets_no_caution():
    assert cautions_on(synthetic_weather(40).demand_mw) == []


@pytest.mark.parametrize("file", ["gb-1980-2019.csv.gz", "samples/neso", "samples/entsoe"])
def test_real_demand_gets_no_caution(real_data, file):
    assert read_weather(real_data / file).cautions == ()


def test_results_on_that_year_carry_the_caution(tmp_path):
    weather = read_weather(spoilt(tmp_path, [6000], 3, hourly_table(hours=2 * 8760)))
    with_outlier, without = (
        run_study(Scenario(years=year, steps=50), weather, run="eom_voll") for year in ("2021", "2022")
    )
    assert "row 6002" in with_outlier["notes"][0]
    assert without["notes"] == []


def test_the_command_line_names_the_row_when_adding_and_when_solving(tmp_path, capsys):
    assert "row 6002" in run_cli(capsys, "data", "add", spoilt(tmp_path, [6000], 3)).out
    solved = run_cli(capsys, "solve", "--data", "mine", "--steps", 50, "--run", "eom_voll", "--json")
    assert "--wild fill" in solved.json["notes"][0]


def test_the_preview_names_the_row_and_offers_to_fill_it(tmp_path, workspace):
    from ldes_dash.jobs.service import Service
    from ldes_dash.web.server import create_server

    client = create_server(Service(workspace)).test_client()
    content = spoilt(tmp_path, [6000], 3).read_bytes()

    def preview(**form):
        return client.post("/forms/preview-data", data={"files": (io.BytesIO(content), "mine.csv"), **form}).json[
            "html"
        ]

    assert "row 6002" in preview().partition('role="alert"')[2].partition("</p>")[0]
    assert 'role="alert"' not in preview(wild="fill")
