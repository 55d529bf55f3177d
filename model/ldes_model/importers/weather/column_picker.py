"""Decides which column holds each series, and what to ask the user where the files leave that open."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import NONE, Choices, Question
from ldes_model.importers.weather.column_roles import NESO_DEMAND, Column
from ldes_model.importers.weather.header_words import is_zone_name, zone_in, zone_interpretations
from ldes_model.importers.weather.market_zones import can_be_summed, distinguishing_names, in_zone, zones_of
from ldes_model.importers.weather.numbers import SAMPLE, read_numbers, suffixes
from ldes_model.inputs.settings import quoted

USUAL_SERIES = ("demand", "wind", "solar", "offshore")
FEW_COLUMNS = 8  # in a table with no more than this, any other column of capacity factors is a series too
MAX_SERIES_NAME_LENGTH = 40


class Candidates(NamedTuple):
    """The columns that may hold a series."""

    columns: Sequence[Column]
    sure: bool  # the one column, or the sum of several, is what the user means


def _key(text: str) -> str:
    return re.sub(r"[\s_]+", "", text).casefold()


def _series_name(column: Column) -> str:
    """Return the name for an extra series: its header without the unit or, if it has no header, its file's name."""
    has_no_header = column.grid.origin and column.header.startswith("value")
    name = column.grid.name.partition(".")[0] if has_no_header else column.header
    return re.sub(r"\s*[(\[].*", "", name).lower()[:MAX_SERIES_NAME_LENGTH]


def _is_one_of_zones(column: Column, beside: Sequence[Column]) -> bool:
    """Return whether a column is one of several that are headed by zones.

    Beside named series, a few letters are as likely to be a technology as a country.
    """
    if not is_zone_name(column.header) or not any(is_zone_name(other.header) for other in beside):
        return False
    return bool(zone_in(column.header)) or not any(other.role for other in beside)


def _labels(columns: Sequence[Column]) -> list[str]:
    return [column.label for column in columns]


def _highest_ranked(columns: Sequence[Column]) -> list[Column]:
    """Return the columns of highest rank in each file. Between files, only the user can choose."""
    best = max((column.rank for column in columns), default=())
    found = []
    for column in columns:
        best_in_file = max(other.rank for other in columns if other.tables[0] is column.tables[0])
        if column.rank == best_in_file and column.rank[0] == best[0]:
            found.append(column)
    return found


