"""Tells apart the columns of one series: as zones (countries or regions), or as versions such as raw and cleaned."""

import re
from collections.abc import Callable, Collection, Sequence

from ldes_model.errors import InputError
from ldes_model.importers.weather.column_roles import Column
from ldes_model.importers.weather.header_words import VERSION_WORDS, mentions, normalised_name, parts, zone_in
from ldes_model.importers.weather.numbers import read_numbers
from ldes_model.importers.weather.time_words import words

NEARLY_EQUAL = 0.01
MAX_COLUMNS_SUMMED = 60
WORDS_BESIDE_ZONES = {"zone", "area", "region", "bzn", "column", "kw", "mw", "gw", "kwh", "mwh", "gwh", "cf"}


def _without_shared_ends(texts: Sequence[str]) -> list[str]:
    """Return the texts without the words with which all of them start or end."""
    split = [parts(text) for text in texts]
    kept = split
    for end, rest in ((0, slice(1, None)), (-1, slice(-1))):
        while all(kept) and len({each[end] for each in kept}) == 1:
            kept = [each[rest] for each in kept]
    return list(texts) if kept == split else [" ".join(each) for each in kept]


def distinguishing_names(columns: Sequence[Column]) -> list[str]:
    """Return the text that sets each column apart from the others: from its header, its rows' zone or its file."""
    headers = [column.header for column in columns]
    if len(set(headers)) > 1:
        # In `Zone 1` and `Zone 2`, or `North East` and `North West`, the whole header is the name.
        return headers if all(column.is_unmarked for column in columns) else _without_shared_ends(headers)
    zones = [column.grid.zones[0] for column in columns if column.grid.zones]
    if len(set(zones)) == len(columns):
        return zones
    return _without_shared_ends([column.grid.name for column in columns])


def _are_versions(names: Sequence[str]) -> bool:
    """Return whether these names mark versions of one series, such as "raw" or "v2", and not zones."""
    shared = set.intersection(*(words(name) for name in names))
    own = [words(name) - shared for name in names if not zone_in(name)]
    marked = [found for found in own if found and found <= VERSION_WORDS and found != {"total"}]
    is_numbered = any(re.fullmatch(r"(?i)(v|version|rev) ?\d+", name) for name in names)
    return not all(names) or bool(marked) or is_numbered


def zones_of(columns: Sequence[Column], known: Collection[str]) -> list[str]:
    """Return the zone of each column; an empty list if they differ by something else.

    `known` holds the names that set apart the columns of other series. Names that several series share are zones.
    """
    if len(columns) < 2:
        return []
    names = distinguishing_names(columns)
    if len(set(names)) < len(names) or _are_versions(names):
        return []
    are_marked = all(column.is_unmarked or column.grid.zones for column in columns) or all(map(zone_in, names))
    return names if are_marked or len(set(names) & set(known)) > 1 else []


def _header_names(column: Column, zone: str) -> bool:
    """Return whether a column's header names this zone.

    A header that is only a zone's name must be given whole, but for its unit or a word such as `Zone`.
    """
    if not column.is_unmarked:
        return mentions(column.header, zone)
    name = [part for part in parts(column.header) if part.lower() not in WORDS_BESIDE_ZONES]
    return normalised_name(zone) in (normalised_name(column.header), normalised_name("".join(name)))


def in_zone(
    columns: Sequence[Column], zone: str, best: Callable[[Sequence[Column]], list[Column]] = list
) -> list[Column]:
    """Return the columns whose header, rows or file name the zone, filtered by `best`.

    `DE` does not pick `DE_LU` where both are there.
    """
    found = [column for column in columns if _header_names(column, zone)]
    if not found:
        found = [column for column in columns if normalised_name(zone) in map(normalised_name, column.grid.zones)]
    if not found:
        found = [column for column in columns if mentions(column.grid.name, zone)]
    found = best(found)
    said = [set(parts(f"{column.grid.name} {column.header}")) for column in found]
    return [column for column, own in zip(found, said, strict=True) if not any(other < own for other in said)]


def can_be_summed(columns: Sequence[Column], decimal: str) -> bool:
    """Return whether the columns are parts of a whole: not versions of one series, and with no total among them."""
    if not 1 < len(columns) <= MAX_COLUMNS_SUMMED:
        return False
    names = distinguishing_names(columns)
    if _are_versions(names) or any("total" in words(name) for name in names):
        return False
    are_zones = bool(zones_of(columns, ()))
    if not are_zones and len({column.tables[0] for column in columns}) > 1:
        return False
    try:
        means = [read_numbers(column.grid, column.header, decimal).mean() for column in columns]
    except InputError:
        return False
    if len(means) > 2 and abs(2 * max(means) - sum(means)) < NEARLY_EQUAL * max(means):
        return False
    return all(map(zone_in, names)) or min(means) < (1 - NEARLY_EQUAL) * max(means)
