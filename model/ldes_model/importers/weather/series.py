"""Reads a series from its column, or from a sum or ratio of columns, as MW or as capacity factors."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.cell_units import conversion_factor, in_one_unit, unit_in
from ldes_model.importers.weather.choices import Choices
from ldes_model.importers.weather.column_roles import Column, stated_capacity
from ldes_model.importers.weather.energy import energy_to_power
from ldes_model.importers.weather.hourly import Samples
from ldes_model.importers.weather.numbers import read_numbers, suffixes
from ldes_model.importers.weather.steps import step_lengths
from ldes_model.inputs.settings import as_number, quoted

MEGAWATTS = {"kw": 1e-3, "mw": 1.0, "gw": 1e3}
DIVISORS = {"": 1.0, "fraction": 1.0, "%": 100.0}


class ReadSeries(NamedTuple):
    """A series in MW or as capacity factors, the unit that it was read in, and what its numbers were multiplied by."""

    samples: Samples
    unit: str
    scale: float


def _scale(series: str, unit: str) -> float:
    """Return what turns numbers in this unit into MW or capacity factors. Refuse a unit that the series cannot have."""
    if series == "demand":
        scale = MEGAWATTS.get(unit.lower().removesuffix("h") or "mw", np.nan)
        allowed = "kW, MW or GW, or kWh, MWh or GWh for each step"
    else:
        divisor = DIVISORS.get(unit, as_number(unit))
        scale = 1 / divisor if divisor else np.nan
        allowed = "fraction, %, or the capacity to divide by"
    if not 0 < scale < np.inf:
        raise InputError(f"The unit of {series} must be {allowed}, not {quoted(unit)}.")
    return scale


def _read_column(column: Column, series: str, choices: Choices, notes: list[str]) -> tuple[pd.DataFrame, str]:
    """Return a column's numbers in one unit, with their UTC minutes and places, and the unit that its cells state."""
    given = choices.units.get(series, "")
    frames = []
    cells = []
    for table in column.tables:
        assert table.minutes is not None
        values = read_numbers(table.grid, column.header, choices.decimal)
        frames.append(table.grid.places(values.index).assign(minute=table.minutes, value=values))
        written = suffixes(table.grid.cells[column.header])
        units = written.map({suffix: unit_in(suffix) for suffix in written.unique()})
        cells.append(pd.DataFrame({"unit": units, "step": step_lengths(table.minutes)}))
    frame = pd.concat(frames, ignore_index=True)
    as_written = Samples(series, column.header, frame)
    converted, in_cells = in_one_unit(as_written, pd.concat(cells, ignore_index=True), given, notes)
    by_table = np.split(converted.to_numpy(), np.cumsum([len(each) for each in frames])[:-1])
    powers = []
    for table, numbers in zip(column.tables, by_table, strict=True):
        values = pd.Series(numbers, table.grid.cells.index)
        values = energy_to_power(values, table, column.header, in_cells, series, given, notes)
        first, own = as_number(stated_capacity(column.grid)), as_number(stated_capacity(table.grid))
        if series != "demand" and not given and first > 0 and own > 0:  # each file may state another capacity
            values = values * (first / own)
        powers.append(values)
    return frame.assign(value=pd.concat(powers, ignore_index=True)), in_cells


def read_series(series: str, text: str, columns: list[Column], choices: Choices, notes: list[str]) -> ReadSeries:
    """Read a series from the columns that `text` names: one, the terms of a sum (A+B), or those of a ratio (A/B)."""
    is_ratio = len(columns) > 1 and "+" not in text
    given = choices.units.get(series, "")
    frame, first_in_cells = _read_column(columns[0], series, choices, notes)
    first_unit = given or ("" if is_ratio else columns[0].unit(series, first_in_cells))
    first_stated = first_in_cells or unit_in(columns[0].header)
    scale = _scale(series, first_unit)
    frame["value"] *= scale
    for column in columns[1:]:
        other, in_cells = _read_column(column, series, choices, notes)
        if not is_ratio:
            other["value"] *= _scale(series, given or column.unit(series, in_cells))
        stated = in_cells or unit_in(column.header)
        factor = conversion_factor(stated, first_stated) or 1
        if factor != 1 and (is_ratio or given):  # otherwise each term has been scaled by its own unit
            other["value"] *= factor
            notes.append(f"{series}: converted '{column.label}' from {stated} to {first_stated}.")
        values = frame["minute"].map(other.drop_duplicates("minute").set_index("minute")["value"])
        frame["value"] = frame["value"] / values.where(values > 0) if is_ratio else frame["value"] + values
    return ReadSeries(Samples(series, text, frame), first_unit, scale)
