"""Example storage technologies with sourced costs. Scenario files refer to them by name, so never change a number."""

from ldes_model.inputs.sourced import PAPER, PNNL, SourcedTechnology, SourcedValue, assumed, euros
from ldes_model.inputs.technologies import Storage

COST_OF_CAPITAL = assumed(0.071, "The paper's, for gas and storage.")
STORAGE_VARIABLE_COST = SourcedValue(0.5, PAPER)


def _pnnl(
    power: SourcedValue, energy: SourcedValue, charge: float, discharge: float, years: int
) -> dict[str, SourcedValue]:
    """Return the fields of a storage technology from PNNL's capex, efficiencies and lifetime, with assumed O&M."""
    return {
        "capex_per_kw": power,
        "capex_per_kwh": energy,
        "fom_per_kw": assumed(round(0.015 * power.value, 2), "1.5% of capex."),
        "fom_per_kwh": assumed(round(0.005 * energy.value, 3), "0.5% of capex."),
        "variable_cost": STORAGE_VARIABLE_COST,
        "charge_efficiency": SourcedValue(charge, PNNL),
        "discharge_efficiency": SourcedValue(discharge, PNNL),
        "lifetime_years": SourcedValue(years, PNNL),
        "wacc": COST_OF_CAPITAL,
    }


HYDROGEN = SourcedTechnology(
    Storage,
    "hydrogen",
    "Hydrogen, made and turned back into power on one site.",
    _pnnl(
        euros(914, PNNL, "437 in and 477 out, which we take to be of one size."), euros(6.01, PNNL), 0.696, 0.487, 30
    ),
)
SOURCED_STORAGE = (
    HYDROGEN,
    SourcedTechnology(
        Storage,
        "compressed-air",
        "Adiabatic compressed air in a cavern.",
        _pnnl(euros(1190, PNNL), euros(6.85, PNNL), 0.721, 0.721, 60),
    ),
    SourcedTechnology(
        Storage,
        "new-pumped-hydro",
        "Pumped hydro on a new site.",
        _pnnl(euros(1757, PNNL), euros(71.8, PNNL), 0.894, 0.894, 60),
    ),
    SourcedTechnology(
        Storage,
        "vanadium-flow",
        "A vanadium flow battery.",
        _pnnl(euros(162, PNNL), euros(324, PNNL), 0.806, 0.806, 12),
    ),
)
SOURCED_EXAMPLES = {each.name: each.technology for each in SOURCED_STORAGE}
