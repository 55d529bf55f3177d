"""The presets for Great Britain, with each number's source. URLs refer to it by name, so never change one."""

from collections.abc import Callable, Mapping
from functools import partial

from ldes_model.inputs.gb_fleets import FLEETS, PEAK_MW, Plant
from ldes_model.inputs.sourced import (
    DOLLARS_PER_EURO,
    DOLLARS_PER_POUND,
    PAPER,
    Source,
    SourcedTechnology,
    SourcedValue,
    assumed,
    pounds,
)
from ldes_model.inputs.sourced_storage import COST_OF_CAPITAL, HYDROGEN, STORAGE_VARIABLE_COST
from ldes_model.inputs.technologies import PAPER_STORAGE, Generator, Storage

_COPIED = "as copied in `andrewlyden/PyPSA-GB`"
FES = Source("FES 2025", f"NESO's Future Energy Scenarios 2025, Holistic Transition, {_COPIED}.")
DESNZ = Source("DESNZ 2025", f"DESNZ's Electricity Generation Costs 2025, for 2030, in 2024 pounds, {_COPIED}.")
NESO = Source("NESO", f"NESO's capacity market parameters and de-rating factors (NESO Open Data Licence), {_COPIED}.")
FUEL = Source("technology-data", "Gas prices and efficiencies for 2030, in 2025 euros, in `PyPSA/technology-data`.")
RTS = Source("RTS-GMLC", "The generators of the reliability test system in `GridMod/RTS-GMLC`.")

GAS_EUROS_PER_MWH = 28.4
GAS_G_PER_KWH = 200

# The preset for this year was released before the adequacy study, with averaged outages and nothing hedged.
FIRST_RELEASED = 2030
EMISSION_LIMITS = {
    2027: assumed(100, "Between the 171 of 2023 and the aim for 2030, which is well below 50."),
    2030: assumed(20, "The aim for 2030 is well below 50. This lets unabated gas meet about 5% of demand."),
    2040: assumed(5, "One of the paper's four limits."),
}
Figures = dict[str, SourcedValue]


def settings(year: int) -> Figures:
    """Return the settings of one year's preset, other than its technologies."""
    figures = {
        "ei": EMISSION_LIMITS[year],
        "price_cap": assumed(7549, "£6,000, the VOLL of imbalance pricing, which the paper takes as its cap too."),
        "voll": assumed(21_400, "About £17,000, the reliability standard's VOLL, which we have only second-hand."),
        "peak_mw": SourcedValue(PEAK_MW[year], FES, "Published for an average cold spell."),
        "flexible_mw": assumed(round(0.02 * PEAK_MW[year]), "The paper's 2% of peak."),
        "reliability_standard": assumed(3, "Today's standard, taken to hold."),
        "reference": assumed("new-gas", "The cheapest firm plant to build."),
    }
    if year != FIRST_RELEASED:
        figures["peak_basis"] = assumed("mean_annual", "The nearer of the two to an average cold spell.")
        figures["accreditation"] = assumed("adequacy", "As NESO sets its requirement and de-rates storage.")
    if year == 2027:
        figures["adequacy_fleet"] = assumed("installed", "To compare with NESO's de-rating factors for that year.")
    return figures


def _capacity(plant: Plant, may_retire: bool = False) -> Figures:
    figures = {} if may_retire else {"min_mw": assumed(plant.mw, "It cannot retire.")}
    figures["max_mw"] = SourcedValue(plant.mw, FES, plant.made_of)
    if plant.units:
        figures["units"] = assumed(plant.units, "A round number of units of a typical size.")
    return figures


def _duration(plant: Plant, source: Source | None = FES, note: str = "") -> Figures:
    hours = SourcedValue(
        round(1000 * plant.gwh / plant.mw, 2), source, note or f"{plant.gwh:g} GWh, taken as deliverable."
    )
    return {"min_hours": hours, "max_hours": hours}


def _outage_rate(percent: float, of: str, auction: str = "2030/31") -> SourcedValue:
    """Return the forced outage rate implied by NESO's de-rating factor, in per cent, for the class `of`."""
    return SourcedValue(
        round(1 - percent / 100, 4), NESO, f"1 less the T-4 {auction} de-rating factor of {of}, {percent:g}%."
    )


def _gas_variable_cost(efficiency: float, variable_om_pounds: float, source: Source | None) -> SourcedValue:
    """Return the cost of fuel and variable O&M, in $/MWh of electricity."""
    cost = GAS_EUROS_PER_MWH * DOLLARS_PER_EURO / efficiency + variable_om_pounds * DOLLARS_PER_POUND
    fuel = f"Gas at €{GAS_EUROS_PER_MWH:g} a MWh, burnt at {efficiency:.0%} efficiency"
    note = f"{fuel}, and DESNZ's £{variable_om_pounds:g} of variable O&M."
    return SourcedValue(round(cost, 2), source, note)


