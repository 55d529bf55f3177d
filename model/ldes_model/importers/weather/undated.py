"""Gives times to tables that have no dates: from PyPSA's snapshots, or from a step and a first date."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.blank_rows import makes_whole_years, with_blank_rows_as_gaps
from ldes_model.importers.weather.choices import STEPS, Choices, Question
from ldes_model.importers.weather.dates import MINUTES_PER_DAY, read_timestamps
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.numbers import is_numeric, read_numbers
from ldes_model.importers.weather.time_words import is_time_header
from ldes_model.importers.weather.timing import TimedTable
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.weather import MAX_YEARS

# Where undated years are put; results then number them from 1.
COMMON_YEAR = 2001
LEAP_YEAR = 2004
STEP_MINUTES = [int(step) for step, _ in STEPS[1:]]


def with_pypsa_snapshots(tables: Sequence[TimedTable]) -> list[TimedTable]:
    """Give the numbered rows of PyPSA's series their times from snapshots.csv, if it is there, and drop that table."""
    snapshots = next((table for table in tables if table.grid.name.lower() == "snapshots.csv"), None)
    if snapshots is None or snapshots.minutes is None:
        return list(tables)
    times = pd.Series(snapshots.minutes.to_numpy())
    joined = []
    for table in tables:
        if table is snapshots:
            continue
        if table.minutes is None:
            counter = table.grid.cells.columns[0]
            minutes = pd.to_numeric(table.grid.cells[counter], errors="coerce").map(times)
            if minutes.isna().any():
                raise InputError(
                    f"{table.grid.place(minutes.isna().idxmax(), counter)}: snapshots.csv has no such row."
                )
            table = TimedTable(table.grid, minutes.astype("int64"), (counter,), snapshots.notes, snapshots.clock)
        joined.append(table)
    return joined


def _daily_step(tables: Sequence[TimedTable], choices: Choices) -> int:
    """Infer the minutes between rows, from the lag at which the values repeat each day. Ask if they do not repeat."""
    autocorrelation = dict.fromkeys(STEP_MINUTES, 0.0)
    for grid in (table.grid for table in tables):
        for header in [h for h in grid.cells if not is_time_header(h) and is_numeric(grid.cells[h])][:30]:
            change = read_numbers(grid, header, choices.decimal).diff()
            if change.count() > 2 * MINUTES_PER_DAY // min(STEP_MINUTES) and change.std() > 0:
                autocorrelation = {
                    step: max(best, change.autocorr(MINUTES_PER_DAY // step)) for step, best in autocorrelation.items()
                }
    if max(autocorrelation.values()) < 0.3:
        raise Question(
            f"{tables[0].grid.name} has no dates. How many minutes lie between its rows?",
            "step",
            list(map(str, STEP_MINUTES)),
        )
    # Values that repeat after one day do so after two as well, so the longest step that fits is the true one.
    return max(step for step, value in autocorrelation.items() if value > 0.85 * max(autocorrelation.values()))


def _step_numbers(grid: Grid) -> np.ndarray | None:
    """Return each row's step from 0, by a column that counts rows, if it shows that some are missing; else None."""
    if makes_whole_years(len(grid.cells)):  # the numbers that it skips are those of leap days
        return None
    for header in filter(is_time_header, grid.cells):
        numbers = pd.to_numeric(grid.cells[header], errors="coerce").to_numpy(float)
        rises = np.diff(numbers)
        if len(rises) and numbers[0] in (0, 1) and np.median(rises) == 1 and ((rises >= 1) & (rises % 1 == 0)).all():
            return np.asarray(numbers - numbers[0])
    return None


def _numbered(table: TimedTable) -> tuple[TimedTable, np.ndarray]:
    """Return an undated table and the step of each of its rows, from 0. Missing rows leave gaps."""
    numbers = _step_numbers(table.grid)
    if numbers is not None:
        return table, numbers
    grid = with_blank_rows_as_gaps(table.grid)
    return replace(table, grid=grid), np.arange(len(grid.cells))


def date_undated_tables(tables: Sequence[TimedTable], choices: Choices) -> tuple[list[TimedTable], bool]:
    """Give times to every table that has none. Return all the tables, and whether their years are placeholders."""
    undated = [table for table in tables if table.minutes is None]
    if not undated:
        return list(tables), False
    unknown = [table for table in undated if not table.grid.step_minutes]
    step = 0
    if unknown:
        step = _daily_step(unknown, choices) if choices.step == "auto" else int(choices.step)
    steps = {table: table.grid.step_minutes or step for table in undated}
    name = undated[0].grid.name
    numbered = {table: _numbered(table) for table in undated}
    days = (
        max((numbers.max(initial=0) + 1) * steps[table] for table, (_, numbers) in numbered.items()) / MINUTES_PER_DAY
    )
    if days > 366 * MAX_YEARS:
        raise InputError(f"{name} holds more than the limit of {MAX_YEARS} years.")
    if days < 365:
        raise InputError(
            f"{name} holds {np.floor(100 * days) / 100:g} days, and the model needs at least one whole year."
        )
    if choices.start:
        date = f"{choices.start}-01-01" if len(choices.start) == 4 else choices.start
        first = read_timestamps(pd.Series([date], dtype="str"), "auto", "the first date")
        if first is None or first.minutes.isna().any():
            raise InputError(f"First date (start) must be a date such as 2019-01-01, not {quoted(choices.start)}.")
        start = np.datetime64(int(first.minutes.iloc[0]), "m")
        told = f"from {choices.start}"
    elif len(undated) == len(tables) and (days % 365 == 0 or days == 366):
        start = np.datetime64(f"{LEAP_YEAR if days == 366 else COMMON_YEAR}-01-01T00:00")
        told = "from 1 January"
    else:
        raise Question(
            f"{name} has no dates, and its rows do not show where years begin. What is its first date?",
            "start",
            ["2019-01-01"],
        )

    def dated(table: TimedTable) -> TimedTable:
        step = steps[table]
        table, numbers = numbered[table]
        into = numbers.astype("int64") * step
        minutes = start.astype("int64") + into
        if days % 365 == 0:  # such years have no leap days
            calendar = pd.date_range(start, periods=int(days * 1.001) + 2, freq="D", unit="s")
            kept = calendar[(calendar.month != 2) | (calendar.day != 29)].asi8 // 60
            minutes = kept[into // MINUTES_PER_DAY] + into % MINUTES_PER_DAY
        note = f"{table.grid.name} has no dates: its rows are taken as {step}-minute steps {told}."
        return replace(table, minutes=pd.Series(minutes, table.grid.cells.index), notes=(note,))

    return [table if table.minutes is not None else dated(table) for table in tables], not choices.start
