"""Assemble the pages, the API and the downloads into one WSGI application."""

import mimetypes
import os
from importlib.metadata import version

import dash
import flask

from ldes_dash.cards.plot import plotly_script
from ldes_dash.jobs.queue import QueueFull
from ldes_dash.jobs.service import ReadOnly, Service
from ldes_dash.logs import start_logging
from ldes_dash.pages.shell import install_pages
from ldes_dash.persistence.disk_cache import DISK_ERRORS, disk_error_message
from ldes_dash.persistence.home import bundled
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.web.api import api_routes
from ldes_dash.web.downloads import download_routes
from ldes_dash.web.forms import form_routes
from ldes_dash.web.guard import Access, install_guard
from ldes_dash.web.proxy import Proxy
from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import MAX_BYTES
from ldes_model.inputs.synthetic import SYNTHETIC
from ldes_model.process_limits import out_of_memory_message

MAX_REQUEST_BYTES = MAX_BYTES + 1_000_000
TOO_LARGE = f"That is over the limit of {MAX_BYTES / 1e6:.0f} MB."
MEDIA_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv",
    ".html": "text/html",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".toml": "application/toml",
    ".woff2": "font/woff2",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}
INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="PREFIX/assets/icon.svg">{%css%}
<link id="plotly" rel="preload" as="script" href="PREFIX/PLOTLY"></head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def _register_error_handlers(server: flask.Flask) -> None:
    """Answer the errors that are meant for users with a JSON message and a fitting HTTP status."""
    server.register_error_handler(InputError, lambda error: ({"error": str(error)}, 400))
    server.register_error_handler(ReadOnly, lambda error: ({"error": str(error)}, 403))
    server.register_error_handler(413, lambda _: ({"error": TOO_LARGE}, 413))
    server.register_error_handler(QueueFull, lambda error: ({"error": str(error)}, 429))
    server.register_error_handler(MemoryError, lambda _: ({"error": out_of_memory_message()}, 503))
    for kind in DISK_ERRORS:
        server.register_error_handler(kind, lambda error: ({"error": disk_error_message(error)}, 507))


def _register_media_types() -> None:
    """Register the media types of the files that we serve.

    Python otherwise asks the Windows registry, which may call a script plain text. A browser then refuses to run it.
    """
    for extension, media_type in MEDIA_TYPES.items():
        mimetypes.add_type(media_type, extension)


def create_server(service: Service, access: Access | None = None, proxy: Proxy | None = None) -> flask.Flask:
    """Build the dashboard's WSGI application. It queues solves, but starts no workers.

    Parameters
    ----------
    service
        The workspace and the job queue to serve.
    access
        The access token and further host names. By default no token is needed.
    proxy
        The trusted proxies and the URL prefix. By default there are none.

    Returns
    -------
    flask.Flask
        The application, with the Dash pages mounted on it.
    """
    proxy = proxy or Proxy()
    _register_media_types()
    server = flask.Flask(__name__, static_folder=None)
    server.json.sort_keys = False  # type: ignore[attr-defined]
    server.register_blueprint(api_routes(service))
    server.register_blueprint(download_routes(service))
    server.register_blueprint(form_routes(service))
    server.config.update(MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES)
    _register_error_handlers(server)
    plotly_file = f"plotly-{version('plotly')}.js"
    server.add_url_rule(f"/{plotly_file}", "plotly", lambda: flask.send_file(plotly_script(), max_age=365 * 86_400))
    app = dash.Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        assets_folder=str(bundled("assets")),
        title="ldes-dash",
        update_title="",
        index_string=INDEX.replace("PLOTLY", plotly_file).replace("PREFIX", proxy.prefix),
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{proxy.prefix}/",
        suppress_callback_exceptions=True,
        add_log_handler=False,
        enable_mcp=False,
    )
    install_pages(app, service, proxy.prefix)
    install_guard(server, access or Access(), app.csp_hashes())
    server.wsgi_app = proxy.wrap(server.wsgi_app)  # type: ignore[assignment, method-assign]
    return server


def server_from_environment() -> flask.Flask:
    """Build the application for the user's own WSGI server, from the variables that `ldes-dash serve` reads."""
    start_logging(None)
    read_only = os.environ.get("LDES_DASH_READ_ONLY", "").lower() not in ("", "0", "false", "no", "off")
    workspace = Workspace()
    hosts = os.environ.get("LDES_DASH_ALLOW_HOST", "").split()
    data = workspace.datasets.named(os.environ.get("LDES_DASH_DATA") or SYNTHETIC.name)
    access = Access(os.environ.get("LDES_DASH_TOKEN", ""), hosts)
    proxy = Proxy(os.environ.get("LDES_DASH_TRUSTED_PROXY", "").split(), os.environ.get("LDES_DASH_URL_PREFIX", ""))
    return create_server(Service(workspace, data.name, read_only), access, proxy)
