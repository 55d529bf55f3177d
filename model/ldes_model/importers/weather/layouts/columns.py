"""What the layouts share: tests of what a column holds, and the stacking of several columns into one."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ldes_model.importers.weather.choices import NONE, Choices
from ldes_model.importers.weather.grid import Grid, Origin
from ldes_model.importers.weather.header import DATE
from ldes_model.importers.weather.header_words import normalised_name, parts, role_in
from ldes_model.importers.weather.time_columns import DATE_PARTS, ONLY_A_CLOCK
from ldes_model.importers.weather.time_words import is_time_header, words
from ldes_model.importers.weather.timing import MAX_FOOTER_ROWS
from ldes_model.wording import counted

ZONE_WORDS = {
    *("zone", "country", "region", "area", "node", "bus", "state", "province", "site", "location", "market"),
    *("ba", "bzn", "respondent", "regionid", "mapcode", "areacode", "areaname", "pays", "land", "zona", "pais"),
}
WITH_ZONE_WORDS = {"id", "code", "name", "no", "number", "load", "price", "bidding"}
DATE_OR_CLOCK = re.compile(
    rf"{DATE.pattern}|\d\d?:\d\d|^\d\d?([/-]\d\d?|\.\d\d?\.|[./ -][A-Za-z]{{3}})$|[A-Za-z]{{3}}\.? \d\d?,? \d{{4}}"
)
OTHER_CLOCK = re.compile(rf"{ONLY_A_CLOCK}|\d\d?(\.\d\d)? ?[-–] ?\d\d?(\.\d\d)?|\d\d? ?[ap]m", re.IGNORECASE)
POWER = re.compile(r"(?<![A-Za-z])[kMG]Wh?(?![A-Za-z])")


def sample(text: pd.Series) -> pd.Series:
    """Return up to 300 evenly spaced cells of a column."""
    return text.iloc[:: len(text) // 300 + 1]


def _few(text: pd.Series) -> list[str]:
    return text.iloc[:: len(text) // 30 + 1].tolist()


def is_unnamed(header: str) -> bool:
    """Return whether a header is the placeholder, such as "column 3", of a column that had none."""
    return bool(re.fullmatch(r"column \d+", header))


def names_zones(header: str) -> bool:
    """Return whether a header says that its cells are names of zones, as `country` does, and `Zone 1` does not."""
    found = words(header)
    return bool(found & ZONE_WORDS) and found <= ZONE_WORDS | WITH_ZONE_WORDS and not re.search(r"\d", header)


def holds_dates_or_clocks(text: pd.Series) -> bool:
    """Return whether most of a sample of a column's cells are dates or times of day."""
    cells = _few(text)
    found = [cell for cell in cells if DATE_OR_CLOCK.search(cell) or OTHER_CLOCK.fullmatch(cell)]
    return 2 * len(found) > len(cells)


def counts_rows(text: pd.Series) -> bool:
    """Return whether a column starts by counting its rows, from 0 or from 1."""
    return text.iloc[:24].tolist() in ([str(k) for k in range(24)], [str(k) for k in range(1, 25)])


def _numbers_a_day(text: pd.Series) -> bool:
    """Return whether a column holds the numbers of a day's hours or periods, whatever it is called."""
    if not all(cell.isdecimal() and len(cell) <= 2 for cell in _few(text)):
        return False
    numbers = pd.to_numeric(pd.Series(text.unique()), errors="coerce")
    return len(numbers) in (24, 25, 48, 50, 96) and numbers.min() <= 1 and numbers.max() <= len(numbers)


def time_columns(grid: Grid) -> list[str]:
    """Return the headers of the columns that hold dates, times or counters, judged by header or by cells."""
    found = []
    for header in grid.cells:
        text = grid.cells[header]
        is_named = is_time_header(header) or any(header.lower() in names for names in DATE_PARTS)
        if not names_zones(header) and (is_named or holds_dates_or_clocks(text) or _numbers_a_day(text)):
            found.append(header)
    return found


def without_footer(grid: Grid, header: str) -> Grid:
    """Return the table without closing rows, such as totals, that have no digit in this column."""
    last = grid.cells[header].iloc[-MAX_FOOTER_ROWS - 1 :]
    has_digit = last.str.contains(r"\d")
    if has_digit.iloc[-1] or not has_digit.any():
        return grid
    footer = int(has_digit.iloc[::-1].argmax())
    return replace(grid, cells=grid.cells.iloc[:-footer]).with_note(f"left out {counted(footer, 'closing row')}")


def picked_by_user(grid: Grid, headers: Sequence[str], choices: Choices) -> bool:
    """Return whether the user named any of these columns as a series, and so wants it as it stands."""
    spellings = {normalised_name(header) for header in headers} | {
        normalised_name(f"{grid.name}:{header}") for header in headers
    }
    named = [part for text in choices.columns.values() for part in (text, *re.split("[+/]", text))]
    return any(normalised_name(part) in spellings for part in named)


def is_left_out(grid: Grid, choices: Choices) -> bool:
    """Return whether the user left out, with "none", the series that this file is named after."""
    return choices.columns.get(role_in(grid.name), "").lower() == NONE


def _value_header(grid: Grid, headers: Sequence[str], taken: Sequence[str]) -> str:
    """Return a header for stacked columns: the series and unit from what they share, the file's name or its title."""
    shared = " ".join(part for part in parts(headers[0]) if all(part in parts(header) for header in headers))
    name = role_in(shared) or role_in(grid.name) or role_in(grid.preamble) or "value"
    if name in taken:
        name += " value"
    units = set(POWER.findall(shared) or POWER.findall(grid.preamble))
    if all("%" in header for header in headers):
        return f"{name} [%]"
    return f"{name} [{units.pop()}]" if len(units) == 1 and name not in ("wind", "solar", "offshore") else name


def stack_columns(
    grid: Grid, rows: np.ndarray, columns: np.ndarray, headers: Sequence[str], beside: pd.DataFrame
) -> Grid:
    """Return a table in which cells from several columns are stacked into one, and keep their places for messages.

    Its k-th value is the cell at position `rows[k]` under `headers[columns[k]]`. The columns of `beside`, which has a
    row for each value, stand in front of it.
    """
    end_to_end = pd.concat([grid.cells[header] for header in headers], ignore_index=True)
    values = end_to_end.iloc[columns * len(grid.cells) + rows].reset_index(drop=True)
    header = _value_header(grid, headers, list(beside.columns))
    cells = pd.concat([beside.reset_index(drop=True), values.rename(header)], axis=1)
    file_rows = grid.file_rows(grid.cells.index)[rows]
    origin = Origin(file_rows, pd.Categorical.from_codes(columns, pd.Index(headers)), tuple(beside.columns))
    return replace(grid, cells=cells, origin=origin)
