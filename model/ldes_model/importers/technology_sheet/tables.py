"""Finds the tables of technologies in a file. Each is a row of headers, and the rows under it."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import IO, Any

from ldes_model.errors import InputError
from ldes_model.importers.technology_sheet.choices import same_text
from ldes_model.importers.technology_sheet.columns import GUARDED_FORMULA, NUMBERS, Column
from ldes_model.importers.technology_sheet.formats import Format, format_of
from ldes_model.importers.technology_sheet.headers import is_own_header, read_header
from ldes_model.importers.weather.grid import HEAD_LINES, SEPARATORS, decode_text
from ldes_model.importers.weather.unpack import File, Unpacker
from ldes_model.importers.weather.workbook import read_sheets
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.technologies import KINDS

MAX_BYTES = 10_000_000  # unpacked
MAX_ROWS = 1000
MAX_COLUMNS = 300

Cell = str | float  # a workbook's numeric cells arrive as floats


@dataclass
class Table:
    """One table of technologies. `source` names its file, and its worksheet, in messages."""

    source: str
    separator: str  # empty for a workbook
    columns: list[Column]  # until they are mapped, they have only a header, and the unit from any row of units
    rows: dict[int, list[Cell]]  # by row number in the file
    format: Format | None = None
    is_study_export: bool = False

    def texts_under(self, header: str) -> dict[int, str] | None:
        """Return the cells under a header, or else those of the field of that name. None if there is neither."""
        places = [place for place, column in enumerate(self.columns) if same_text(column.header, header)]
        places += [place for place, column in enumerate(self.columns) if column.field == header.lower()]
        return {number: as_text(row[places[0]]) for number, row in self.rows.items()} if places else None

    def has(self, *fields: str) -> bool:
        """Return whether there is a column for any of these fields."""
        return any(column.field in fields for column in self.columns)

    def types(self, row: int) -> list[str]:
        """Return a row's cells that say what type of plant it is, of which there may be several."""
        cells = zip(self.columns, self.rows[row], strict=True)
        return [as_text(cell) for column, cell in cells if column.field == "type"]

    def cells(self, field: str) -> dict[int, Cell]:
        """Return a field's cells by row number, or an empty dict if there is no such column."""
        for place, column in enumerate(self.columns):
            if column.field == field:
                return {number: row[place] for number, row in self.rows.items()}
        return {}

    def text(self, row: int, field: str) -> str:
        """Return one cell as text, which is empty if there is no such column."""
        cells = zip(self.columns, self.rows[row], strict=True)
        return next((as_text(cell) for column, cell in cells if column.field == field), "")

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


def starts_as_number(cell: Cell) -> bool:
    """Return whether a cell begins as a number or an amount of money does."""
    return bool(re.match(r"[-+−~<>]?[$€£]? ?[.,]?\d", as_text(cell)))


def _is_header(row: Sequence[Cell]) -> bool:
    """Return whether a row has a header for names, and another that is recognised."""
    texts = [as_text(cell) for cell in row[:MAX_COLUMNS]]
    if format_of(texts):
        return True
    if any(map(starts_as_number, texts)):  # a technology may well be called "Plant", with a fuel of "Fuel"
        texts = [text for text in texts if is_own_header(text) or text.lower() == "technology"]
    fields = {read_header(text).field for text in texts} - {""}
    has_names = "name" in fields or ("type" in fields and not fields.isdisjoint(NUMBERS))
    return has_names and len(fields) > 1


def _unknown_header(rows: Sequence[Sequence[Cell]]) -> int | None:
    """Return the index of the widest early row of text that has rows of names and numbers under it, if there is one."""
    best, widest = None, 1
    for index, row in enumerate(rows[:HEAD_LINES]):
        filled = [cell for cell in row if cell != ""]
        numbers = sum(map(starts_as_number, filled))
        if best is not None and 0 < numbers < len(filled):
            return best
        if not numbers and len(filled) > widest:
            best, widest = index, len(filled)
    return None


def _split(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _separator(text: str) -> str:
    """Return the first separator under which the text has a header row.

    Counting separators would not do, as both names and numbers may hold commas.
    """
    head = "\n".join(text.split("\n", HEAD_LINES)[:HEAD_LINES])
    for separator in SEPARATORS:
        if any(_is_header(row) for row in _split(head, separator)):
            return separator
    for separator in SEPARATORS:
        if _unknown_header(list(_split(head, separator))) is not None:
            return separator
    return ","


def _is_row_of_units(table: Table, row: Sequence[Cell]) -> bool:
    if table.rows or any(re.fullmatch(r"[-+$]?[\d.,]+ ?%?", as_text(cell)) for cell in row):
        return False
    fields = [read_header(column.header).field for column in table.columns]
    name_place = next((fields.index(field) for field in ("name", "type") if field in fields), 0)
    return as_text(row[name_place]).lower() in ("", "-", "unit", "units")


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


def _new_table(source: str, separator: str, row: Sequence[Cell]) -> Table:
    if any(cell != "" for cell in row[MAX_COLUMNS:]):
        raise InputError(f"{source} has over {MAX_COLUMNS} columns. It should have a row for each technology.")
    headers = [" ".join(as_text(cell).split()) or f"column {k}" for k, cell in enumerate(row[:MAX_COLUMNS], 1)]
    return Table(source, separator, [Column(header, "", "") for header in headers], {}, format_of(headers))


def _tables(source: str, rows: Sequence[Sequence[Any]], separator: str, any_header: bool = False) -> list[Table]:
    """Return the tables in some rows. With `any_header`, the first may have headers that are not recognised."""
    numbered = ((number, row) for number, row in enumerate(rows, 1) if any(str(cell).strip() for cell in row))
    filled = {number: [_cell(value, separator) for value in row] for number, row in islice(numbered, MAX_ROWS + 1)}
    first = _unknown_header(list(filled.values())) if any_header else None
    tables: list[Table] = []
    for count, (number, row) in enumerate(filled.items()):
        if count >= MAX_ROWS and tables:
            raise InputError(f"{source} has over {MAX_ROWS:,} rows, far more than a study has technologies.")
        if count >= HEAD_LINES and not tables:
            break
        if count == first or _is_header(row):
            tables.append(_new_table(source, separator, row))
        elif tables:
            _add_row(tables[-1], number, row)
    return tables


def _from_workbook(file: File) -> list[Table]:
    sheets = read_sheets(file)
    # An exported study has the sheets `generators` and `stores` among many sheets of results.
    titles = [title for title in sheets if title in KINDS] or list(sheets)
    tables: list[Table] = []
    for any_header in (False, True):
        for title in titles:
            source = f"{file.name} ({title})" if len(sheets) > 1 else file.name
            tables += _tables(source, sheets[title], "", any_header)
        if tables:
            break
    for table in tables:
        table.is_study_export = {"about", "generators"} <= sheets.keys()
    return tables


def _from_text(file: File) -> list[Table]:
    text = decode_text(file)
    try:
        separator = _separator(text)
        rows = list(_split(text, separator))
        return _tables(file.name, rows, separator) or _tables(file.name, rows, separator, any_header=True)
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
            f"{name} has no row of headers with names and numbers under it. It should be CSV, TSV or xlsx, "
            "with a row for each technology: download the table to see one."
        )
    return tables
