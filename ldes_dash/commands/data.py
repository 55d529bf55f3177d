"""`ldes-dash data add|list|remove`."""

import glob
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ldes_dash.charts.weather import droughts, understood, years_text
from ldes_dash.commands.options import declared_options, given
from ldes_dash.store.datasets import name_from_file
from ldes_dash.store.store import Store
from ldes_model.errors import InputError
from ldes_model.inputs.files.choices import Choices
from ldes_model.inputs.files.unpack import files_at
from ldes_model.inputs.settings import quoted


def print_table(header: Sequence[str], body: Iterable[Sequence[str]]) -> None:
    table = Table(*header)
    for column in table.columns:
        column.overflow = "fold"
    for row in body:
        table.add_row(*map(Text, row))
    Console().print(table)


def _by_series(flag: str, pairs: Sequence[str]) -> dict[str, str]:
    values = {}
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"{flag} takes SERIES=VALUE, such as wind=…, not {quoted(pair)}.")
        series, _, value = pair.partition("=")
        values[series.strip()] = value.strip()
    return values


def _expanded(paths: Sequence[str]) -> list[str]:
    """Windows' shells pass a pattern such as *.csv on as it is."""
    found = []
    for path in paths:
        matches = [] if Path(path).exists() else sorted(glob.glob(path))  # noqa: PTH207  (it may be absolute)
        found += matches or [path]
    return found


@click.group()
def data() -> None:
    """Add, list and remove weather data."""


@data.command()
@click.argument("paths", nargs=-1, required=True)
@click.option("--name", help="What to call it. Default: the first file's name.")
@click.option(
    "--column", multiple=True, metavar="SERIES=COLUMN", help="Pick a column: a header, FILE:HEADER, A+B, A/B or none."
)
@click.option(
    "--unit", multiple=True, metavar="SERIES=UNIT", help="kW, MW or GW; or fraction, %, or a capacity to divide by."
)
@declared_options(Choices)
@click.option("--dry-run", is_flag=True, help="Show what is understood, and store nothing.")
def add(
    paths: Sequence[str], name: str | None, column: Sequence[str], unit: Sequence[str], dry_run: bool, **flags: Any
) -> None:
    """Join files or folders on time, and store them as one data set."""
    from ldes_model.inputs.files.importer import Importer

    paths = _expanded(paths)
    choices = Choices(**given(flags), columns=_by_series("--column", column), units=_by_series("--unit", unit))
    importer = Importer(files_at(paths), choices)
    weather = importer.weather()
    card = understood(weather, importer.picked, importer.units)
    assert card.table is not None
    click.echo(card.title)
    print_table(*card.table)
    click.echo("\n".join([f"{droughts(weather).title}.", *weather.notes]))
    if not dry_run:
        info = Store().datasets.add(weather, name or name_from_file(Path(paths[0]).absolute().name))
        click.echo(f"Stored as '{info.name}'. Pick it in the dashboard, or pass it to --data.")


@data.command("list")
def list_data() -> None:
    """Show the data sets."""
    found = Store().datasets.available()
    rows = [[info.name, years_text(info.years), ", ".join(["demand", *info.series])] for info in found]
    print_table(["Name", "Years", "Series"], rows)


@data.command()
@click.argument("name")
def remove(name: str) -> None:
    """Delete a stored data set."""
    Store().datasets.remove(name)
    click.echo(f"Removed '{name}'.")
