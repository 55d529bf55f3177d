"""Finds the tables of technologies in a file. Each is a row of recognised headers, and the rows under it."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import IO, Any

from ldes_model.errors import InputError
from ldes_model.importers.technology_sheet.columns import GUARDED_FORMULA, Column, read_header
from ldes_model.importers.weather.grid import HEAD_LINES, SEPARATORS, decode_text
from ldes_model.importers.weather.unpack import File, Unpacker
from ldes_model.importers.weather.workbook import read_sheets
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.technologies import KINDS

MAX_BYTES = 10_000_000  # unpacked
MAX_ROWS = 1000

Cell = str | float  # a workbook's numeric cells arrive as floats


@dataclass
class Table:
    """One table of technologies. `source` names its file, and its worksheet, in messages."""

    source: str
    separator: str  # empty for a workbook
    columns: list[Column]
    rows: dict[int, list[Cell]]  # by row number in the file

    def cells(self, field: str) -> dict[int, Cell]:
        """Return a field's cells by row number, or an empty dict if there is no such column."""
        for place, column in enumerate(self.columns):
            if column.field == field:
                return {number: row[place] for number, row in self.rows.items()}
        return {}

    def text(self, row: int, field: str) -> str:
        """Return one cell as text, which is empty if there is no such column."""
        return as_text(self.cells(field).get(row, ""))

    def place(self, row: int, field: str = "") -> str:
        """Describe a cell for an error message, by its file, row, column and technology."""
        parts = [self.source, f"row {row}"]
        parts += [f"column {quoted(column.header)}" for column in self.columns if field and column.field == field]
        if name := self.text(row, "name"):
            parts.append(f"technology {quoted(name)}")
        return ", ".join(parts)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def _cell(value: Any, separator: str) -> Cell:
    if type(value) in (int, float):
        return float(value)
    text = re.sub(r"[^\S ]+", " ", str(value)).replace("\u200b", "").replace("\ufeff", "").strip()
    return text[1:] if separator and GUARDED_FORMULA.match(text) else text


def _header(row: Sequence[Cell]) -> list[Column]:
    """Return a row's columns if it is a header, with Name and another recognised column; otherwise an empty list."""
    columns = [read_header(as_text(cell)) for cell in row]
    fields = {column.field for column in columns} - {""}
    return columns if "name" in fields and len(fields) > 1 else []


def _split(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _separator(text: str) -> str:
    """Return the first separator under which the text has a header row.

    Counting separators would not do, as both names and numbers may hold commas.
    """
    head = "\n".join(text.split("\n", HEAD_LINES)[:HEAD_LINES])
    for separator in SEPARATORS:
        if any(_header(row) for row in _split(head, separator)):
            return separator
    return ","


def _is_row_of_units(table: Table, row: Sequence[Cell]) -> bool:
    name = next(cell for column, cell in zip(table.columns, row, strict=True) if column.field == "name")
    has_numbers = any(re.match(r"[-+$]?[\d.,]+", as_text(cell)) for cell in row)
    return not table.rows and name in ("", "-") and not has_numbers


def _add_row(table: Table, number: int, row: list[Cell]) -> None:
    width = len(table.columns)
    if any(cell != "" for cell in row[width:]):
        raise InputError(
            f"{table.source}, row {number}, has more cells than the header has names. Put quotes around any cell "
            "that holds the separator."
        )
    row = (row + [""] * width)[:width]
    if _is_row_of_units(table, row):
        units = map(as_text, row)
        table.columns = [old._replace(unit=unit or old.unit) for old, unit in zip(table.columns, units, strict=True)]
    else:
        table.rows[number] = row


def _require_distinct(columns: Sequence[Column], source: str, number: int) -> None:
    seen: dict[str, str] = {}
    for header, field, _ in columns:
        if field and field in seen:
            raise InputError(
                f"{source}, row {number}: the columns {quoted(seen[field])} and {quoted(header)} are the same field. "
                "Keep one."
            )
        seen[field] = header


def _tables(source: str, rows: Sequence[Sequence[Any]], separator: str) -> list[Table]:
    filled = {number: row for number, row in enumerate(rows, 1) if any(str(cell).strip() for cell in row)}
    tables: list[Table] = []
    for count, (number, values) in enumerate(filled.items()):
        if count >= MAX_ROWS and tables:
            raise InputError(f"{source} has over {MAX_ROWS:,} rows, far more than a study has technologies.")
        if count >= HEAD_LINES and not tables:
            break
        row = [_cell(value, separator) for value in values]
        if columns := _header(row):
            _require_distinct(columns, source, number)
            tables.append(Table(source, separator, columns, {}))
        elif tables:
            _add_row(tables[-1], number, row)
    return tables


def _from_workbook(file: File) -> list[Table]:
    sheets = read_sheets(file)
    # An exported study has the sheets `generators` and `stores` among many sheets of results.
    titles = [title for title in sheets if title in KINDS] or list(sheets)
    tables = []
    for title in titles:
        source = f"{file.name} ({title})" if len(sheets) > 1 else file.name
        tables += _tables(source, sheets[title], "")
    return tables


def _from_text(file: File) -> list[Table]:
    text = decode_text(file)
    try:
        separator = _separator(text)
        return _tables(file.name, list(_split(text, separator)), separator)
    except csv.Error as error:
        raise InputError(f"{file.name} cannot be read as a table: {error}.") from None


def tables_in(name: str, stream: IO[bytes]) -> list[Table]:
    """Return every table of technologies in a CSV, TSV or xlsx file. Raise InputError if there is none."""
    unpacker = Unpacker()
    room = unpacker.room
    files = list(unpacker.opened(name, stream))
    if room - unpacker.room > MAX_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_BYTES / 1e6:.0f} MB unpacked for a table of technologies.")
    tables = []
    for file in files:
        if file.content.startswith(b"PK\x03\x04"):
            tables += _from_workbook(file)
        elif file.content.startswith((b"PAR1", b"\xd0\xcf\x11\xe0")):
            raise InputError(f"{file.name} is not CSV, TSV or xlsx. Save it as one of those.")
        else:
            tables += _from_text(file)
    if not tables:
        raise InputError(
            f"{name} has no row of headers with Name and a field such as Power capex. It should be CSV, TSV or xlsx, "
            "with a row for each technology: download the table to see one."
        )
    return tables
