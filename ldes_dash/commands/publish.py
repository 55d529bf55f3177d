"""`ldes-dash publish`: write stored results as a static site."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click

from ldes_dash.commands.grouped_help import ScenarioCommand
from ldes_dash.commands.options import data_option, declared_options, find_data, scenario_fields
from ldes_dash.commands.sweep import varied_inputs
from ldes_dash.commands.technology_options import technology_options
from ldes_dash.pages.tabs import TABS
from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.saved_bundles import BundleFolder
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.reports.site.files import Site, usual_first
from ldes_dash.reports.site.folder import write_site
from ldes_dash.sweeps.grid import scenarios_of
from ldes_model.errors import InputError
from ldes_model.wording import counted

TAB_NAMES = [path.removeprefix("/") for path, tab in TABS.items() if not tab.headlines]
FILTERS = {"data", "preset"}


def _listed_in(bundles: BundleFolder, filters: dict[str, Any], source: str) -> list[Request]:
    """Return the scenarios that these bundles list, on the weather and with the preset that `filters` may name."""
    requests = [record.request for bundle in bundles for record in bundle.readable_records]
    kinds = {request: {"preset": request.scenario.preset, "data": request.data.name} for request in requests}
    chosen = [request for request, kind in kinds.items() if filters.items() <= kind.items()]
    if not chosen:
        held = ", ".join(sorted({f"{kind['preset']} on {kind['data']}" for kind in kinds.values()}))
        raise InputError(f"{source} holds no such scenario. It has: {held or 'none'}.")
    return chosen


def _stored_in_grid(workspace: Workspace, fields: dict[str, Any], vary: tuple[str, ...]) -> list[Request]:
    data = find_data(workspace.datasets, fields.pop("data", None))
    requests = [Request(data, scenario) for scenario in scenarios_of(fields, varied_inputs(vary))[0]]
    stored = [request for request in requests if workspace.reader().any_record(request)]
    advice = "Publishing never solves: run ldes-dash sweep with the same settings first."
    if not stored:
        raise InputError(f"No scenario of this grid is solved. {advice}")
    if unsolved := len(requests) - len(stored):
        click.echo(f"Left out {counted(unsolved, 'unsolved scenario')} of {len(requests):,}. {advice}", err=True)
    return stored


def _write(folder: Path, workspace: Workspace, requests: list[Request], tab_names: tuple[str, ...]) -> None:
    tabs = [TABS[f"/{name}"] for name in (TAB_NAMES if "all" in tab_names else tab_names)]
    site = Site(workspace, sorted(requests, key=usual_first), tabs)
    click.echo(f"Drawing {counted(len(requests), 'scenario')}…", err=True)
    size = write_site(folder, site.files())
    for tab in tabs:
        if not site.has_page(tab.path):
            click.echo(f"Left out {tab.heading}: none of its cards is stored for these scenarios.", err=True)
    click.echo(f"Wrote {size / 1e6:,.1f} MB. Open {folder / 'index.html'}, or copy the folder to any web host.")


@click.command(cls=ScenarioCommand)
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--bundle", type=click.Path(exists=True, dir_okay=False, path_type=Path), help="Publish this bundle.")
@click.option("--grid", metavar="FILE", help="Publish this sweep's grid. Flags override it.")
@click.option("--vary", multiple=True, metavar="INPUT=A,B,…", help="As the sweep was given it.")
@click.option("--tab", multiple=True, type=click.Choice([*TAB_NAMES, "all"]), help="Add a tab. Give it again for each.")
@data_option
@declared_options()
@technology_options
def publish(
    folder: Path, bundle: Path | None, grid: str | None, vary: tuple[str, ...], tab: tuple[str, ...], **flags: Any
) -> None:
    """Write stored results as a website that needs no install.

    It holds the overview and the tour for the whole library, or for --bundle; --data and --preset narrow either.
    Given any other setting of a sweep, it holds that sweep's grid instead. Nothing is solved.
    """
    fields = scenario_fields(grid, flags)
    is_grid = bool(grid or vary or fields.keys() - FILTERS)
    if bundle and is_grid:
        raise InputError("Publish a bundle or a grid, not both. Only --data and --preset narrow a bundle.")
    if bundle:
        with TemporaryDirectory(ignore_cleanup_errors=True) as home:  # so that the user's own folder gains nothing
            workspace = Workspace(Path(home))
            ScenarioCollection(workspace).import_bundle(bundle.read_bytes(), bundle.name)
            _write(folder, workspace, _listed_in(workspace.bundles.imported, fields, bundle.name), tab)
        return
    workspace = Workspace()
    if is_grid:
        _write(folder, workspace, _stored_in_grid(workspace, fields, vary), tab)
    else:
        _write(folder, workspace, _listed_in(workspace.bundles.library, fields, "The library"), tab)
