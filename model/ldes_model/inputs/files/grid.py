"""Finds the table in a file: its encoding, its separator, its header, and what stands above it."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from ldes_model.errors import InputError
from ldes_model.inputs.files.unpack import File, too_large

HEAD_LINES = 200
MOST_CELLS = 60_000_000
SEPARATORS = ("\t", ";", "|", ",")  # a comma comes last, since it may be a decimal mark
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
VALUE = re.compile(r"[-+−']?[.,]?\d|[A-Za-z]{3,9}\.?,? \d{1,2}\b.*\d\d")
UNIT = re.compile(r"[(\[]?([kmg]wh?|%|-|p\.?u\.?|utc|fraction|percent)?[)\]]?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Grid:
    name: str
    preamble: str  # the lines above the header
    cells: pd.DataFrame  # text, trimmed. Its index is each row's number in the file.
    separator: str = ""  # empty where numbers were stored as numbers

    def place(self, row: int, column: str) -> str:
        return f"{self.name}, row {row}, column '{column}'"


def _decoded(file: File) -> str:
    head = file.content[:400]
    encoding = next((name for mark, name in MARKS if head.startswith(mark)), "")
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


def _is_data(row: Sequence[str]) -> bool:
    filled = [cell.strip() for cell in row if cell.strip()]
    if not filled or filled[0].startswith("#"):
        return False
    values = [cell for cell in filled if VALUE.match(cell)]
    return 2 * len(values) >= len(filled)


def _separator(lines: Sequence[str]) -> str:
    body = [line for line in lines if line.strip()][-50:]
    for separator in SEPARATORS:
        split_rows = [row for row in csv.reader(body, delimiter=separator) if len(row) > 1]
        if 2 * len(split_rows) > len(body):
            header_agrees = separator != "," or any("," in line for line in lines if not _is_data(line.split(",")))
            return separator if header_agrees or _is_data(lines[0].split(",")) else ";"
    return ";"


def first_data_row(rows: Sequence[Sequence[str]]) -> int | None:
    """A title may look like data, but is not followed by more of it."""
    filled = [k for k, row in enumerate(rows) if any(cell.strip() for cell in row)]
    for place, row in enumerate(filled):
        if all(_is_data(rows[later]) for later in filled[place : place + 3]):
            return row
    return None


def as_grid(name: str, above: Sequence[Sequence[str]], body: pd.DataFrame, separator: str) -> Grid:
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
    keep = filled.any(axis=1) & ~body[0].str.startswith("#")
    if header:  # files joined end to end repeat it
        keep &= ~(body.iloc[:, : len(header)] == header[: body.shape[1]]).all(axis=1)
    cells = body.set_axis(names, axis=1).loc[keep, filled.any().to_numpy()]
    return Grid(name, "\n".join(" ".join(line) for line in lines), cells, separator)


def from_text(file: File) -> Iterator[Grid]:
    text = _decoded(file)
    lines = text[:2_000_000].split("\n", HEAD_LINES)[:HEAD_LINES]
    try:
        separator = _separator(lines)
        rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines]
        first = first_data_row(rows)
        if first is None:
            return
        width = max(map(len, rows[max(first - 1, 0) :]))
        if width * text.count("\n") > MOST_CELLS:
            raise too_large(file.name)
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
