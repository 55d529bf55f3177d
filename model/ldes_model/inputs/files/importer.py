"""Picks a column for each series from any number of files, and joins them on time."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np
import pandas as pd

from ldes_model.errors import InputError
from ldes_model.inputs.files.agreement import in_agreement
from ldes_model.inputs.files.choices import NONE, Choices, Question
from ldes_model.inputs.files.clocks import with_zones
from ldes_model.inputs.files.energy import as_power
from ldes_model.inputs.files.formats import grids_of
from ldes_model.inputs.files.hourly import Samples, whole_years
from ldes_model.inputs.files.numbers import is_numeric, read_numbers
from ldes_model.inputs.files.roles import NESO_DEMAND, Column
from ldes_model.inputs.files.time_words import tells_time
from ldes_model.inputs.files.timing import Timed, timed
from ldes_model.inputs.files.undated import with_dates, with_snapshots
from ldes_model.inputs.files.unpack import File
from ldes_model.inputs.settings import as_number, quoted, require_name
from ldes_model.inputs.weather import Weather

USUAL_SERIES = ("demand", "wind", "solar", "offshore")
MEGAWATTS = {"kw": 1e-3, "mw": 1.0, "gw": 1e3}
DIVISORS = {"": 1.0, "fraction": 1.0, "%": 100.0}
FEW_COLUMNS = 8  # in a table with no more than this, any other column of factors is a series too
LONGEST_SERIES_NAME = 40


def _key(text: str) -> str:
    return re.sub(r"[\s_]+", "", text).casefold()


def _stacked(tables: Sequence[Timed]) -> list[list[Timed]]:
    """Tables that continue each other in time form one group. Those that overlap hold different things."""
    groups: list[list[Timed]] = []
    for table in tables:
        for group in groups:
            if all(np.isin(table.minutes, other.minutes).mean() < 0.1 for other in group):  # type: ignore[arg-type]
                group.append(table)
                break
        else:
            groups.append([table])
    return groups


class Importer:
    """Raises `InputError`, or `Question` where the files are ambiguous."""

    def __init__(self, files: Sequence[File], choices: Choices) -> None:
        self.choices = choices
        grids = [grid for file in files for grid in grids_of(file)]
        if not grids:
            raise InputError(
                f"There are no rows of values in {', '.join(file.name for file in files) or 'what was given'}."
            )
        tables, self.made_up_years = with_dates(with_snapshots([timed(grid, choices) for grid in grids]), choices)
        self.tables = with_zones(tables, choices)
        self.units: dict[str, str] = {}
        self._unit_notes: list[str] = []

    @cached_property
    def columns(self) -> Mapping[str, Column]:
        """Every column of values, by a label that names its file only where it must."""
        by_header: dict[str, list[Timed]] = {}
        for table in self.tables:
            for header in table.grid.cells:
                if header not in table.columns and not tells_time(header) and is_numeric(table.grid.cells[header]):
                    by_header.setdefault(header, []).append(table)
        widths = Counter(table for tables in by_header.values() for table in tables)
        found: dict[str, Column] = {}
        for header, tables in by_header.items():
            groups = _stacked(tables)
            for group in groups:
                label = header if len(groups) == 1 else f"{group[0].grid.name}:{header}"
                namesakes = [known for known in found if known.rstrip("'") == label]
                label += "'" * len(namesakes)
                found[label] = Column(label, header, group, alone=widths[group[0]] == 1)
        return found

    def candidates(self, series: str) -> list[str]:
        """The columns, or sums of them, that are likeliest to be this series."""
        if series == "demand" and {_key(label) for label in self.columns} >= set(map(_key, NESO_DEMAND)):
            others = [c.label for c in self.columns.values() if c.role == series and "ND" not in c.tables[0].grid.cells]
            return ["+".join(NESO_DEMAND), *others]
        fitting = [column for column in self.columns.values() if column.role == series]
        best = max((column.rank for column in fitting), default=())
        # Ranks choose within a file. Between files, only the user can.
        labels = []
        for column in fitting:
            best_in_file = max(other.rank for other in fitting if other.tables[0] is column.tables[0])
            if column.rank == best_in_file and column.rank[0] == best[0]:
                labels.append(column.label)
        zones = len(labels) > 1 and series == "demand" and len({self.columns[label].tables[0] for label in labels}) == 1
        return [*labels, "+".join(labels)] if zones else labels

    @cached_property
    def _other_factors(self) -> dict[str, str]:
        found = {}
        for column in self.columns.values():
            grid = column.tables[0].grid
            if not column.role and grid.cells.shape[1] <= FEW_COLUMNS and "Renewables.ninja" not in grid.preamble:
                with suppress(InputError):
                    whole = 100 if column.unit("") == "%" else 1
                    values = read_numbers(grid, column.header, self.choices.decimal) / whole
                    if 0 <= values.min() < values.max() <= 1:
                        found[re.sub(r"\s*[(\[].*", "", column.header).lower()[:LONGEST_SERIES_NAME]] = column.label
        return {name: label for name, label in found.items() if name and name not in USUAL_SERIES}

    @property
    def picked(self) -> dict[str, str]:
        """The column of each series; empty where that is still a question."""
        picked = {"demand": ""}
        for name in USUAL_SERIES:
            found = self.candidates(name)
            if found:
                picked[name] = found[0] if len(found) == 1 else ""
        for name, label in self._other_factors.items():
            if label not in self.choices.columns.values():
                picked[name] = label
        picked.update(self.choices.columns)
        return {name: text for name, text in picked.items() if text.lower() != NONE}

    def _find(self, text: str) -> Column | None:
        if text in self.columns:
            return self.columns[text]
        for label, column in self.columns.items():
            with_file = f"{column.tables[0].grid.name}:{column.header}"
            if _key(text) in (_key(label), _key(with_file)):
                return column
        return None

    def _frame(self, column: Column, series: str, unit: str) -> pd.DataFrame:
        parts = []
        for table in column.tables:
            values = read_numbers(table.grid, column.header, self.choices.decimal)
            given = self.choices.units.get(series, "")
            values = as_power(values, table, column.header, series, given, self._unit_notes)
            parts.append(
                pd.DataFrame({"minute": table.minutes, "value": values, "row": values.index, "file": table.grid.name})
            )
        frame = pd.concat(parts, ignore_index=True)
        if series == "demand":
            factor = MEGAWATTS.get(unit.lower().removesuffix("h") or "mw", np.nan)
        else:
            divisor = DIVISORS.get(unit, as_number(unit))
            factor = 1 / divisor if divisor else np.nan
        if not 0 < factor < np.inf:
            allowed = (
                "kW, MW or GW, or kWh, MWh or GWh for each step"
                if series == "demand"
                else "fraction, %, or the capacity to divide by"
            )
            raise InputError(f"The unit of {series} must be {allowed}, not {quoted(unit)}.")
        return frame.assign(value=frame["value"] * factor)

    def _which_column(self, series: str, text: str) -> Question:
        if text:
            question = f"There is no column {quoted(text)}. Which column is {series}?"
            return Question(question, "columns", list(self.columns), series)
        candidates = self.candidates(series)
        if candidates:
            return Question(f"Which column is {series}?", "columns", candidates, series)
        question = f"No column looks like {series}. Add a file that has it or, if it is here, pick it."
        return Question(question, "columns", list(self.columns), series)

    def _named_columns(self, series: str, text: str) -> list[Column]:
        """The one column that `text` names, or else the parts of its sum or ratio."""
        if not text:
            raise self._which_column(series, text)
        whole = self._find(text)
        if whole:
            return [whole]
        columns = []
        for part in text.split("+" if "+" in text else "/"):
            column = self._find(part)
            if column is None:
                raise self._which_column(series, text)
            columns.append(column)
        return columns

    def _samples(self, series: str, text: str) -> Samples:
        require_name(series, "A series", LONGEST_SERIES_NAME)
        columns = self._named_columns(series, text)
        is_ratio = len(columns) > 1 and "+" not in text
        units = [self.choices.units.get(series) or ("" if is_ratio else column.unit(series)) for column in columns]
        frame = self._frame(columns[0], series, units[0])
        for column, unit in zip(columns[1:], units[1:], strict=True):
            other = self._frame(column, series, "" if is_ratio else unit).drop_duplicates("minute")
            values = frame["minute"].map(other.set_index("minute")["value"])
            frame["value"] = frame["value"] / values.where(values > 0) if is_ratio else frame["value"] + values
        self.units[series] = units[0]
        return self._checked(Samples(series, text, frame), units[0])

    def _checked(self, samples: Samples, unit: str) -> Samples:
        series = samples.name
        values = samples.frame["value"].to_numpy()
        bad = (values < 0) | np.isinf(values)
        if bad.any():
            fault = "negative" if values[bad][0] < 0 else "too large"
            raise InputError(f"{samples.place(bad.argmax())}: {values[bad][0]:g} is {fault}, which {series} cannot be.")
        if series == "demand":
            return samples
        over = values > 1 + 1e-9
        if over.any():
            problem = f"{samples.place(over.argmax())}: {values[over][0]:g} is a capacity factor above 1."
            if over.mean() < 0.2:
                raise InputError(problem)
            raise Question(
                f"{problem} Is {series} in percent, or in power to be divided by a capacity?",
                "units",
                ["%", f"{np.nanmax(values):g}"],
                series,
            )
        if unit == "%" and series not in self.choices.units and 0 < np.nanmax(values) <= 0.01:
            raise Question(
                f"{samples.place(0)}: it is marked as percent, yet never passes 1.", "units", ["fraction", "%"], series
            )
        return samples

    def weather(self) -> Weather:
        picked = self.picked
        days = np.ptp(np.concatenate([np.asarray(table.minutes) for table in self.tables])) / 1440
        if days < 364:
            raise InputError(
                f"The data is too short: it spans {days:,.1f} days, and the model needs at least one whole year."
            )
        series = {name: self._samples(name, text) for name, text in {"demand": "", **picked}.items()}
        used = {name for each in series.values() for name in each.frame["file"].unique()}
        notes = [note for table in self.tables if table.grid.name in used for note in table.notes]
        notes += [f"Nothing is used from {table.grid.name}." for table in self.tables if table.grid.name not in used]
        if picked["demand"] == "+".join(NESO_DEMAND):
            notes.append(
                "Demand is ND plus embedded wind and solar, which ND leaves out; --column demand=ND takes ND alone."
            )
        notes += self._unit_notes
        series = in_agreement(series, self.tables, self.choices, notes)
        return whole_years(series, self.choices, self.made_up_years, notes)
