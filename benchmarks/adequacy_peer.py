"""Compare the adequacy simulation with ASSETRA's: `python -m benchmarks.adequacy_peer RTS_79_FILE --python PYTHON`.

ASSETRA pins an old xarray, so install it in an environment of its own, and name that one's Python. Results are
compared on RTS-79, alone and with one battery. ASSETRA's outages are independent from hour to hour, which changes no
mean without storage but flatters a battery. So the battery is also run through the very outages that we sampled.
Times are compared there, and on the fleet of gb-2027 in one year of synthetic weather.
"""

import json
import subprocess
import sys
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click
import numpy as np

from benchmarks.measure import timed
from benchmarks.reliability import RTS_79, read_year
from ldes_dash.reports.markdown import markdown_table
from ldes_model import Scenario, Storage, Weather, synthetic_weather
from ldes_model.adequacy.fleet import installed, storage_fleet
from ldes_model.adequacy.sampling import Sampler
from ldes_model.adequacy.study import reliability_of
from ldes_model.arrays import Floats
from ldes_model.progress import ignore_progress
from ldes_model.resources import cores
from ldes_model.results.adequacy import SimulatedReliability

BATTERY_MW, BATTERY_HOURS, EFFICIENCY = 200, 2, 0.9  # the efficiency is that of each direction
BATTERY = Storage(
    name="two-hour battery",
    capex_per_kw=0,
    capex_per_kwh=0,
    max_mw=BATTERY_MW,
    max_hours=BATTERY_HOURS,
    charge_efficiency=EFFICIENCY,
    discharge_efficiency=EFFICIENCY,
)
SHARED_YEARS = 200  # sample years whose outages both programs are given


def _ours(scenario: Scenario, weather: Weather) -> SimulatedReliability:
    return reliability_of(scenario, weather, installed(scenario), ignore_progress)


def _net_load(scenario: Scenario, weather: Weather) -> Floats:
    """Return demand less the output of the generators whose outages are not sampled."""
    capacity_mw = installed(scenario).capacity_mw
    load = weather.scaled_demand(scenario.peak_mw, scenario.peak_basis)
    for each in scenario.generators:
        if not each.drawn_outages:
            share = weather.availability[each.series] if each.series else 1.0
            load = load - capacity_mw[each.name] * (1 - each.outage_rate) * share
    return load


def _theirs(
    python: str, years: int, scenario: Scenario, weather: Weather, with_our_outages: bool = False
) -> dict[str, Any]:
    mix = installed(scenario)
    sampler = Sampler(scenario, weather, mix)
    fleet = storage_fleet(scenario, mix)
    sampled = [each for each in scenario.generators if each.drawn_outages]
    with TemporaryDirectory() as folder:
        file = Path(folder) / "system.npz"
        np.savez(
            file,
            years=years,
            load=_net_load(scenario, weather),
            units=[
                (mix.capacity_mw[each.name] / each.units, each.outage_rate)
                for each in sampled
                for _ in range(each.units)
            ],
            # ASSETRA splits the losses evenly between charging and discharging, and counts the energy held between them.
            storage=np.column_stack(
                [fleet.charge_mw, fleet.discharge_mw, fleet.energy_mwh / fleet.round_trip**0.5, fleet.round_trip]
            ),
            margins=[sampler.draw(chain).margin_mw for chain in range(sampler.chains if with_our_outages else 0)],
        )
        words = [python, "-P", str(Path(__file__).with_name("assetra_side.py")), str(file)]
        found: dict[str, Any] = json.loads(subprocess.run(words, stdout=subprocess.PIPE, check=True).stdout)
    return found


def _row(label: str, theirs: dict[str, Sequence[float]], ours: SimulatedReliability) -> list[str]:
    figures = [(ours["lole_hours"], ours["lole_hours_se"], 2), (ours["eue_mwh"], ours["eue_mwh_se"], 0)]
    return [
        label,
        *(
            f"{mean:,.{digits}f} ± {error:,.{digits}f} / **{value:,.{digits}f} ± {our_error:,.{digits}f}**"
            for mean, error, (value, our_error, digits) in zip(theirs["means"], theirs["errors"], figures, strict=True)
        ),
    ]


def _time_row(label: str, theirs: dict[str, Any], scenario: Scenario, weather: Weather) -> list[str]:
    """Time our sample year by the clock and in processor time. ASSETRA runs on one thread, so its two are the same."""
    began = time.process_time()
    elapsed, _ = timed(partial(_ours, scenario, weather))
    ours = [seconds / scenario.adequacy_samples for seconds in (elapsed, time.process_time() - began)]
    peer = theirs["own_outages"]["seconds_a_year"]
    return [label, f"{1000 * peer:.1f} ms", *(f"{1000 * each:.3f} ms: {peer / each:,.0f}× faster" for each in ours)]


@click.command()
@click.argument("rts_79_file", type=click.Path(exists=True, dir_okay=False))
@click.option("--python", default=sys.executable, help="A Python that has ASSETRA. Default: this one.")
@click.option("--years", type=click.IntRange(2), default=1000, show_default=True, help="ASSETRA's sample years.")
def main(rts_79_file: str, python: str, years: int) -> None:
    """Print LOLE and EUE from both programs, and the time that each takes to draw and run a sample year."""
    run_assetra = partial(_theirs, python, years)
    weather = read_year(rts_79_file)
    alone = RTS_79.scenario(weather)
    with_battery = alone.replace(stores=[BATTERY])
    shared = with_battery.replace(adequacy_samples=SHARED_YEARS)
    on_shared = _ours(shared, weather)  # this also compiles the kernels, before any timing
    theirs = run_assetra(shared, weather, with_our_outages=True)

    lole, eue = theirs["same_outages"]
    same = [f"{lole:.3f} / **{on_shared['lole_hours']:.3f}**", f"{eue:,.2f} / **{on_shared['eue_mwh']:,.2f}**"]
    rows = [
        _row("No storage", run_assetra(alone, weather)["own_outages"], _ours(alone, weather)),
        [f"A battery, on the same {SHARED_YEARS} years of outages", *same],
        _row("A battery, each on its own outages", theirs["own_outages"], _ours(with_battery, weather)),
    ]
    header = [f"ASSETRA {theirs['version']} / **ldes-dash**", "LOLE, hours a year", "EUE, MWh a year"]
    print(markdown_table(header, rows), end="\n\n")

    britain = Scenario(preset="gb-2027"), synthetic_weather(1)
    times = [
        _time_row("RTS-79 with a battery", theirs, with_battery, weather),
        _time_row("`gb-2027`", run_assetra(*britain), *britain),
    ]
    print(markdown_table(["One sample year", "ASSETRA", f"Ours, on {cores()} cores", "Ours, in processor time"], times))


if __name__ == "__main__":
    main()
