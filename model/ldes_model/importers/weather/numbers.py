"""Parses numbers as people write them: with decimal commas, thousands separators, units and marks for gaps."""

import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import Question
from ldes_model.importers.weather.grid import Grid
from ldes_model.inputs.settings import quoted

MISSING = ("", "-", "–", "--", "n/e", "n/a", "na", "#n/a", "nan", "null", "none", "?")
SUFFIX = r"(?i)\s*(%|[kmg]wh?)$"
GROUPING = "[ '’_\u00a0\u202f\u2009]"
SAMPLE = 3000


def _pattern(decimal: str, thousands: str) -> str:
    return rf"[-+]?([0-9]*|[1-9][0-9]{{0,2}}(\{thousands}[0-9]{{3}})+)(\{decimal}[0-9]*)?([eE][-+]?[0-9]+)?"


PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def _without_units(text: pd.Series) -> pd.Series:
    """Return the cells that are not missing, without units and without blanks or apostrophes between digits."""
    if text.str.fullmatch(r"[\d.,]+").all():
        return text
    present = text[~text.str.lower().isin(MISSING)]
    return present.str.replace(SUFFIX, "", regex=True).str.replace(GROUPING, "", regex=True).str.replace("−", "-")


def _decimal_mark_votes(text: pd.Series) -> dict[str, int]:
    """Count, for each decimal mark, the cells that can be read only with that mark."""
    fits = {mark: text.str.fullmatch(pattern) for mark, pattern in PATTERNS.items()}
    return {"point": int((fits["point"] & ~fits["comma"]).sum()), "comma": int((fits["comma"] & ~fits["point"]).sum())}


def _is_written_as_text(grid: Grid, text: pd.Series) -> bool:
    """Return whether a column's numbers were written as text, and so may have either decimal mark.

    A number that was stored as a number has no comma, one point at most, and no zero to end its decimals.
    """
    return bool(grid.separator) or bool(text.str.contains(r",|\..*\.|\.\d*0$").any())


def _decimal_mark(grid: Grid, column: str, text: pd.Series) -> str:
    """Return "point" or "comma", judged by this column or else by the whole table. Ask if neither tells."""
    marked = text[text.str.contains("[.,]")]
    if marked.empty or not _is_written_as_text(grid, marked):
        return "point"
    votes = _decimal_mark_votes(marked)
    if not any(votes.values()):
        others = [_without_units(grid.cells[other].iloc[:: len(text) // SAMPLE + 1]) for other in grid.cells]
        if not marked.str.contains(",").any():
            # Stored numbers come with a point, whatever their owner's mark is.
            others = [marked, *(other for other in others if _is_written_as_text(grid, other))]
        votes = _decimal_mark_votes(pd.concat(others))
    if votes["point"] != votes["comma"]:
        return max(votes, key=lambda mark: votes[mark])
    if grid.separator == "," and not marked.str.contains(",").any():
        return "point"
    place = grid.place(marked.index[0], column)
    raise Question(
        f"{place}: is the mark in {quoted(marked.iloc[0])} a decimal mark or does it group thousands?",
        "decimal",
        ("point", "comma"),
    )


def is_numeric(text: pd.Series) -> bool:
    """Return whether most of a sample of a column's cells are numbers."""
    sample = _without_units(text.iloc[:: len(text) // 300 + 1])
    return len(sample) > 0 and bool(sample.str.fullmatch(f"{PATTERNS['point']}|{PATTERNS['comma']}").mean() > 0.5)


def read_numbers(grid: Grid, column: str, decimal: str) -> pd.Series:
    """Return a column as floats, indexed as `grid.cells` is, with NaN where a cell is blank or marked as missing.

    `decimal` is "point", "comma" or "auto". Any other cell that is not a number raises an `InputError` with its place.
    """
    text = _without_units(grid.cells[column])
    if decimal == "auto":
        mark = _decimal_mark(grid, column, text)
    elif _is_written_as_text(grid, text):
        mark = decimal
    else:
        mark = "point"
    plain = text.str.replace(",", "") if mark == "point" else text.str.replace(".", "").str.replace(",", ".")
    readable = text.str.fullmatch(PATTERNS[mark]) & text.str.contains(r"^[-+.,]*\d")
    if not readable.all():
        row = readable.idxmin()
        raise InputError(
            f"{grid.place(row, column)}: {quoted(grid.cells[column][row])} is not a number with a decimal {mark}."
        )
    return plain.astype("float64[pyarrow]").astype(float).reindex(grid.cells.index)


def suffixes(text: pd.Series) -> pd.Series:
    """Return the unit that follows the number in each of a column's cells, such as "MW" or "%", or empty text."""
    if not text.str.contains("[%wWhH]$").any():  # far quicker than extracting nothing
        return pd.Series("", text.index)
    return text.str.extract(SUFFIX)[0].fillna("")
