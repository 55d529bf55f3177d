"""The tables in an xlsx workbook, one for each sheet."""

import io
import re
import zipfile
from collections.abc import Iterator

import pandas as pd

from ldes_model.errors import InputError
from ldes_model.inputs.files.grid import HEAD_LINES, MOST_CELLS, Grid, as_grid, first_data_row
from ldes_model.inputs.files.unpack import File, too_large


def from_workbook(file: File) -> Iterator[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    archive = zipfile.ZipFile(io.BytesIO(file.content))
    for sheet in (archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/")):
        # One stray cell far out would make the reader fill in the whole rectangle.
        letters = next((count for count in (3, 2) if re.search(rb' r="[A-Z]{%d}\d' % count, sheet)), 1)
        last_row = re.match(rb'<row r="(\d+)', sheet[sheet.rfind(b"<row ") :])
        if last_row and 26**letters * int(last_row[1]) > MOST_CELLS:
            raise too_large(file.name)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    except CalamineError as error:
        raise InputError(f"{file.name} cannot be read as a workbook: {error}") from None
    for title, values in sheets.items():
        rows = [[str(cell).removesuffix(".0") for cell in row] for row in values]
        first = first_data_row(rows[:HEAD_LINES])
        if first is not None:
            name = f"{file.name} ({title})" if len(sheets) > 1 else file.name
            yield as_grid(name, rows[:first], pd.DataFrame(rows[first:], dtype="str"), "")
