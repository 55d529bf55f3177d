"""Gives each column its role (demand, wind, solar or offshore), zone and unit, by its header and its publisher."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.header_words import (
    OTHER_SOURCES,
    PLAIN_WORDS,
    names_other_quantity,
    names_percent,
    role_among,
    role_in,
    roles_among,
    split_words,
    zone_in,
)
from ldes_model.importers.weather.numbers import is_numeric
from ldes_model.importers.weather.time_words import is_time_header, words
from ldes_model.importers.weather.timing import TimedTable

# NESO's national demand (ND) is net of embedded wind and solar, which the model builds itself, so they are added back.
NESO_DEMAND = ("ND", "EMBEDDED_WIND_GENERATION", "EMBEDDED_SOLAR_GENERATION")


def _is_university_of_reading(header: str) -> bool:
    """Return whether a header is the University of Reading's, which names columns after .dat files and gives GW."""
    return header.lower().endswith(".dat")


def _plain_role(grid: Grid, header: str) -> str:
    """Return the role that a header's whole words, or its publisher's conventions, give it; empty if none."""
    found = words(header)
    if names_other_quantity(found):
        return ""
    if "Renewables.ninja" in grid.preamble and header.lower() in ("electricity", "national", "output"):
        return role_in(" ".join(grid.preamble.split()[:4]))
    if grid.name.lower() == "loads-p_set.csv":
        return "demand"
    if _is_university_of_reading(header):
        return role_among(found) or role_in(grid.name) or ("demand" if "full" in found else "")
    return role_among(found)


def _stated_roles(grid: Grid, headers: Sequence[str]) -> dict[str, str]:
    """Return the role that each header states. Words run together count only for a series that none names plainly."""
    roles = {header: _plain_role(grid, header) for header in headers}
    plain = set(roles.values())
    for header in headers:
        found = split_words(header)
        if not roles[header] and not names_other_quantity(found) and role_among(found) not in plain:
            roles[header] = role_among(found)
    return roles


def _roles(grid: Grid, headers: Sequence[str]) -> tuple[dict[str, str], list[str]]:
    """Return the role of each header, and the headers that share one role from the file's name or title alone."""
    roles = _stated_roles(grid, headers)
    if any(roles.values()):
        return roles, []
    if len(headers) == 1:
        return {headers[0]: "" if names_other_quantity(words(headers[0])) else role_in(grid.name)}, []
    in_name = set(roles_among(split_words(grid.name)) or roles_among(words(grid.preamble)))
    if "offshore" in in_name:
        in_name.discard("wind")
    unmarked = [h for h in headers if not names_other_quantity(words(h)) and not words(h) & OTHER_SOURCES]
    if len(in_name) != 1 or len(unmarked) < 2:
        return roles, []
    return roles | dict.fromkeys(unmarked, in_name.pop()), unmarked


def stated_capacity(grid: Grid) -> str:
    """Return the capacity that a table's title states, as Renewables.ninja's point files do; empty if none."""
    capacity = re.search(r'\bcapacity"*: *"*(\d+(?:\.\d+)?)', grid.preamble)
    return capacity[1] if capacity else ""


def _zone_of_table(grid: Grid) -> str:
    return grid.zones[0] if grid.zones else zone_in(grid.name)


@dataclass(frozen=True, eq=False)
class Column:
    """A column of values: one header, in one table or in several that follow each other in time."""

    label: str  # unique among the columns, and how the user names it
    header: str
    tables: Sequence[TimedTable]
    role: str  # demand, wind, solar or offshore; empty if unknown
    is_unmarked: bool  # it is one of several whose role comes from their file's name or title, not from their headers

    @property
    def grid(self) -> Grid:
        return self.tables[0].grid

    @cached_property
    def zone(self) -> str:
        """The country or region that the column is of; empty if nothing names one."""
        if self.is_unmarked:
            return self.header
        return zone_in(self.header) or _zone_of_table(self.grid)

    @property
    def rank(self) -> tuple[bool, ...]:
        """The sort key among the columns of one role: the highest is used, and a tie is put to the user.

        Onshore ranks above other wind, since the paper's wind is onshore.
        """
        if self.is_unmarked:
            return (True,)
        found = words(self.header)
        return (
            "generation" not in found,
            "onshore" in found,
            "profile" in found,
            "actual" in found,
            found <= PLAIN_WORDS,
        )

    def unit(self, series: str, in_cells: str) -> str:
        """Return the unit that the file states, or empty: kW, MW or GW for demand, and otherwise % or a capacity.

        `in_cells` is the unit that the cells state, which comes before the header's.
        """
        stated = f"{in_cells} {self.header}"
        if series == "demand":
            power = re.search(r"(?<![a-z])([kmg])wh?(?![a-z])", stated.lower())
            if power:
                return {"k": "kW", "m": "MW", "g": "GW"}[power[1]]
            return "GW" if _is_university_of_reading(self.header) else ""
        return stated_capacity(self.grid) or ("%" if names_percent(stated) else "")


def _stacked(tables: Sequence[TimedTable]) -> list[list[TimedTable]]:
    """Group the tables that continue each other in time. Tables that overlap hold different things, and stay apart."""
    groups: list[list[TimedTable]] = []
    for table in tables:
        for group in groups:
            if all(np.isin(table.minutes, other.minutes).mean() < 0.1 for other in group):  # type: ignore[arg-type]
                group.append(table)
                break
        else:
            groups.append([table])
    return groups


def _groups(tables: Sequence[TimedTable]) -> list[list[TimedTable]]:
    """Group tables as `_stacked` does but, if any overlap, never let one zone's table continue another's."""
    groups = _stacked(tables)
    if len(groups) == 1:
        return groups
    by_zone: dict[str, list[TimedTable]] = {}
    for table in tables:
        by_zone.setdefault(_zone_of_table(table.grid), []).append(table)
    return [group for of_zone in by_zone.values() for group in _stacked(of_zone)]


def columns_of(tables: Sequence[TimedTable]) -> Mapping[str, Column]:
    """Return every column of values by its label: its header, or FILE:HEADER where that alone is ambiguous."""
    by_header: dict[str, list[TimedTable]] = {}
    roles = {}
    for table in tables:
        cells = table.grid.cells
        headers = [h for h in cells if h not in table.columns and not is_time_header(h) and is_numeric(cells[h])]
        roles[table] = _roles(table.grid, headers)
        for header in headers:
            by_header.setdefault(header, []).append(table)
    found: dict[str, Column] = {}
    for header, with_header in by_header.items():
        groups = _groups(with_header)
        for group in groups:
            label = header if len(groups) == 1 else f"{group[0].grid.name}:{header}"
            namesakes = [known for known in found if known.rstrip("'") == label]
            label += "'" * len(namesakes)
            role_of, unmarked = roles[group[0]]
            found[label] = Column(label, header, group, role_of[header], header in unmarked)
    return found
