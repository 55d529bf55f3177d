"""Check LOLE and EUE on the IEEE Reliability Test System of 1979: `python -m benchmarks.reliability LOAD_FILE [YEARS]`.

The file has `time,demand` for one year. Every simulated year has that load, and its own sampled forced outages.
"""

import sys
from collections.abc import Iterable

import numpy as np

from ldes_model import Generator, Scenario, read_weather, run_study
from ldes_model.arrays import Floats
from ldes_model.inputs.weather import Weather

# Unit size in MW: the number of such units, and their forced outage rate.
UNITS = {
    12: (5, 0.02),
    20: (4, 0.10),
    50: (6, 0.01),
    76: (4, 0.02),
    100: (3, 0.04),
    155: (4, 0.04),
    197: (3, 0.05),
    350: (1, 0.08),
    400: (2, 0.12),
}
EXACT_HOURS = 9.394  # LOLE, hours a year
EXACT_MWH = 1176.3  # EUE, MWh a year
YEARS_AT_ONCE = 25
FLEET = tuple(
    # Variable costs differ so that the dispatch is unique. They change no shortage.
    Generator(
        name=f"{mw} MW",
        capex_per_kw=0,
        min_mw=count * mw,
        max_mw=count * mw,
        units=count,
        outage_rate=rate,
        variable_cost=1000 / mw,
    )
    for mw, (count, rate) in UNITS.items()
)
UNBUILT_REFERENCE = Generator(name="entrant", capex_per_kw=50_000)  # never built; a study needs a reference unit


def shortages(load: Floats, years: Iterable[int]) -> tuple[list[float], list[float]]:
    """Return each year's hours of lost load and unserved MWh, whose means are LOLE and EUE. `load` is hourly, in MW."""
    numbers = tuple(years)
    weather = Weather(numbers, (len(load),) * len(numbers), np.tile(load, len(numbers)), {})
    scenario = Scenario(
        generators=(*FLEET, UNBUILT_REFERENCE),
        stores=(),
        reference=UNBUILT_REFERENCE.name,
        peak_mw=load.max(),
        flexible_mw=0,
        steps=8760,
    )
    run = run_study(scenario, weather, run="eom_voll")["runs"]["eom_voll"]
    assert run["capacity_mw"][UNBUILT_REFERENCE.name] == 0
    return run["yearly_lost_load_hours"], run["yearly_unserved_mwh"]


def main(file: str, years: int = 1000) -> None:
    load = read_weather(file).demand_mw
    firsts = range(1, years + 1, YEARS_AT_ONCE)
    parts = [shortages(load, range(first, min(first + YEARS_AT_ONCE, years + 1))) for first in firsts]
    for yearly, name, exact in zip(np.hstack(parts), ("hours", "MWh"), (EXACT_HOURS, EXACT_MWH), strict=True):
        error = yearly.std(ddof=1) / years**0.5
        print(
            f"{yearly.mean():,.2f} {name} a year over {years:,} years, standard error {error:,.2f}; exactly {exact:,}"
        )


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(sys.argv[1], *map(int, sys.argv[2:]))
