"""The preset for Great Britain in 2030, with each number's source. URLs refer to it by name, so never change one."""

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
FES = Source("FES 2025", f"NESO's Future Energy Scenarios 2025, Holistic Transition, for 2030, {_COPIED}.")
DESNZ = Source("DESNZ 2025", f"DESNZ's Electricity Generation Costs 2025, for 2030, in 2024 pounds, {_COPIED}.")
NESO = Source("NESO", f"NESO's capacity market parameters and de-rating factors (NESO Open Data Licence), {_COPIED}.")
FUEL = Source("technology-data", "Gas prices and efficiencies for 2030, in 2025 euros, in `PyPSA/technology-data`.")

GAS_EUROS_PER_MWH = 28.4
GAS_G_PER_KWH = 200

SETTINGS = {
    "ei": assumed(20, "The aim for 2030 is well below 50. This lets unabated gas meet about 5% of demand."),
    "price_cap": assumed(7549, "£6,000, the VOLL of imbalance pricing, which the paper takes as its cap too."),
    "voll": assumed(21_400, "About £17,000, the reliability standard's VOLL, which we have only second-hand."),
    "peak_mw": SourcedValue(
        62_100, FES, "Published for an average cold spell; we take it as the highest hour of all years."
    ),
    "flexible_mw": assumed(1242, "The paper's 2% of peak."),
    "reliability_standard": assumed(3, "Today's standard, taken to hold in 2030."),
    "reference": assumed("new-gas", "The cheapest firm plant to build."),
}


def _fixed_capacity(mw: int, note: str = "") -> dict[str, SourcedValue]:
    return {"min_mw": assumed(mw, "It cannot retire."), "max_mw": SourcedValue(mw, FES, note)}


def _fixed_duration(gwh: float, gw: float) -> dict[str, SourcedValue]:
    hours = SourcedValue(round(gwh / gw, 2), FES, f"{gwh:g} GWh, taken as deliverable.")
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


def _variable_renewable(name: str, about: str, mw: int, fixed_om_pounds: float) -> SourcedTechnology:
    figures = {
        **_fixed_capacity(mw),
        "fom_per_kw": pounds(fixed_om_pounds, DESNZ),
        "variable_cost": SourcedValue(0.5, PAPER),
        "series": assumed(name, "It has the capacity factors of the fleet in the weather data."),
    }
    return SourcedTechnology(Generator, name, about, figures)


def _papers_battery(*fields: str) -> dict[str, SourcedValue]:
    return {field: SourcedValue(getattr(PAPER_STORAGE[0], field), PAPER) for field in fields}


_STORAGE_OUTAGE_RATE = _outage_rate(94.37, "the longest storage", "2027/28")
_BATTERY_OPERATING_FIELDS = ("fom_per_kw", "fom_per_kwh", "variable_cost", "charge_efficiency", "discharge_efficiency")

