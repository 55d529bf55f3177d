"""Converts an energy for each step, such as MWh in a quarter of an hour, to the mean power over that step."""

import re

import pandas as pd

from ldes_model.importers.weather.choices import Question
from ldes_model.importers.weather.steps import step_lengths
from ldes_model.importers.weather.timing import TimedTable

ENERGY = re.compile(r"(?<![a-z])([kmg])wh(?![a-z])(?!\s*(/|_?per_?)\s*(h|hr|hour)\b)", re.IGNORECASE)
POWER = re.compile(r"(?<![a-z])[kmg]w(?![a-z])", re.IGNORECASE)
NON_ENERGY_UNITS = ("kw", "mw", "gw", "fraction", "%")


def spaced_units(header: str) -> str:
    """Return a header with a blank before any unit that is run together with a word, as in LoadMWh."""
    return re.sub(r"(?<=[a-z])(?=[kMG]Wh)", " ", header)


def energy_to_power(
    values: pd.Series, table: TimedTable, header: str, in_cells: str, series: str, given: str, notes: list[str]
) -> pd.Series:
    """Return a column's values divided by the step's length in hours if they are energies, and otherwise unchanged.

    `in_cells` is the unit that the cells state, and `given` the one that the user gave, which overrules the file's.
    A conversion is added to `notes`.
    """
    assert table.minutes is not None
    grid = table.grid
    stated = f"{spaced_units(header)} {in_cells}"
    is_energy = ENERGY.search(given) or ENERGY.search(stated)
    in_title = series == "demand" and not POWER.search(stated) and ENERGY.search(grid.preamble)
    if given.lower() in NON_ENERGY_UNITS or not (is_energy or in_title):
        return values
    steps = step_lengths(table.minutes)
    if (steps == 60).all():
        return values
    if in_title and not is_energy:
        unit = {"k": "kW", "m": "MW", "g": "GW"}[in_title[1].lower()]
        question = f"{grid.name} speaks of {unit}h above its header. Is '{header}' an energy for each step, or a power?"
        raise Question(question, "units", [f"{unit}h", unit], series)
    power = values * 60 / steps
    is_a_factor_already = series != "demand" and values.max() <= 1 < power.max() and not given
    if is_a_factor_already:
        return values
    notes.append(f"{series}: '{header}' is an energy for each step, and is divided by the step's length in hours.")
    return power
