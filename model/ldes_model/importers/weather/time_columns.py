"""Finds the columns of a table that hold its dates and times, and reads them on the file's own clock."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import Choices
from ldes_model.importers.weather.dates import MINUTES_PER_DAY, Timestamps, read_timestamps
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.per_file import effective_choice
from ldes_model.importers.weather.swapped_dates import unswap_dates
from ldes_model.importers.weather.time_words import END_WORDS, PERIOD_WORDS, TIME_WORDS, is_time_header, words
from ldes_model.importers.weather.time_zones import EUROPE, USUAL_ZONES, time_zone_question, to_utc

PERIODS_A_DAY = (8, 12, 24, 48, 96)
DATE_PARTS = (
    ("year", "month", "day"),
    ("jahr", "monat", "tag"),
    ("année", "mois", "jour"),
    ("año", "mes", "día"),
    ("anno", "mese", "giorno"),
    ("jaar", "maand", "dag"),
)
ONLY_A_CLOCK = r"(?i)(1 day, )?[0-2]?\d(:[0-5]\d(:\d\d)?|h([0-5]\d)?)(\s*[ap]\.?m\.?)?(\s*[-–].*)?"
DOTTED_CLOCK = r"[0-2]?\d\.[0-5][05](\s*[-–].*)?"
LIKE_A_DATE = r"\d[-/:. ]\w+[-/:., ]"
SURELY_A_DATE = r"\d{4}-\d\d-\d\d|\d\d?[-/.]\d\d?[-/.]\d{4}"
PERIOD = r"(?i)^(?:he? ?)?(\d+(?:\.\d+)?)\s*(?:[abx*]|dst)?$"  # the hour that autumn repeats may be marked
SAMPLE = 600


class TimeColumns(NamedTuple):
    """A table's timestamps, and the columns that they were read from."""

    stamps: Timestamps
    columns: tuple[str, ...]
    numbered: bool = False  # the rows are numbered within each day
    counted: bool = False  # that numbering leaves no doubt where each step starts
    zone: str = ""  # the time zone that gave the timestamps their offsets, if the cells state none


def _mostly(text: pd.Series, pattern: str) -> bool:
    return bool(text.iloc[:SAMPLE].str.fullmatch(pattern).mean() > 0.9)


def _date_texts(grid: Grid) -> list[tuple[tuple[str, ...], pd.Series]]:
    """Return the candidates for the date, the likeliest first, each as its headers and its text."""
    cells = grid.cells
    named = {header.lower(): header for header in grid.cells}
    headers = [header for header in cells if words(header) & TIME_WORDS]
    headers.sort(key=lambda header: ("utc" not in words(header), bool(words(header) & {"local", *END_WORDS})))
    found: list[tuple[tuple[str, ...], pd.Series]] = [((header,), cells[header]) for header in headers]
    for parts in DATE_PARTS:
        if set(parts) <= named.keys():
            year, month, day = (named[part] for part in parts)
            found.append(((year, month, day), cells[year].str.zfill(4) + "-" + cells[month] + "-" + cells[day]))
    for place, header in enumerate(cells.columns[:8]):
        pattern = LIKE_A_DATE if place < 2 else SURELY_A_DATE
        if header not in headers and cells[header].iloc[:SAMPLE].str.contains(pattern).any():
            found.append(((header,), cells[header]))
    return [(columns, text) for columns, text in found if not _mostly(text, ONLY_A_CLOCK)]


def _counts_through_the_day(text: pd.Series) -> bool:
    """Return whether a column numbers the rows of each day, whatever it is called."""
    count = pd.to_numeric(text.iloc[:SAMPLE], errors="coerce").dropna()
    distinct = np.unique(count)
    if len(distinct) not in PERIODS_A_DAY or distinct[0] not in (0, 1) or (np.diff(distinct) != 1).any():
        return False
    return bool((count.diff().abs() == 1).mean() > 0.8)


def _clock_column(grid: Grid, date_columns: tuple[str, ...]) -> str | None:
    """Return the header of the column with the time of day, known by that header or, in any language, by its cells."""
    others = [header for header in grid.cells if header not in date_columns]
    others.sort(key=lambda header: bool(words(header) & END_WORDS))
    for header in others:
        if words(header) & PERIOD_WORDS and is_time_header(header):
            return header
    for header in others:
        text = grid.cells[header]
        is_dotted = _mostly(text, DOTTED_CLOCK) and text.iloc[:SAMPLE].nunique() in PERIODS_A_DAY
        if _mostly(text, ONLY_A_CLOCK) or is_dotted or _counts_through_the_day(text):
            return header
    return None


