"""The layout with a row for each day, and a column for each of its hours, half hours or shorter steps."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import Choices
from ldes_model.importers.weather.dates import MINUTES_PER_DAY
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.layouts.columns import (
    counts_rows,
    holds_dates_or_clocks,
    is_unnamed,
    names_zones,
    sample,
    stack_columns,
    time_columns,
    without_footer,
)
from ldes_model.importers.weather.left_out import left_out_text
from ldes_model.importers.weather.numbers import is_numeric
from ldes_model.importers.weather.time_words import words

STEPS_A_DAY = (24, 48, 96, 144, 288)
HOUR_WORDS = {"hour", "hours", "hr", "he", "period", "sp", "interval", "minute"}
HOURS_A_YEAR = 8760
MAX_REPEATED_BYTES = 500_000_000  # a day's date and labels are written again for each of its steps


class Steps(NamedTuple):
    """The columns that are the steps of a day. `a_day` is how many steps an ordinary day has."""

    headers: list[str]
    numbers: list[int]  # of each column's step within the day, from 0
    a_day: int


def _clock_steps(headers: list[str]) -> Steps | None:
    """Find a day's steps among headers such as 00:30, 0030 or 00:00-00:30, whichever end of its step each names."""
    minutes = {}
    for header in headers:
        clock = re.search(r"(?<!\d)(\d\d?(?=[:h.])|\d\d)[:h.]?([0-5]\d)(?!\d)(?::00)?\s*([ap]m)?", header.lower())
        if clock:
            hour = int(clock[1]) % 12 if clock[3] else int(clock[1])
            if clock[3] == "pm":
                hour += 12
            minutes[header] = 60 * hour + int(clock[2])
    a_day = len({minute % MINUTES_PER_DAY for minute in minutes.values()})
    if a_day not in STEPS_A_DAY:
        return None
    step = MINUTES_PER_DAY // a_day
    first = next(iter(minutes.values()))
    if first not in (0, step) or any(minute % step for minute in minutes.values()):
        return None
    return Steps(list(minutes), [(minute - first) % MINUTES_PER_DAY // step for minute in minutes.values()], a_day)


def _numbered_steps(headers: list[str]) -> Steps | None:
    """Find a day's steps among headers such as 1, H01 or Hour 3B, with an hour more for the day when clocks go back."""
    families: dict[str, dict[str, int]] = {}
    for header in headers:
        label = re.fullmatch(r"(\D*)(\d{1,3})(?!\d)(.*)", header)
        if label:
            families.setdefault(label[1], {})[header] = int(label[2])
    numbers = max(families.values(), key=len, default={})
    distinct = sorted(set(numbers.values()))
    if not distinct or distinct[-1] - distinct[0] >= len(distinct):
        return None
    if distinct[0] > 1 and not all(map(is_unnamed, numbers)):
        return None
    for a_day in STEPS_A_DAY:
        longest_day = a_day + a_day // 24
        if len(distinct) in (a_day, longest_day) and len(numbers) <= longest_day:
            return Steps(list(numbers), [number - distinct[0] for number in numbers.values()], a_day)
    return None


def _has_daily_rows(rest: Grid) -> bool:
    """Return whether the other columns show a row for each day. If not, the numbered columns are zones or sites."""
    times = time_columns(rest)
    for header in times:
        cells = sample(rest.cells[header])
        if words(header) & HOUR_WORDS or cells.str.extract(r"(\d\d?:\d\d)")[0].nunique() > 2:
            return False
    has_dates = any(holds_dates_or_clocks(rest.cells[header]) or "month" in words(header) for header in times)
    return has_dates or len(rest.cells) < HOURS_A_YEAR // 3


def _is_label(header: str, text: pd.Series) -> bool:
    """Return whether a column with no header holds dates, row numbers or text, and so is not one of the day's steps."""
    return is_unnamed(header) and (holds_dates_or_clocks(text) or counts_rows(text) or not is_numeric(text))


def hours_across(grid: Grid, choices: Choices) -> list[Grid]:
    """Reshape a table with a row for each day into one with a row for each step."""
    if grid.cells.shape[1] < min(STEPS_A_DAY):
        return [grid]
    headers = [header for header in grid.cells if not _is_label(header, grid.cells[header])]
    steps = _clock_steps(headers) or _numbered_steps(headers)
    if steps is None:
        return [grid]
    rest = replace(grid, cells=grid.cells.drop(columns=steps.headers))
    if not _has_daily_rows(rest):
        return [grid]
    times = time_columns(rest)
    if times:
        grid = without_footer(grid, times[0])
    # Other numbers, such as a day's total, are no series.
    kept = [h for h in rest.cells if h in times or names_zones(h) or not is_numeric(rest.cells[h])]
    has_dates = any(holds_dates_or_clocks(rest.cells[header]) or "year" in words(header) for header in times)
    is_read = np.ones((len(grid.cells), len(steps.headers)), bool)
    if has_dates:  # a blank may be an hour that the day does not have
        is_read = (grid.cells[steps.headers] != "").to_numpy()
    repeated = len(steps.headers) * sum(rest.cells[header].str.len().sum() for header in kept)
    if repeated > MAX_REPEATED_BYTES:
        raise InputError(f"{grid.name} has too much text beside its hours to be read. Leave out zones or columns.")
    rows, columns = np.nonzero(is_read)
    step = MINUTES_PER_DAY // steps.a_day
    beside = grid.cells[kept].iloc[rows]
    if max(steps.numbers) >= steps.a_day:
        beside["period"] = pd.array([str(number + 1) for number in steps.numbers], "str").take(columns)
    else:
        clocks = [f"{number * step // 60:02}:{number * step % 60:02}" for number in steps.numbers]
        beside["hour"] = pd.array(clocks, "str").take(columns)
    tidy = replace(stack_columns(grid, rows, columns, steps.headers, beside), step_minutes=step)
    if left_out := [header for header in rest.cells if header not in kept]:
        tidy = tidy.with_note(f"left out {left_out_text(left_out)}")
    span = f"'{steps.headers[0]}' to '{steps.headers[-1]}'"
    return [tidy.with_note(f"each row is taken as a day from midnight, and columns {span} as its {step}-minute steps")]
