"""Blanks the words, such as MISSING, that stand for gaps in a column of numbers."""

from dataclasses import replace

import pandas as pd

from ldes_model.importers.weather.choices import Choices
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.header import GAP_WORDS
from ldes_model.importers.weather.numbers import MISSING, is_numeric
from ldes_model.importers.weather.time_words import is_time_header
from ldes_model.inputs.settings import quoted
from ldes_model.wording import counted

MAX_WORDS_NAMED = 4


def _gaps(text: pd.Series) -> pd.Series:
    """Return the cells that mark gaps: known words, and any other that is in capitals or comes more than once.

    A lone unknown word may be a slip. It is left in, to be refused when the column is read.
    """
    has_digit = text.str.contains(r"^[^#]*\d")  # a spreadsheet's #DIV/0! is a word
    found = text[~has_digit]
    found = found[~found.str.lower().isin(MISSING)]
    if found.empty or not is_numeric(text[has_digit]):
        return found.iloc[:0]
    known = found.str.lower().isin(GAP_WORDS)
    if 2 * (~known).sum() > len(text):
        return found.iloc[:0]
    is_marker = found.str.isupper() | found.duplicated(keep=False)
    is_amount = found.str.fullmatch(r"(?i)[-+]?(inf|infinity|zero)")
    return found[known | (is_marker & ~is_amount)]


def gap_words(grid: Grid, choices: Choices) -> list[Grid]:
    """Return the table with its words for gaps blanked, and a note for each column that had any."""
    for header in grid.cells:
        if is_time_header(header):
            continue
        gaps = _gaps(grid.cells[header])
        if gaps.empty:
            continue
        cells = grid.cells.copy(deep=False)
        cells.loc[gaps.index, header] = ""
        named = ", ".join(quoted(word) for word in gaps.unique()[:MAX_WORDS_NAMED])
        grid = replace(grid, cells=cells).with_note(
            f"took {named} for a gap in {counted(len(gaps), 'cell')} of '{header}'"
        )
    return [grid]
