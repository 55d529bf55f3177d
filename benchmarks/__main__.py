"""Measure speed and memory, and print the Markdown tables of docs/performance.md: `python -m benchmarks GB_FILE`."""

import json
import os
import shutil
import statistics
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psutil

from benchmarks import browser
from benchmarks.measure import timed
from ldes_dash.jobs.pool import worker_environment
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.reports.markdown import markdown_table
from ldes_dash.reports.paper import LIMITS
from ldes_model.resources import cores
from ldes_model.wording import counted

CLARABEL_YEARS = (1, 2)
SYNTHETIC_WEATHERS = ("synthetic", "synthetic-40-1")
OTHER_SYSTEMS: dict[str, dict[str, Any]] = {
    "The paper's": {},
    "`gb-2030`": {"preset": "gb-2030"},
    "`gb-2040`, with its adequacy study": {"preset": "gb-2040"},
    "The paper's, with no flexible demand": {"flexible_mw": 0},
}


class Bench:
    """Runs measurements on one weather file, in a temporary data folder."""

    def __init__(self, home: Path, file: Path) -> None:
        self.home = home
        self.info = Workspace(home).datasets.add_file(file)
        self.data = self.info.name

    def measure(self, name: str, **arguments: Any) -> dict[str, Any]:
        """Run a function of `benchmarks.measure` in a new process, with no stored results, and return its figures."""
        shutil.rmtree(self.home / "results", ignore_errors=True)
        words = [sys.executable, "-m", "benchmarks.measure", name, json.dumps(arguments)]
        environment = worker_environment(self.home, 1) | {"LDES_DASH_LIBRARY": "off"}
        ran = subprocess.run(words, env=environment, stdout=subprocess.PIPE, check=True)
        found: dict[str, Any] = json.loads(ran.stdout)
        print(name, arguments, found, file=sys.stderr, flush=True)
        return found

    def invest(self, engine: str = "chain", **settings: Any) -> dict[str, Any]:
        return self.measure("invest", data=self.data, engine=engine, **settings)


def first_start_seconds(in_parallel: bool) -> float:
    """Time a new process with an empty kernel cache until it is ready to solve."""
    alone = "" if in_parallel else "module.cores = lambda: 1;"
    words = [sys.executable, "-c", f"import ldes_model.study.warm_up as module; {alone} module.warm_up()"]
    with TemporaryDirectory() as kernels:
        return timed(lambda: subprocess.run(words, env={**os.environ, "NUMBA_CACHE_DIR": kernels}, check=True))[0]


def against_peer(label: str, times: list[float], peer: float) -> list[str]:
    """Return a table row with the geometric mean and range of `times`, and the speed-up over `peer`, all in seconds."""
    mean = statistics.geometric_mean(times)
    return [label, f"{mean:.2f} s ({min(times):.1f} to {max(times):.1f}): P / {peer / mean:.0f}"]


def beyond_the_paper_rows(bench: Bench) -> list[list[str]]:
    """Time the studies that go beyond the paper: risk aversion and limited foresight."""
    averse = {"risk_aversion": 0.5, "risk_years": 5}
    risk = bench.measure(
        "successive_studies", data=bench.data, changes=[averse, averse | {"contract": "cap_and_floor"}]
    )
    foresight = bench.measure("successive_studies", data=bench.data, changes=[{"look_ahead_hours": 168}])
    return [
        ["A study at 1 g/kWh with risk aversion 0.5 over 5 years", f"{risk['seconds'][0]:.1f} s"],
        ["Then adding a cap and floor", f"{risk['seconds'][1]:.1f} s"],
        ["A study with a week's look-ahead", f"{foresight['seconds'][0]:.1f} s, {foresight['peak_mb']:,.0f} MB"],
    ]


def other_system_rows(bench: Bench) -> list[list[str]]:
    """Time whole studies of other systems against the paper's, on each synthetic weather."""
    rows = []
    papers: dict[str, float] = {}
    for label, change in OTHER_SYSTEMS.items():
        cells = []
        for data in SYNTHETIC_WEATHERS:
            found = bench.measure("successive_studies", data=data, changes=[change])
            seconds = found["seconds"][0]
            cells.append(
                f"{seconds:.1f} s, {seconds / papers.setdefault(data, seconds):.1f}×, {found['peak_mb']:,.0f} MB"
            )
        rows.append([label, *cells])
    return rows


