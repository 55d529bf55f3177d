"""Recognises headers: those that this product exports, and those that are usual in the field."""

import re
import unicodedata
from collections.abc import Iterator, Mapping

from ldes_model.importers.technology_sheet.columns import FIELDS, NUMBERS, QUANTITIES, Column, label_of, unit_of
from ldes_model.importers.technology_sheet.units import read_unit

MAX_UNIT_WORDS = 6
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
# The usual headers of each field. Where several fields share them, the column's unit decides.
USUAL_HEADERS = {
    "name": "resource, plant, plant name, unit name, station, generator, asset, technology name",
    "type": "technology, tech, type, technology type, plant type, unit type, carrier, category, fuel type",
    "type fuel_cost fuel_price": "fuel",
    "fuel_cost fuel_price": "fuel cost",
    "capex_per_kw capex_per_kwh annuity_per_kw annuity_per_kwh": (
        "capex, capital cost, overnight cost, overnight capital cost, overnight capex, occ, investment, "
        "investment cost, inv cost, build cost, construction cost, specific investment"
    ),
    "annuity_per_kw annuity_per_kwh": (
        "annuity, annualised capex, annualised capital cost, annualised investment, annualised investment cost"
    ),
    "capex_per_kw": "power cost, power capital cost",
    "capex_per_kwh": "energy capital cost, storage capex, energy capacity cost",
    "fom_per_kw fom_per_kwh fom_share": (
        "fixed o&m, fom, fixed o&m cost, fixed opex, fixed operating cost, fixed operation and maintenance"
    ),
    "fom_per_kw variable_om fom_per_kwh fom_share": "o&m, o&m cost, opex",
    "variable_om": "vom, var o&m, var o&m cost, variable o&m cost, variable opex, variable operation and maintenance",
    "variable_cost": "marginal cost, srmc, short-run marginal cost, var cost",
    "lifetime_years": "life, economic life, economic lifetime, technical life, technical lifetime, asset life, plant life",
    "wacc": "discount rate, hurdle rate, interest rate",
    "min_mw": "min capacity, min cap, minimum build, min build",
    "max_mw": "max capacity, max cap, maximum build, max build, build limit, capacity limit, potential",
    "existing_mw": "existing cap, installed capacity, nameplate capacity",
    "outage_rate": "for, efor, eford, forced outage, equivalent forced outage rate",
    "repair_hours": "mttr, mean time to repair",
    "units": "number of units, no of units, unit count",
    "emission_g_per_kwh fuel_co2": (
        "emissions, co2, co2 emissions, emissions co2, emission factor, emission rate, emission intensity, "
        "co2 intensity, carbon intensity"
    ),
    "series": "profile, weather profile",
    "efficiency": "thermal efficiency, electrical efficiency, net efficiency",
    "round_trip": "rte, round trip, storage round-trip efficiency",
    "charge_efficiency": "charging efficiency",
    "discharge_efficiency": "discharging efficiency",
    "duration": "storage duration, storage hours, discharge duration",
    "min_hours": "min duration",
    "max_hours": "max duration",
}


def letters(text: str) -> str:
    """Return a header without its case, blanks and punctuation, and in one spelling."""
    words = unicodedata.normalize("NFKC", text).casefold().replace("ized", "ised")
    return re.sub(r"[\W_]", "", re.sub(r"costs\b", "cost", words))


OWN_HEADERS = {
    letters(text): field for field in (*FIELDS, "kind", "reference", "id") for text in (field, label_of(field))
}
OWN_HEADERS |= {letters(text): field for text, field in FORMER_LABELS.items()}
CANDIDATES: Mapping[str, list[str]] = {
    **{letters(text): [field] for field in QUANTITIES for text in (field, label_of(field))},
    **{header: [field] for header, field in OWN_HEADERS.items()},
    **{letters(text): fields.split() for fields, texts in USUAL_HEADERS.items() for text in texts.split(",")},
}


def _splits(header: str, unit_row: str) -> Iterator[tuple[str, str]]:
    """Yield each way to split a header into a name and a unit: first at its bracket, then before each last word."""
    name, *rest = re.split(r"[(\[]|(?=%)", unicodedata.normalize("NFKC", header), maxsplit=1)
    bracketed = unit_row or "".join(rest).strip(" )]")
    yield name, bracketed
    words = name.replace("_", " ").replace(",", " ").split()
    for count in range(1, min(len(words), MAX_UNIT_WORDS + 1)):
        ending = " ".join(words[-count:])
        parts = (bracketed, ending) if ending.lower().startswith("per ") else (ending, bracketed)
        yield " ".join(words[:-count]), " ".join(parts).strip()


def is_own_header(header: str) -> bool:
    """Return whether a header is a field's name, label or former label."""
    name, _ = next(_splits(header, ""))
    return letters(name) in OWN_HEADERS


def _field_with_unit(candidates: list[str], written: str) -> str:
    """Return the first candidate that can have this unit, or empty text."""
    for field in candidates:
        unit = read_unit(written, field)
        # A fixed O&M in $/MWh is a levelised cost, and not that of energy capacity, unless it says "a year".
        if unit and (field == candidates[0] or unit.is_yearly or not unit_of(field).endswith("a year")):
            return field
    return ""


def read_header(text: str, unit_row: str = "") -> Column:
    """Parse a header, whose unit may be in brackets, at its end as in `Inv_Cost_per_MWyr`, or in a row of units."""
    header = " ".join(text.split())
    (name, bracketed), *others = _splits(header, unit_row)
    if candidates := CANDIDATES.get(letters(name)):
        return Column(header, _field_with_unit(candidates, bracketed) or candidates[0], bracketed)
    for name, written in others:
        field = _field_with_unit(CANDIDATES.get(letters(name), []), written)
        unit = read_unit(written, field)
        # A bare year, as in "Capex 2030", may be a price year or a year of building, so the user must say.
        if field in NUMBERS and unit and not unit.is_assumed and not re.match(r"\d{4} ", written):
            return Column(header, field, written)
    return Column(header, "", bracketed)


def unit_in_header(column: Column, field: str) -> str:
    """Return the unit that a header gives for a field that the user chose: the longest ending that is one."""
    for _, written in reversed(list(_splits(column.header, column.unit))):
        unit = read_unit(written, field)
        if unit and not unit.is_assumed:
            return written
    # An ending that names a unit of another field must be refused, not passed over.
    named = re.search(r"(?i)(\S*/|per[ _]|(?<![a-z]))[kmg]wh?(?:yr)?(?![a-z]).*", column.header)
    return column.unit or (named[0] if named else "")
