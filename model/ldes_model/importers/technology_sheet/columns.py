"""What a column of a technology sheet can hold: a field of a technology, or a quantity from which fields follow."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ldes_model.inputs.settings import Bound, Number, Setting
from ldes_model.inputs.technologies import MAX_HOURS, MAX_MW, Generator, Storage

FIELDS: Mapping[str, Setting] = {**Generator.settings(), **Storage.settings()}
# Quantities that tables give in place of the model's fields. `derived.py` converts them.
QUANTITIES: Mapping[str, Number] = {
    "annuity_per_kw": Number("Annualised power capex", "", 0, 50_000, "$/kW a year"),
    "annuity_per_kwh": Number("Annualised energy capex", "", 0, 5_000, "$/kWh a year"),
    "fom_share": Number("Fixed O&M as a share of capex", "", 0, 0.5),
    "variable_om": Number("Variable O&M", "", 0, 5_000, "$/MWh"),
    "fuel_cost": Number("Fuel cost", "", 0, 5_000, "$/MWh"),
    "fuel_price": Number("Fuel price", "", 0, 500, "$/MMBtu"),
    "heat_rate": Number("Heat rate", "", 0, 100, "MMBtu/MWh"),
    "fuel_co2": Number("CO₂ content of fuel", "", 0, 200, "kg/MMBtu"),
    "efficiency": Number("Thermal or round-trip efficiency", "", 0, 1),
    "round_trip": Number("Round-trip efficiency", "", 0, 1),
    "availability": Number("Availability", "", 0.1, 1),
    "charging_cost": Number("Cost of charging", "", 0, 5_000, "$/MWh"),
    "existing_mw": Number("Existing capacity", "", 0, MAX_MW, "MW"),
    "charging_mw": Number("Existing charging capacity", "", 0, MAX_MW, "MW"),
    "existing_mwh": Number("Existing energy capacity", "", 0, MAX_MW * MAX_HOURS, "MWh"),
    "duration": Number("Duration", "", 0, MAX_HOURS, "hours"),
    "stored_hours": Number("Duration before discharge losses", "", 0, MAX_HOURS, "hours"),
    "min_stored_hours": Number("Minimum duration before losses", "", 0, MAX_HOURS, "hours"),
    "max_stored_hours": Bound("Maximum duration before losses", "", 0, MAX_HOURS, "hours"),
}
# A heat-rate curve: the average heat rate up to its first point, and the incremental one up to each later point.
CURVE_POINTS = range(5)
CURVE: Mapping[str, Number] = {
    **{f"curve_output_{k}": Number(f"Heat-rate curve: output {k}", "", 0, 1) for k in CURVE_POINTS},
    **{f"curve_heat_{k}": Number(f"Heat-rate curve: rate {k}", "", 0, 100, "MMBtu/MWh") for k in CURVE_POINTS},
}
NUMBERS: Mapping[str, Number] = {
    **{field: setting for field, setting in FIELDS.items() if isinstance(setting, Number)},
    **QUANTITIES,
    **CURVE,
}
FRACTIONS = (
    *("wacc", "outage_rate", "hedged", "charge_efficiency", "discharge_efficiency"),
    *("fom_share", "efficiency", "round_trip", "availability"),
)
# Columns of text. The id is a technology's name in URLs and files, which may differ from the name shown.
EXTRAS = {
    "kind": "Kind",
    "reference": "Reference",
    "id": "Id",
    "type": "Type",
    "new_build": "Can be built",
    "can_retire": "Can retire",
}
MAPPABLE = (*FIELDS, *QUANTITIES, *EXTRAS)
GUARDED_FORMULA = re.compile(r"'+\s*[=+\-@]")  # the first apostrophe only keeps a spreadsheet from running it


class Column(NamedTuple):
    """A column's header as written, the field or quantity that it holds, and its unit as written."""

    header: str
    field: str  # empty if the column is not read
    unit: str


def unit_of(field: str) -> str:
    """Return the unit in which the model holds a field, or empty text if it has none."""
    if field in FRACTIONS:
        return "fraction"
    return NUMBERS[field].unit if field in NUMBERS else ""


def label_of(field: str) -> str:
    """Return the label of a technology's field, of a quantity, or of one of the extra columns."""
    return EXTRAS.get(field) or (NUMBERS.get(field) or FIELDS[field]).label


def header_of(field: str) -> str:
    """Return the header under which a field is exported: its label, and any unit in brackets."""
    unit = unit_of(field)
    return f"{label_of(field)} ({unit})" if unit else label_of(field)


def scaled(number: float, factor: float) -> float:
    """Multiply by a conversion factor, rounding so that 7.1% gives exactly the same float as 0.071."""
    return number if factor == 1 else float(f"{number * factor:.15g}")
