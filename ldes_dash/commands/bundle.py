"""`ldes-dash bundle export|import`: move solved scenarios between machines."""

from pathlib import Path

import click

from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.persistence.files import write_atomically
from ldes_dash.persistence.workspace import Workspace


@click.group()
def bundle() -> None:
    """Move results between machines, so that one person computes and another presents."""


@bundle.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def export(file: Path) -> None:
    """Write a bundle of the pinned scenarios, and of all that were solved or imported here."""
    collection = ScenarioCollection(Workspace())
    for damaged in (*collection.damaged_pins(), *collection.damaged_imports()):
        click.echo(f"Note: '{damaged.name}' is damaged, and what it has lost is left out. {damaged.cause}", err=True)
    write_atomically(file, collection.export())
    click.echo(f"Wrote {file}.")


@bundle.command("import")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def import_bundle(file: Path) -> None:
    """Import a bundle's scenarios. They can be browsed without their weather data."""
    click.echo(ScenarioCollection(Workspace()).import_bundle(file.read_bytes(), file.name))
