"""`ldes-dash validate`: compare the model's results with published ones."""

from pathlib import Path
from typing import Any

import click

from ldes_dash.commands.options import data_option, declared_options, find_data, given_flags
from ldes_dash.commands.progress import solving_progress
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.reports import neso
from ldes_dash.reports.paper import LIMITS
from ldes_dash.reports.validation import RULES, validation_page
from ldes_model.inputs.scenario import Scenario
from ldes_model.study.comparisons import variants


@click.command()
@data_option
@click.option(
    "--fleet-data",
    metavar="PATH|NAME",
    help="Weather with offshore wind, for the section on Great Britain. Default: that of --data, if it has what that needs.",
)
@declared_options(only=("steps", "years", "engine", "adequacy_samples"))
@click.option(
    "--out", type=click.Path(dir_okay=False, path_type=Path), help="The Markdown page to write. Default: print it."
)
def validate(data: str | None, fleet_data: str | None, out: Path | None, **flags: Any) -> None:
    """Solve the paper's four emission limits, and compare the results with its tables.

    If the weather has offshore wind, also compare the presets gb-2027 and gb-2030 with NESO's figures.
    """
    settings = given_flags(flags)
    scenario = Scenario(**{name: value for name, value in settings.items() if name != "adequacy_samples"})
    workspace = Workspace()
    info = find_data(workspace.datasets, data)
    fleet = Scenario(preset=neso.PRESET, **settings)
    fleet_request = None
    if fleet_data:
        fleet_request = Request(find_data(workspace.datasets, fleet_data), fleet)
    elif set(fleet.series) <= set(info.series):
        fleet_request = Request(info, fleet)
    with solving_progress() as progress:
        by_rule = {}
        for rule, changes in RULES.items():
            scenarios = variants(scenario.replace(**changes), "ei", LIMITS)
            by_rule[rule] = [workspace.compute(Request(info, each), progress) for each in scenarios]
        great_britain = []
        if fleet_request:
            weather = fleet_request.data
            great_britain = neso.neso_section(
                lambda each, goal: workspace.compute(Request(weather, each, goal), progress), settings
            )
        page = validation_page(by_rule, great_britain)
    if out:
        out.write_text(page, encoding="utf-8")
    else:
        click.echo(page, nl=False)
