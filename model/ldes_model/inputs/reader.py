"""Reads an hourly `time,demand,wind,solar` CSV, gzipped or not."""

import calendar
from pathlib import Path

import numpy as np
import pandas as pd

from ldes_model.errors import InputError
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.weather import Weather


def read_weather(path: str | Path) -> Weather:
    name = Path(path).name
    try:
        with Path(path).open("rb") as file:
            packed = file.read(2) == b"\x1f\x8b"
        table = pd.read_csv(path, compression="gzip" if packed else None, encoding="utf-8-sig")
    except (OSError, EOFError, ValueError) as error:
        raise InputError(f"{name} cannot be read as CSV: {error}") from None
    table.columns = [column.strip().lower() for column in table.columns]
    for column in ("time", "demand"):
        if column not in table:
            raise InputError(f"{name} has no column '{column}'. Its header should read time,demand,wind,solar.")

    def refuse(bad: pd.Series, column: str, expected: str) -> None:
        if bad.any():
            row = int(bad.to_numpy().argmax())
            raise InputError(f"{name}, row {row + 2}, column {column}: {quoted(table[column][row])} is not {expected}.")

    time = pd.to_datetime(table["time"], format="ISO8601", utc=True, errors="coerce")
    refuse(time.isna(), "time", "a time such as 1980-01-31 23:00")
    refuse(time.diff().fillna(pd.Timedelta(hours=1)) != pd.Timedelta(hours=1), "time", "one hour after the row above")
    values = {column: pd.to_numeric(table[column], errors="coerce") for column in table.columns.drop("time")}
    for column, series in values.items():
        high, expected = (1e12, "a demand of 0 or more") if column == "demand" else (1, "a factor from 0 to 1")
        refuse(~series.between(0, high), column, expected)
    hours = time.dt.year.value_counts().sort_index()
    whole = {int(year): int(count) for year, count in hours.items() if count == 8760 + 24 * calendar.isleap(year)}
    if not whole:
        raise InputError(f"{name} holds no whole calendar year.")
    keep = time.dt.year.isin(whole).to_numpy()
    arrays = {column: np.array(series[keep], float) for column, series in values.items()}
    notes = tuple(f"Dropped the partial year {year}." for year in hours.index if year not in whole)
    return Weather(tuple(whole), tuple(whole.values()), arrays.pop("demand"), arrays, notes=notes)
