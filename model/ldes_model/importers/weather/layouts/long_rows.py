"""The long layouts, in which each time comes again for each zone, or for each series."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ldes_model.importers.weather.choices import Choices, Question
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.header_words import normalised_name, role_in, zone_interpretations
from ldes_model.importers.weather.layouts.columns import ZONE_WORDS, is_left_out, names_zones, time_columns
from ldes_model.importers.weather.numbers import is_numeric
from ldes_model.importers.weather.time_words import words
from ldes_model.inputs.settings import quoted

FEW_REPEATS = 0.02  # the share of rows that may repeat a time through clock changes, or by being written twice
MIN_ROWS_PER_ZONE = 2920  # a year of three-hour steps
MAX_SERIES = 200
ROW_WORDS = {"id", "row", "index"}
UNIT = r"(?i)[kmg]wh?|%"


def _numbered_labels(grid: Grid, times: Sequence[str]) -> list[str]:
    """Return the columns of a few whole numbers, such as zone numbers, that may explain why times repeat."""
    if not times or grid.cells.duplicated(times).mean() < 0.3:
        return []
    found = []
    for header in grid.cells.columns.difference(times, sort=False):
        names = grid.cells[header].unique()
        if 1 < len(names) <= len(grid.cells) / MIN_ROWS_PER_ZONE and all(name.isdecimal() for name in names):
            found.append(header)
    return found


def _labels(grid: Grid) -> list[str]:
    """Return the headers of the columns that may say which zone or series a row is of: text, or numbered zones."""
    times = time_columns(grid)
    found = []
    for header in grid.cells:
        text = grid.cells[header]
        if header in times or (not names_zones(header) and is_numeric(text)):
            continue
        if (text != "").mean() > 0.9 and text.nunique() <= max(len(text) // 8, 1):
            found.append(header)
    if any(grid.cells[header].nunique() > 1 for header in found):
        return found
    return found + _numbered_labels(grid, [header for header in times if not words(header) & ROW_WORDS])


def _is_of_zones(header: str) -> bool:
    return bool(words(header) & ZONE_WORDS) and "time" not in words(header)


def _is_of_series(grid: Grid, header: str) -> bool:
    names = grid.cells[header].unique()
    return not _is_of_zones(header) and len(names) <= MAX_SERIES and any(map(role_in, names))


def _keys(grid: Grid, labels: Sequence[str]) -> list[str]:
    """Return the fewest label columns that tell apart the rows of one time; none if the table is not long."""
    keys = [header for header in labels if grid.cells[header].nunique() > 1]
    if not keys:
        return []
    # A column that numbers the rows, and so never repeats, is no time.
    counters = [header for header in grid.cells if words(header) & ROW_WORDS and grid.cells[header].is_unique]
    times = [header for header in time_columns(grid) if header not in counters and header not in keys]
    if not times:
        return [header for header in keys if names_zones(header)]
    cells = grid.cells
    if not any(_is_of_zones(header) for header in keys):
        cells = cells.drop_duplicates([header for header in cells if header not in keys])

    def repeats(headers: Sequence[str]) -> float:
        return float(cells.duplicated([*times, *headers]).mean())

    fewest = repeats(keys)
    explained = repeats([]) - fewest
    enough = 0 if any(map(names_zones, keys)) else FEW_REPEATS
    if explained <= enough or fewest > 5 * FEW_REPEATS:
        return []
    for header in sorted(keys, key=lambda key: (_is_of_zones(key) or _is_of_series(grid, key), cells[key].nunique())):
        others = [key for key in keys if key != header]
        if repeats(others) - fewest < explained / 1000:
            keys = others
    return sorted(keys, key=lambda key: not _is_of_zones(key))


def _named(text: pd.Series, said: str) -> list[str]:
    """Return the names in a column that the text of `--zone` means."""
    present = {normalised_name(name): name for name in text.unique()}
    for zones in zone_interpretations(said):
        if all(normalised_name(zone) in present for zone in zones):
            return list(dict.fromkeys(present[normalised_name(zone)] for zone in zones))
    return []


def _which_zone(grid: Grid, keys: Sequence[str], said: str) -> Question:
    names = sorted(grid.cells[keys[0]].unique(), key=lambda name: (len(name) if name.isdecimal() else 0, name))
    if not said:
        return Question(f"{grid.name} has rows for each '{keys[0]}'. Which is wanted?", "zone", names)
    if not grid.zones:
        question = (
            f"{grid.name} has no {quoted(said)} under '{keys[0]}'. Which is wanted? "
            "Where files name a zone differently, give both names with a comma between."
        )
        return Question(question, "zone", names)
    options = [f"{said},{name}" for name in names]
    if _is_of_zones(keys[0]):
        options.insert(0, f"{said},{'+'.join(names)}")
    return Question(f"In {grid.name}, {quoted(said)} has rows for each '{keys[0]}'. Which is wanted?", "zone", options)


def zone_rows(grid: Grid, choices: Choices) -> list[Grid]:
    """Keep only the rows of the chosen zone or, for a sum, return a table for each zone. Ask if none is chosen."""
    labels = _labels(grid)
    keys = [key for key in _keys(grid, labels) if not _is_of_series(grid, key)]
    sizes = {header: grid.cells[header].nunique() for header in labels}
    is_wanted = any(sizes[h] > 1 and _is_of_zones(h) and _named(grid.cells[h], choices.zone) for h in labels)
    if not keys and not is_wanted:
        only = [grid.cells[header].iloc[0] for header in labels if sizes[header] == 1 and _is_of_zones(header)]
        return [replace(grid, zones=tuple(dict.fromkeys([*grid.zones, *reversed(only)])))]
    # The finest first, since an area may bear the name of the region around it.
    for header in sorted(labels, key=lambda label: -sizes[label]):
        zones = _named(grid.cells[header], choices.zone) if sizes[header] > 1 else []
        tables = []
        for zone in zones:
            name = f"{grid.name} ({zone})" if len(zones) > 1 else grid.name
            part = replace(grid, name=name, cells=grid.cells[grid.cells[header] == zone], zones=(zone, *grid.zones))
            tables += zone_rows(part.with_note(f"took the rows whose '{header}' is {quoted(zone)}"), choices)
        if tables:
            return tables
    if is_left_out(grid, choices):
        return []
    raise _which_zone(grid, keys, choices.zone)


def series_rows(grid: Grid, choices: Choices) -> list[Grid]:
    """Split a table into one for each series that a column such as `variable` names, with that name in its headers."""
    labels = _labels(grid)
    keys = _keys(grid, labels)
    if not keys:
        return [grid]
    times = time_columns(grid)
    values = [header for header in grid.cells if header not in times and header not in labels]
    tables = []
    for names, cells in grid.cells.groupby(keys, sort=False):
        units = [cells[header].iloc[0] for header in labels if cells[header].str.fullmatch(UNIT).all()]
        headers = {}
        for header in values:
            own = [] if header.lower() in ("value", "values") else [header]
            headers[header] = " ".join([*map(str, names), *own, *units])
        tables.append(replace(grid, cells=cells[times + values].rename(columns=headers)))
    return [table.with_note(f"'{keys[0]}' says which series each row is of") for table in tables]
