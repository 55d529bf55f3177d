"""What one URL asks to see, and the results that are there to show it."""

from collections.abc import Iterable

from ldes_dash.figures.card import Card, Chart, Look
from ldes_dash.jobs.service import Service
from ldes_dash.store.request import Request, read_query
from ldes_model.market.result import Result

TRACKING = ("utm_", "fbclid", "gclid")  # added to shared links by mail and chat programs


class View:
    def __init__(self, service: Service, request: Request) -> None:
        self.service, self.request, self.look = service, request, Look()
        self._results: dict[Request, Result] = {}

    @property
    def query(self) -> str:
        return self.request.query()

    def result(self, request: Request | None = None) -> Result:
        request = request or self.request
        if request not in self._results:
            self._results[request] = self.service.store.result(request)
        return self._results[request]

    def has(self, stages: Iterable[str], request: Request | None = None) -> bool:
        return set(stages) <= set(self.result(request)["stages"])

    def requests(self, charts: Iterable[Chart]) -> list[Request]:
        return [self.request]

    def missing(self, charts: Iterable[Chart]) -> list[Request]:
        return [request for request in self.requests(charts) if not self.has(request.stage_keys, request)]

    def card(self, chart: Chart, partly: bool = False) -> Card | None:
        """None while its stages are not done."""
        needs = chart.needs[:1] if partly and chart.early else chart.needs
        return chart.draw(self.result(), self.look) if self.has(needs) else None


def read_view(service: Service, query: str) -> View:
    fields = {name: value for name, value in read_query(query).items() if not name.startswith(TRACKING)}
    return View(service, service.request(fields))
