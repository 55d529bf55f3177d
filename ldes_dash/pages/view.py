"""The view of one URL: its scenario and options, and the stored results from which its cards are drawn."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from ldes_dash.cards.card import Card, Chart, Over
from ldes_dash.cards.code_names import error_for_page
from ldes_dash.jobs.service import Service
from ldes_dash.pages.options import CURRENT_VERSION, UrlOptions
from ldes_dash.persistence.reader import ResultReader
from ldes_dash.persistence.record import StudyRecord, is_outdated
from ldes_dash.persistence.request import Request, read_query
from ldes_model.errors import InputError
from ldes_model.results.result import Result
from ldes_model.results.run import RunName

TRACKING = ("utm_", "fbclid", "gclid")  # added to shared links by mail and chat programs


class View:
    """What one URL asks to see, and the results that are stored for it. It reads results, and never solves.

    Parameters
    ----------
    service
        Gives access to the workspace, and says what can be solved here.
    request
        The page's scenario and weather data.
    options
        The URL's other fields. By default, all are at their defaults.
    reader
        Looks results up, each once. Views of one screen share it.
    """

    def __init__(
        self, service: Service, request: Request, options: UrlOptions | None = None, reader: ResultReader | None = None
    ) -> None:
        self.service = service
        self.request = request
        self.options = options or UrlOptions.usual_for(request.scenario.preset)
        self.reader = reader or service.workspace.reader()
        self.display = self.options.display(request.scenario)
        self._results: dict[Request, Result] = {}
        self._variants: dict[Over, list[Request]] = {}
        self._errors: dict[Over, str] = {}

    @cached_property
    def options_query(self) -> str:
        """The URL query of the options that differ from their defaults."""
        usual = UrlOptions.usual_for(self.request.scenario.preset)
        settings = UrlOptions.settings()
        changed = {name: settings[name].write(value) for name, value in self.options if value != getattr(usual, name)}
        return urlencode(changed)

    @cached_property
    def query(self) -> str:
        """The whole URL query of this view: its scenario, its data and its options."""
        return "&".join(filter(None, [self.request.query(), self.options_query]))

    def query_with(self, changes: Mapping[str, Any]) -> str:
        """Return the URL query with some settings or options changed, or the weather `data`."""
        options = {name: value for name, value in changes.items() if name in UrlOptions.model_fields}
        settings = {name: value for name, value in changes.items() if name not in options}
        data = self.service.workspace.datasets.named(settings.pop("data")) if "data" in settings else self.request.data
        request = replace(self.request, data=data, scenario=self.request.scenario.replace(**settings))
        return View(self.service, request, self.options.replace(**options), self.reader).query

    def of(self, request: Request) -> "View":
        """Return the view of another request, with the same options."""
        return View(self.service, request, self.options, self.reader)

    def is_stored_with(self, changes: Mapping[str, Any]) -> bool:
        """Return whether a link with these changes leads to a scenario that needs no solve."""
        if any(value for name, value in changes.items() if name in UrlOptions.model_fields):  # it asks for more
            return False
        return not read_view(self.service, self.query_with(changes), reader=self.reader).missing([])

    def record(self, request: Request) -> StudyRecord | None:
        """Return the complete stored result to show for a request, if there is one.

        That is the pin that the URL names, or else the current model version's result, or else an earlier version's.
        """
        choice = self.options.saved
        if choice == CURRENT_VERSION and self.service.can_solve(request):
            return self.reader.current(request)
        if choice and (pinned := self.reader.pinned(request, choice)):
            return pinned
        if self.service.can_solve(request):  # what is merely cached is solved again
            return self.reader.current(request) or self.reader.pinned_or_imported(request)
        return self.reader.any_record(request)

    def result(self, request: Request | None = None) -> Result:
        """Return the result of a request, by default the page's. If it is not complete, it holds the stages so far."""
        request = request or self.request
        if request not in self._results:
            record = self.record(request)
            self._results[request] = (record and record.result()) or self.reader.result(request)
        return self._results[request]

    def has(self, stages: Iterable[str], request: Request | None = None) -> bool:
        """Return whether these stages are solved for a request, by default the page's."""
        return set(stages) <= set(self.result(request)["stages"])

    def variants(self, chart: Chart) -> list[Request]:
        """Return the requests that the chart's `over` asks for; none for a chart of the page's scenario alone."""
        if not chart.over:
            return []
        if chart.over not in self._variants:
            try:
                self._variants[chart.over] = chart.over(self.request, self.display)
            except InputError as error:
                if not chart.shows_errors:
                    raise
                self._variants[chart.over] = []
                self._errors[chart.over] = error_for_page(str(error), UrlOptions.model_fields)
        return self._variants[chart.over]

    def _simulation(self, request: Request, run: RunName) -> Request | None:
        """Return the request for the simulated LOLE of a run's mix, or None if that is not stored and cannot be solved.

        A result that an earlier model saved has none, since today's model might build another mix.
        """
        simulation = Request(request.data, request.scenario.only_the_papers_runs(), f"lole_{run}")
        if is_outdated(self.result(request)):
            return None
        if self.service.can_solve(simulation) or self.has(simulation.stage_keys, simulation):
            return simulation
        return None

    def simulations(self, chart: Chart) -> list[Request]:
        """Return the requests for the simulated LOLE that a chart shows, as far as they can be had."""
        sources = self.variants(chart) or [self.request]
        return [found for each in sources for run in chart.simulates if (found := self._simulation(each, run))]

    def is_simulating(self, chart: Chart) -> bool:
        """Return whether a simulated LOLE that the chart shows is still to come."""
        return not all(self.has(each.stage_keys, each) for each in self.simulations(chart))

    def _with_simulations(self, request: Request, chart: Chart) -> Result:
        """Return a request's result, with each simulated LOLE that the chart shows and that is solved."""
        simulated = {}
        for run in chart.simulates:
            if simulation := self._simulation(request, run):
                simulated.update(self.result(simulation).get("simulated_lole", {}))
        if not simulated:
            return self.result(request)
        result = self.result(request).copy()
        result["simulated_lole"] = simulated
        return result

    def requests(self, charts: Iterable[Chart]) -> list[Request]:
        """Return the page's request and all others that these charts are drawn from, each once."""
        others = [request for chart in charts for request in (*self.variants(chart), *self.simulations(chart))]
        return list(dict.fromkeys([self.request, *others]))

    def missing(self, charts: Iterable[Chart]) -> list[Request]:
        """Return the requests, the page's included, that these charts need and that are not fully solved."""
        return [request for request in self.requests(charts) if not self.has(request.stage_keys, request)]

    def results_for(self, chart: Chart) -> list[Result]:
        """Return the results that a chart is drawn from, as far as they are solved."""
        if not chart.over:
            return [self._with_simulations(self.request, chart)]
        needs = () if chart.growing else chart.needs
        ready = [each for each in self.variants(chart) if self.has(needs or each.stage_keys, each)]
        if chart.growing:
            ready.insert(0, self.request)
        return [self._with_simulations(each, chart) for each in ready]

    def card(self, chart: Chart, partly: bool = False) -> Card | None:
        """Draw a chart's card, or return None while its stages are not solved.

        With `partly`, an `early` chart needs only its first stage, and a chart over several requests only two of them.
        """
        if not chart.over:
            needs = chart.needs[:1] if partly and chart.early else chart.needs
            needs = tuple(stage for stage in needs if stage in self.request.stage_keys)
            return chart.draw(self.results_for(chart), self.display) if self.has(needs) else None
        variants = self.variants(chart)
        if chart.over in self._errors:
            return Card(self._errors[chart.over])
        if chart.growing and not self.has(stage for stage in chart.needs if stage in self.request.stage_keys):
            return None
        ready = self.results_for(chart)
        is_whole = chart.growing or len(ready) == len(variants)
        return chart.draw(ready, self.display) if is_whole or (partly and len(ready) > 1) else None


def scenario_fields(query: str) -> dict[str, Any]:
    """Return a URL query's settings and data, unchecked, without its options and tracking parameters."""
    fields = read_query(query).items()
    return {
        name: value for name, value in fields if name not in UrlOptions.model_fields and not name.startswith(TRACKING)
    }


def read_view(
    service: Service, query: str, changes: Mapping[str, Any] | None = None, reader: ResultReader | None = None
) -> View:
    """Parse a URL query into a view, with any `changes` to its settings. Raise InputError if a field is invalid."""
    given = {name: value for name, value in read_query(query).items() if name in UrlOptions.model_fields}
    request = service.request({**scenario_fields(query), **(changes or {})})
    return View(service, request, UrlOptions.usual_for(request.scenario.preset).replace(**given), reader)
