"""Writes tidy rows as CSV files and Excel workbooks."""

import csv
import io
import re
from collections.abc import Mapping
from typing import Any

from ldes_dash.cards.card import Rows

# Where Excel splits a CSV file on semicolons or tabs, it ignores the quotes around a cell, so each piece is a cell.
BEFORE_INNER_FORMULA = re.compile(r"""(?<=[;\t\r\n])(?=["\s]*[=+\-@])""")
# It cannot be seen, no name may contain it, and the reader of technology sheets drops it.
ZERO_WIDTH_SPACE = "\u200b"


def as_text(cell: object) -> object:
    """Guard a CSV cell's text so that no spreadsheet runs it as a formula, wherever it splits the line.

    Text that starts like a formula gets an apostrophe in front. A later piece that does gets a zero-width space.
    """
    if not isinstance(cell, str | list | tuple | dict):
        return cell
    text = str(cell)
    if text.lstrip().startswith(("=", "+", "-", "@")):
        text = f"'{text}"
    return BEFORE_INNER_FORMULA.sub(ZERO_WIDTH_SPACE, text)


def columns_of(rows: Rows) -> list[str]:
    """Return every column that any row has, in order of first appearance."""
    return list(dict.fromkeys(column for row in rows for column in row))


def to_csv(rows: Rows) -> bytes:
    """Return the rows as a CSV file in UTF-8."""
    columns = columns_of(rows)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(as_text, columns))
    writer.writerows([as_text(row.get(column)) for column in columns] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # the mark tells Excel the encoding


def _fill(sheet: Any, rows: Rows, header_format: Any) -> None:
    columns = columns_of(rows)
    for place, column in enumerate(columns):
        sheet.write_string(0, place, column, header_format)
    for number, row in enumerate(rows, 1):
        for place, cell in enumerate(map(row.get, columns)):
            if isinstance(cell, str):  # whatever its options, `write` takes text in braces for an array formula
                sheet.write_string(number, place, cell)
            else:
                sheet.write(number, place, cell)
    sheet.freeze_panes(1, 0)
    sheet.autofit(600)


def to_workbook(tables: Mapping[str, Rows]) -> bytes:
    """Return an xlsx file with a worksheet for each named table."""
    import xlsxwriter

    sink = io.BytesIO()
    with xlsxwriter.Workbook(sink, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in tables.items():
            _fill(book.add_worksheet(name), rows, bold)
    return sink.getvalue()
