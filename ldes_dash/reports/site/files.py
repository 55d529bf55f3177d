"""Make the files of a static site. A browser fetches nothing from a page on disk, so results are in scripts."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import Any

from ldes_dash.cards.markup import render
from ldes_dash.cards.plot import plotly_script
from ldes_dash.jobs.service import Service
from ldes_dash.pages.options import UrlOptions
from ldes_dash.pages.tabs import TABS, Tab
from ldes_dash.pages.view import View
from ldes_dash.persistence.home import bundled
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.reports.site.pages import TourStep, draw_page, stored_tour
from ldes_dash.reports.site.systems import system_labels, system_of
from ldes_model.inputs.scenario import SLIDERS, Scenario, preset_values
from ldes_model.inputs.synthetic import SYNTHETIC

TOUR_MOVES = 2  # how many sliders may leave a step's own values. All four would double a site's size
SHARED_ASSETS = ("screen.js", "presenting.js", "icon.svg", "fonts/source-sans-3.woff2", "fonts/LICENSE.txt")


def _fixed_files() -> Iterator[tuple[str, bytes]]:
    assets = bundled("assets")
    own = files("ldes_dash.reports.site")
    sheets = [*sorted(assets.glob("*.css")), own / "site.css"]
    yield "style.css", b"\n".join(sheet.read_bytes() for sheet in sheets)
    yield "site.js", (own / "site.js").read_bytes()
    yield "plotly.js", plotly_script().read_bytes()
    for name in SHARED_ASSETS:
        yield name, (assets / name).read_bytes()


def usual_first(request: Request) -> tuple[bool, bool, int]:
    """Return a sort key that puts first the scenario that the dashboard opens on, or the one most like it."""
    scenario = request.scenario
    usual = preset_values(scenario.preset)
    changes = sum(value != usual[name] for name, value in scenario.plain_values().items())
    return scenario.preset != Scenario().preset, request.data.name != SYNTHETIC.name, changes


class Site:
    """A static site of stored scenarios, with the overview and the tour. It never solves.

    Parameters
    ----------
    workspace
        Holds the results.
    requests
        The scenarios, which must all be stored. The site opens on the first.
    tabs
        Further tabs. Each scenario gets those of their cards that are stored for it.
    options
        The currency and other display options. By default, each preset's own.

    Attributes
    ----------
    scenarios
        The entry in the site's index of each scenario that has been drawn so far.
    """

    def __init__(
        self, workspace: Workspace, requests: Sequence[Request], tabs: Sequence[Tab], options: UrlOptions | None = None
    ) -> None:
        self.service = Service(workspace, read_only=True)
        self.requests = requests
        self.tabs = [tab for tab in TABS.values() if tab.headlines or tab in tabs]
        self.options = options
        self.scenarios: list[dict[str, Any]] = []

    def _view(self, request: Request) -> View:
        return View(self.service, request, self.options)

    def _tours(self) -> list[TourStep]:
        """Return the tour's steps on each weather that has them all stored, or failing that on the synthetic weather."""
        first = self._view(self.requests[0])
        weathers = dict.fromkeys(request.data.name for request in self.requests)
        usual = stored_tour(first, SYNTHETIC.name)
        tours = [usual if data == SYNTHETIC.name else stored_tour(first, data) for data in weathers]
        return [step for steps in tours if len(steps) >= len(usual) for step in steps] or usual

    def files(self) -> Iterator[tuple[str, bytes]]:
        """Yield each file's path and content, drawing one scenario at a time. `index.html` comes last."""
        yield from _fixed_files()
        steps = [(system_of(step.view.request), step) for step in self._tours()]
        asked_for = set(self.requests)
        systems: dict[str, View] = {}
        for request in dict.fromkeys([*self.requests, *(step.view.request for _, step in steps)]):
            view = self._view(request)
            system = system_of(request)
            systems.setdefault(system, view)
            sliders = {slider: getattr(request.scenario, slider) for slider in SLIDERS}
            drawn = {tab.path: draw_page(tab, view) for tab in self.tabs if request in asked_for}
            for tab, opening in (step for its_system, step in steps if its_system == system):
                moves = sum(value != getattr(opening.request.scenario, name) for name, value in sliders.items())
                if moves <= TOUR_MOVES:
                    drawn[tab.path] = draw_page(tab, View(self.service, request, opening.options, view.reader))
            pages = {path: page for path, page in drawn.items() if page}
            text = json.dumps(pages, separators=(",", ":"))
            # Named by its content, so that no cache can pair an older site's figures with this one's settings.
            name = f"results/{hashlib.sha256(text.encode()).hexdigest()[:16]}.js"
            place = {"query": request.query(), "options": view.options_query, "system": list(systems).index(system)}
            self.scenarios.append({**place, "sliders": sliders, "file": name, "pages": list(pages)})
            yield name, f"loadedResults[{json.dumps(name)}] = {text};".encode()
        yield "index.html", self._index(list(systems.values()))

    def has_page(self, path: str) -> bool:
        """Return whether any scenario drawn so far has the page at this path."""
        return any(path in scenario["pages"] for scenario in self.scenarios)

    def _index(self, systems: Sequence[View]) -> bytes:
        links = {**{tab.path: tab.heading for tab in self.tabs}, "/tour/0": "Tour"}
        html = render(
            "site",
            links={path: text for path, text in links.items() if self.has_page(path)},
            sliders={name: Scenario.settings()[name] for name in SLIDERS},
            index={"scenarios": self.scenarios, "systems": system_labels(systems)},
        )
        return html.encode()
