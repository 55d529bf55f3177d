"""A question about one file's clock can be answered on the command line and in the preview."""

import io

import pandas as pd
import pytest

from ldes_model import read_weather
from ldes_model.importers.weather.choices import Question
from tests.helpers import hourly_table, run_cli


@pytest.fixture
def files():
    """Demand on a clock ten hours ahead of the factors'."""
    table = hourly_table()
    load = table[["time", "demand"]].assign(time=pd.to_datetime(table["time"]) + pd.Timedelta(hours=10))
    factors = table.drop(columns="demand").rename(columns={"time": "utc"})
    return {"load.csv": load.to_csv(index=False), "factors.csv": factors.to_csv(index=False)}


def test_the_flag_can_be_repeated(files, tmp_path, capsys):
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    command = ["data", "add", *(tmp_path / name for name in files), "--dry-run"]
    assert "--timezone load.csv=" in run_cli(capsys, *command).err
    ran = run_cli(capsys, *command, "--timezone", f"{tmp_path / 'load.csv'}=UTC+10", "--timezone", "UTC")
    assert "load.csv: converted from UTC+10" in ran.out


def test_the_preview_asks_in_the_row_of_the_file(files, client):
    def preview(form):
        sent = [(io.BytesIO(text.encode()), name) for name, text in files.items()]
        return client.post("/forms/preview-data", data={"files": sent, **form}).json["html"]

    asked = preview({})
    assert 'class="asked"' in asked.split('name="timezone:load.csv"')[1].split(">")[0]
    assert "load.csv: converted from UTC+10" in preview({"timezone:load.csv": "UTC+10", "stamps:load.csv": "auto"})


def monthly_files(folder, zone):
    """Write twelve files of demand on a local clock, and one of factors in UTC that does not say so."""
    table = hourly_table()
    local = pd.date_range("2021", periods=len(table), freq="h", tz=zone)
    for month, rows in table[["time", "demand"]].assign(time=local.tz_localize(None)).groupby(local.month):
        rows.to_csv(folder / f"{month:02}.csv", index=False)
    factors = pd.concat([table[-24:], table, table[:24]]).drop(columns="demand")
    utc = pd.date_range(local[0] - pd.Timedelta(days=1), periods=len(factors), freq="h").tz_convert(None)
    factors.assign(time=utc).to_csv(folder / "factors.csv", index=False)
    whole = table[["time", "demand"]].assign(time=local)
    return read_weather(whole, folder / "factors.csv", timezone={"factors.csv": "UTC"}).fingerprint


@pytest.mark.parametrize("zone", ["Etc/GMT-10", "America/Chicago"])
@pytest.mark.integration
def test_one_answer_serves_twelve_monthly_files(tmp_path, zone):
    expected = monthly_files(tmp_path, zone)
    with pytest.raises(Question, match=r"11 other files.*--timezone like:\d\d.csv=") as asked:
        read_weather(tmp_path)
    weather = read_weather(tmp_path, timezone={asked.value.series: zone})
    assert weather.fingerprint == expected
    assert f"01.csv and 11 other files: converted from {zone} time to UTC." in weather.notes
    assert read_weather(tmp_path, timezone=zone).fingerprint == expected


@pytest.mark.integration
def test_months_with_no_clock_change_follow_those_with_one(tmp_path):
    expected = monthly_files(tmp_path, "Europe/London")
    assert read_weather(tmp_path, timezone={"03.csv": "Europe/London"}).fingerprint == expected


@pytest.mark.integration
def test_the_preview_asks_once_for_monthly_files(tmp_path, client):
    folder = tmp_path / "months"
    folder.mkdir()
    monthly_files(folder, "Etc/GMT-10")

    def preview(form):
        sent = [(io.BytesIO(path.read_bytes()), path.name) for path in sorted(folder.iterdir())]
        return client.post("/forms/preview-data", data={"files": sent, **form}).json["html"]

    asked = preview({})
    assert "All files like 01.csv" in asked
    assert 'class="asked"' in asked.split('name="timezone:like:01.csv"')[1].split(">")[0]
    assert "Save this data set" in preview({"timezone:like:01.csv": "UTC+10"})
