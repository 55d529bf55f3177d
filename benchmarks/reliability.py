"""Check LOLE and EUE on two test systems with exact answers: `python -m benchmarks.reliability RTS_79_FILE RTS_GMLC_FILE`.

Each file is one hourly year: `time,demand`, and for RTS-GMLC also `renewables`, as a share of 2,310 MW. A third
argument, a number of years, also runs RTS-79 through the market's own dispatch, with its own sampled outages.
"""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ldes_dash.reports.markdown import markdown_table
from ldes_model import Generator, Scenario, Weather, run_study
from ldes_model.adequacy.fleet import installed
from ldes_model.adequacy.study import reliability_of
from ldes_model.arrays import Floats
from ldes_model.progress import ignore_progress

YEARS_AT_ONCE = 25
UNBUILT_REFERENCE = Generator(name="entrant", capex_per_kw=50_000)  # never built; a study needs a reference unit


class ExactSystem(NamedTuple):
    """A reliability test system on one node, and its exact LOLE and EUE."""

    name: str
    units: Mapping[int, tuple[int, float]]  # by size in MW: the number of such units, and their forced outage rate
    renewables_mw: float
    lole_hours: float
    eue_mwh: float

    @property
    def plant(self) -> list[Generator]:
        """The generators that have forced outages. Their variable costs differ so that a dispatch is unique."""
        return [
            Generator(
                name=f"{mw} MW",
                capex_per_kw=0,
                min_mw=count * mw,
                max_mw=count * mw,
                units=count,
                outage_rate=rate,
                variable_cost=1000 / mw,
            )
            for mw, (count, rate) in self.units.items()
        ]

    def scenario(self, weather: Weather, **settings: Any) -> Scenario:
        """Return the system as an installed fleet that faces the weather's demand unscaled."""
        generators = [*self.plant, UNBUILT_REFERENCE]
        if self.renewables_mw:
            generators.append(
                Generator(name="renewables", capex_per_kw=0, max_mw=self.renewables_mw, series="renewables")
            )
        fixed = {"stores": (), "flexible_mw": 0, "steps": 8760, "adequacy_fleet": "installed"}
        return Scenario(
            generators=generators, reference=UNBUILT_REFERENCE.name, peak_mw=weather.demand_mw.max(), **fixed | settings
        )


RTS_79 = ExactSystem(
    "IEEE RTS-79",
    {
        12: (5, 0.02),
        20: (4, 0.10),
        50: (6, 0.01),
        76: (4, 0.02),
        100: (3, 0.04),
        155: (4, 0.04),
        197: (3, 0.05),
        350: (1, 0.08),
        400: (2, 0.12),
    },
    renewables_mw=0,
    lole_hours=9.394,
    eue_mwh=1176.3,
)
RTS_GMLC = ExactSystem(
    "RTS-GMLC",
    {
        12: (7, 0.02),
        20: (12, 0.10),
        55: (27, 0.031),
        76: (7, 0.02),
        155: (7, 0.04),
        350: (2, 0.08),
        355: (10, 0.033),
        400: (1, 0.12),
    },
    renewables_mw=2310,
    lole_hours=0.23647,
    eue_mwh=36.85,
)


class Estimate(NamedTuple):
    """A sampled figure beside its exact value."""

    label: str
    value: float
    standard_error: float
    exact: float

    @property
    def errors_apart(self) -> float:
        return (self.value - self.exact) / self.standard_error


def read_year(file: str | Path) -> Weather:
    """Read a test system's hourly year exactly as it is written."""
    table = pd.read_csv(file)
    series = {name: table[name].to_numpy(float) for name in table.columns.drop(["time", "demand"])}
    return Weather((1,), (len(table),), table["demand"].to_numpy(float), series)


def simulated(system: ExactSystem, weather: Weather) -> list[Estimate]:
    """Return the adequacy study's LOLE and EUE for a system as it stands, with the default samples and seed."""
    scenario = system.scenario(weather)
    found = reliability_of(scenario, weather, installed(scenario), ignore_progress)
    lole_error, eue_error = found["lole_hours_se"], found["eue_mwh_se"]
    assert lole_error and eue_error
    return [
        Estimate(f"{system.name}: LOLE, hours a year", found["lole_hours"], lole_error, system.lole_hours),
        Estimate(f"{system.name}: EUE, MWh a year", found["eue_mwh"], eue_error, system.eue_mwh),
    ]


def shortages(load: Floats, years: Iterable[int]) -> tuple[list[float], list[float]]:
    """Return each year's hours of lost load and unserved MWh in the market's dispatch of RTS-79. `load` is hourly, in MW."""
    numbers = tuple(years)
    weather = Weather(numbers, (len(load),) * len(numbers), np.tile(load, len(numbers)), {})
    run = run_study(RTS_79.scenario(weather), weather, run="eom_voll")["runs"]["eom_voll"]
    assert run["capacity_mw"][UNBUILT_REFERENCE.name] == 0
    return run["yearly_lost_load_hours"], run["yearly_unserved_mwh"]


def dispatched(load: Floats, years: int) -> list[Estimate]:
    """Return the LOLE and EUE of RTS-79 over so many years of the market's dispatch."""
    firsts = range(1, years + 1, YEARS_AT_ONCE)
    parts = [shortages(load, range(first, min(first + YEARS_AT_ONCE, years + 1))) for first in firsts]
    exact = {"LOLE, hours a year": RTS_79.lole_hours, "EUE, MWh a year": RTS_79.eue_mwh}
    return [
        Estimate(f"RTS-79 in the market's dispatch: {name}", yearly.mean(), yearly.std(ddof=1) / years**0.5, value)
        for yearly, (name, value) in zip(np.hstack(parts), exact.items(), strict=True)
    ]


def table_row(estimate: Estimate) -> list[str]:
    """Return an estimate's cells in the table of docs/validation.md."""
    ours = [f"**{estimate.value:,.5g}**", f"{estimate.standard_error:.2g}", f"{estimate.errors_apart:+.1f}"]
    return [estimate.label, f"{estimate.exact:,g}", *ours]


def main(rts_79_file: str, rts_gmlc_file: str, market_years: str = "0") -> None:
    weather = read_year(rts_79_file)
    estimates = [*simulated(RTS_79, weather), *simulated(RTS_GMLC, read_year(rts_gmlc_file))]
    if int(market_years):
        estimates += dispatched(weather.demand_mw, int(market_years))
    print(markdown_table(["", "Exact", "ldes-dash", "Standard error", "Errors apart"], map(table_row, estimates)))


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    main(*sys.argv[1:])