def _gas_emissions(efficiency: float, captured: float = 0) -> SourcedValue:
    """Return the emissions of gas plant, in g/kWh of electricity, after a share is captured."""
    note = f"{GAS_G_PER_KWH} g per kWh of gas"
    if captured:
        note += f", {captured:.0%} captured"
    return assumed(round(GAS_G_PER_KWH / efficiency * (1 - captured)), f"{note}.")


def _papers_battery(*fields: str) -> Figures:
    return {field: SourcedValue(getattr(PAPER_STORAGE[0], field), PAPER) for field in fields}


_STORAGE_OUTAGE_RATE = _outage_rate(94.37, "the longest storage", "2027/28")
_BATTERY_OPERATING_FIELDS = ("fom_per_kw", "fom_per_kwh", "variable_cost", "charge_efficiency", "discharge_efficiency")
_HEDGED = assumed(1, "All of it is taken to hold a contract for difference.")


def _nuclear(plant: Plant, year: int) -> SourcedTechnology:
    figures = {
        **_capacity(plant),
        "fom_per_kw": assumed(140),
        "variable_cost": assumed(12),
        "outage_rate": _outage_rate(75.66, "nuclear"),
    }
    if plant.units:
        figures["repair_hours"] = SourcedValue(150, RTS, "Other plant takes the default, 50.")
    if year == 2040:
        figures["hedged"] = _HEDGED
    return SourcedTechnology(Generator, "nuclear", "It cannot retire, and may turn down freely.", figures)


def _biomass_waste_hydro(plant: Plant, _year: int) -> SourcedTechnology:
    figures = {
        **_capacity(plant),
        "fom_per_kw": assumed(140),
        "variable_cost": assumed(100, "Biomass's, with no subsidy."),
        "outage_rate": _outage_rate(89.08, "biomass"),
    }
    about = "Several classes as one, which cannot retire. It counts as emitting nothing, and never runs short of fuel or water."
    return SourcedTechnology(Generator, "biomass-waste-hydro", about, figures)


def _gas_with_ccs(plant: Plant, year: int) -> SourcedTechnology:
    figures = {
        **({"min_mw": SourcedValue(plant.mw, FES)} if year == FIRST_RELEASED else _capacity(plant)),
        "capex_per_kw": pounds(2220, DESNZ),
        "fom_per_kw": pounds(28, DESNZ),
        "lifetime_years": SourcedValue(25, DESNZ),
        "wacc": COST_OF_CAPITAL,
        "variable_cost": _gas_variable_cost(0.5, 8.96, None),
        "emission_g_per_kwh": _gas_emissions(0.5, captured=0.9),
        "outage_rate": _outage_rate(90.48, "CCGTs"),
    }
    about = "The planned plant is built, and carries its capital cost. In 2030 more is free to enter."
    return SourcedTechnology(Generator, "ccgt", about, figures)


def _existing_gas(plant: Plant, _year: int) -> SourcedTechnology:
    figures = {
        **_capacity(plant, may_retire=True),
        "fom_per_kw": pounds(16, None, "DESNZ's for a new CCGT. Old plant may well need more."),
        "variable_cost": _gas_variable_cost(0.5, 5, None),
        "emission_g_per_kwh": _gas_emissions(0.5),
        "outage_rate": _outage_rate(90.48, "CCGTs"),
    }
    about = "Unabated gas and gas CHP as one. Capacity that fails to cover its fixed O&M retires."
    return SourcedTechnology(Generator, "existing-gas", about, figures)


def _existing_oil(plant: Plant, _year: int) -> SourcedTechnology:
    figures = {
        **_capacity(plant, may_retire=True),
        "fom_per_kw": pounds(11.8, None, "DESNZ's for a new OCGT."),
        "variable_cost": assumed(250),
        "emission_g_per_kwh": assumed(750),
        "outage_rate": _outage_rate(92.97, "OCGTs"),
    }
    return SourcedTechnology(Generator, "existing-oil", "Capacity that fails to cover its fixed O&M retires.", figures)


def _interconnectors(plant: Plant, _year: int) -> SourcedTechnology:
    figures = {
        **_capacity(plant),
        "variable_cost": assumed(120),
        "outage_rate": assumed(0.4, "NESO de-rates the links to between 49% and 71%; this is the middle."),
    }
    about = "A simple generator: imports at one price, with no emissions, no exports and no weather abroad. They cannot retire."
    return SourcedTechnology(Generator, "interconnectors", about, figures)


def _demand_response(plant: Plant, _year: int) -> SourcedTechnology:
    figures = {**_capacity(plant), "variable_cost": assumed(400), "outage_rate": assumed(0.2)}
    about = "A simple generator: demand that drops at one price, for as long as needed, and never comes back. It cannot retire."
    return SourcedTechnology(Generator, "demand-response", about, figures)


