"""`Grid`, the table of text cells that all sources become, and the reader that finds one in CSV or other text."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.header import GAP_WORDS, STARTS_AS_VALUE, first_data_row
from ldes_model.importers.weather.unpack import File, too_large_error

HEAD_LINES = 200  # how many lines are searched for the header and the separator
MAX_CELLS = 60_000_000
SEPARATORS = ("\t", ";", "|", ",")  # a comma comes last, since it may be a decimal mark
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
BLANKS_BETWEEN_NUMBERS = re.compile(r" *[-+\d.eE]+( +[-+\d.eE]+)+ *")
GROUPED_BY_BLANKS = re.compile(r" *-?\d{1,3}( \d{3})+(\.\d+)? *")
UNIT = re.compile(r"[(\[]?([kmg]wh?|%|-|p\.?u\.?|utc|fraction|percent)?[)\]]?", re.IGNORECASE)


class Origin(NamedTuple):
    """The row and column in the file of each value, for a table whose columns were stacked into one."""

    rows: np.ndarray
    columns: pd.Categorical
    unmoved: tuple[str, ...]  # the columns that were not stacked, but repeated beside the values


@dataclass(frozen=True, eq=False)
class Grid:
    """A table of text cells under named columns, which knows where in its file each cell stood."""

    name: str
    preamble: str  # the lines above the header
    cells: pd.DataFrame  # text, trimmed. Its index is each row's number in the file, or its place in `origin`.
    separator: str = ""  # empty where numbers were stored as numbers
    origin: Origin | None = None
    zones: tuple[str, ...] = ()  # if all rows belong to one zone, the names that it goes by
    step_minutes: int = 0  # 0 unless the layout shows the time step
    notes: tuple[str, ...] = ()  # for the user, on how the table was reshaped
    blank_rows: tuple[int, ...] = ()  # the numbers of the blank rows below the header, which `cells` leaves out

    def file_rows(self, rows: pd.Index) -> np.ndarray:
        """Return the row numbers in the file for these labels of `cells.index`."""
        return self.origin.rows[rows] if self.origin else rows.to_numpy()

    def places(self, rows: pd.Index) -> pd.DataFrame:
        """Return the file name and row number of each of these rows, and its column if columns were stacked."""
        places = pd.DataFrame({"row": self.file_rows(rows), "file": self.name}, rows)
        return places.assign(column=self.origin.columns[rows]) if self.origin else places

    def place(self, row: int, column: str) -> str:
        """Return a cell's place for a message, such as "load.csv, row 12, column 'demand'"."""
        if self.origin:
            if column not in self.origin.unmoved:
                column = str(self.origin.columns[row])
            row = self.origin.rows[row]
        return f"{self.name}, row {row}, column '{column}'"

    def with_note(self, note: str) -> Self:
        """Return a copy with one more note for the user, which is given the file's name and a full stop."""
        return replace(self, notes=(*self.notes, f"{self.name}: {note}."))


def decode_text(file: File) -> str:
    """Return a file's text with Unix line ends, from UTF-8, UTF-16, UTF-32 or else the Windows code page 1252."""
    head = file.content[:400]
    encoding = next((name for mark, name in BYTE_ORDER_MARKS if head.startswith(mark)), "")
    if not encoding and head.count(0) > len(head) / 3:
        encoding = "utf-16-be" if head[0] == 0 else "utf-16-le"
    try:
        text = file.content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong one can at worst misspell a header.
        text = file.content.decode(encoding or "cp1252", errors="replace")
    if "\0" in text[:4000]:
        raise InputError(f"{file.name} is not a table. CSV, TSV, xlsx and Parquet can be read, also in gzip or zip.")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\n")


def _commas_separate(lines: Sequence[str]) -> bool:
    """Return whether commas separate cells. They may be the decimal marks of a lone column, whose header has none."""
    for line in lines:
        cells = [cell.strip(' "') for cell in line.split(",")]
        if len(cells) > 3 or (len(cells) > 1 and not all(STARTS_AS_VALUE.match(cell) for cell in cells)):
            return True
    return bool(STARTS_AS_VALUE.match(lines[0].lstrip(' "')))


