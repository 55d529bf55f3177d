"""Reads one country's rows from a PECD file of some ten million, a batch at a time to save memory."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ldes_model.errors import InputError
from ldes_model.importers.pecd.files import TIME_COLUMNS, PecdFile, damaged_error
from ldes_model.inputs.weather import MAX_YEARS
from ldes_model.process_limits import raise_if_out_of_memory
from ldes_model.progress import Tick

BATCH_ROWS = 131_072
BUFFER_BYTES = 1 << 20
MAX_ROWS = MAX_YEARS * 8784


def _batches(file: PecdFile, columns: Sequence[str]) -> Iterator[tuple[pa.RecordBatch, float]]:
    """Yield each batch of rows, with the share of the file read so far. Text stays a dictionary, to save memory."""
    try:
        with pq.ParquetFile(file.path, read_dictionary=columns, buffer_size=BUFFER_BYTES, pre_buffer=False) as parquet:
            done = 0
            for batch in parquet.iter_batches(BATCH_ROWS, columns=columns, use_threads=False):
                done += len(batch)
                yield batch, done / parquet.metadata.num_rows
    except (OSError, ValueError, pa.ArrowException) as error:
        raise_if_out_of_memory(error)
        raise damaged_error(file.path) from None


def _numbers(column: pa.Array) -> np.ndarray:
    """Return a column as floats, whether it is stored as integers, floats or text. What is no number becomes NaN."""
    if pa.types.is_dictionary(column.type):
        return np.asarray(pa.array(_numbers(column.dictionary)).take(column.indices), float)
    return np.asarray(pd.to_numeric(column.to_pandas(), errors="coerce"), float)


def _codes(column: pa.Array) -> tuple[list[str], pa.Array]:
    """Return the country codes that a batch may hold, and each row's position among them."""
    encoded = pc.dictionary_encode(column)
    return [str(code).strip().upper() for code in encoded.dictionary.to_pylist()], encoded.indices


def countries_in(file: PecdFile) -> list[str]:
    """Return the sorted codes of the countries that have rows in a file."""
    found: set[str] = set()
    for batch, _ in _batches(file, ["country"]):
        codes, places = _codes(batch["country"])
        found.update(codes[place] for place in pc.unique(places).drop_null().to_pylist())
    return sorted(found)


def _rows_of(file: PecdFile, code: str, tick: Tick) -> pd.DataFrame:
    names = {**{name: name for name in TIME_COLUMNS}, "value": file.column}
    parts = []
    first_row = 1
    for batch, share in _batches(file, ["country", *names.values()]):
        codes, places = _codes(batch["country"])
        is_wanted = pa.array([each == code for each in codes], pa.bool_()).take(places)
        rows = np.flatnonzero(is_wanted.fill_null(False))
        if len(rows):
            numbers = {name: _numbers(batch[column].take(rows)) for name, column in names.items()}
            parts.append(pd.DataFrame({**numbers, "row": first_row + rows}))
        if sum(map(len, parts)) > MAX_ROWS:
            raise InputError(f"{file.path.name} holds more of {code} than the limit of {MAX_YEARS} years.")
        first_row += len(batch)
        tick(share)
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def _times(rows: pd.DataFrame, name: str) -> pd.Series:
    """Return each row's timestamp, from its year, month, day and hour. Hours may count from 0 or from 1."""
    hour = rows["hour"]
    if hour.min() == 1 and hour.max() == 24:
        hour = hour - 1
    is_whole = (rows[list(TIME_COLUMNS)] % 1 == 0).all(axis=1)
    in_range = rows["year"].between(1700, 2200) & rows["month"].between(1, 12) & rows["day"].between(1, 31)
    is_valid = is_whole & in_range & hour.between(0, 23)
    dates = pd.to_datetime(rows.loc[is_valid, ["year", "month", "day"]], errors="coerce").reindex(rows.index)
    if dates.isna().any():
        bad = rows.loc[dates.isna().idxmax()]
        told = ", ".join(f"{column} {bad[column]:g}" for column in TIME_COLUMNS)
        raise InputError(f"{name}, row {bad['row']:.0f}: there is no time with {told}.")
    return dates + pd.to_timedelta(hour, unit="h")


def _as_common_years(times: pd.Series, name: str, notes: list[str]) -> pd.Series:
    """Shift the times of leap years that end on 30 December, so that they lack 29 February instead.

    A leap year of 8,760 hours lacks one day or the other. Both kinds are read as 365 days in a row.
    """
    year = times.dt.year
    day = times.dt.day_of_year
    leap_day = 60
    with_leap_day = set(year[times.dt.is_leap_year & (day == leap_day)])
    last_days = day.groupby(year).max()
    short = sorted(each for each in with_leap_day if last_days[each] == 365)
    if short:
        listed = ", ".join(map(str, short))
        notes.append(f"{name}: these leap years end on 30 December, and are read as common years: {listed}.")
    return times.mask(year.isin(short) & (day >= leap_day), times + pd.Timedelta(days=1))


def country_frame(file: PecdFile, code: str, tick: Tick, notes: list[str]) -> pd.DataFrame:
    """Return a country's samples in order of time, with the columns minute, value, row and file that `Samples` needs.

    A year of nothing but zeros or gaps is the archive's way to say that it has no data, and is left out with a note.
    The frame is empty if no year is left.
    """
    rows = _rows_of(file, code, tick)
    if rows.empty:
        return rows
    times = _as_common_years(_times(rows, file.path.name), file.part, notes)
    has_values = (rows["value"].fillna(0) != 0).groupby(rows["year"]).transform("any")
    if has_values.any() and not has_values.all():
        listed = ", ".join(f"{year:.0f}" for year in sorted(set(rows["year"][~has_values])))
        notes.append(f"{file.part}: left out the years that are zero or empty throughout: {listed}.")
    minutes = times.to_numpy().astype("datetime64[m]").astype("int64")
    frame = pd.DataFrame({"minute": minutes, "value": rows["value"], "row": rows["row"], "file": file.path.name})
    return frame[has_values].sort_values("minute", kind="stable", ignore_index=True)
