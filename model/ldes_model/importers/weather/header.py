"""Finds where a table's rows of values begin, below any titles and the header."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto

Row = Sequence[str]

GAP_WORDS = {
    *("-", "–", "—", "--", "---", "?", "*", "..", "...", "…", "x"),
    *("na", "n/a", "n.a.", "#n/a", "<na>", "n/e", "n.d.", "n/d", "k.a.", "nan", "nat", "null", "none", "nil"),
    *("missing", "empty", "blank", "gap", "void", "invalid", "unknown", "error", "bad", "#value!", "#div/0!"),
    *("no data", "nodata", "no value", "not available", "unavailable"),
}
STARTS_AS_VALUE = re.compile(r"[-+−']?[.,]?\d|[A-Za-z]{3,9}\.?,? \d{1,2}\b.*\d\d")
NUMBER = re.compile(r"[-+−']?[.,]?\d[\d.,'’\s]*(e[-+]?\d+)?\s*(%|[kmg]wh?)?", re.IGNORECASE)
DATE = re.compile(r"\d{1,4}[-/. ](?:\d\d?|[A-Za-z]{3,9})[-/. ]\d{2,4}|\d{4}[-/.]\d\d?[-/.]\d")
CLOCK = re.compile(r"\d\d?:\d\d(:00)?( ?[-–] ?\d\d?:\d\d)?")
SAMPLE_ROWS = 50


class Kind(Enum):
    """What a cell's text looks like."""

    BLANK = auto()
    GAP = auto()
    NUMBER = auto()
    STAMP = auto()  # anything else that starts as a date or a number does
    WORD = auto()


VALUES = (Kind.NUMBER, Kind.STAMP)


def _kind(cell: str) -> Kind:
    if not cell:
        return Kind.BLANK
    if cell.lower() in GAP_WORDS:
        return Kind.GAP
    if NUMBER.fullmatch(cell) and not DATE.match(cell):
        return Kind.NUMBER
    return Kind.STAMP if STARTS_AS_VALUE.match(cell) else Kind.WORD


def _filled(row: Row) -> list[str]:
    return [cell for cell in row if cell]


def _value_columns(rows: Sequence[Row]) -> dict[int, Kind]:
    """Return the kind of each column of numbers or timestamps, by position, judged by the last rows.

    Columns of text are left out, since they say nothing of where the data begins.
    """
    with_values = [row for row in rows if any(_kind(cell) in VALUES for cell in row)]
    sample = with_values[len(with_values) // 2 :][-SAMPLE_ROWS:]
    counts: dict[int, Counter[Kind]] = {}
    for row in sample:
        for place, cell in enumerate(row):
            counts.setdefault(place, Counter())[_kind(cell)] += 1
    columns = {}
    for place, count in counts.items():
        usual = max(VALUES, key=lambda kind: count[kind])
        if count[usual] > count[Kind.WORD]:
            columns[place] = usual
    return columns


def _is_data(row: Row, columns: dict[int, Kind]) -> bool:
    """Return whether most of a row's cells are of the kind that their columns hold."""
    filled = _filled(row)
    if filled[0].startswith("#") and _kind(filled[0]) is not Kind.GAP:
        return False
    fitting = 0
    others = 0
    for place, cell in enumerate(row):
        kind = _kind(cell)
        if place not in columns or kind in (Kind.BLANK, Kind.GAP):
            continue
        if columns[place] is Kind.STAMP and DATE.match(cell):
            return True
        if kind in (Kind.NUMBER, columns[place]):
            fitting += 1
        else:
            others += 1
    if fitting or others:
        return fitting >= others
    return all(_kind(cell) is Kind.GAP and cell != "-" for cell in filled)  # dashes alone are a row of units


def _are_years(cells: Sequence[str]) -> bool:
    return all(re.fullmatch(r"(19|20)\d\d", cell) for cell in cells)


def _counts_up(row: Row, below: Row) -> bool:
    """Return whether a row's numbers count upwards, as headers of hours, years or numbered columns do."""
    labels = [cell.removesuffix(".0") for cell in row if _kind(cell) in VALUES]
    if len(labels) >= 24 and all(CLOCK.fullmatch(label) for label in labels):
        return True
    if len(labels) < 2 or not all(label.isdecimal() and len(label) <= 4 for label in labels):
        return False
    numbers = [int(label) for label in labels]
    if not _are_years(labels):
        return len(numbers) > 2 and numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    if sorted(numbers) == list(range(min(numbers), min(numbers) + len(numbers))):
        return True
    # Demand of about 2,000 MW looks like a few scattered years, but goes on doing so.
    goes_on = any(re.match(r"(1[6-9]|2[0-3])\d\d(?!\d)", cell) for cell in below)
    return numbers == sorted(set(numbers)) and not goes_on


def _is_header_of_numbers(row: Row, above: Row, below: Row, columns: dict[int, Kind]) -> bool:
    """Return whether a row that looks like data is in fact a header, such as "Date, 1, 2, ..., 24"."""
    if not columns or len(row) <= min(columns):
        return False
    first = min(columns)
    starts_with_name = _kind(row[first]) is Kind.WORD or (not row[first] and columns[first] is Kind.STAMP)
    counts_up = _counts_up(row, below)
    if len(_filled(above)) >= len(_filled(row)):  # the row above could be the header itself
        return starts_with_name and counts_up
    return starts_with_name or counts_up


def first_data_row(lines: Sequence[Row], header_row: int | None = None) -> int | None:
    """Return the position, from 0, of the first row of values; None if there is none.

    `header_row` overrules the search. It is as the user gives it: counted from 1, with 0 for no header.
    """
    if header_row is not None:
        return header_row if header_row < len(lines) else None
    stripped = [[cell.strip() for cell in line] for line in lines]
    places = [place for place, row in enumerate(stripped) if any(row)]
    rows = [stripped[place] for place in places]
    columns = _value_columns(rows)
    is_data = [_is_data(row, columns) for row in rows]
    # A title may look like data, but is not followed by more of it.
    start = next((k for k in range(len(rows)) if all(is_data[k : k + 3])), None)
    if start is None:
        return None
    for k in range(start, min(start + 3, len(rows) - 1)):
        above = rows[k - 1] if k else []
        if _is_header_of_numbers(rows[k], above, rows[k + 1], columns):
            return places[k + 1]
    return places[start]
