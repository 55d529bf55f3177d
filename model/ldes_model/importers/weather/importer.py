"""The general weather importer: reads each series from its column in any number of files, and joins them on time."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

import numpy as np

from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import USE_COLUMN_HINT, Choices, Question
from ldes_model.importers.weather.column_picker import MAX_SERIES_NAME_LENGTH, ColumnPicker
from ldes_model.importers.weather.column_roles import NESO_DEMAND, columns_of
from ldes_model.importers.weather.formats import read_grids
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.hourly import Samples, build_weather
from ldes_model.importers.weather.layouts.pipeline import tidy_grids
from ldes_model.importers.weather.left_out import left_out_text
from ldes_model.importers.weather.numbers import is_numeric
from ldes_model.importers.weather.per_file import require_known_files
from ldes_model.importers.weather.series import read_series
from ldes_model.importers.weather.split_files import SplitFiles, with_shared_notes_merged
from ldes_model.importers.weather.time_checks import check_times_against_values
from ldes_model.importers.weather.time_words import is_time_header, names_only_time
from ldes_model.importers.weather.time_zone_inference import resolve_time_zones
from ldes_model.importers.weather.timing import assign_times
from ldes_model.importers.weather.undated import date_undated_tables, with_pypsa_snapshots
from ldes_model.importers.weather.unpack import File
from ldes_model.importers.weather.value_range import RangeCheck
from ldes_model.inputs.settings import require_name
from ldes_model.inputs.weather import Caution, Weather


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
        self._split_files = SplitFiles(grids, choices)
        self.choices = self._split_files.choices_by_file()
        with self._asking_once():
            timed = with_pypsa_snapshots([assign_times(grid, self.choices) for grid in grids])
            tables, self.made_up_years = date_undated_tables(timed, self.choices)
            self.tables = resolve_time_zones(tables, self.choices)
        self._all_are_dated = all(table.minutes is not None for table in timed)
        self.units: dict[str, str] = {}

    @contextmanager
    def _asking_once(self) -> Iterator[None]:
        """Turn a question about one file's clock into one about all the files that continue it."""
        try:
            yield
        except Question as question:
            raise self._split_files.for_all_parts(question) from None

    @cached_property
    def picker(self) -> ColumnPicker:
        return ColumnPicker(columns_of(self.tables), self.choices)

    @property
    def picked(self) -> dict[str, str]:
        """The column chosen for each series, by the series' name; empty where the user has yet to choose."""
        return self.picker.picked

    def _samples(self, series: str, text: str, notes: list[str], warnings: list[str]) -> Samples:
        """Read and check one series from `text`, which names a column, a sum of columns (A+B) or a ratio (A/B)."""
        require_name(series, "A series", MAX_SERIES_NAME_LENGTH)
        samples, unit, scale = read_series(series, text, self.picker.named(series, text), self.choices, notes)
        self.units[series] = unit
        check = RangeCheck(samples, scale)
        samples = check.in_range(self.choices.wild == "fill", notes)
        if unit == "%" and series not in self.choices.units and 0 < samples.frame["value"].max() <= 0.01:
            raise Question(
                f"{samples.place(0)}: it is marked as percent, yet never passes 1.", "units", ["fraction", "%"], series
            )
        if warning := check.capacity_warning():
            warnings.append(warning)
        return samples

    def _unused_notes(self, used_files: set[str]) -> list[str]:
        """Return the notes on the files, the columns of numbers and the choices that played no part."""
        notes = [f"Nothing is used from {t.grid.name}." for t in self.tables if t.grid.name not in used_files]
        if left_out := self.picker.left_out:
            notes.append(f"Left out {left_out_text(left_out)}. {USE_COLUMN_HINT}")
        like_times = {
            header: None
            for table in self.tables
            for header in filter(is_time_header, table.grid.cells)
            if header not in table.columns and not names_only_time(header) and is_numeric(table.grid.cells[header])
        }
        if like_times:
            notes.append(
                f"Left out {left_out_text(list(like_times))}. To use one, give it a header that names no time."
            )
        if self._all_are_dated and (self.choices.start or self.choices.step != "auto"):
            notes.append("Every file has dates, so the first date or time step that was given is not used.")
        return notes

    def weather(self) -> Weather:
        """Read the picked columns, check them, and return the whole years that every series covers."""
        picked = self.picked
        days = np.ptp(np.concatenate([np.asarray(table.minutes) for table in self.tables])) / 1440
        if days < 364:
            raise InputError(
                f"The data is too short: it spans {days:,.1f} days, and the model needs at least one whole year."
            )
        value_notes: list[str] = []
        warnings: list[str] = []
        series = {
            name: self._samples(name, text, value_notes, warnings) for name, text in {"demand": "", **picked}.items()
        }
        self.picker.require_known_series()
        used = {name for each in series.values() for name in each.frame["file"].unique()}
        notes = [note for table in self.tables if table.grid.name in used for note in (*table.grid.notes, *table.notes)]
        notes = with_shared_notes_merged(notes, used)
        notes += self.picker.notes
        notes += self._unused_notes(used)
        if picked["demand"] == "+".join(NESO_DEMAND):
            notes.append(
                "Demand is ND plus embedded wind and solar, which ND leaves out; --column demand=ND takes ND alone."
            )
        with self._asking_once():
            series = check_times_against_values(series, self.tables, self.choices, notes)
        weather = build_weather(series, self.choices, self.made_up_years, warnings + notes + value_notes)
        cautions = (*weather.cautions, *(Caution(weather.years, warning) for warning in warnings))
        return replace(weather, cautions=cautions)