class ColumnPicker:
    """Picks the column of each series, by the columns' roles and the user's choices of `zone` and `columns`."""

    def __init__(self, columns: Mapping[str, Column], choices: Choices) -> None:
        self.columns = columns
        self.choices = choices

    def _fitting(self, series: str) -> list[Column]:
        """Return the columns whose role is this series, preferring those whose own header says so."""
        fitting = [column for column in self.columns.values() if column.role == series]
        if not all(column.is_unmarked for column in fitting):
            return [column for column in fitting if not column.is_unmarked]
        by_user = {_key(text) for name, text in self.choices.columns.items() if name not in USUAL_SERIES}
        return [] if any(_key(column.label) in by_user for column in fitting) else fitting

    @cached_property
    def _zone_of_demand(self) -> str:
        """The zone of the demand column, if the user picked that column from among several; otherwise empty."""
        fitting = _highest_ranked(self._fitting("demand"))
        named = [column for column in self._spelled(self.choices.columns.get("demand", "")) if column in fitting]
        if len(named) != 1 or len(fitting) < 2:
            return ""
        return distinguishing_names(fitting)[fitting.index(named[0])]

    def _narrowed(self, fitting: Sequence[Column], series: str) -> Candidates:
        """Narrow the columns of a series down to those of the wanted zone and the highest rank."""
        best = _highest_ranked(fitting)
        if not self.choices.zone:
            if len(best) > 1 and self._zone_of_demand in self._zones(best, series):
                best = in_zone(best, self._zone_of_demand)
            return Candidates(best, len(best) == 1)
        readings = []
        for zones in zone_interpretations(self.choices.zone):
            each = [in_zone(fitting, zone, _highest_ranked) for zone in zones]
            if all(each):
                found = list(dict.fromkeys(column for columns in each for column in columns))
                is_sum = series == "demand" and all(len(columns) == 1 for columns in each)
                readings.append(Candidates(found, len(found) == 1 or is_sum))
        if readings:
            return max(readings, key=lambda reading: reading.sure)
        of_no_zone = _highest_ranked([column for column in fitting if not column.zone])
        return Candidates(of_no_zone or best, len(of_no_zone) == 1)

    def _zones(self, columns: Sequence[Column], series: str) -> list[str]:
        """Return the zone of each of a series' columns; an empty list if they do not differ by zone."""
        others = [_highest_ranked(self._fitting(name)) for name in USUAL_SERIES if name != series]
        return zones_of(columns, {name for each in others if len(each) > 1 for name in distinguishing_names(each)})

    @cached_property
    def _is_neso(self) -> bool:
        """Whether the columns are those of NESO's historic demand data for Great Britain."""
        return {_key(label) for label in self.columns} >= set(map(_key, NESO_DEMAND))

    def _found(self, series: str) -> tuple[list[str], bool]:
        """Return the labels of the likeliest columns for a series, and whether the first is taken without asking."""
        fitting = self._fitting(series)
        if series == "demand" and self._is_neso:
            others = [column.label for column in fitting if "ND" not in column.grid.cells]
            return ["+".join(NESO_DEMAND), *others], not others
        columns, sure = self._narrowed(fitting, series)
        whole = "+".join(_labels(columns))
        if sure:
            return [whole], True
        return _labels(columns), False

    def _can_sum(self, series: str, labels: Sequence[str]) -> bool:
        if series != "demand" or self._is_neso:
            return False
        return can_be_summed([self.columns[label] for label in labels], self.choices.decimal)

    def candidates(self, series: str) -> list[str]:
        """Return the labels of the columns, or sums of them, that are likeliest to be this series."""
        labels, sure = self._found(series)
        if not sure and self._can_sum(series, labels):
            return [*labels, "+".join(labels)]
        return labels

    @cached_property
    def zones(self) -> list[str]:
        """The zones to choose from, with their sum where that makes sense; empty unless there are several."""
        for series in USUAL_SERIES:
            columns = _highest_ranked(self._fitting(series))
            zones = self._zones(columns, series)
            if zones and self._can_sum(series, _labels(columns)):
                return [*zones, "+".join(zones)]
            if zones:
                return zones
        return []

    def _holds_factors(self, column: Column) -> bool:
        with suppress(InputError):
            in_cells = "".join(suffixes(column.grid.cells[column.header].iloc[:SAMPLE]).unique())
            whole = 100 if column.unit("", in_cells) == "%" else 1
            values = read_numbers(column.grid, column.header, self.choices.decimal) / whole
            return bool(0 <= values.min() < values.max() <= 1)
        return False

    def _may_be_a_series(self, column: Column) -> bool:
        """Return whether a column may be an extra series, such as tidal, as far as its header and its table tell."""
        grid = column.grid
        if grid.cells.shape[1] > FEW_COLUMNS or "Renewables.ninja" in grid.preamble:
            return False
        beside = [other for other in self.columns.values() if other.grid is grid and other is not column]
        if _is_one_of_zones(column, beside) or (not column.role and column.header in self.zones):
            return False
        if self.choices.zone and column.zone and not column.is_unmarked:
            named = [zone for zones in zone_interpretations(self.choices.zone) for zone in zones]
            if not any(in_zone([column], zone) for zone in named):
                return False
        if column.role == "demand" and column.is_unmarked:  # a factor beside megawatts is no demand
            return not all(map(self._holds_factors, beside))
        return not column.role

    @cached_property
    def _other_factors(self) -> dict[str, str]:
        """The labels of the extra columns of capacity factors, by the name that each series gets."""
        found = {}
        for column in self.columns.values():
            if self._may_be_a_series(column) and self._holds_factors(column):
                found[_series_name(column)] = column.label
        return {name: label for name, label in found.items() if name and name not in USUAL_SERIES}

    @cached_property
    def picked(self) -> dict[str, str]:
        """The column chosen for each series, by the series' name; empty where the user has yet to choose."""
        picked = {"demand": ""}
        for name in USUAL_SERIES:
            labels, sure = self._found(name)
            if labels:
                picked[name] = labels[0] if sure else ""
        for name, label in self._other_factors.items():
            if not any(self.columns[label] in self._spelled(text) for text in self.choices.columns.values()):
                picked[name] = label
        picked.update(self.choices.columns)
        return {name: text for name, text in picked.items() if text.lower() != NONE}

    def _spelled(self, text: str) -> list[Column]:
        """Return the columns that a text may mean: a label, FILE:HEADER, a header alone or a file's name."""
        if text in self.columns:
            return [self.columns[text]]
        wanted = _key(text)
        columns = self.columns.values()
        for column in columns:
            if wanted in (_key(column.label), _key(f"{column.grid.name}:{column.header}")):
                return [column]
        return [column for column in columns if wanted in (_key(column.header), _key(column.grid.name))]

    def _one(self, series: str, text: str) -> Column | None:
        """Return the one column that `text` names, or None. Ask if it names several."""
        found = self._spelled(text)
        found = [column for column in found if column.role == series] or found
        if len(found) > 1:
            found = list(self._narrowed(found, series).columns) if self.choices.zone else found
        if len(found) > 1:
            question = f"{quoted(text)} may be any of {len(found)} columns. Which is {series}?"
            raise Question(question, "columns", _labels(found), series)
        return found[0] if found else None

    def _which(self, series: str) -> Question:
        """Return the question to ask about a series whose column is still open: which zone, or which column."""
        candidates = self.candidates(series)
        if not candidates:
            question = f"No column looks like {series}. Add a file that has it or, if it is here, pick it."
            return Question(question, "columns", list(self.columns), series)
        said = self.choices.zone
        fitting = self._fitting(series)
        has_zones = bool(self._zones(_highest_ranked(fitting), series))
        if not said and has_zones:
            return Question(f"The files hold {series} for several zones. Which is wanted?", "zone", self.zones)
        is_absent = said and not any(in_zone(fitting, zone) for zones in zone_interpretations(said) for zone in zones)
        if is_absent and series == "demand" and has_zones:
            return Question(f"The files hold no demand for {quoted(said)}. Which zone is wanted?", "zone", self.zones)
        if is_absent:
            options = candidates if series == "demand" else [NONE, *candidates]
            return Question(f"No column of {series} is marked {quoted(said)}. Which is it?", "columns", options, series)
        return Question(f"Which column is {series}?", "columns", candidates, series)

    def named(self, series: str, text: str) -> list[Column]:
        """Return the one column that `text` names, or else the parts of its sum or ratio. Ask if it names none."""
        if not text:
            raise self._which(series)
        whole = self._one(series, text)
        if whole:
            return [whole]
        columns = []
        for part in text.split("+" if "+" in text else "/"):
            column = self._one(series, part)
            if column is None:
                question = f"There is no column {quoted(text)}. Which column is {series}?"
                raise Question(question, "columns", list(self.columns), series)
            columns.append(column)
        return columns

    def _unused(self) -> list[Column]:
        """Return the columns that no series is read from. Those of no known role come first, as likeliest to be missed."""
        used = {column for series, text in self.picked.items() if text for column in self.named(series, text)}
        return sorted((column for column in self.columns.values() if column not in used), key=lambda c: bool(c.role))

    @property
    def known_series(self) -> list[str]:
        """The series that are looked for or found unasked, and so can be left out."""
        return [*USUAL_SERIES, *self._other_factors]

    def require_known_series(self) -> None:
        """Refuse a unit, or a column of "none", for a series that the files do not have: it would change nothing."""
        read = ", ".join(self.picked)
        for series, text in self.choices.columns.items():
            if text.lower() == NONE and series not in self.known_series:
                raise InputError(f"--column leaves out {quoted(series)}, which is none of the series: {read}.")
        for series in self.choices.units:
            if series in self.picked or series in self.choices.columns:
                continue
            problem = f"A unit is given for {quoted(series)}, but the series that were found are: {read}."
            if unused := self._unused():
                raise Question(f"{problem} Which column is {series}?", "columns", _labels(unused), series)
            raise InputError(problem)

    @property
    def left_out(self) -> list[str]:
        """The labels of the columns of numbers that no series is read from."""
        return _labels(self._unused())

    @property
    def notes(self) -> list[str]:
        """The notes for the user on what was assumed about zones."""
        said = self.choices.zone
        columns = list(self.columns.values())
        if said and not any(in_zone(columns, zone) for zones in zone_interpretations(said) for zone in zones):
            return [f"No file names the zone {quoted(said)}, so they are taken as they are."]
        not_picked_by_user = [name for name in USUAL_SERIES if name not in self.choices.columns]
        zone = self._zone_of_demand
        if (
            not said
            and zone
            and any(zone in self._zones(_highest_ranked(self._fitting(name)), name) for name in not_picked_by_user)
        ):
            return [f"The other series are taken from {quoted(zone)}, as demand is."]
        return []
