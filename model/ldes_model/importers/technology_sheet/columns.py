"""The columns of a technology sheet: the headers that are recognised, and the units that can be converted."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from ldes_model.inputs.settings import Number, Setting
from ldes_model.inputs.technologies import Generator, Storage

FIELDS: Mapping[str, Setting] = {**Generator.settings(), **Storage.settings()}
FRACTIONS = ("wacc", "outage_rate", "charge_efficiency", "discharge_efficiency")
# Columns that are not fields of a technology. The id is its name in URLs and files, which may differ from the name shown.
EXTRAS = {"kind": "Kind", "reference": "Reference", "id": "Id"}
OTHER_HEADERS = {"Technology": "name", "Type": "kind"}
# Labels under which earlier releases exported these fields. Such sheets must still import, so add to this on relabelling.
FORMER_LABELS = {
    "Power upkeep": "fom_per_kw",
    "Energy upkeep": "fom_per_kwh",
    "Running cost": "variable_cost",
    "Cost of capital": "wacc",
    "Least power": "min_mw",
    "Most power": "max_mw",
    "Outage rate": "outage_rate",
    "Least duration": "min_hours",
    "Most duration": "max_hours",
}
GUARDED_FORMULA = re.compile(r"'+\s*[=+\-@]")  # the first apostrophe only keeps a spreadsheet from running it

PER_POWER = {"$/kw": 1, "$/mw": 1e-3}
PER_ENERGY = {"$/kwh": 1, "$/mwh": 1e-3}
# For each unit of the model, the factor that converts each accepted unit to it. Keys are spelt as `_spelling` returns them.
CONVERSION_FACTORS: Mapping[str, Mapping[str, float]] = {
    "$/kW": PER_POWER,
    "$/kWh": PER_ENERGY,
    "$/kW a year": {f"{unit}/y": factor for unit, factor in PER_POWER.items()} | PER_POWER,
    "$/kWh a year": {f"{unit}/y": factor for unit, factor in PER_ENERGY.items()} | PER_ENERGY,
    "$/MWh": {"$/mwh": 1, "$/kwh": 1e3},
    "MW": {"mw": 1, "gw": 1e3, "kw": 1e-3},
    "g/kWh": {"g/kwh": 1, "kg/mwh": 1, "t/mwh": 1e3, "kg/kwh": 1e3},
    "years": {"y": 1, "a": 1},
    "hours": {"h": 1, "days": 24},
    "fraction": {"fraction": 1, "pu": 1, "0-1": 1, "%": 0.01},
    "": {},
}
SPELLINGS = (
    (r"usd|us\$", "$"),
    (r"per ?cent", "%"),
    (r"co[2₂]e?", ""),
    (r"\b(years?|yrs?)\b", "y"),
    (r"\b(hours?|hrs?)\b", "h"),
    (r"\bper\b", "/"),
    (r"(?<=[wh])( a |[-· ])y$|/a$", "/y"),
    (r"[\s.()\[\]]", ""),
)


class Column(NamedTuple):
    """A column's header as written, the technology field that it holds, and its unit as written."""

    header: str
    field: str  # empty if the header is not recognised
    unit: str


def unit_of(field: str) -> str:
    """Return the unit in which the model holds a field, or empty text if it has none."""
    setting = FIELDS.get(field)
    if field in FRACTIONS:
        return "fraction"
    return setting.unit if isinstance(setting, Number) else ""


def label_of(field: str) -> str:
    """Return the label of a technology's field, or of one of the extra columns."""
    return EXTRAS.get(field) or FIELDS[field].label


def header_of(field: str) -> str:
    """Return the header under which a field is exported: its label, and any unit in brackets."""
    unit = unit_of(field)
    return f"{label_of(field)} ({unit})" if unit else label_of(field)


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


FIELD_BY_HEADER = {_letters(text): field for field in (*FIELDS, *EXTRAS) for text in (field, label_of(field))}
FIELD_BY_HEADER |= {_letters(text): field for text, field in (OTHER_HEADERS | FORMER_LABELS).items()}


def read_header(text: str) -> Column:
    """Parse a header: a field's name, label or former label, with an optional unit in brackets."""
    header = " ".join(text.split())
    name, *unit = re.split(r"[(\[]|(?=%)", unicodedata.normalize("NFKC", header), maxsplit=1)
    return Column(header, FIELD_BY_HEADER.get(_letters(name), ""), "".join(unit).strip(" )]"))


def _spelling(unit: str) -> str:
    """Return a unit in a standard spelling, such as "$/kw/y" for "USD per kW per year"."""
    text = unit.lower()
    for pattern, replacement in SPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text


def conversion_factor(unit: str, field: str) -> float | None:
    """Return the factor that converts a unit to the field's own, or None if it cannot be converted."""
    spelling = _spelling(unit)
    if spelling in ("", "-"):
        return 1
    return CONVERSION_FACTORS[unit_of(field)].get(spelling)


def scaled(number: float, factor: float) -> float:
    """Multiply by a conversion factor, rounding so that 7.1% gives exactly the same float as 0.071."""
    return number if factor == 1 else float(f"{number * factor:.15g}")
