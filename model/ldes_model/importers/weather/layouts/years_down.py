"""The layout with a column that names the weather year, beside the hours of that year or the dates of another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ldes_model.importers.weather.choices import Choices
from ldes_model.importers.weather.dates import MINUTES_PER_DAY
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.layouts.calendar import as_stamps, minutes_of_year, step_from_row_count
from ldes_model.importers.weather.layouts.columns import holds_dates_or_clocks, sample, time_columns
from ldes_model.importers.weather.time_columns import DATE_PARTS
from ldes_model.importers.weather.time_words import words

WEATHER_WORDS = {"weather", "climate", "climatic", "meteorological"}


def _is_dated(grid: Grid) -> bool:
    times = time_columns(grid)
    if any(set(names) <= {header.lower() for header in times} for names in DATE_PARTS):
        return True
    return any(sample(grid.cells[header]).str.contains(r"\d\W\w+\W+\d|\d{8}").mean() > 0.5 for header in times)


def _year_column(grid: Grid) -> str:
    """Return the header of the weather year's column; empty if there is none, or the dates already tell rows apart."""
    times = time_columns(grid)
    named = [h for h in times if "year" in words(h) and sample(grid.cells[h]).str.fullmatch(r"(19|20)\d\d").all()]
    if not named:
        return ""
    year = max(named, key=lambda header: bool(words(header) & WEATHER_WORDS))
    rest = [header for header in times if header != year]
    if _is_dated(grid) and not (words(year) & WEATHER_WORDS and grid.cells.duplicated(rest).mean() > 0.4):
        return ""
    return year


def _in_order(grid: Grid, year: str) -> pd.DataFrame | None:
    """Return the rows sorted by year and then by time; None unless each year is whole and starts in January."""
    times = [header for header in time_columns(grid) if header != year]
    if not all(step_from_row_count(rows) for rows in grid.cells[year].value_counts()):
        return None
    dates = [header for header in times if holds_dates_or_clocks(grid.cells[header])]
    for header in dates:
        if not grid.cells[header].iloc[:1].str.contains(r"(?i)\b0?1\D0?1(?!\d)|jan|^0?[01]:\d\d").all():
            return None
    counters = [] if dates else sorted(times, key=lambda h: ("month" not in words(h), "day" not in words(h)))
    numbers = grid.cells[[year, *counters]].apply(pd.to_numeric, errors="coerce")
    if numbers.isna().any(axis=None):
        return None
    return grid.cells.loc[numbers.sort_values([year, *counters], kind="stable").index]


def _needs_no_dates(grids: Sequence[Grid]) -> bool:
    """Return whether all tables are plain runs of the same 365-day years.

    Those are read as undated, with years numbered from 1, which is how stored data sets have them.
    """
    spans = set()
    for grid in grids:
        if _is_dated(grid):
            return False
        year = _year_column(grid)
        if not year:
            continue
        ordered = _in_order(grid, year)
        if ordered is None:
            continue
        if grid.notes or not ordered.index.equals(grid.cells.index):
            return False
        if any(rows * step_from_row_count(rows) != 365 * MINUTES_PER_DAY for rows in ordered[year].value_counts()):
            return False
        spans.add(tuple(ordered[year].unique()))
    return len(spans) <= 1


def _dated(grid: Grid) -> Grid:
    """Return the table with one column of timestamps in place of its year and time columns, if it has this layout."""
    year = _year_column(grid)
    ordered = _in_order(grid, year) if year else None
    if ordered is None:
        return grid
    sizes = ordered[year].value_counts(sort=False)
    minutes = np.concatenate([minutes_of_year(int(str(number)), rows) for number, rows in sizes.items()])
    cells = ordered.drop(columns=time_columns(grid))
    cells.insert(0, "time", as_stamps(minutes).set_axis(cells.index))
    return replace(grid, cells=cells).with_note(f"the rows of each '{year}' are taken to run from 1 January")


def years_down(grids: Sequence[Grid], choices: Choices) -> list[Grid]:
    """Give timestamps to the tables that name each row's weather year in a column."""
    if choices.start or not any(map(_year_column, grids)) or _needs_no_dates(grids):
        return list(grids)
    return [_dated(grid) for grid in grids]
