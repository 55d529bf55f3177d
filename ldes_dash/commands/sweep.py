"""`ldes-dash sweep`: solve a grid of scenarios, and write their results as one table."""

from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from ldes_dash.commands.grouped_help import ScenarioCommand
from ldes_dash.commands.options import data_option, declared_options, find_data, out_option, scenario_fields
from ldes_dash.commands.serve import stop_on_sigterm, workers_option
from ldes_dash.commands.technology_options import technology_options
from ldes_dash.jobs.service import Service
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.sweeps.cluster import sweep_on_cluster
from ldes_dash.sweeps.grid import scenarios_of
from ldes_dash.sweeps.local import sweep_locally
from ldes_dash.sweeps.table import adequacy_rows, sweep_rows, write_table
from ldes_model.errors import InputError, SolveError
from ldes_model.inputs.setting_paths import path_from_flag
from ldes_model.inputs.settings import quoted
from ldes_model.study.goals import WHOLE_STUDY, adequacy_goal
from ldes_model.wording import counted


def solve_all(
    workspace: Workspace, requests: list[Request], workers: int, scheduler: str | None = None
) -> list[Request]:
    """Solve the requests that are not stored yet, showing progress, and return those that failed.

    They are solved on the Dask cluster at `scheduler` if that is given, and otherwise by `workers` local processes.
    """
    missing = [request for request in requests if not workspace.is_done(request)]
    solved = len(requests) - len(missing)
    click.echo(f"{counted(len(requests), 'scenario')}, {solved:,} of them solved already.", err=True)
    if not missing:
        return []
    console = Console(stderr=True)
    if scheduler:
        workspace.datasets.require_series(missing[0].data)
        finished = sweep_on_cluster(workspace, missing, scheduler, partial(console.out, highlight=False))
    else:
        for request in missing:
            workspace.require_solvable(request)
        finished = sweep_locally(Service(workspace), missing, workers)
    stop_on_sigterm()
    bar = Progress(
        "Solving",
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(),
        console=console,
        disable=not console.is_terminal,
    )
    failed = []
    with closing(finished), bar:
        for count, (request, error) in enumerate(bar.track(finished, total=len(missing)), 1):
            if error:
                failed.append(request)
            if error or not console.is_terminal:
                click.echo(f"{count}/{len(missing)} {request.query()} {error}".strip(), err=True)
    return failed


def varied_inputs(texts: tuple[str, ...]) -> dict[str, str]:
    """Parse the `--vary INPUT=VALUES` flags into the text of each input's values, by path."""
    varied = {}
    for text in texts:
        name, _, values = text.rpartition("=")
        path = path_from_flag(name)
        if not path or not values:
            raise InputError(f"--vary takes INPUT=VALUES, as in ldes.capex_per_kwh=5,10,20, not {quoted(text)}.")
        if path in varied:
            raise InputError(f"--vary names {quoted(path)} twice. Give all its values in one list.")
        varied[path] = values
    return varied


@click.command(cls=ScenarioCommand)
@data_option
@click.option("--grid", metavar="FILE", help="A scenario file in which the sliders are lists. Flags override it.")
@declared_options()
@technology_options
@click.option(
    "--vary",
    multiple=True,
    metavar="INPUT=A,B,…",
    help="Any setting, or a technology's as in ldes.capex_per_kwh=5,10,20. Give it again for each input.",
)
@click.option("--adequacy", is_flag=True, help="Run each scenario's adequacy study instead, and write a row for each.")
@out_option("sweep.csv")
@workers_option(minimum=1)
@click.option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster.")
def sweep(
    grid: str | None,
    vary: tuple[str, ...],
    adequacy: bool,
    out: Path,
    workers: int,
    scheduler: str | None,
    **flags: Any,
) -> None:
    """Solve every combination of some inputs' values.

    --ei, --price-cap, --voll and --credit-scale each take a list (15,5,1) or a range (0.6:1.4:0.2), and so do
    --look-ahead-hours, --risk-aversion, --risk-tail, --risk-years, --take-up and the contract's numeric terms;
    --vary takes any other input. An interrupted sweep carries on when it is run again.
    """
    varied = varied_inputs(vary)
    fields = scenario_fields(grid, flags)
    workspace = Workspace()
    data = fields.pop("data", None)
    scenarios, left_out = scenarios_of(fields, varied)
    if left_out:
        click.echo(f"Left out {left_out:,} combination(s) whose cap is above VOLL.", err=True)
    info = find_data(workspace.datasets, data)
    requests = [Request(info, scenario, adequacy_goal(scenario) if adequacy else WHOLE_STUDY) for scenario in scenarios]
    failed = solve_all(workspace, requests, workers, scheduler)
    solved = [request for request in requests if workspace.is_done(request)]
    if solved:  # an empty table must not replace an earlier one
        rows_of = adequacy_rows if adequacy else sweep_rows
        write_table(rows_of(map(workspace.result, solved), list(varied)), out)
        click.echo(f"Wrote {counted(len(solved), 'scenario')} to {out}.", err=True)
    if len(solved) < len(requests):
        cause = "failed, as shown above" if failed else "did not fit in the cache; raise LDES_DASH_CACHE_MB"
        raise SolveError(f"{len(requests) - len(solved):,} scenario(s) {cause}.")
