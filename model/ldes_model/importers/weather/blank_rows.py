"""Decides whether the blank rows of a table with no dates are missing values or mere spacing.

Only its position gives such a row its time, so leaving out a missing value would move every later one.
"""

from dataclasses import replace

import numpy as np

from ldes_model.importers.weather.dates import MINUTES_PER_DAY
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.layouts.calendar import STEPS
from ldes_model.wording import counted

HOURS_A_DAY = 24


def makes_whole_years(rows: int, may_be_days: bool = False) -> bool:
    """Return whether this many rows make whole years, with or without leap days, at any usual step."""
    for step in (*STEPS, MINUTES_PER_DAY) if may_be_days else STEPS:
        days, minutes = divmod(rows * step, MINUTES_PER_DAY)
        years, leap_days = divmod(days, 365)
        if years and not minutes and (leap_days == 0 or years // 4 <= leap_days <= (years + 3) // 4):
            return True
    return False


def _missing_rows(grid: Grid) -> np.ndarray:
    """Return the blank rows that stand for missing values: those that complete whole years, or else whole days."""
    rows = len(grid.cells)
    blank = np.array(grid.blank_rows)
    after_first = blank > grid.cells.index[0]
    before_last = blank < grid.cells.index[-1]
    between = blank[after_first & before_last]
    none = blank[:0]
    is_double_spaced = len(between) >= rows - 1
    if is_double_spaced:
        return none
    for missing in (between, none, blank[before_last], blank[after_first], blank):
        if makes_whole_years(rows + len(missing), may_be_days=grid.cells.shape[1] >= HOURS_A_DAY):
            return missing
    only_spacing_fits = rows % HOURS_A_DAY == 0 and len(between) % HOURS_A_DAY != 0
    return none if only_spacing_fits else between


def with_blank_rows_as_gaps(grid: Grid) -> Grid:
    """Return a table that has no dates with the blank rows put back that are missing values, and a note on them."""
    if not grid.blank_rows or grid.origin or grid.cells.empty:
        return grid
    missing = _missing_rows(grid)
    spacing = [row for row in grid.blank_rows if grid.cells.index[0] < row < grid.cells.index[-1]]
    grid = replace(grid, blank_rows=())
    if len(missing):
        grid = replace(grid, cells=grid.cells.reindex(np.union1d(grid.cells.index, missing), fill_value=""))
        return grid.with_note(f"took {counted(len(missing), 'blank row')} for a gap, starting at row {missing[0]}")
    if spacing:
        return grid.with_note(f"took {counted(len(spacing), 'blank row')} for spacing, starting at row {spacing[0]}")
    return grid
