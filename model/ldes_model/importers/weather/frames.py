"""Converts a pandas DataFrame or Series into the same table of text cells that a file gives.

From there on a frame is treated as a file is, with the same layouts, checks and notes. Each number is written with
the fewest digits that read back as the same number, so the detour through text loses no precision.
"""

from collections.abc import Hashable
from dataclasses import replace

import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.grid import MAX_CELLS, Grid, as_grid
from ldes_model.importers.weather.layouts.columns import time_columns

FIRST_ROW_UNDER_HEADER = 2  # as `as_grid` numbers the rows of a file


def _header(label: Hashable) -> str:
    """Return a column label as text. The levels of a MultiIndex are joined, so ("DE", "load") gives "DE load"."""
    levels = label if isinstance(label, tuple) else (label,)
    return " ".join(str(level).removesuffix(".0") for level in levels if level is not None)


def _index_columns(index: pd.Index) -> list[tuple[str, pd.Series]]:
    """Return the header and values of each level of an index, or nothing if it merely numbers the rows."""
    if index.name is None and pd.api.types.is_numeric_dtype(index):
        return []
    columns = []
    for position in range(index.nlevels):
        level = index.get_level_values(position)
        header = _header(level.name)
        if not header and isinstance(level, pd.DatetimeIndex | pd.PeriodIndex):
            header = "time"
        columns.append((header, pd.Series(level)))
    return columns


def _as_text(values: pd.Series) -> pd.Series:
    # A closing ".0" would make `read_numbers` take stored numbers for typed text, whose decimal mark is in doubt.
    return values.astype("str").str.removesuffix(".0").reset_index(drop=True)


def from_frame(name: str, data: pd.DataFrame | pd.Series) -> Grid:
    """Return a DataFrame, or a named Series, as a table called `name` whose rows are numbered from 0, as by `iloc`."""
    if data.empty:
        missing = "columns" if len(data) else "rows"
        raise InputError(f"{name} is an empty {type(data).__name__}: it has no {missing}.")
    if isinstance(data, pd.Series) and data.name is None:
        raise InputError(f"{name} is a Series with no name. Say what it holds, as in series.rename('demand').")
    if data.size > MAX_CELLS:
        raise InputError(f"{name} has {data.size:,} cells, over the limit of {MAX_CELLS:,}.")
    labelled = [(data.name, data)] if isinstance(data, pd.Series) else data.items()
    columns = _index_columns(data.index) + [(_header(label), values) for label, values in labelled]
    body = pd.DataFrame({position: _as_text(values) for position, (_, values) in enumerate(columns)})
    grid = as_grid(name, [[header for header, _ in columns]], body, "")
    if grid.cells.empty:
        raise InputError(f"{name} holds nothing but missing values.")
    cells = grid.cells.set_axis(grid.cells.index - FIRST_ROW_UNDER_HEADER)
    if not time_columns(grid):  # only its position gives a row its time, so a row of NaN must stay, as a gap
        cells = cells.reindex(body.index, fill_value="")
    return replace(grid, cells=cells, blank_rows=())
