"""What one URL asks to see, and the results that are there to show it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from ldes_dash.cards.card import Card, Chart
from ldes_dash.cards.varied import varied_scenarios
from ldes_dash.charts import imperfections, risk_floors
from ldes_dash.jobs.service import Service
from ldes_dash.pages.options import TODAY, Options
from ldes_dash.store.reader import Reader
from ldes_dash.store.record import Record
from ldes_dash.store.request import Request, read_query
from ldes_model.errors import InputError
from ldes_model.results.result import Result
from ldes_model.study.comparisons import variants
from ldes_model.study.goals import check_goal
from ldes_model.study.stages import STAGES

TRACKING = ("utm_", "fbclid", "gclid")  # added to shared links by mail and chat programs


class View:
    def __init__(
        self, service: Service, request: Request, options: Options | None = None, reader: Reader | None = None
    ) -> None:
        self.service = service
        self.request = request
        self.options = options or Options()
        self.reader = reader or service.store.reader()
        self.look = self.options.look(request.scenario)
        self._results: dict[Request, Result] = {}
        self._variants: dict[str, list[Request]] = {}

    @cached_property
    def options_query(self) -> str:
        usual = Options()
        settings = Options.settings()
        changed = {name: settings[name].write(value) for name, value in self.options if value != getattr(usual, name)}
        return urlencode(changed)

    @cached_property
    def query(self) -> str:
        return "&".join(filter(None, [self.request.query(), self.options_query]))

    def query_with(self, changes: Mapping[str, Any]) -> str:
        options = {name: value for name, value in changes.items() if name in Options.model_fields}
        settings = {name: value for name, value in changes.items() if name not in options}
        request = replace(self.request, scenario=self.request.scenario.replace(**settings))
        return View(self.service, request, self.options.replace(**options), self.reader).query

    def is_stored_with(self, changes: Mapping[str, Any]) -> bool:
        """Whether a link with these changes leads to a scenario that needs no solve."""
        if any(value for name, value in changes.items() if name in Options.model_fields):  # it asks for more
            return False
        return not read_view(self.service, self.query_with(changes), reader=self.reader).missing([])

    def record(self, request: Request) -> Record | None:
        """The whole result that is shown for it: the pin that the URL names, today's, or an earlier model's."""
        choice = self.options.saved
        if choice == TODAY and self.service.can_solve(request):
            return self.reader.current(request)
        if choice and (pinned := self.reader.pinned(request, choice)):
            return pinned
        if self.service.can_solve(request):  # what is merely cached is solved again
            return self.reader.current(request) or self.reader.kept_record(request)
        return self.reader.any_record(request)

    def result(self, request: Request | None = None) -> Result:
        """Failing a whole result, the stages that are done so far."""
        request = request or self.request
        if request not in self._results:
            record = self.record(request)
            self._results[request] = (record and record.result()) or self.reader.result(request)
        return self._results[request]

    def has(self, stages: Iterable[str], request: Request | None = None) -> bool:
        return set(stages) <= set(self.result(request)["stages"])

    def variants(self, over: str) -> list[Request]:
        """The requests behind a chart that is drawn over a setting, or from a goal of its own."""
        if over not in self._variants:
            self._variants[over] = self._requests_over(over)
        return self._variants[over]

    @cached_property
    def _over_the_input(self) -> tuple[list[Request], str]:
        """Or else why there are none. That stays on their card, beside the form that can mend it."""
        try:
            scenarios = varied_scenarios(self.request.scenario, self.look.varied, self.options.values)
            return [replace(self.request, scenario=each) for each in scenarios], ""
        except InputError as error:
            return [], str(error)

    def _requests_over(self, over: str) -> list[Request]:
        request = self.request
        if over == "check":
            point = self.options.check
            return [replace(request, goal=check_goal(request.scenario, point))] if point else []
        if over == "voll_search" and not self.look.finds_voll:
            return []
        if over == "foresight_shortage" and not request.scenario.look_ahead_hours:
            return []
        if over in STAGES:
            return [replace(request, goal=over)]
        if over == "input":
            return self._over_the_input[0]
        if over == "imperfections":
            return [Request(request.data, *each) for each in imperfections.studies_behind(request.scenario)]
        if over == "floor":
            floors = risk_floors.floors_to_try(request.scenario) if self.look.tries_floors else []
            return [replace(request, scenario=each, goal=risk_floors.GOAL) for each in floors]
        request = replace(request, scenario=request.scenario.only_the_papers_runs())  # these charts draw no others
        values = None
        if over == "ei":
            values = sorted(self.options.limits, reverse=True)
        elif over == "target_scale":  # at the default this is the request itself, so nothing more is solved
            values = list(dict.fromkeys([1.0, request.scenario.target_scale]))
        return [replace(request, scenario=each) for each in variants(request.scenario, over, values)]

    def requests(self, charts: Iterable[Chart]) -> list[Request]:
        others = [request for chart in charts if chart.over for request in self.variants(chart.over)]
        return list(dict.fromkeys([self.request, *others]))

    def missing(self, charts: Iterable[Chart]) -> list[Request]:
        return [request for request in self.requests(charts) if not self.has(request.stage_keys, request)]

    def behind(self, chart: Chart) -> list[Result]:
        """The results that a chart is drawn from, as far as they are there."""
        if not chart.over:
            return [self.result()]
        needs = () if chart.growing else chart.needs
        ready = [each for each in self.variants(chart.over) if self.has(needs or each.stage_keys, each)]
        if chart.growing:
            ready.insert(0, self.request)
        return [self.result(each) for each in ready]

    def card(self, chart: Chart, partly: bool = False) -> Card | None:
        """None while its stages are not done or, if it may be drawn `partly`, while none of them is."""
        if not chart.over:
            needs = chart.needs[:1] if partly and chart.early else chart.needs
            needs = tuple(stage for stage in needs if stage in self.request.stage_keys)
            return chart.draw([self.result()], self.look) if self.has(needs) else None
        if chart.over == "input" and self._over_the_input[1]:
            return Card(self._over_the_input[1])
        if chart.growing and not self.has(chart.needs):
            return None
        ready = self.behind(chart)
        is_whole = chart.growing or len(ready) == len(self.variants(chart.over))
        return chart.draw(ready, self.look) if is_whole or (partly and len(ready) > 1) else None


def scenario_fields(query: str) -> dict[str, Any]:
    fields = read_query(query).items()
    return {name: value for name, value in fields if name not in Options.model_fields and not name.startswith(TRACKING)}


def read_view(
    service: Service, query: str, changes: Mapping[str, Any] | None = None, reader: Reader | None = None
) -> View:
    options = Options(**{name: value for name, value in read_query(query).items() if name in Options.model_fields})
    return View(service, service.request({**scenario_fields(query), **(changes or {})}), options, reader)
