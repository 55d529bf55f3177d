"""Rebuild the library of results that ships in this folder: `python cache/rebuild.py GB_FILE`.

It solves only what the library lacks for today's model. With LDES_DASH_LIBRARY=off it solves everything again.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.charts.ofgem_terms import OFGEM
from ldes_dash.commands.options import find_data, scenario_fields
from ldes_dash.commands.sweep import solve_all
from ldes_dash.jobs.service import Service
from ldes_dash.pages import tour
from ldes_dash.pages.tabs import TABS
from ldes_dash.pages.view import View, read_view
from ldes_dash.persistence.bundle import make_bundle
from ldes_dash.persistence.files import write_atomically
from ldes_dash.persistence.record import StudyRecord
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.reports.site.pages import GOALS_WITH_WEATHER
from ldes_dash.sweeps.grid import scenarios_of
from ldes_model import Scenario
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.presets import PAPER_PRESET
from ldes_model.resources import cores
from ldes_model.results.risk import INVESTING_RUNS
from ldes_model.study.goals import adequacy_goal

HERE = Path(__file__).parent


def _grid(name: str, data: DataInfo) -> list[Request]:
    """Return a request for each scenario of the grid file `NAME.toml` in this folder."""
    return [Request(data, scenario) for scenario in scenarios_of(scenario_fields(str(HERE / f"{name}.toml"), {}))[0]]


def _first_views(service: Service, data: DataInfo, preset: str = PAPER_PRESET) -> list[Request]:
    """Return the requests that every tab makes as it opens."""
    return read_view(service, f"data={data.name}&preset={preset}").requests(CHARTS.values())


def _tour(service: Service, data: DataInfo) -> Iterator[Request]:
    """Yield the requests of every step of the tour, which is on the paper's system whatever preset it starts from."""
    for number, step in enumerate(tour.STEPS, 1):
        query = tour.step_link(number, {"data": data.name}).partition("?")[2]
        yield from read_view(service, query).requests([CHARTS[step.chart]])


def _risk_views(service: Service, requests: list[Request]) -> list[Request]:
    """Return the other horizons that the Risk view sets beside these scenarios, and one offer on Ofgem's terms."""
    found = [each for request in requests for each in View(service, request).requests(TABS["/risk"].charts)]
    ofgem = {name: getattr(OFGEM, name) for name in ("floor_return", "cap_return", "kept", "settle_years")}
    return [*found, replace(requests[-1], scenario=requests[-1].scenario.replace(ei=Scenario().ei, **ofgem))]


def _simulations(requests: list[Request]) -> list[Request]:
    """Return the adequacy study of each of these scenarios, and the simulated LOLE of each of its designs."""
    found = []
    for request in requests:
        goals = [adequacy_goal(request.scenario), *(f"lole_{run}" for run in INVESTING_RUNS)]
        found += [replace(request, goal=goal) for goal in goals]
    return found


def _records(workspace: Workspace, requests: list[Request]) -> list[StudyRecord]:
    """Solve the requests and return their records, or exit if any of them failed or was evicted."""
    if solve_all(workspace, requests, workers=min(cores(), 8)):
        sys.exit("Some scenarios failed, so the rest of the library is left as it was.")
    records = [workspace.reader().current(request) for request in requests]
    if not all(records):
        sys.exit("Some results did not fit in the cache; raise LDES_DASH_CACHE_MB.")
    return list(filter(None, records))


def _write(workspace: Workspace, name: str, listed: list[Request], unlisted: list[Request]) -> None:
    """Write one bundle. Its `listed` studies show in the library; the others only serve pages that ask for them."""
    allowed = [each for each in dict.fromkeys(unlisted) if each.data.synthetic or each.goal not in GOALS_WITH_WEATHER]
    write_atomically(HERE / f"{name}.zip", make_bundle(_records(workspace, listed), _records(workspace, allowed)))


def rebuild(gb_file: str) -> None:
    """Write the library's bundles, given the file of Great Britain's real weather."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as home:  # Windows cannot delete an open database
        workspace = Workspace(Path(home))
        service = Service(workspace)
        synthetic = find_data(workspace.datasets, None)
        for name, data in (("synthetic", synthetic), ("gb", find_data(workspace.datasets, gb_file))):
            sliders = _grid(name, data)
            foresight = _grid("foresight", data)
            foresight_views = [
                replace(each, goal=goal) for each in foresight for goal in ("look_aheads", "foresight_shortage")
            ]
            risk = [*_grid("risk", data), *_grid("risk-offered", data)]
            unlisted = [
                *_simulations(sliders),
                *foresight_views,
                *_risk_views(service, risk),
                *_first_views(service, data),
                *_tour(service, data),
            ]
            _write(workspace, name, [*sliders, *risk, *foresight], unlisted)
        _write(workspace, "gb-2040", _grid("gb-2040", synthetic), _first_views(service, synthetic, "gb-2040"))
        for name, data in (
            ("gb-2027", synthetic),
            ("gb-2030", synthetic),
            ("synthetic-400", find_data(workspace.datasets, "synthetic-400")),
        ):
            listed = _grid(name, data)
            _write(workspace, name, listed, _simulations(listed) if data == synthetic else [])


if __name__ == "__main__":
    rebuild(sys.argv[1])
