"""The layout with a row for each hour of the year, and a column for each weather year."""

import calendar
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import Choices, Question
from ldes_model.importers.weather.dates import MINUTES_PER_DAY
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.header_words import role_in
from ldes_model.importers.weather.layouts.calendar import (
    DAYS_BEFORE_LEAP_DAY,
    as_stamps,
    minutes_of_year,
    step_from_row_count,
)
from ldes_model.importers.weather.layouts.columns import (
    counts_rows,
    holds_dates_or_clocks,
    is_unnamed,
    picked_by_user,
    stack_columns,
    time_columns,
    without_footer,
)
from ldes_model.importers.weather.left_out import left_out_text
from ldes_model.importers.weather.numbers import is_numeric, read_numbers
from ldes_model.importers.weather.per_file import effective_choice
from ldes_model.importers.weather.time_words import words
from ldes_model.inputs.weather import MAX_YEARS
from ldes_model.wording import counted

YEAR = r"(?<!\d)(?:19|20)\d\d(?!\d)"
NUMBERED_YEAR = r"(?i)((weather|climate|mc)?[ _-]?year|ws|cy|wy|mc|ts)[ _-]?\d{1,3}"
MAX_RATIO_OF_MEANS = 1.5  # the means of one place's weather years differ by less than this factor


def _named_years(headers: list[str]) -> dict[str, dict[str, int]]:
    """Group the headers that differ only in a year. Return each header's year, by the text that its group shares."""
    families: dict[str, dict[str, int]] = {}
    for header in headers:
        years = list(re.finditer(YEAR, header))
        if years:
            last = years[-1]
            families.setdefault(header[: last.start()] + header[last.end() :], {})[header] = int(last[0])
    return {shared: family for shared, family in families.items() if len(family) > 1}


def _numbered_years(grid: Grid, headers: list[str], is_dated: bool, choices: Choices) -> list[str]:
    """Return the columns that are weather years with no calendar year, such as WS01. Ask if they may be zones."""
    said = effective_choice(grid.name, choices.across)
    times = time_columns(grid)
    others = [header for header in headers if header not in times]
    named = [header for header in headers if re.fullmatch(NUMBERED_YEAR, header)]
    if said == "years" or len(named) > 1:
        return named or others
    if is_dated or len(others) < 2 or picked_by_user(grid, others, choices):
        return []
    if all(map(is_unnamed, others)):
        means = [read_numbers(grid, header, choices.decimal).mean() for header in others]
        if max(means) <= MAX_RATIO_OF_MEANS * min(means):
            return others
        if not role_in(grid.name):
            return []
    elif not all(header.isdecimal() for header in others) or choices.zone:
        return []
    question = (
        f"{grid.name} has no dates, and does not name its {len(others)} columns. Are they weather years or zones?"
    )
    raise Question(question, "across", ("years", "zones"), grid.name)


def _runs_from_new_year(cells: pd.DataFrame) -> bool:
    """Return whether these columns of times agree that the rows are in order from 1 January."""
    for header in cells:
        text = cells[header]
        if holds_dates_or_clocks(text):
            days = text.str.replace(rf"T?\d\d?:\d\d.*|{YEAR}", "", regex=True)
            starts_right = all(
                part in ("1", "01", "jan") for part in re.findall(r"\d+|[a-z]{3}", days.iloc[0].lower())[:2]
            )
            changes = (days != days.shift()).sum()
            if not starts_right or changes > 367:
                return False
        elif is_numeric(text):
            numbers = pd.to_numeric(text, errors="coerce")
            if numbers.iloc[0] > numbers.min() or (numbers.diff() < 0).mean() > 0.2:
                return False
    return True


def _rows_of_year(text: pd.Series, is_leap: bool) -> np.ndarray:
    """Return the positions of the rows that belong to one year's column.

    Where the table has 366 days, a shorter year leaves out either the last day or 29 February.
    """
    rows = np.arange(len(text))
    days = rows * step_from_row_count(len(text)) // MINUTES_PER_DAY
    if days[-1] < 365:
        return rows
    leap_day = days == DAYS_BEFORE_LEAP_DAY
    if (text[days == 365] == "").all() and (text[leap_day] != "").any():
        return rows[days < 365]
    return rows if is_leap else rows[~leap_day]


def _end_to_end(grid: Grid, years: dict[str, int], time_header: str) -> Grid:
    """Stack the columns of years into one, in order. `years` gives each header's calendar year, or 0 if it has none."""
    headers = sorted(years, key=lambda header: years[header])
    is_named = all(years.values())
    rows = [_rows_of_year(grid.cells[header], is_named and calendar.isleap(years[header])) for header in headers]
    columns = np.repeat(np.arange(len(headers)), [len(each) for each in rows])
    beside = pd.DataFrame(index=range(len(columns)))
    if is_named:
        minutes = [minutes_of_year(years[header], len(each)) for header, each in zip(headers, rows, strict=True)]
        beside[time_header] = as_stamps(np.concatenate(minutes))
    tidy = replace(
        stack_columns(grid, np.concatenate(rows), columns, headers, beside),
        step_minutes=step_from_row_count(len(grid.cells)),
    )
    note = f"columns '{headers[0]}' to '{headers[-1]}' are taken as {counted(len(headers), 'weather year')}"
    note += ", each from 1 January"
    if any(len(each) < len(grid.cells) for each in rows):
        note += ", and the 366th day is left out of those that have 365"
    return tidy.with_note(note)


def years_across(grid: Grid, choices: Choices) -> list[Grid]:
    """Reshape a table with a column for each weather year into one for each series, with its years end to end."""
    if grid.cells.shape[1] < 2 or effective_choice(grid.name, choices.across) == "zones":
        return [grid]
    headers = []
    for header in grid.cells:
        text = grid.cells[header]
        if is_numeric(text) and not counts_rows(text) and not holds_dates_or_clocks(text):
            headers.append(header)
    is_dated = any(holds_dates_or_clocks(grid.cells[h]) or words(h) == {"month"} for h in time_columns(grid))
    families = list(_named_years(headers).values())
    if not families and step_from_row_count(len(grid.cells)):
        families = [dict.fromkeys(_numbered_years(grid, headers, is_dated, choices), 0)]
    taken = [header for family in families for header in family]
    if not taken or picked_by_user(grid, taken, choices):
        return [grid]
    others = [header for header in headers if header not in taken and role_in(header)]
    if others:  # such as demand, beside the wind of several years' fleets
        return [grid]
    if max(map(len, families)) > MAX_YEARS:
        raise InputError(f"{grid.name} holds more than the limit of {MAX_YEARS} years.")
    times = [header for header in time_columns(grid) if header not in taken]
    if not step_from_row_count(len(grid.cells)):
        grid = without_footer(grid, (times or taken)[0])
    if not step_from_row_count(len(grid.cells)) or not _runs_from_new_year(grid.cells[times]):
        raise InputError(
            f"{grid.name} has a column for each year, so its {len(grid.cells):,} rows must make one year, in order from "
            "1 January. If the columns are something else, say `--across zones`."
        )
    if left_out := [header for header in headers if header not in taken and header not in times]:
        grid = grid.with_note(f"left out {left_out_text(left_out)}")
    time_header = "time_utc" if any("utc" in words(header) for header in times) else "time"
    return [_end_to_end(grid, family, time_header) for family in families]
