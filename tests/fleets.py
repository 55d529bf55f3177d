"""Long lists of technologies, for the pages and the links that must hold them."""

from ldes_model import Generator, Scenario, Storage

COMMON = {
    "capex_per_kw": 1234.56,
    "fom_per_kw": 23.45,
    "variable_cost": 12.34,
    "lifetime_years": 35,
    "wacc": 0.0825,
    "min_mw": 1250.5,
    "max_mw": 28500.5,
    "outage_rate": 0.085,
}
GENERATOR = {"emission_g_per_kwh": 380.5, "series": "solar", "units": 120, "repair_hours": 72.5}
STORE = {
    "capex_per_kwh": 123.45,
    "fom_per_kwh": 1.25,
    "charge_efficiency": 0.875,
    "discharge_efficiency": 0.865,
    "min_hours": 2.5,
    "max_hours": 120.5,
    "charge_ratio": 0.75,
}


def fully_edited(count):
    """Besides the reference, each has the longest name and no field at its default."""
    names = [f"Technology number {number} of a long list".ljust(40, ".") for number in range(1, count)]
    generators = [Generator(name=name, **COMMON, **GENERATOR) for name in names[: count // 2]]
    stores = [Storage(name=name, **COMMON, **STORE) for name in names[count // 2 :]]
    return Scenario(generators=[Scenario().reference_generator, *generators], stores=stores)
