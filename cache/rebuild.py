"""Rebuild the library of results that ships in this folder: `python cache/rebuild.py GB_FILE`.

It solves only what the library lacks for today's model. With LDES_DASH_LIBRARY=off it solves everything again.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.commands.options import find_data, scenario_fields
from ldes_dash.commands.sweep import solve_all
from ldes_dash.jobs.service import Service
from ldes_dash.pages import tour
from ldes_dash.pages.view import read_view
from ldes_dash.persistence.bundle import make_bundle
from ldes_dash.persistence.files import write_atomically
from ldes_dash.persistence.record import StudyRecord
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.sweeps.grid import scenarios_of
from ldes_model.inputs.data_info import DataInfo
from ldes_model.resources import cores

HERE = Path(__file__).parent
# The summaries of these goals hold days of hourly weather, and the real weather may not be shipped.
WITH_WEATHER = ("stress", "foresight_shortage")


def _grid(name: str, data: DataInfo) -> list[Request]:
    """Return a request for each scenario of the grid file `NAME.toml` in this folder."""
    return [Request(data, scenario) for scenario in scenarios_of(scenario_fields(str(HERE / f"{name}.toml"), {}))[0]]


def _first_views(service: Service, data: DataInfo) -> Iterator[Request]:
    """Yield the requests that every tab makes as it opens, and those of every step of the tour."""
    yield from read_view(service, f"data={data.name}").requests(CHARTS.values())
    for number, step in enumerate(tour.STEPS, 1):
        query = tour.step_link(number, {"data": data.name}).partition("?")[2]
        yield from read_view(service, query).requests([CHARTS[step.chart]])


def _records(workspace: Workspace, requests: list[Request]) -> list[StudyRecord]:
    """Solve the requests and return their records, or exit if any of them failed or was evicted."""
    if solve_all(workspace, requests, workers=min(cores(), 8)):
        sys.exit("Some scenarios failed, so the rest of the library is left as it was.")
    records = [workspace.reader().current(request) for request in requests]
    if not all(records):
        sys.exit("Some results did not fit in the cache; raise LDES_DASH_CACHE_MB.")
    return list(filter(None, records))


def rebuild(gb_file: str) -> None:
    """Write the library's bundles, given the file of Great Britain's real weather."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as home:  # Windows cannot delete an open database
        workspace = Workspace(Path(home))
        synthetic = find_data(workspace.datasets, None)
        for name, data in (("synthetic", synthetic), ("gb", find_data(workspace.datasets, gb_file))):
            foresight_grid = _grid("foresight", data)
            listed = [*_grid(name, data), *_grid("risk", data), *foresight_grid]
            foresight_views = [
                replace(each, goal=goal) for each in foresight_grid for goal in ("look_aheads", "foresight_shortage")
            ]
            wanted = dict.fromkeys([*foresight_views, *_first_views(Service(workspace), data)])
            unlisted = [request for request in wanted if data.synthetic or request.goal not in WITH_WEATHER]
            write_atomically(
                HERE / f"{name}.zip", make_bundle(_records(workspace, listed), _records(workspace, unlisted))
            )
        for name, data in (("gb-2030", synthetic), ("synthetic-400", find_data(workspace.datasets, "synthetic-400"))):
            write_atomically(HERE / f"{name}.zip", make_bundle(_records(workspace, _grid(name, data))))


if __name__ == "__main__":
    rebuild(sys.argv[1])
