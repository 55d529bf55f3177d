"""Test systems with existing plant and capacity limits, in round figures."""

OLD = {"capex_per_kw": 0}
NO_ENERGY_COST = {"capex_per_kwh": 0, "fom_per_kwh": 0}
EFFICIENT = {"charge_efficiency": 0.87, "discharge_efficiency": 0.87}
PUMPED = {
    "name": "old-pumped",
    "fom_per_kw": 20,
    "min_hours": 10,
    "max_hours": 10,
    **OLD,
    **NO_ENERGY_COST,
    **EFFICIENT,
}

FIFTEEN = {
    "ei": 6,
    "price_cap": 500,  # with so much old plant and so few intervals, prices would never reach a higher cap
    "peak_mw": 60_000,
    "flexible_mw": 1200,
    "generators": [
        {"name": "ccgt", "outage_rate": 0.08},
        {"name": "solar", "min_mw": 30_000},
        {"name": "wind", "max_mw": 110_000},
        {"name": "nuclear"},
        {"name": "old-gas", "fom_per_kw": 45, "variable_cost": 75, "emission_g_per_kwh": 380, "max_mw": 28_000, **OLD},
        {"name": "old-oil", "fom_per_kw": 260, "variable_cost": 220, "emission_g_per_kwh": 750, "max_mw": 1500, **OLD},
        {"name": "old-nuclear", "fom_per_kw": 140, "variable_cost": 12, "min_mw": 3000, "max_mw": 3000, **OLD},
        {"name": "Biomass", "fom_per_kw": 900, "variable_cost": 130, "min_mw": 2000, "max_mw": 2000, **OLD},
        {"name": "Interconnectors", "variable_cost": 150, "max_mw": 4000, "outage_rate": 0.4, **OLD},
        {"name": "Demand response", "fom_per_kw": 30, "variable_cost": 900, "max_mw": 1500, **OLD},
    ],
    "stores": [
        {"name": "battery", "min_mw": 2000, "min_hours": 1, "max_hours": 2},
        {"name": "ldes", "capex_per_kw": 1000, "capex_per_kwh": 4, "outage_rate": 0.05},
        {"name": "iron-air", "min_hours": 100, "max_hours": 100, "max_mw": 3000},
        {"name": "pumped-hydro", "min_hours": 8, "max_hours": 30, "max_mw": 4000},
        PUMPED | {"min_mw": 2800, "max_mw": 2800},
    ],
}
