"""The general weather importer: reads each series from its column in any number of files, and joins them on time."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import Choices, Question
from ldes_model.importers.weather.column_picker import MAX_SERIES_NAME_LENGTH, ColumnPicker
from ldes_model.importers.weather.column_roles import NESO_DEMAND, Column, columns_of
from ldes_model.importers.weather.energy import energy_to_power
from ldes_model.importers.weather.formats import read_grids
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.hourly import Samples, build_weather
from ldes_model.importers.weather.layouts.pipeline import tidy_grids
from ldes_model.importers.weather.numbers import read_numbers
from ldes_model.importers.weather.per_file import require_known_files
from ldes_model.importers.weather.time_checks import check_times_against_values
from ldes_model.importers.weather.time_zone_inference import resolve_time_zones
from ldes_model.importers.weather.timing import assign_times
from ldes_model.importers.weather.undated import date_undated_tables, with_pypsa_snapshots
from ldes_model.importers.weather.unpack import File
from ldes_model.inputs.settings import as_number, quoted, require_name
from ldes_model.inputs.weather import Weather

MEGAWATTS = {"kw": 1e-3, "mw": 1.0, "gw": 1e3}
DIVISORS = {"": 1.0, "fraction": 1.0, "%": 100.0}


class Importer:
    """Reads files and frames into tables with UTC times, from which `weather` builds the data set.

    It works in two steps, so that the upload page can still list the columns when the second step fails.

    Parameters
    ----------
    sources : sequence of File or Grid
        Unpacked files, and tables that were made from DataFrames.
    choices : Choices
        What the user has said about them.

    Attributes
    ----------
    tables : list of TimedTable
        The tidy tables, with the time of each row in UTC.
    made_up_years : bool
        Whether the data has no dates, so that its years are numbered from 1.
    units : dict of str to str
        The unit in which each series was read, once `weather` has run; empty for MW and for fractions by default.

    Raises
    ------
    InputError
        If a source cannot be used. It is a `Question` where the data can be read in more than one way.
    """

    def __init__(self, sources: Sequence[File | Grid], choices: Choices) -> None:
        self.choices = choices
        grids: list[Grid] = []
        for source in sources:
            grids += [source] if isinstance(source, Grid) else read_grids(source, choices)
        source_names = [source.name for source in sources]
        names = [*source_names, *(grid.name for grid in grids)]
        require_known_files("--header-row", choices.header_row, names)
        require_known_files("--across", choices.across, names)
        grids = tidy_grids(grids, choices)
        if not grids:
            raise InputError(f"There are no rows of values in {', '.join(source_names) or 'what was given'}.")
        tables, self.made_up_years = date_undated_tables(
            with_pypsa_snapshots([assign_times(grid, choices) for grid in grids]), choices
        )
        self.tables = resolve_time_zones(tables, choices)
        self.units: dict[str, str] = {}
        self._unit_notes: list[str] = []

    @cached_property
    def picker(self) -> ColumnPicker:
        return ColumnPicker(columns_of(self.tables), self.choices)

    @property
    def picked(self) -> dict[str, str]:
        """The column chosen for each series, by the series' name; empty where the user has yet to choose."""
        return self.picker.picked

    def _frame(self, column: Column, series: str, unit: str) -> pd.DataFrame:
        """Return a column's values in MW or as capacity factors, each with its UTC minute and its place in the file."""
        parts = []
        for table in column.tables:
            values = read_numbers(table.grid, column.header, self.choices.decimal)
            given = self.choices.units.get(series, "")
            values = energy_to_power(values, table, column.header, series, given, self._unit_notes)
            parts.append(table.grid.places(values.index).assign(minute=table.minutes, value=values))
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

    def _samples(self, series: str, text: str) -> Samples:
        """Read one series from `text`, which names a column, a sum of columns (A+B) or a ratio (A/B)."""
        require_name(series, "A series", MAX_SERIES_NAME_LENGTH)
        columns = self.picker.named(series, text)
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
        """Return the samples if all are in range. Ask for the unit where capacity factors seem to be in another."""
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
                raise InputError(f"{problem} If that is meant, say what to divide by with --unit {series}=CAPACITY.")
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
        """Read the picked columns, check them, and return the whole years that every series covers."""
        picked = self.picked
        days = np.ptp(np.concatenate([np.asarray(table.minutes) for table in self.tables])) / 1440
        if days < 364:
            raise InputError(
                f"The data is too short: it spans {days:,.1f} days, and the model needs at least one whole year."
            )
        series = {name: self._samples(name, text) for name, text in {"demand": "", **picked}.items()}
        used = {name for each in series.values() for name in each.frame["file"].unique()}
        notes = [note for table in self.tables if table.grid.name in used for note in (*table.grid.notes, *table.notes)]
        notes += self.picker.notes
        notes += [f"Nothing is used from {table.grid.name}." for table in self.tables if table.grid.name not in used]
        if picked["demand"] == "+".join(NESO_DEMAND):
            notes.append(
                "Demand is ND plus embedded wind and solar, which ND leaves out; --column demand=ND takes ND alone."
            )
        notes += self._unit_notes
        series = check_times_against_values(series, self.tables, self.choices, notes)
        return build_weather(series, self.choices, self.made_up_years, notes)
