"""`ldes-dash data add|fetch|list|remove`: manage the weather data sets."""

import glob
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn
from rich.table import Table
from rich.text import Text

from ldes_dash.charts.weather import droughts, import_summary, years_text
from ldes_dash.commands.options import declared_options, given_flags
from ldes_dash.persistence.datasets import name_from_file
from ldes_dash.persistence.fetch import fetch_country
from ldes_dash.persistence.workspace import Workspace
from ldes_model.errors import InputError
from ldes_model.importers.pecd.archive import data_name
from ldes_model.importers.weather.choices import Choices
from ldes_model.inputs.settings import quoted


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


def _say_stored(name: str) -> None:
    click.echo(f"Stored as '{name}'. Pick it in the dashboard, or pass it to --data.")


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
        _say_stored(Workspace().datasets.add(weather, name or default_name).name)


@data.command()
@click.argument("country")
@click.option("--name", help="The data set's name. Default: pecd-uk, and so on.")
@declared_options(Choices, only=("first_month", "longest_gap", "wild"))
def fetch(country: str, name: str | None, **flags: Any) -> None:
    """Download 35 years of real weather for a European COUNTRY, such as UK, DE or Spain.

    It comes from ENTSO-E's Pan-European Climatic Database (CC BY 4.0). One download of about 350 MB serves all countries.
    """
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}"), BarColumn(), TaskProgressColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=1.0)

        def report(step: str, share: float) -> None:
            if not console.is_terminal and step != bar.tasks[0].description:
                click.echo(step, err=True)
            bar.update(task, description=step, completed=share)

        info = fetch_country(Workspace(), Choices(**given_flags(flags), zone=country), report, name or "")
    click.echo(f"{years_text(info.years)} of {', '.join(['demand', *info.series])}")
    click.echo("\n".join([*info.notes, info.source]))
    _say_stored(info.name)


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