def _as_clock(grid: Grid, column: str) -> pd.Series | None:
    """Return a column's times of day as text, such as 13:30; None if it numbers periods instead."""
    text = grid.cells[column]
    minute = next((header for header in grid.cells if header.lower() == "minute"), None)
    if minute:
        return text + ":" + grid.cells[minute].str.zfill(2)
    if text.str.contains(":").any() or _mostly(text, ONLY_A_CLOCK):
        # A workbook holds 24:00 as a whole day.
        return text.str.replace("1 day, 0:00:00", "24:00").str.replace(r"(?i)h$", ":00", regex=True)
    if _mostly(text, DOTTED_CLOCK) and not text.str.endswith(".50").any():
        return text
    if _mostly(text, r"\d\d?\s*[-–]\s*\d\d?"):
        return text.str.replace(r"\s*[-–]\s*", ":00 - ", regex=True)
    if _mostly(text, r"\d{1,4}") and 2100 <= pd.to_numeric(text, errors="coerce").max() <= 2400:
        return text.str.zfill(4).str.replace(r"^(\d\d)", r"\1:", regex=True)
    return None


def _on_local_days(count: pd.Series, days: pd.Series, usual: int) -> pd.Series:
    """Return the periods elapsed since local midnight, from period numbers on days that may have a clock change.

    `usual` is the number of periods in an ordinary day. Some publishers skip a number in spring, and put autumn's
    last number in the night.
    """
    sizes = count.groupby(days).transform("nunique")
    short = sizes == usual - usual // 24
    skips = short & (count.groupby(days).transform("max") == usual - 1) & (count.groupby(days).transform("min") == 0)
    is_sunday = days % 7 == 3
    count = count.mask(skips & is_sunday, count.groupby(days).rank(method="dense") - 1)
    for _, periods in count[sizes > usual].groupby(days):
        if periods.is_unique and periods[periods < usual].is_monotonic_increasing:
            count.loc[periods.index] = np.arange(len(periods))
    return count


def _with_periods(grid: Grid, dates: Timestamps, columns: tuple[str, ...], choices: Choices) -> TimeColumns:
    """Combine dates with numbered hours or settlement periods, which count from local midnight past clock changes."""
    column = columns[-1]
    text = grid.cells[column].str.replace(",", ".")
    count = pd.to_numeric(text.str.replace(PERIOD, r"\1", regex=True), errors="coerce")
    usual = int(count.groupby(dates.days).nunique().mode().max())
    if usual not in PERIODS_A_DAY:
        raise InputError(f"{grid.name}: most days have {usual} values of '{column}'. A day needs 8, 12, 24, 48 or 96.")
    counts_from_one = count.min() > 0
    count = ((count - count.min()) / np.median(np.diff(np.unique(count.dropna())))).round()
    if count.max() < usual:
        stamps = dates._replace(minutes=dates.minutes + count * MINUTES_PER_DAY / usual)
        return TimeColumns(stamps, columns, numbered=True, counted=counts_from_one)
    zone = effective_choice(grid.name, choices.timezone)
    if not zone and usual != 48:  # half hours are Great Britain's
        raise time_zone_question(
            grid.name, f"{grid.name} has days with an extra hour, so its dates are local.", USUAL_ZONES
        )
    zone = zone or EUROPE[0]
    midnight = dates.minutes.dropna()
    offsets = (midnight - to_utc(midnight, zone)).reindex(grid.cells.index)
    minutes = dates.minutes + _on_local_days(count, dates.days, usual) * MINUTES_PER_DAY / usual
    return TimeColumns(
        dates._replace(minutes=minutes, offsets=offsets), columns, numbered=True, counted=True, zone=zone
    )


def find_times(grid: Grid, choices: Choices) -> TimeColumns | None:
    """Find and read a table's timestamps, from one column or from several; None if the table has no dates."""

    def read(text: pd.Series) -> Timestamps | None:
        stamps = read_timestamps(text, choices.date_order, grid.name)
        return unswap_dates(stamps, effective_choice(grid.name, choices.swapped)) if stamps else None

    for columns, text in _date_texts(grid):
        stamps = read(text)
        if stamps is None:
            continue
        has_times = (stamps.minutes.dropna() % MINUTES_PER_DAY).any()
        column = None if has_times else _clock_column(grid, columns)
        if column is None:
            return TimeColumns(stamps, columns)
        clock = _as_clock(grid, column)
        if clock is None:
            return _with_periods(grid, stamps, (*columns, column), choices)
        day = text.str.replace(r"[T ]00:00(:00)?$", "", regex=True)
        return TimeColumns(read(day + " " + clock) or stamps, (*columns, column))
    return None
