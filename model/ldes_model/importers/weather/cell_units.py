"""Brings a column to one unit where its cells state several, as when "1.05 GW" stands among megawatts."""

import re

import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.energy import ENERGY, spaced_units
from ldes_model.importers.weather.header_words import names_percent
from ldes_model.importers.weather.hourly import Samples
from ldes_model.wording import counted

MEGAWATTS = {"kW": 1e-3, "MW": 1.0, "GW": 1e3}
FRACTIONS = {"%": 0.01, "fraction": 1.0}
POWER_OR_ENERGY = re.compile(r"(?<![a-z])([kmg])wh?(?![a-z])", re.IGNORECASE)
MAX_DEMAND_RATIO = 30  # units differ by a factor of 1,000, and one place's demand never varies by its square root


def unit_in(text: str) -> str:
    """Return the unit that a header or a cell's suffix states, spelled as in "kW", "MWh" or "%"; else empty."""
    if names_percent(text):
        return "%"
    text = spaced_units(text)
    if found := POWER_OR_ENERGY.search(text):
        power = {"k": "kW", "m": "MW", "g": "GW"}[found[1].lower()]
        return f"{power}h" if ENERGY.search(text) else power
    return ""


def conversion_factor(unit: str, to: str) -> float | None:
    """Return what turns a number in one unit into another, with MWh taken as MW; None if they are of unlike kinds."""
    for sizes in (MEGAWATTS, FRACTIONS):
        if unit.removesuffix("h") in sizes and to.removesuffix("h") in sizes:
            return sizes[unit.removesuffix("h")] / sizes[to.removesuffix("h")]
    return None


def _unit_of_bare_cells(samples: Samples, units: pd.Series) -> str:
    """Infer the unit of the cells that state none, in a column whose header states none either."""
    values = samples.frame["value"][units.index]
    bare = values[units == ""]
    stated = units[units != ""]
    commonest = str(stated.mode()[0])
    if not bare.any():
        return commonest
    # Typeset tables give the unit in their first row alone.
    speaks_for_all = len(stated) > len(bare) or list(stated.index) == [units.index[0]]
    if commonest == "%":
        return "%" if bare.median() > 1 or len(stated) > len(bare) else "fraction"
    if samples.name == "demand":
        typical = values[units == commonest].median()
        for unit in (commonest, "MWh" if commonest.endswith("h") else "MW"):
            converted = typical * (conversion_factor(commonest, unit) or 0)
            if bare.median() / MAX_DEMAND_RATIO <= converted <= bare.median() * MAX_DEMAND_RATIO:
                return unit
    if speaks_for_all or set(stated) <= {"MW", "MWh"}:
        return commonest
    raise InputError(
        f"{samples.place(stated.index[0])}: this cell is in {stated.iloc[0]}, and most others state no unit. "
        f"Put theirs in the header, as in '{samples.column} (MW)'."
    )


def in_one_unit(samples: Samples, cells: pd.DataFrame, given: str, notes: list[str]) -> tuple[pd.Series, str]:
    """Convert the cells of one column that state another unit than the rest.

    Parameters
    ----------
    samples : Samples
        The column's numbers as they are written. Its `column` is the header.
    cells : pandas.DataFrame
        For each sample, the `unit` that its cell states, or empty text, and its `step` in minutes.
    given : str
        The unit that the user gave for the series. It holds for the cells that state none.
    notes : list of str
        A conversion is reported here.

    Returns
    -------
    values : pandas.Series
        The numbers in one unit.
    unit : str
        That unit; empty if no cell states one.
    """
    values = samples.frame["value"]
    units = cells["unit"][values.notna()]
    if units.nunique() <= 1:
        return values, "".join(units.head(1))
    said = given if given in FRACTIONS else unit_in(given)
    common = said or unit_in(samples.column) or _unit_of_bare_cells(samples, units)
    others = units[~units.isin(["", common])]
    factors = {}
    for unit in others.unique():
        rows = others.index[others == unit]
        factor = conversion_factor(unit, common)
        mixes_energy_and_power = unit.endswith("h") != common.endswith("h") and (cells["step"][rows] != 60).any()
        if factor is None or mixes_energy_and_power:
            raise InputError(
                f"{samples.place(rows[0])}: this cell is in {unit}, and its column in {common}. Write them in one unit."
            )
        factors[unit] = factor
    if factors:
        notes.append(
            f"{samples.name}: converted {counted(len(others), 'cell')} from {' or '.join(factors)} to {common}, "
            f"the first at {samples.place(others.index[0])}."
        )
    return values * cells["unit"].map(factors).astype(float).fillna(1.0), common
