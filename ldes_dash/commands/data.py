"""`ldes-dash data add|fetch|list|remove`: manage the weather data sets."""

import glob
import os
import shlex
import subprocess
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn
from rich.table import Column, Table
from rich.text import Text

from ldes_dash.charts.weather import droughts, import_summary, years_text
from ldes_dash.commands.options import declared_options, given_flags
from ldes_dash.persistence.datasets import name_from_file
from ldes_dash.persistence.fetch import fetch_country, is_downloaded
from ldes_dash.persistence.starting_scenario import generators_without_weather, scenario_file_without
from ldes_dash.persistence.workspace import Workspace
from ldes_model.errors import InputError
from ldes_model.importers.pecd.archive import data_name, forewarning, require_country_code
from ldes_model.importers.weather.choices import Choices
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import quoted
from ldes_model.progress import DETAIL_MARK


def print_table(header: Sequence[str], body: Iterable[Sequence[str]]) -> None:
    """Print a table to the terminal, wrapping long cells and never cutting them short."""
    table = Table(*header)
    for column in table.columns:
        column.overflow = "fold"
    for row in body:
        table.add_row(*map(Text, row))
    Console().print(table)


def _by_series(flag: str, pairs: Sequence[str]) -> dict[str, str]:
    """Parse a repeated flag's SERIES=VALUE pairs into a dictionary."""
    values = {}
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"{flag} takes SERIES=VALUE, such as wind=…, not {quoted(pair)}.")
        series, _, value = pair.partition("=")
        values[series.strip()] = value.strip()
    return values


def _expand_patterns(paths: Sequence[str]) -> list[str]:
    """Expand patterns such as *.csv, which Windows' shells pass on as they are."""
    found = []
    for path in paths:
        matches = [] if Path(path).exists() else sorted(glob.glob(path))  # noqa: PTH207  (it may be absolute)
        found += matches or [path]
    return found


def _say_stored(workspace: Workspace, info: DataInfo) -> None:
    """Say how to use a new data set. If the default scenario needs a series that it lacks, offer one that does not."""
    left_out = generators_without_weather(Scenario(), info)
    if not left_out:
        click.echo(f"Stored as '{info.name}'. Pick it in the dashboard, or pass it to --data.")
        return
    scenario_file = scenario_file_without(workspace.home, left_out)
    words = ["ldes-dash", "solve", "--data", info.name, "--scenario", str(scenario_file)]
    command = subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
    click.echo(
        f"Stored as '{info.name}'. It has no {' or '.join(left_out)}, which the default scenario needs. In the dashboard, "
        f"choose 'Explore without {' and '.join(left_out)}' under Setup → Weather data. Or run:\n  {command}"
    )


@contextmanager
def _fetch_progress() -> Iterator[Callable[[str, float], None]]:
    """Give a progress callback that draws a bar on a terminal, and elsewhere prints each step once."""
    console = Console(stderr=True)
    text = TextColumn("{task.description}", markup=False, table_column=Column(overflow="fold"))
    columns = (BarColumn(bar_width=20), TaskProgressColumn(), text)
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=1.0)

        def report(step: str, share: float) -> None:
            is_new = step.partition(DETAIL_MARK)[0] != bar.tasks[0].description.partition(DETAIL_MARK)[0]
            if is_new and not console.is_terminal:
                click.echo(step, err=True)
            bar.update(task, description=step, completed=share)

        yield report


@click.group()
def data() -> None:
    """Add, fetch, list and remove weather data."""


@data.command()
@click.argument("paths", nargs=-1, required=True)
@click.option("--name", help="The data set's name. Default: the first file's name.")
@click.option(
    "--column",
    multiple=True,
    metavar="SERIES=COLUMN",
    help="The column that holds a series: a header, FILE:HEADER, A+B, A/B or none.",
)
@click.option(
    "--unit",
    multiple=True,
    metavar="SERIES=UNIT",
    help="A series' unit: kW, MW or GW; or fraction, %, or a capacity to divide by.",
)
@declared_options(Choices)
@click.option("--dry-run", is_flag=True, help="Show how the files are read, and store nothing.")
def add(
    paths: Sequence[str], name: str | None, column: Sequence[str], unit: Sequence[str], dry_run: bool, **flags: Any
) -> None:
    """Read hourly demand and weather from files or folders, join them on time, and store them as one data set."""
    from ldes_model.importers.pecd.country import PecdImporter
    from ldes_model.importers.reader import importer_for

    paths = _expand_patterns(paths)
    choices = Choices(**given_flags(flags), columns=_by_series("--column", column), units=_by_series("--unit", unit))
    importer = importer_for(paths, choices)
    weather = importer.weather()
    card = import_summary(weather, importer.picked, importer.units)
    assert card.table is not None
    click.echo(card.title)
    print_table(*card.table)
    click.echo("\n".join([f"{droughts(weather).title}.", *weather.notes]))
    default_name = name_from_file(Path(paths[0]).absolute().name)
    if isinstance(importer, PecdImporter):
        click.echo(weather.source)
        default_name = data_name(importer.code)
    if not dry_run:
        workspace = Workspace()
        _say_stored(workspace, workspace.datasets.add(weather, name or default_name))


@data.command()
@click.argument("country")
@click.option("--name", help="The data set's name. Default: pecd-uk, and so on.")
@declared_options(Choices, only=("first_month", "longest_gap", "wild"))
def fetch(country: str, name: str | None, **flags: Any) -> None:
    """Download 35 years of real weather for a European COUNTRY, such as UK, DE or Spain.

    It comes from ENTSO-E's Pan-European Climatic Database (CC BY 4.0). One download of about 350 MB serves all countries.
    If it is stopped, the next fetch resumes it.
    """
    workspace = Workspace()
    choices = Choices(**given_flags(flags), zone=country)
    warning = forewarning(require_country_code(country))
    if warning and not is_downloaded(workspace.home):
        click.echo(warning, err=True)
    with _fetch_progress() as report:
        info = fetch_country(workspace, choices, report, name or "")
    click.echo(f"{years_text(info.years)} of {', '.join(['demand', *info.series])}")
    click.echo("\n".join([*info.notes, info.source]))
    _say_stored(workspace, info)


@data.command("list")
def list_data() -> None:
    """List the weather data sets, with their years and series."""
    found = Workspace().datasets.available()
    rows = [[info.name, years_text(info.years), ", ".join(["demand", *info.series])] for info in found]
    print_table(["Name", "Years", "Series"], rows)


@data.command()
@click.argument("name")
def remove(name: str) -> None:
    """Delete a stored data set."""
    Workspace().datasets.remove(name)
    click.echo(f"Removed '{name}'.")
