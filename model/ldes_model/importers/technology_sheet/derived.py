"""Works out a technology's fields from the quantities that a table gives instead, such as a heat rate or an annuity."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ldes_model.importers.technology_sheet.columns import CURVE_POINTS, label_of
from ldes_model.importers.technology_sheet.entries import FieldError
from ldes_model.importers.technology_sheet.units import MMBTU_PER_MWH
from ldes_model.inputs.settings import in_sentence
from ldes_model.inputs.technologies import Generator, Storage, capital_recovery_factor

CAPEX_OF = {"annuity_per_kw": "capex_per_kw", "annuity_per_kwh": "capex_per_kwh"}


@dataclass
class RowValues:
    """One row's values while its fields are worked out."""

    kind: type[Generator] | type[Storage]
    given: dict[str, Any]  # by field or quantity, with None for a blank cell
    inherited: Mapping[str, Any]
    overrides: Mapping[str, Any]  # the fields that the user set, which outrank anything derived
    note: Callable[[str], None]
    ask: Callable[[str, str], None]  # takes a quantity that the row needs, and the question for it
    derived: dict[str, Any] = field(default_factory=dict)

    def has(self, *names: str) -> bool:
        """Return whether the row gives a value, be it 0, for any of these."""
        return any(self.given.get(name) is not None for name in names)

    def number(self, name: str) -> float:
        """Return a quantity, or 0 if the row does not give it."""
        return float(self.given.get(name) or 0)

    @property
    def cells(self) -> dict[str, Any]:
        """The fields so far."""
        merged = {**self.inherited, **self.given, **self.derived, **self.overrides}
        return {name: value for name, value in merged.items() if name in self.kind.settings()}

    def value(self, name: str) -> float:
        """Return a field as it stands: derived, given, inherited or by default. One that is missing is 0."""
        cell = self.cells.get(name)
        if cell in ("", None):
            declared = self.kind.model_fields[name]
            return 0 if declared.is_required() else declared.default or 0
        try:
            return float(self.kind.settings()[name].parse(name, cell) or 0)
        except ValueError as error:
            raise FieldError(str(error), name) from None

    def derive(self, name: str, value: float, source: str) -> None:
        """Set a field from the quantity `source`, unless the row gives the field as well."""
        if self.given.get(name) and name not in self.overrides:
            both = f"{in_sentence(label_of(name))} and {in_sentence(label_of(source))}"
            raise FieldError(
                f"It has both {both}, which overlap. Leave one column out, or map it to another field.", source
            )
        self.derived[name] = float(f"{value:.12g}")


def _heat_rate(row: RowValues) -> float:
    """Return the fuel burnt at full load, in MMBtu/MWh, or 0 if the row does not say."""
    fuel = output = 0.0
    for point in CURVE_POINTS:
        reached = row.number(f"curve_output_{point}")
        if reached > output:
            fuel += row.number(f"curve_heat_{point}") * (reached - output)
            output = reached
    if fuel:
        row.note("the heat-rate curve is replaced by its average at full load.")
        return fuel / output
    efficiency = row.number("efficiency")
    return row.number("heat_rate") or (MMBTU_PER_MWH / efficiency if 0 < efficiency < 1 else 0)


def _running_costs(row: RowValues) -> None:
    """Set a generator's variable cost and emissions from its fuel."""
    burns_fuel = not row.cells.get("series")
    heat_rate = _heat_rate(row) if burns_fuel else 0
    if heat_rate and not row.has("fuel_cost", "variable_cost"):
        row.ask("fuel_price", "has a heat rate or an efficiency, but no fuel price. What does its fuel cost?")
    if heat_rate and not row.has("emission_g_per_kwh"):
        row.ask("fuel_co2", "burns fuel, but has no emissions. How much CO₂ does its fuel release?")
        row.derive("emission_g_per_kwh", heat_rate * row.number("fuel_co2"), "fuel_co2")
    for quantity, instead in (("fuel_price", ("fuel_cost", "variable_cost")), ("fuel_co2", ("emission_g_per_kwh",))):
        if row.number(quantity) and not heat_rate and not row.has(*instead):
            raise FieldError("This is per unit of fuel, so it needs a heat rate or an efficiency.", quantity)
    if heat_rate and (row.number("fuel_cost") or row.number("emission_g_per_kwh")):
        row.note(
            "a fuel cost or emissions per MWh is taken to be per MWh of electricity. If it is per MWh of fuel, map it "
            "to the fuel price or to the CO₂ content of fuel."
        )
    fuel = row.number("fuel_cost") if row.has("fuel_cost") else heat_rate * row.number("fuel_price")
    if fuel or row.has("variable_om"):
        row.derive("variable_cost", row.number("variable_om") + fuel, _cost_source(row))
    if burns_fuel and row.has("variable_om") and not row.has("fuel_cost", "fuel_price", "variable_cost"):
        row.note("the variable cost is variable O&M alone, as no fuel cost is given.")


def _cost_source(row: RowValues) -> str:
    return next(name for name in ("variable_om", "fuel_cost", "fuel_price") if row.has(name))


