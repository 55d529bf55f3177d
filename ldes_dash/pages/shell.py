"""The frame around every page, and the callbacks that fill it."""

import uuid
from typing import Any

import dash
from dash import ALL, ClientsideFunction, Input, Output, State, dcc, html
from dash.development.base_component import Component

from ldes_dash.jobs.service import Service
from ldes_dash.pages.controls import aria, controls, script_config, toolbar
from ldes_dash.pages.navigation import section_links, tab_links
from ldes_dash.pages.routes import screen_at
from ldes_dash.pages.screen import Shown
from ldes_model.analysis.cap_and_floor import Contract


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
            toolbar("limits", "limits"),
            toolbar("contract", *Contract.settings()),
            toolbar("heat", "figure", "across", "down"),
            html.Div(id="content", tabIndex=-1),
        ]
    )
    memory = [
        dcc.Location(id="url", refresh=False),
        dcc.Store(id="config", data=script_config(service)),
        dcc.Store(id="watcher", data=uuid.uuid4().hex, storage_type="session"),
        dcc.Store(id="shown", data={}),
        dcc.Store(id="action"),
        dcc.Store(id="screen"),
    ]
    return html.Div(
        [html.A("Skip to the results", href="#content", className="skip"), header, controls(service), main, *memory],
        className="frame" + " read-only" * service.read_only,
    )


def install_pages(app: dash.Dash, service: Service) -> None:
    app.layout = lambda: _layout(service)
    sliders, fields = {"slider": ALL}, {"field": ALL}
    app.clientside_callback(
        ClientsideFunction("ldes", "syncControls"),
        [Output("url", "search"), Output(sliders, "value"), Output(fields, "value"), Output(sliders, "marks")],
        [Input("url", "search"), Input(sliders, "value"), Input(fields, "value"), Input("reset", "n_clicks")],
        State("config", "data"),
    )
    app.clientside_callback(ClientsideFunction("navigation", "mark"), Input("url", "pathname"))
    app.clientside_callback(ClientsideFunction("screen", "draw"), Input("screen", "data"), prevent_initial_call=True)

    @app.callback(
        [Output("screen", "data"), Output("shown", "data")],
        [Input("url", "pathname"), Input("url", "search"), Input("action", "data")],
        [State("watcher", "data"), State("shown", "data")],
    )
    def refresh(path: str, query: str | None, action: Any, watcher: str, shown: dict[str, Any]) -> tuple[Any, ...]:
        name = action["name"] if "action.data" in dash.ctx.triggered_prop_ids else ""
        screen = screen_at(service, path, query or "", name, f"page:{watcher}", Shown(**shown))
        return screen.to_json(), screen.shown._asdict()
