"""Great Britain's fleet in each year that has a preset. URLs refer to presets by name, so never change a number.

Capacities and peaks are those of NESO's Future Energy Scenarios 2025, Holistic Transition.
"""

from collections.abc import Mapping
from typing import NamedTuple


class Plant(NamedTuple):
    """One class of plant in one year."""

    mw: int
    units: int = 0  # our assumption: a round number of a typical size. With 0, forced outages are averaged
    gwh: float = 0.0  # of storage
    made_of: str = ""


PEAK_MW = {2027: 58_727, 2030: 62_100, 2040: 96_500}  # in an average cold spell
FLEETS: Mapping[str, Mapping[int, Plant]] = {
    "nuclear": {2027: Plant(3710, 6), 2030: Plant(2900), 2040: Plant(9970, 8)},
    "biomass-waste-hydro": {
        2027: Plant(9219, 30, made_of="3.86 GW of biomass, 3.48 of waste and 1.88 of hydro."),
        2030: Plant(9300, made_of="3.7 GW of biomass, 3.7 of waste and 1.9 of hydro."),
        2040: Plant(8970, 30, made_of="0.95 GW of biomass, 2.66 with CCS, 3.42 of waste and 1.94 of hydro."),
    },
    "ccgt": {2030: Plant(860), 2040: Plant(19_600, 40)},
    "existing-gas": {
        2027: Plant(40_068, 80, made_of="36.5 GW of gas and 3.56 of CHP."),
        2030: Plant(31_200, made_of="27.8 GW of gas and 3.4 of CHP."),
        2040: Plant(8570, 17, made_of="8.34 GW of gas and 0.23 of CHP."),
    },
    "existing-oil": {2027: Plant(864, 20), 2030: Plant(900), 2040: Plant(200, 5)},
    "interconnectors": {2027: Plant(10_300, 10), 2030: Plant(11_700), 2040: Plant(20_800, 20)},
    "demand-response": {2030: Plant(4700)},
    "offshore": {2027: Plant(23_674), 2030: Plant(46_500), 2040: Plant(93_200)},
    "wind": {2027: Plant(19_301), 2030: Plant(29_800), 2040: Plant(42_000)},
    "solar": {2027: Plant(31_324), 2030: Plant(46_700), 2040: Plant(77_700)},
    "planned-batteries": {2027: Plant(17_376, gwh=24.5), 2030: Plant(23_200, gwh=33.7), 2040: Plant(34_700, gwh=49.6)},
    "pumped-and-liquid-air": {
        2027: Plant(2952, gwh=29.25, made_of="2.74 GW of pumped hydro and 0.21 of liquid air."),
        2030: Plant(5290, gwh=58.2, made_of="4.14 GW of pumped hydro and 1.15 of liquid air."),
        2040: Plant(
            13_990, gwh=143.6, made_of="7.04 GW of pumped hydro, 5.45 of liquid air and 1.5 of compressed air."
        ),
    },
    # The pathway gives these no energy. We assume 4 hours of demand response, and 2 of vehicle-to-grid.
    "demand-shifting": {
        2027: Plant(2230, gwh=8.92, made_of="Demand response."),
        2040: Plant(42_020, gwh=97.48, made_of="6.72 GW of demand response and 35.3 of vehicle-to-grid."),
    },
}