def _separator(lines: Sequence[str]) -> str:
    """Return the character between cells, judged by the last of these lines; ";" for a file of one column."""
    body = [line for line in lines if line.strip()][-50:]
    for separator in SEPARATORS:
        split_rows = [row for row in csv.reader(body, delimiter=separator) if len(row) > 1]
        if 2 * len(split_rows) > len(body):
            return separator if separator != "," or _commas_separate(lines) else ";"
    spaced = [line for line in body if BLANKS_BETWEEN_NUMBERS.fullmatch(line) and not GROUPED_BY_BLANKS.fullmatch(line)]
    is_dated = any(re.match(r" *\d+[-.]\d+[-.]\d", line) for line in body)
    return " " if 2 * len(spaced) > len(body) and not is_dated else ";"


def as_grid(name: str, above: Sequence[Sequence[str]], body: pd.DataFrame, separator: str) -> Grid:
    """Build a `Grid` from rows of text, without blank rows and columns, comments and repeated headers.

    Parameters
    ----------
    name : str
        What messages call the table.
    above : sequence of rows
        The rows above the values: any titles, the header, and any row of units, which is merged into the header.
    body : pandas.DataFrame
        The rows of values as text, with rows and columns numbered from 0.
    separator : str
        The character between the cells of a text file; empty where numbers were stored as numbers.
    """
    lines = [[" ".join(cell.split()) for cell in row] for row in above if any(cell.strip() for cell in row)]
    header = lines.pop() if lines else []
    if lines and all(UNIT.fullmatch(cell) for cell in header):  # a row of units under the names
        units = header + [""] * len(lines[-1])
        names = lines.pop()
        header = [f"{text} [{unit.strip('[]()')}]" if unit else text for text, unit in zip(names, units, strict=False)]
    if header:
        header[0] = header[0].lstrip("# ")
    body = body.fillna("").apply(lambda column: column.str.strip())
    body.index = body.index + len(above) + 1
    filled = body != ""
    beyond = filled.iloc[:, len(header) :].any(axis=1)
    if header and beyond.any():
        raise InputError(f"{name}, row {beyond.idxmax()}, has more cells than the header has names.")
    names = []
    seen = Counter[str]()
    for k in range(body.shape[1]):
        text = header[k] if k < len(header) and header[k] else f"column {k + 1}"
        seen[text] += 1
        names.append(text if seen[text] == 1 else f"{text} ({seen[text]})")
    keep = filled.any(axis=1) & ~(body[0].str.startswith("#") & ~body[0].str.lower().isin(GAP_WORDS))
    if header:  # files joined end to end repeat it
        keep &= ~(body.iloc[:, : len(header)] == header[: body.shape[1]]).all(axis=1)
    cells = body.set_axis(names, axis=1).loc[keep, filled.any().to_numpy()]
    header_end = max((number for number, row in enumerate(above, 1) if any(cell.strip() for cell in row)), default=0)
    blank_rows = (*range(header_end + 1, len(above) + 1), *body.index[~filled.any(axis=1)].tolist())
    return Grid(name, "\n".join(" ".join(line) for line in lines), cells, separator, blank_rows=blank_rows)


def from_text(file: File, header_row: int | None) -> Iterator[Grid]:
    """Yield the table in a text file, or nothing if it has no rows of values. See `first_data_row` for `header_row`."""
    text = decode_text(file)
    lines = text[:2_000_000].split("\n", HEAD_LINES)[:HEAD_LINES]
    try:
        separator = _separator(lines)
        rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines]
        first = first_data_row(rows, header_row)
        if first is None:
            return
        width = max(map(len, rows[max(first - 1, 0) :]))
        if width * text.count("\n") > MAX_CELLS:
            raise too_large_error(file.name)
        body = pd.read_csv(
            io.StringIO(text.split("\n", first)[-1]),
            sep=separator,
            names=range(width),
            index_col=False,
            dtype="str",
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except (csv.Error, pd.errors.ParserError) as error:
        if line := re.search(r"in line (\d+), saw", str(error)):
            raise InputError(
                f"{file.name}, row {int(line[1]) + (first or 0)}, has more cells than the header has names."
            ) from None
        raise InputError(f"{file.name} cannot be read as a table: {error}") from None
    yield as_grid(file.name, rows[:first], body, separator)
