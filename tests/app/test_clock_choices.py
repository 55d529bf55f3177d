"""A question about one file's clock can be answered on the command line and in the preview."""

import io

import pandas as pd
import pytest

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
