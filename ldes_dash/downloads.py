"""Files to take away. Each takes the page's own query."""

import flask
from flask.typing import ResponseReturnValue

from ldes_dash.figures.catalogue import CHARTS
from ldes_dash.figures.spreadsheet import to_csv
from ldes_dash.jobs.service import Service
from ldes_dash.pages.view import View, read_view
from ldes_model.errors import InputError


def download_routes(service: Service) -> flask.Blueprint:
    routes = flask.Blueprint("downloads", __name__, url_prefix="/download")

    def asked() -> View:
        return read_view(service, flask.request.query_string.decode(errors="replace"))

    @routes.get("/<name>.csv")
    def table(name: str) -> ResponseReturnValue:
        card = asked().card(CHARTS[name]) if name in CHARTS else None
        if card is None:
            return {"error": "There is no such table yet. Open it in the dashboard first."}, 404
        headers = {"Content-Disposition": f'attachment; filename="ldes-dash-{name}.csv"'}
        return flask.Response(to_csv(card.rows), mimetype="text/csv", headers=headers)

    routes.register_error_handler(InputError, lambda error: ({"error": str(error)}, 400))
    return routes
