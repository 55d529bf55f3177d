"""Reads the tables in an xlsx workbook. `unpacked_size.py` has already checked that they fit in memory."""

import io
from collections import Counter
from collections.abc import Iterator
from typing import Any

import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.grid import HEAD_LINES, Grid, as_grid
from ldes_model.importers.weather.header import first_data_row
from ldes_model.importers.weather.unpack import File

STRAY_SHARE = 0.01  # a column with no more than this share of the fullest column's cells is not part of the table


def _table_width(sheet: Any) -> int:
    """Return the number of columns up to the last well-filled one and any that adjoin it.

    What lies further out is a stray cell or a remark.
    """
    filled = Counter(place for row in sheet.iter_rows() for place, cell in enumerate(row) if cell != "")
    if not filled:
        return 0
    fullest = max(filled.values())
    last = max(place for place, cells in filled.items() if cells > STRAY_SHARE * fullest)
    while last + 1 in filled:
        last += 1
    return last + 1


def _rows(sheet: Any) -> list[list[Any]]:
    """Return a sheet's rows from cell A1 on, so that rows and columns keep their numbers."""
    if sheet.start is None:
        return []
    margin = [""] * sheet.start[1]  # the reader leaves out empty columns on the left, but not empty rows above
    width = _table_width(sheet)
    return [margin + row[:width] for row in sheet.iter_rows()]


def read_sheets(file: File) -> dict[str, list[list[Any]]]:
    """Return the cell values of each sheet, as a list of rows, by the sheet's name."""
    from python_calamine import CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        return {name: _rows(book.get_sheet_by_name(name)) for name in book.sheet_names}
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in the reader's Rust is no Exception
        raise InputError(f"{file.name} cannot be read as a workbook: {error}") from None


def from_workbook(file: File, header_row: int | None) -> Iterator[Grid]:
    """Yield a table for each sheet that holds rows of values. Among several, each is named "FILE (SHEET)"."""
    sheets = read_sheets(file)
    for title, values in sheets.items():
        rows = [[str(cell).removesuffix(".0") for cell in row] for row in values]
        first = first_data_row(rows[:HEAD_LINES], header_row)
        if first is not None:
            name = f"{file.name} ({title})" if len(sheets) > 1 else file.name
            yield as_grid(name, rows[:first], pd.DataFrame(rows[first:], dtype="str"), "")
