"""The download routes. Each takes the page's own URL query, and records what its file was made from."""

import io
import threading
from dataclasses import replace

import flask
from flask.typing import ResponseReturnValue

from ldes_dash.cards.card import losses_positive
from ldes_dash.cards.spreadsheet import to_csv
from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.charts.weather import template_rows
from ldes_dash.jobs.service import Service, Status
from ldes_dash.pages import compare, library
from ldes_dash.pages.card_slots import CardSlot, slot_of
from ldes_dash.pages.view import View, read_view
from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.reports import study_export
from ldes_dash.reports.technologies import technologies_csv, technologies_workbook
from ldes_dash.web.site_download import SiteDownloads
from ldes_model.errors import InputError
from ldes_model.inputs.scenario_file import scenario_toml
from ldes_model.study.dispatch_stage import dispatch_goal


def _attachment(name: str, content: bytes) -> flask.Response:
    return flask.send_file(io.BytesIO(content), as_attachment=True, download_name=f"ldes-dash-{name}")


def _ask_again(status: Status) -> ResponseReturnValue:
    """Answer that a file is not ready, since no request thread may wait for a solve."""
    progress = {"message": status.message, "share": status.share}
    return {"state": status.state, "progress": progress}, 202, {"Retry-After": "1"}


def _sheet(name: str, view: View) -> CardSlot:
    """Return the card with this name as the view shows it, or abort with a 404 if it cannot be drawn yet."""
    if name in CHARTS:
        sheets = [slot_of(CHARTS[name], view)]
    elif name == "heat-map":
        sheets = [library.heat_map_slot(view)]
    else:
        sheets = compare.comparison_slots(view)
    for sheet in sheets:
        if sheet.name == name and sheet.card:
            return sheet
    flask.abort(flask.make_response({"error": "There is no such card yet. Open it in the dashboard first."}, 404))


def download_routes(service: Service) -> flask.Blueprint:
    """Return the blueprint for everything under `/download`."""
    routes = flask.Blueprint("downloads", __name__, url_prefix="/download")
    writing = threading.Lock()
    sites = SiteDownloads()

    def requested_view() -> View:
        return read_view(service, flask.request.query_string.decode(errors="replace"))

    def solved_view() -> View:
        view = requested_view()
        if view.missing([]):
            raise InputError("This scenario is not solved yet. Download it once it is.")
        return view

    @routes.get("/<name>.csv")
    def table(name: str) -> ResponseReturnValue:
        sheet = _sheet(name, requested_view())
        assert sheet.card is not None
        record = sheet.provenance
        return _attachment(f"{sheet.name}.csv", to_csv([{**row, **record} for row in losses_positive(sheet.card.rows)]))

    @routes.get("/<name>.json")
    def chart(name: str) -> ResponseReturnValue:
        """Return a card's figure as JSON, from which the browser makes a PNG or an SVG."""
        sheet = _sheet(name, requested_view())
        assert sheet.card is not None
        return {"title": sheet.card.title, "figure": sheet.card.figure, "record": sheet.provenance}

    @routes.get("/library.csv")
    def listing() -> ResponseReturnValue:
        return _attachment("library.csv", to_csv(library.listing_rows(service.workspace)))

    @routes.get("/study.xlsx")
    def workbook() -> ResponseReturnValue:
        return _attachment("study.xlsx", study_export.workbook(solved_view()))

    @routes.get("/report.html")
    def report() -> ResponseReturnValue:
        return _attachment("report.html", study_export.report(solved_view()))

    @routes.get("/site.zip")
    def site() -> ResponseReturnValue:
        found = sites.zip_or_status(solved_view(), flask.request.headers.get("X-Page", "/"))
        return _ask_again(found) if isinstance(found, Status) else _attachment("site.zip", found)

    @routes.get("/dispatch/<run>.<any(csv, parquet):ending>")
    def dispatch(run: str, ending: str) -> ResponseReturnValue:
        from ldes_dash.reports.dispatch import dispatch_file  # imported late, since it imports the solver

        request = requested_view().request
        request = replace(request, goal=dispatch_goal(request.scenario, run))
        # Such a file takes a second or more to write. One at a time leaves the other threads and cores to the pages.
        if not writing.acquire(blocking=False):
            return _ask_again(Status("queued", "Waiting for another download"))
        try:
            found = service.series_or_status(request, is_polling="X-Polling" in flask.request.headers)
            if isinstance(found, Status):
                return _ask_again(found)
            return _attachment(f"{run}.{ending}", dispatch_file(found, request.data, as_csv=ending == "csv"))
        finally:
            writing.release()

    @routes.get("/bundle.zip")
    def bundle() -> ResponseReturnValue:
        return _attachment("bundle.zip", ScenarioCollection(service.workspace).export())

    @routes.get("/scenario.toml")
    def scenario() -> ResponseReturnValue:
        request = requested_view().request
        return _attachment("scenario.toml", scenario_toml(request.scenario, request.data.name).encode())

    @routes.get("/technologies.csv")
    def technologies_as_csv() -> ResponseReturnValue:
        return _attachment("technologies.csv", technologies_csv(requested_view().request.scenario))

    @routes.get("/technologies.xlsx")
    def technologies_as_workbook() -> ResponseReturnValue:
        return _attachment("technologies.xlsx", technologies_workbook(requested_view().request.scenario))

    @routes.get("/template.csv")
    def template() -> ResponseReturnValue:
        return _attachment("template-synthetic-values.csv", to_csv(template_rows()))

    return routes