def _variable_renewable(name: str, about: str, fixed_om_pounds: float, plant: Plant, year: int) -> SourcedTechnology:
    figures = {
        **_capacity(plant),
        "fom_per_kw": pounds(fixed_om_pounds, DESNZ),
        "variable_cost": SourcedValue(0.5, PAPER),
        "series": assumed(name, "It has the capacity factors of the fleet in the weather data."),
    }
    if year != FIRST_RELEASED:
        figures["hedged"] = _HEDGED
    return SourcedTechnology(Generator, name, about, figures)


def _planned_batteries(plant: Plant, _year: int) -> SourcedTechnology:
    figures = {
        **_capacity(plant),
        **_duration(plant),
        **_papers_battery(*_BATTERY_OPERATING_FIELDS),
        "outage_rate": _STORAGE_OUTAGE_RATE,
    }
    about = "All the pathway's batteries, as one of their mean duration. They cannot retire."
    return SourcedTechnology(Storage, "planned-batteries", about, figures)


def _pumped_and_liquid_air(plant: Plant, _year: int) -> SourcedTechnology:
    figures = {
        **_capacity(plant),
        **_duration(plant),
        "fom_per_kw": pounds(26.7, FES, "For pumped hydro."),
        "variable_cost": STORAGE_VARIABLE_COST,
        "charge_efficiency": assumed(0.85),
        "discharge_efficiency": assumed(0.85),
        "outage_rate": _STORAGE_OUTAGE_RATE,
    }
    about = "Several classes as one of their mean duration, which cannot retire."
    return SourcedTechnology(Storage, "pumped-and-liquid-air", about, figures)


def _demand_shifting(plant: Plant, _year: int) -> SourcedTechnology:
    figures = {
        **_capacity(plant),
        **_duration(plant, None, "The mean of 4 hours of demand response and 2 of vehicle-to-grid."),
        "variable_cost": assumed(100, "For inconvenience, and wear on batteries."),
        **_papers_battery("charge_efficiency", "discharge_efficiency"),
        "outage_rate": assumed(0.2, "The share that does not answer a call."),
    }
    about = "Demand response and vehicle-to-grid move energy by a few hours, so they are storage. They cannot retire."
    return SourcedTechnology(Storage, "demand-shifting", about, figures)


NEW_GAS = SourcedTechnology(
    Generator,
    "new-gas",
    "Open-cycle turbines, free to enter, and the reference for capacity credits and net CONE. They are many and small, "
    "so their forced outages are averaged.",
    {
        "capex_per_kw": pounds(620, DESNZ),
        "fom_per_kw": pounds(11.8, DESNZ),
        "lifetime_years": SourcedValue(25, DESNZ),
        "wacc": COST_OF_CAPITAL,
        "variable_cost": _gas_variable_cost(0.41, 5, FUEL),
        "emission_g_per_kwh": _gas_emissions(0.41),
        "outage_rate": _outage_rate(92.97, "OCGTs"),
    },
)
NEW_BATTERY = SourcedTechnology(
    Storage,
    "battery",
    "New batteries of any duration, free to enter.",
    {
        **_papers_battery("capex_per_kw", "capex_per_kwh", "lifetime_years", "wacc", *_BATTERY_OPERATING_FIELDS),
        "outage_rate": _STORAGE_OUTAGE_RATE,
    },
)
NEW_LDES = SourcedTechnology(
    Storage,
    "ldes",
    "New hydrogen storage of any duration, free to enter.",
    {**HYDROGEN.figures, "outage_rate": _STORAGE_OUTAGE_RATE},
)
# Every technology in the order in which it is listed: an entrant, or how to describe one year's plant of that name.
TECHNOLOGIES: Mapping[str, SourcedTechnology | Callable[[Plant, int], SourcedTechnology]] = {
    "nuclear": _nuclear,
    "biomass-waste-hydro": _biomass_waste_hydro,
    "ccgt": _gas_with_ccs,
    "existing-gas": _existing_gas,
    "existing-oil": _existing_oil,
    "new-gas": NEW_GAS,
    "interconnectors": _interconnectors,
    "demand-response": _demand_response,
    "offshore": partial(_variable_renewable, "offshore", "Its capacity is fixed.", 46),
    "wind": partial(_variable_renewable, "wind", "Onshore. Its capacity is fixed.", 18.4),
    "solar": partial(_variable_renewable, "solar", "Its capacity is fixed.", 5.9),
    "planned-batteries": _planned_batteries,
    "pumped-and-liquid-air": _pumped_and_liquid_air,
    "demand-shifting": _demand_shifting,
    "battery": NEW_BATTERY,
    "ldes": NEW_LDES,
}


def technologies(year: int) -> tuple[SourcedTechnology, ...]:
    """Return the technologies of one year's preset."""
    found = []
    for name, described in TECHNOLOGIES.items():
        if isinstance(described, SourcedTechnology):
            found.append(described)
        elif year in FLEETS[name]:
            found.append(described(FLEETS[name][year], year))
    return tuple(found)
