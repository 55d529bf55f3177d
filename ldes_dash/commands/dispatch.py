"""`ldes-dash dispatch`: write one run's time series to a file."""

from pathlib import Path
from typing import Any

import click

from ldes_dash.commands.grouped_help import ScenarioCommand
from ldes_dash.commands.options import (
    data_option,
    declared_options,
    find_data,
    out_option,
    scenario_fields,
    scenario_option,
)
from ldes_dash.commands.progress import solving_progress
from ldes_dash.commands.technology_options import technology_options
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.reports.dispatch import dispatch_file
from ldes_dash.sweeps.table import write_file
from ldes_model.inputs.scenario import Scenario
from ldes_model.study.dispatch_stage import ALL_RUNS, dispatch_goal


@click.command(cls=ScenarioCommand)
@data_option
@scenario_option
@declared_options()
@technology_options
@click.option("--run", type=click.Choice(ALL_RUNS), default="e_cm", show_default=True, help="The run to write.")
@out_option("dispatch.csv")
def dispatch(scenario_file: str | None, run: str, out: Path, **flags: Any) -> None:
    """Write one run's dispatch, prices and states of charge, interval by interval."""
    fields = scenario_fields(scenario_file, flags)
    data = fields.pop("data", None)
    scenario = Scenario(**fields)
    goal = dispatch_goal(scenario, run)
    workspace = Workspace()
    request = Request(find_data(workspace.datasets, data), scenario, goal)
    with solving_progress() as progress:
        found = workspace.compute_series(request, progress)
    write_file(out, dispatch_file(found, request.data, as_csv=out.suffix.lower() == ".csv"))
    click.echo(f"Wrote {len(found.columns['hours']):,} intervals to {out}.", err=True)
