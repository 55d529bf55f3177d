"""Files to take away. Each takes the page's own query."""

import io

import flask
from flask.typing import ResponseReturnValue

from ldes_dash.figures.catalogue import CHARTS
from ldes_dash.figures.spreadsheet import to_csv
from ldes_dash.figures.weather import template_rows
from ldes_dash.jobs.service import Service
from ldes_dash.pages.view import View, read_view
from ldes_model.inputs.scenario_file import scenario_toml


def _attachment(name: str, content: bytes) -> flask.Response:
    return flask.send_file(io.BytesIO(content), as_attachment=True, download_name=f"ldes-dash-{name}")


def download_routes(service: Service) -> flask.Blueprint:
    routes = flask.Blueprint("downloads", __name__, url_prefix="/download")

    def asked() -> View:
        return read_view(service, flask.request.query_string.decode(errors="replace"))

    @routes.get("/<name>.csv")
    def table(name: str) -> ResponseReturnValue:
        card = asked().card(CHARTS[name]) if name in CHARTS else None
        if card is None:
            return {"error": "There is no such table yet. Open it in the dashboard first."}, 404
        return _attachment(f"{name}.csv", to_csv(card.rows))

    @routes.get("/scenario.toml")
    def scenario() -> ResponseReturnValue:
        request = asked().request
        return _attachment("scenario.toml", scenario_toml(request.scenario, request.data.name).encode())

    @routes.get("/template.csv")
    def template() -> ResponseReturnValue:
        return _attachment("template-synthetic-values.csv", to_csv(template_rows()))

    return routes
