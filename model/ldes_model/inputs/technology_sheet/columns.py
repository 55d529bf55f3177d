"""The columns of a spreadsheet of technologies: what heads them, and the units that they may be in."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from ldes_model.inputs.settings import Number, Setting
from ldes_model.inputs.technologies import Generator, Storage

FIELDS: Mapping[str, Setting] = {**Generator.settings(), **Storage.settings()}
FRACTIONS = ("wacc", "outage_rate", "charge_efficiency", "discharge_efficiency")
# Columns that are no field of a technology. The id is its name in links and files, where that is not its plain name.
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
# For each of our units, what one of another is worth in it. They are spelt as `_spelling` leaves them.
WORTH: Mapping[str, Mapping[str, float]] = {
    "$/kW": PER_POWER,
    "$/kWh": PER_ENERGY,
    "$/kW a year": {f"{unit}/y": worth for unit, worth in PER_POWER.items()} | PER_POWER,
    "$/kWh a year": {f"{unit}/y": worth for unit, worth in PER_ENERGY.items()} | PER_ENERGY,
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
    header: str
    field: str  # empty if it is none of ours
    unit: str


def unit_of(field: str) -> str:
    setting = FIELDS.get(field)
    if field in FRACTIONS:
        return "fraction"
    return setting.unit if isinstance(setting, Number) else ""


def label_of(field: str) -> str:
    return EXTRAS.get(field) or FIELDS[field].label


def header_of(field: str) -> str:
    unit = unit_of(field)
    return f"{label_of(field)} ({unit})" if unit else label_of(field)


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


FIELD_BY_HEADER = {_letters(text): field for field in (*FIELDS, *EXTRAS) for text in (field, label_of(field))}
FIELD_BY_HEADER |= {_letters(text): field for text, field in (OTHER_HEADERS | FORMER_LABELS).items()}


def read_header(text: str) -> Column:
    """A label or a field's name, and perhaps a unit in brackets."""
    header = " ".join(text.split())
    name, *unit = re.split(r"[(\[]|(?=%)", unicodedata.normalize("NFKC", header), maxsplit=1)
    return Column(header, FIELD_BY_HEADER.get(_letters(name), ""), "".join(unit).strip(" )]"))


def _spelling(unit: str) -> str:
    text = unit.lower()
    for pattern, replacement in SPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text


def worth_of(unit: str, field: str) -> float | None:
    """What one of this unit is in the field's own. None if it cannot be converted."""
    spelling = _spelling(unit)
    if spelling in ("", "-"):
        return 1
    return WORTH[unit_of(field)].get(spelling)


def scaled(number: float, worth: float) -> float:
    """Rounded so that 7.1% is the very same number as 0.071."""
    return number if worth == 1 else float(f"{number * worth:.15g}")