def headline_rows(bench: Bench, runs: list[dict[str, Any]]) -> list[list[str]]:
    peer = bench.invest("piqp")
    p = peer["seconds"]
    studies = [bench.measure("study", data=bench.data, ei=ei, engine="chain") for ei in LIMITS]
    few = bench.measure("years", count=40)
    many = bench.measure("years", count=400)
    cost_difference = abs(runs[LIMITS.index(1)]["cost"] / peer["cost"] - 1)
    moves = browser.slider_to_charts_ms(Workspace(bench.home), bench.data)
    figures, charts = browser.start_to_page_seconds(bench.home, bench.data)
    compiling = first_start_seconds(in_parallel=True)
    in_one_process = first_start_seconds(in_parallel=False)
    growth = f"{many['seconds'] / few['seconds']:.1f}× the time, {many['peak_mb'] / few['peak_mb']:.1f}× the memory"
    peer_figures = f"{p:.0f} s, {peer['peak_mb']:,.0f} MB; cost within {cost_difference:.0e} of chain's"
    slider_figures = f"median {statistics.median(moves):.0f} ms, worst {max(moves):.0f} ms"
    return [
        ["P: one investment run at 1 g/kWh on PIQP", peer_figures],
        against_peer("One investment run", [run["seconds"] for run in runs], p),
        against_peer("A whole study", [each["study"] for each in studies], p),
        against_peer("Then moving credit scaling to 0.8", [each["credit_scale"] for each in studies], p),
        against_peer("Then moving the price cap to 5,000", [each["price_cap"] for each in studies], p),
        ["Peak memory of a study", f"{max(each['peak_mb'] for each in studies):.0f} MB"],
        *beyond_the_paper_rows(bench),
        ["400 synthetic years against 40", growth],
        ["Clustering 40 hourly years", f"{statistics.median(run['clustering'] for run in runs):.2f} s"],
        ["Slider release to drawn charts, cached (20 drags)", slider_figures],
        [
            "Compiling in the background, on a first start",
            f"{compiling:.0f} s, or {in_one_process:.0f} s in one process",
        ],
        ["Start to first page (median of 5)", f"{figures:.1f} s to its tables, {charts:.1f} s to its charts"],
    ]


def solver_rows(bench: Bench) -> list[list[str]]:
    """Time each engine on problems small enough for Clarabel to finish."""
    first = bench.info.years[0]
    rows = []
    for count in CLARABEL_YEARS:
        found = [bench.invest(engine, years=f"{first}-{first + count - 1}") for engine in ("chain", "piqp", "clarabel")]
        times = [f"{each['seconds']:.2f} s" if "seconds" in each else "no answer" for each in found]
        rows.append([counted(count, "year"), *times])
    return rows


def resolution_rows(bench: Bench, runs: list[dict[str, Any]]) -> list[list[str]]:
    """Compare the optimal mix at 3,600 intervals a year with that at hourly resolution."""
    pairs = [(run, bench.invest(ei=ei, steps=8760)) for ei, run in zip(LIMITS, runs, strict=True)]
    costs = [f"{100 * (few['cost'] / every['cost'] - 1):+.2f}%" for few, every in pairs]
    rows = [["Error in total cost", *costs]]
    for field, unit in (("capacity_mw", "MW"), ("energy_mwh", "MWh")):
        for name in runs[0][field]:
            sizes = [f"{few[field][name]:,.1f} / {every[field][name]:,.1f}" for few, every in pairs]
            rows.append([f"{name}, {unit}", *sizes])
    times = [f"{few['seconds']:.1f} / {every['seconds']:.1f}" for few, every in pairs]
    rows.append(["Seconds", *times])
    return rows


def main(file: Path) -> None:
    psutil.cpu_times_percent()  # the next call reports on the time since this one
    with TemporaryDirectory() as home:
        bench = Bench(Path(home), file)
        # Compile the kernels, including those beyond the paper's study, so that no timing below includes compiling.
        bench.measure("successive_studies", data="synthetic-1-0", changes=[{"look_ahead_hours": 24}])
        bench.measure(
            "successive_studies", data="synthetic-6-0", changes=[{"preset": "gb-2040", "adequacy_samples": 6}]
        )
        runs = [bench.invest(ei=ei) for ei in LIMITS]
        for header, rows in (
            ([f"On {cores()} cores", "Measured"], headline_rows(bench, runs)),
            (["A whole study", *(f"`{data}`" for data in SYNTHETIC_WEATHERS)], other_system_rows(bench)),
            (["One run at 1 g/kWh", "Chain", "PIQP", "Clarabel"], solver_rows(bench)),
            (["3,600 / hourly", *(f"{ei:g} g/kWh" for ei in LIMITS)], resolution_rows(bench, runs)),
        ):
            print(markdown_table(header, rows), end="\n\n")
    steal_pct = getattr(psutil.cpu_times_percent(), "steal", 0.0)
    print(f"CPU steal time: {steal_pct:.1f}%.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