TECHNOLOGIES = (
    SourcedTechnology(
        Generator,
        "nuclear",
        "It cannot retire, and may turn down freely.",
        {
            **_fixed_capacity(2900),
            "fom_per_kw": assumed(140),
            "variable_cost": assumed(12),
            "outage_rate": _outage_rate(75.66, "nuclear"),
        },
    ),
    SourcedTechnology(
        Generator,
        "biomass-waste-hydro",
        "Three classes as one, which cannot retire. It counts as emitting nothing, and never runs short of fuel or water.",
        {
            **_fixed_capacity(9300, "3.7 GW of biomass, 3.7 of waste and 1.9 of hydro."),
            "fom_per_kw": assumed(140),
            "variable_cost": assumed(100, "Biomass's, with no subsidy."),
            "outage_rate": _outage_rate(89.08, "biomass"),
        },
    ),
    SourcedTechnology(
        Generator,
        "ccgt",
        "The planned plant is built, and more is free to enter. All of it carries its capital cost.",
        {
            "min_mw": SourcedValue(860, FES),
            "capex_per_kw": pounds(2220, DESNZ),
            "fom_per_kw": pounds(28, DESNZ),
            "lifetime_years": SourcedValue(25, DESNZ),
            "wacc": COST_OF_CAPITAL,
            "variable_cost": _gas_variable_cost(0.5, 8.96, None),
            "emission_g_per_kwh": _gas_emissions(0.5, captured=0.9),
            "outage_rate": _outage_rate(90.48, "CCGTs"),
        },
    ),
    SourcedTechnology(
        Generator,
        "existing-gas",
        "Unabated gas and gas CHP as one. Capacity that fails to cover its fixed O&M retires.",
        {
            "max_mw": SourcedValue(31_200, FES, "27.8 GW of gas and 3.4 of CHP."),
            "fom_per_kw": pounds(16, None, "DESNZ's for a new CCGT. Old plant may well need more."),
            "variable_cost": _gas_variable_cost(0.5, 5, None),
            "emission_g_per_kwh": _gas_emissions(0.5),
            "outage_rate": _outage_rate(90.48, "CCGTs"),
        },
    ),
    SourcedTechnology(
        Generator,
        "existing-oil",
        "Capacity that fails to cover its fixed O&M retires.",
        {
            "max_mw": SourcedValue(900, FES),
            "fom_per_kw": pounds(11.8, None, "DESNZ's for a new OCGT."),
            "variable_cost": assumed(250),
            "emission_g_per_kwh": assumed(750),
            "outage_rate": _outage_rate(92.97, "OCGTs"),
        },
    ),
    SourcedTechnology(
        Generator,
        "new-gas",
        "Open-cycle turbines, free to enter. They are the reference for capacity credits and net CONE.",
        {
            "capex_per_kw": pounds(620, DESNZ),
            "fom_per_kw": pounds(11.8, DESNZ),
            "lifetime_years": SourcedValue(25, DESNZ),
            "wacc": COST_OF_CAPITAL,
            "variable_cost": _gas_variable_cost(0.41, 5, FUEL),
            "emission_g_per_kwh": _gas_emissions(0.41),
            "outage_rate": _outage_rate(92.97, "OCGTs"),
        },
    ),
    SourcedTechnology(
        Generator,
        "interconnectors",
        "A simple generator: imports at one price, with no emissions, no exports and no weather abroad. They cannot retire.",
        {
            **_fixed_capacity(11_700),
            "variable_cost": assumed(120),
            "outage_rate": assumed(0.4, "NESO de-rates the links to between 49% and 71%; this is the middle."),
        },
    ),
    SourcedTechnology(
        Generator,
        "demand-response",
        "A simple generator: demand that drops at one price, for as long as needed, and never comes back. It cannot retire.",
        {**_fixed_capacity(4700), "variable_cost": assumed(400), "outage_rate": assumed(0.2)},
    ),
    _variable_renewable("offshore", "Its capacity is fixed.", 46_500, 46),
    _variable_renewable("wind", "Onshore. Its capacity is fixed.", 29_800, 18.4),
    _variable_renewable("solar", "Its capacity is fixed.", 46_700, 5.9),
    SourcedTechnology(
        Storage,
        "planned-batteries",
        "All the batteries of 2030, as one of their mean duration. They cannot retire.",
        {
            **_fixed_capacity(23_200),
            **_fixed_duration(33.7, 23.2),
            **_papers_battery(*_BATTERY_OPERATING_FIELDS),
            "outage_rate": _STORAGE_OUTAGE_RATE,
        },
    ),
    SourcedTechnology(
        Storage,
        "pumped-and-liquid-air",
        "Two classes as one of their mean duration, which cannot retire.",
        {
            **_fixed_capacity(5290, "4.14 GW of pumped hydro and 1.15 of liquid air."),
            **_fixed_duration(58.2, 5.29),
            "fom_per_kw": pounds(26.7, FES, "For pumped hydro."),
            "variable_cost": STORAGE_VARIABLE_COST,
            "charge_efficiency": assumed(0.85),
            "discharge_efficiency": assumed(0.85),
            "outage_rate": _STORAGE_OUTAGE_RATE,
        },
    ),
    SourcedTechnology(
        Storage,
        "battery",
        "New batteries of any duration, free to enter.",
        {
            **_papers_battery("capex_per_kw", "capex_per_kwh", "lifetime_years", "wacc", *_BATTERY_OPERATING_FIELDS),
            "outage_rate": _STORAGE_OUTAGE_RATE,
        },
    ),
    SourcedTechnology(
        Storage,
        "ldes",
        "New hydrogen storage of any duration, free to enter.",
        {**HYDROGEN.figures, "outage_rate": _STORAGE_OUTAGE_RATE},
    ),
)
