"""Reads the numbers in a table of technologies, and converts them to each field's unit."""

import re

import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.technology_sheet.columns import FIELDS, Column, conversion_factor, scaled, unit_of
from ldes_model.importers.technology_sheet.tables import Cell, Table, as_text
from ldes_model.importers.weather.choices import Question
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.numbers import SUFFIX, read_numbers
from ldes_model.inputs.settings import Bound, Number, quoted

BLANKS = ("", "-", "–", "—", "--", "n/a", "na", "none", "null")
NO_BOUND = ("inf", "infinity", "∞", "unlimited", "no limit")


class _TextGrid(Grid):
    """The cells that hold numbers as text, with a column for each field. Its errors also name the technology."""

    table: Table

    def place(self, row: int, column: str) -> str:
        return self.table.place(row, column)


def is_blank(cell: Cell, field: str) -> bool:
    """Return whether a cell means "no value": empty, a dash, "n/a" and the like, or "no limit" for a bound."""
    text = as_text(cell).lower()
    return text in BLANKS or (isinstance(FIELDS.get(field), Bound) and text in NO_BOUND)


def _filled(table: Table, field: str) -> dict[int, Cell]:
    return {row: cell for row, cell in table.cells(field).items() if not is_blank(cell, field)}


def _plain_digits(text: str, field: str) -> str:
    """Convert digits of any script to ASCII, and strip the dollar sign from a cost."""
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
    return text.strip("$ ") if "$" in unit_of(field) else text


def _text_grid(table: Table, columns: list[Column]) -> Grid:
    cells = pd.DataFrame("", index=list(table.rows), columns=[column.field for column in columns], dtype="str")
    for field in cells:
        for row, cell in _filled(table, field).items():
            if isinstance(cell, str):
                cells.loc[row, field] = _plain_digits(cell, field)
    grid = _TextGrid(table.source, "", cells, table.separator or "\t")
    grid.table = table
    return grid


def _cell_unit(cell: Cell) -> str:
    """Return the unit written after a cell's number, as in "28 GW", or empty text."""
    found = re.search(SUFFIX, as_text(cell))
    return found[1] if found else ""


def _holds_fractions(table: Table, column: Column, numbers: dict[int, float], notes: list[str]) -> bool:
    """Return whether a column headed % really holds fractions, as a workbook stores 7% as 0.07.

    In a text file 0.07 could mean either, so InputError is raised.
    """
    cells = table.cells(column.field)
    bare = {row: number for row, number in numbers.items() if number and not _cell_unit(cells[row])}
    if conversion_factor(column.unit, column.field) != 0.01 or not bare:
        return False
    row = min(bare, key=lambda row: bare[row])
    if bare[row] >= 1 or max(bare.values()) > 1:
        return False
    meant = f"{100 * bare[row]:g}%"
    if table.separator:
        raise InputError(
            f"{table.place(row, column.field)}: {quoted(cells[row])} may mean {bare[row]:g}% or {meant}. Write it with "
            "its % sign, or take the % out of the header."
        )
    notes.append(f"In the column {quoted(column.header)}, {bare[row]:g} is read as {meant}.")
    return True


def _column_numbers(table: Table, column: Column, typed: Grid, decimal: str, notes: list[str]) -> dict[int, float]:
    field = column.field
    cells = _filled(table, field)
    try:
        read = read_numbers(typed, field, decimal)
    except Question as question:
        raise InputError(f"{question.question} Choose the decimal mark, and read it again.") from None
    numbers = {row: float(read[row]) if isinstance(cell, str) else cell for row, cell in cells.items()}
    column_unit = "" if _holds_fractions(table, column, numbers, notes) else column.unit
    values = {}
    for row, number in numbers.items():
        if pd.isna(number):
            raise InputError(f"{table.place(row, field)}: {quoted(cells[row])} is not a number.")
        unit = _cell_unit(cells[row]) or column_unit
        factor = conversion_factor(unit, field)
        if factor is None:
            expected = unit_of(field) or "a plain number"
            raise InputError(f"{table.place(row, field)}: {quoted(unit)} cannot be converted. Give it as {expected}.")
        values[row] = scaled(number, factor)
    return values


def numbers_in(table: Table, decimal: str, notes: list[str]) -> dict[str, dict[int, float]]:
    """Return a table's numbers in the model's units, by field and row, less blanks. Assumptions go in `notes`."""
    columns = [column for column in table.columns if isinstance(FIELDS.get(column.field), Number)]
    typed = _text_grid(table, columns)
    return {column.field: _column_numbers(table, column, typed, decimal, notes) for column in columns}
