"""Finds which columns of a table tell the time, and gives each row its UTC minute."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ldes_model.errors import InputError
from ldes_model.inputs.files.choices import Choices, Question
from ldes_model.inputs.files.dates import DAY, Stamps, read_stamps
from ldes_model.inputs.files.grid import Grid
from ldes_model.inputs.files.zones import EUROPE, to_utc, zone_from_clock_changes, zone_in_header
from ldes_model.inputs.settings import quoted
from ldes_model.wording import counted

TIME_WORDS = {
    "time",
    "timestamp",
    "datetime",
    "date",
    "snapshot",
    "timestep",
    "mtu",
    "utc",
    "zeit",
    "datum",
    "fecha",
    "start",
}
PERIOD_WORDS = {"period", "sp", "hour", "hours", "he", "hr", "time", "uhrzeit", "heure", "hora"}
COUNTER_WORDS = {"index", "year", "month", "day", "minute", "id", "row"}
SERIES_WORDS = {"load", "demand", "wind", "solar"}
LONGEST_FOOTER = 10
UNKNOWN = "?"


def words(header: str) -> set[str]:
    return set(re.findall(r"[a-z]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header).lower()))


def tells_time(header: str) -> bool:
    found = words(header)
    return bool(found & (TIME_WORDS | PERIOD_WORDS | COUNTER_WORDS)) and not found & SERIES_WORDS


@dataclass(frozen=True, eq=False)
class Timed:
    grid: Grid
    minutes: pd.Series | None  # by row number; None if the table has no dates
    columns: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def _time_text(grid: Grid) -> list[tuple[tuple[str, ...], pd.Series]]:
    """Columns that may hold the date, the likeliest first."""
    cells = grid.cells
    named = {header.lower(): header for header in grid.cells}
    headers = [header for header in cells if words(header) & TIME_WORDS]
    headers.sort(key=lambda header: ("utc" not in words(header), bool(words(header) & {"local", "end"})))
    found: list[tuple[tuple[str, ...], pd.Series]] = [((header,), cells[header]) for header in headers]
    if {"year", "month", "day"} <= named.keys():
        year, month, day = (named[part] for part in ("year", "month", "day"))
        found.append(((year, month, day), cells[year].str.zfill(4) + "-" + cells[month] + "-" + cells[day]))
    for header in cells.columns[:2]:
        if not words(header) & TIME_WORDS and cells[header].str.contains(r"\d[-/:. ]\w+[-/:., ]").any():
            found.append(((header,), cells[header]))
    return found


def _with_periods(grid: Grid, days: pd.Series, column: str) -> tuple[Stamps, str]:
    """Hours or settlement periods count on from local midnight, whatever the clocks do during the day.

    With them comes their time zone; empty if no day has an extra hour.
    """
    count = pd.to_numeric(grid.cells[column], errors="coerce")
    per_day = count.groupby(days).nunique()
    usual = int(per_day.mode().max())
    if usual not in (8, 12, 24, 48, 96):
        raise InputError(f"{grid.name}: most days have {usual} values of '{column}'. A day needs 8, 12, 24, 48 or 96.")
    spacing = np.diff(np.unique(count.dropna())).min()
    minutes = days + (count - count.min()) / spacing * DAY / usual
    if count.max() - count.min() < usual * spacing:
        return Stamps(minutes, minutes * np.nan), ""
    return Stamps(minutes, minutes * np.nan), EUROPE[0] if usual == 48 else UNKNOWN  # half hours are Great Britain's


def _stamps(grid: Grid, choices: Choices) -> tuple[Stamps, tuple[str, ...], str] | None:
    for columns, text in _time_text(grid):
        stamps = read_stamps(text, choices.date_order, grid.name)
        if stamps is None:
            continue
        others = [header for header in grid.cells if header not in columns]
        periods = [header for header in others if words(header) & PERIOD_WORDS and tells_time(header)]
        if not periods or (stamps.minutes.dropna() % DAY).any():
            return stamps, columns, ""
        period = periods[0]
        minute = next((header for header in grid.cells if header.lower() == "minute"), None)
        clock = grid.cells[period] + ":" + grid.cells[minute].str.zfill(2) if minute else grid.cells[period]
        if clock.str.contains(":").any():
            day = text.str.replace(r"[T ]00:00(:00)?$", "", regex=True)
            return read_stamps(day + " " + clock, choices.date_order, grid.name) or stamps, (*columns, period), ""
        in_periods, zone = _with_periods(grid, stamps.minutes, period)
        if not zone:
            return in_periods, (*columns, period), ""
        if zone == UNKNOWN and not choices.timezone:
            raise Question(
                f"{grid.name} has days with an extra hour, so its dates are local. In which time zone?",
                "timezone",
                EUROPE,
            )
        midnight = stamps.minutes.dropna()
        zone = choices.timezone or zone
        offsets = (midnight - to_utc(midnight, zone)).reindex(grid.cells.index)
        return in_periods._replace(offsets=offsets), (*columns, period), zone
    return None


def timed(grid: Grid, choices: Choices) -> Timed:
    found = _stamps(grid, choices)
    if found is None:
        return Timed(grid, None)
    (minutes, offsets, marks_ends), columns, zone = found
    notes = []
    last = minutes.last_valid_index()
    footer = int((minutes.index > last).sum())
    if 0 < footer <= LONGEST_FOOTER:
        notes.append(f"{grid.name}: left out {counted(footer, 'closing row')} with no time.")
        minutes, offsets = minutes.loc[:last], offsets.loc[:last]
    if minutes.isna().any():
        row = minutes.isna().idxmax()
        text = " ".join(grid.cells.loc[row, list(columns)])
        raise InputError(f"{grid.place(row, columns[0])}: {quoted(text)} is not a date and time.")
    if marks_ends:
        notes.append(f"{grid.name}: times run to 24:00, so each is taken as the end of its step.")
        minutes = minutes - np.median(np.diff(np.unique(minutes)))
    if offsets.notna().all():
        minutes = minutes - offsets
    else:
        in_preamble = "UTC" if "time in UTC" in grid.preamble else ""
        stated = zone_in_header(columns[0]) or in_preamble or choices.timezone
        zone = stated or zone_from_clock_changes(minutes, grid.name)
        if not zone:
            notes.append(f"{grid.name}: its times state no zone and never change, so they are taken as UTC.")
        minutes = (minutes - offsets).fillna(minutes if zone in ("", "UTC") else to_utc(minutes, zone))
    if zone not in ("", "UTC"):
        note = f"{grid.name}: converted from {zone} time to UTC."
        if minutes.isna().any():
            note += f" Left out {minutes.isna().sum()} row(s) at times that spring skips."
        notes.append(note)
    minutes = minutes.dropna()
    return Timed(replace(grid, cells=grid.cells.loc[minutes.index]), minutes.astype("int64"), columns, tuple(notes))
