"""Writes tidy rows as CSV files and Excel workbooks."""

import csv
import io
from collections.abc import Mapping
from typing import Any

from ldes_dash.cards.card import Rows


def as_text(cell: object) -> object:
    """Put an apostrophe before text that starts like a formula, which a spreadsheet would otherwise run."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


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
    sheet.write_row(0, 0, columns, header_format)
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
