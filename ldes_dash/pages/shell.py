"""The Dash frame around every page, and the `/screen` route that fills it."""

from typing import Any

import dash
import flask
from dash import ClientsideFunction, Input, dcc, html
from dash.development.base_component import Component
from flask.typing import ResponseReturnValue
from pydantic import BaseModel, Field, ValidationError

from ldes_dash.jobs.queue import LEAVING_SECONDS
from ldes_dash.jobs.service import Service
from ldes_dash.pages.controls import aria, controls, script_config, tie_to_url, toolbar
from ldes_dash.pages.navigation import section_links, tab_links
from ldes_dash.pages.routes import screen_at
from ldes_dash.pages.screen import Shown
from ldes_model.errors import InputError


class ScreenRequest(BaseModel):
    """What `assets/screen.js` posts to `/screen`."""

    path: str
    query: str
    watcher: str = Field(max_length=64)
    action: str = ""
    shown: Shown = Shown()


def _layout(service: Service) -> Component:
    header = html.Header(
        [
            html.H1("ldes-dash"),
            html.P("Capacity markets with long-duration energy storage"),
            section_links(),
            html.Button("Present", id="present", className="switch"),
            html.Button("◐", id="theme", className="switch", title="Light or dark", **aria("Light or dark")),
        ],
        className="top",
    )
    main = html.Main(
        [
            html.Div([tab_links(), html.Div(id="status", role="status")], className="pinned"),
            toolbar("market", "target_scale", "adequacy_fleet", "reliability_standard", "adequacy_samples"),
            toolbar("limits", "limits"),
            toolbar("heat", "figure", "across", "down"),
            html.Div(id="content", tabIndex=-1),
            html.A("Settings", href="#settings", className="to-settings"),
        ]
    )
    memory = [
        dcc.Location(id="url", refresh=False),
        dcc.Store(id="config", data=script_config(service)),
    ]
    return html.Div(
        [html.A("Skip to the results", href="#content", className="skip"), header, controls(service), main, *memory],
        className="frame read-only" if service.read_only else "frame",
    )


def _with_prefix(frame: Component, prefix: str) -> Component:
    """Add the URL prefix to the frame's links. `assets/address.js` does the same for those in the content."""
    part: Any
    for part in frame._traverse():
        if getattr(part, "href", "").startswith("/"):
            part.href = prefix + part.href
    return frame


def install_pages(app: dash.Dash, service: Service, prefix: str) -> None:
    """Give a Dash app its layout, its clientside callbacks and the routes that its pages call, under a URL prefix."""
    app.layout = lambda: _with_prefix(_layout(service), prefix)
    tie_to_url(app)
    app.clientside_callback(ClientsideFunction("navigation", "mark"), Input("url", "pathname"))

    @app.server.post("/screen")
    def screen() -> ResponseReturnValue:
        """Answer a page's request. As a Dash callback it was sent 60 ms later, after the controls were redrawn."""
        try:
            asked = ScreenRequest(**flask.request.get_json(force=True))
        except (TypeError, ValidationError):
            raise InputError("This page is from another release. Reload it.") from None
        return screen_at(service, asked.path, asked.query, asked.action, f"page:{asked.watcher}", asked.shown).to_json()

    @app.server.post("/leave")
    def leave() -> ResponseReturnValue:
        """Hear that a page is closing, so that its jobs are cancelled unless it comes back at once."""
        if not service.read_only:
            service.queue.watch_for(f"page:{flask.request.get_data(as_text=True)}", LEAVING_SECONDS)
        return "", 204