def _efficiencies(row: RowValues) -> None:
    pair = ("charge_efficiency", "discharge_efficiency")
    if all(map(row.has, pair)):
        if row.number("round_trip") or row.number("efficiency"):
            row.note("the charge and discharge efficiencies are used, and not the round-trip one.")
        return
    source = "round_trip" if row.number("round_trip") else "efficiency"
    if row.number(source):
        row.note("the round-trip efficiency is split equally between charging and discharging.")
        for name in pair:
            row.derive(name, math.sqrt(row.number(source)), source)
    if not row.number("efficiency") and not any(name in row.given or name in row.inherited for name in pair):
        row.ask("round_trip", "is storage, but has no efficiency. What is its round-trip efficiency?")


def _durations(row: RowValues) -> None:
    """Set the limits on duration, which in the model counts only the energy that can be delivered."""
    delivered = row.value("discharge_efficiency")
    for source, name in (("min_stored_hours", "min_hours"), ("max_stored_hours", "max_hours")):
        if row.number(source):
            row.derive(name, row.number(source) * delivered, source)
    fixed = {"duration": row.number("duration"), "stored_hours": row.number("stored_hours") * delivered}
    if row.number("existing_mw") and row.given.get("new_build") is not True:
        fixed["existing_mwh"] = row.number("existing_mwh") / row.number("existing_mw") * delivered
    source = next((source for source, hours in fixed.items() if hours), "")
    if any(map(row.number, ("min_stored_hours", "max_stored_hours"))) or source not in ("", "duration"):
        row.note("duration is multiplied by the discharge efficiency, as the model counts deliverable energy.")
    if source:
        row.derive("min_hours", fixed[source], source)
        row.derive("max_hours", fixed[source], source)
    costs = ("capex_per_kwh", "annuity_per_kwh", "fom_per_kwh")
    if source and row.has("capex_per_kw", "annuity_per_kw") and not row.has(*costs):
        row.note("the duration is fixed, so the cost per kW is taken to cover energy capacity too.")
        row.derived |= {"capex_per_kwh": 0, "fom_per_kwh": 0}
    limits = (*costs, "max_hours", "max_stored_hours", "stored_hours", "existing_mwh")
    if not any(name in row.given or name in row.inherited for name in limits):
        row.ask("duration", "is storage, but has no energy cost or duration. For how long can it discharge?")


def _storage_operation(row: RowValues) -> None:
    if row.has("variable_om"):
        row.derive("variable_cost", row.number("variable_om"), "variable_om")
    round_trip = row.value("charge_efficiency") * row.value("discharge_efficiency")
    if row.number("charging_cost") and round_trip:
        row.note("the cost of charging is added to the variable cost, per MWh delivered.")
        on_discharge = row.value("variable_cost") if row.has("variable_om", "variable_cost") else 0
        row.derived["variable_cost"] = float(f"{on_discharge + row.number('charging_cost') / round_trip:.12g}")
    if row.number("charging_mw") and row.number("existing_mw"):
        row.derive("charge_ratio", row.number("charging_mw") / row.number("existing_mw"), "charging_mw")


def _fixed_costs(row: RowValues) -> None:
    recovery = capital_recovery_factor(row.value("wacc"), row.value("lifetime_years"))
    for annuity, capex in CAPEX_OF.items():
        if row.has(annuity) and capex in row.kind.settings() and (row.number(annuity) or not row.has(capex)):
            row.derive(capex, row.number(annuity) / recovery, annuity)
            if row.number(annuity):
                row.note(
                    "the annualised cost is held as the capex that costs the same each year, at the WACC and lifetime "
                    "shown. Changing either of those afterwards changes the yearly cost."
                )
    for capex, fixed_om in (("capex_per_kw", "fom_per_kw"), ("capex_per_kwh", "fom_per_kwh")):
        if row.has("fom_share") and capex in row.kind.settings():
            row.derive(fixed_om, row.number("fom_share") * row.value(capex), "fom_share")


def _existing_capacity(row: RowValues) -> None:
    """Make a row with existing capacity into existing plant: a maximum capacity, and no capex."""
    existing = row.number("existing_mw")
    if not existing:
        return
    if row.given.get("new_build"):
        row.note("read as new build alone. Existing capacity cannot share a row with it, so add that as its own.")
        return
    if any(map(row.number, (*CAPEX_OF, *CAPEX_OF.values()))):
        row.note("existing plant, so its capex is sunk and is left out.")
    row.derived |= {capex: 0 for capex in CAPEX_OF.values() if capex in row.kind.settings()}
    row.derived["max_mw"] = existing
    if row.given.get("can_retire") is False:
        row.derived["min_mw"] = existing
    elif not row.has("min_mw") and row.value("min_mw") > existing:
        row.derived["min_mw"] = existing  # an inherited minimum was for a larger fleet


def derive_fields(row: RowValues) -> None:
    """Fill `row.derived` from the row's quantities. Raise FieldError if they contradict its fields."""
    if row.kind is Storage:
        _efficiencies(row)
        _durations(row)
        _storage_operation(row)
    else:
        _running_costs(row)
    if row.has("availability"):
        row.note("one minus availability is read as the forced outage rate.")
        row.derive("outage_rate", 1 - row.number("availability"), "availability")
    _fixed_costs(row)
    _existing_capacity(row)
