"""The controls on the left, built from the declared settings. `assets/controls.js` ties them to the URL."""

import json
from collections.abc import Mapping
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from ldes_dash.charts.ofgem_terms import OFGEM_TERMS
from ldes_dash.jobs.service import Service
from ldes_dash.pages.options import UrlOptions
from ldes_model.inputs.derating import PUBLISHED_TABLES, DeratingTable
from ldes_model.inputs.presets import PAPER_PRESET, PRESETS
from ldes_model.inputs.scenario import (
    CONTRACT_SETTINGS,
    PRESET,
    REPORTING_SETTINGS,
    SLIDERS,
    Scenario,
    preset_of,
    preset_values,
)
from ldes_model.inputs.settings import Choice, Setting
from ldes_model.wording import listed

# A slider moves between round values, spaced about evenly in ratio (credit scaling and risk aversion: in
# difference). Any other value can be typed.
STOPS: Mapping[str, tuple[float, ...]] = {
    "ei": (0.1, 0.12, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40,
           50, 100, 200, 400, 1000),
    "price_cap": (500, 600, 800, 1000, 1250, 1500, 2000, 2500, 3000, 4000, 5000, 6000, 7549, 10_000, 12_500, 15_000,
                  20_300, 25_000, 30_000, 40_000, 50_000),
    "voll": (5000, 6000, 7000, 8000, 9000, 10_000, 12_500, 15_000, 17_500, 20_300, 25_000, 30_000, 35_000, 40_000, 50_000),
    "credit_scale": tuple(round(0.5 + 0.05 * k, 2) for k in range(21)),
    "risk_aversion": tuple(round(0.05 * k, 2) for k in range(21)),
    "look_ahead_hours": (0, 24, 48, 72, 96, 120, 168, 240, 336, 504, 720, 1440),
}  # fmt: skip
PAPER_VALUES = {"ei": (0.1, 1, 5, 15), "price_cap": (7549,), "voll": (20_300,), "credit_scale": (1,)}
LANDMARKS = {"risk_aversion": (0.5,), "look_ahead_hours": (48, 168, 336)}  # labelled, as well as the ends
COLLAPSED_GROUPS = {
    "Data and solver": (
        "data",
        "years",
        "steps",
        "engine",
        "peak_mw",
        "peak_basis",
        "flexible_mw",
        "outage_seed",
        "outage_draws",
    ),
    "Capacity market": (
        "accreditation",
        "derating",
        "reaccredit",
        "demand_ceiling",
        "demand_low",
        "demand_high",
        "reference",
        "segments",
        "credit_method",
        "credit_step",
        "follow_store",
    ),
    "Currency": ("currency", "rate"),
}


def _written(options: UrlOptions) -> dict[str, str]:
    """Return each option as it is written in a URL."""
    return {name: setting.write(getattr(options, name)) for name, setting in UrlOptions.settings().items()}


def _precomputed(service: Service, preset: str) -> dict[str, dict[str, list[float]]]:
    """Return, for each data set, the values of each slider that the library holds for a preset."""
    settings_by_data: dict[str, list[dict[str, Any]]] = {}
    for bundle in service.workspace.bundles.library:
        for record in bundle.manifest["scenarios"]:
            if preset_of(record["settings"]) == preset:
                settings_by_data.setdefault(record["data"]["name"], []).append(record["settings"])
    values = {}
    for data, scenarios in settings_by_data.items():
        values[data] = {name: sorted({settings[name] for settings in scenarios}) for name in SLIDERS}
    return values


def _stops_including(stops: tuple[float, ...], value: float) -> list[float]:
    """Replace the nearest stop by a preset's value, so that a slider has the same number under every preset."""
    nearest = min(stops, key=lambda stop: abs(stop - value))
    return [value if stop == nearest else stop for stop in stops]


def _preset_config(service: Service, preset: str) -> dict[str, Any]:
    values = preset_values(preset)
    defaults = {name: setting.write(values[name]) for name, setting in Scenario.settings().items()}
    return {
        "stops": {name: _stops_including(STOPS[name], values[name]) for name in STOPS},
        "always": SLIDERS,  # in the URL, even at their defaults
        "blue": PAPER_VALUES if preset == PAPER_PRESET else {name: [values[name]] for name in SLIDERS},
        "landmarks": LANDMARKS,
        "library": _precomputed(service, preset),
        "settings": [
            name
            for name in Scenario.model_fields
            if name not in (*REPORTING_SETTINGS, *CONTRACT_SETTINGS, "risk_tail", "risk_years")
        ],
        "defaults": {**defaults, **_written(UrlOptions.usual_for(preset)), "data": service.default_data},
    }


def script_config(service: Service) -> dict[str, Any]:
    """Return the slider stops, marks and defaults for `assets/controls.js`, by preset, the paper's first."""
    return {preset: _preset_config(service, preset) for preset in PRESETS}


def tie_to_url(app: Dash) -> None:
    """Register the clientside callback that shows the URL in the controls, and writes a user's edit to the URL."""
    sliders, fields, choices = {"slider": ALL}, {"field": ALL}, {"choice": ALL}
    tied: list[tuple[Any, str]] = [("url", "search"), (sliders, "value"), (fields, "value"), (choices, "value")]
    app.clientside_callback(
        ClientsideFunction("ldes", "syncControls"),
        [*(Output(*each) for each in tied), Output(choices, "options"), Output(sliders, "marks")],
        [*(Input(*each) for each in tied), Input("reset", "n_clicks")],
        [State(choices, "options"), State("config", "data")],
    )


def _field_id(name: str) -> dict[str, str]:
    return {"field": name}


def _unit(setting: Setting) -> Component:
    return html.Span(getattr(setting, "unit", ""), className="unit")


def _slider(name: str, setting: Setting) -> Component:
    entry = dcc.Input(id=_field_id(name), type="text", debounce=True, autoComplete="off", className="entry")
    slider = dcc.Slider(
        id={"slider": name},
        min=0,
        max=len(STOPS[name]) - 1,
        step=1,
        marks={0: ""},
        allow_direct_input=False,
        tooltip={"transform": name},
    )
    head = html.Label([html.Span(setting.label, className="name"), entry, _unit(setting)], className="slider-head")
    return html.Div([head, slider, html.P(setting.help, className="help")], className="slider", id=f"control-{name}")


def _dropdown(name: str, setting: Choice) -> Component:
    options: Any = [{"value": value, "label": text} for value, text in setting.options]
    return dcc.Dropdown(id={"choice": name}, options=options, clearable=False, searchable=False)


def _derating_entry(name: str) -> Component:
    """Return a text box for the de-rating table, which suggests the published tables once it is emptied."""
    offered = [html.Option(table.label, value=key) for key, table in PUBLISHED_TABLES.items()]
    entry = dcc.Input(id=_field_id(name), type="text", debounce=True, autoComplete="off", list="published-tables")
    return html.Div([entry, html.Datalist(offered, id="published-tables")])


def field(name: str, setting: Setting) -> Component:
    """Return a setting's labelled dropdown or text box, with its help."""
    entry: Component
    help_text = setting.help
    if isinstance(setting, Choice):
        entry = _dropdown(name, setting)
    elif isinstance(setting, DeratingTable):
        entry = _derating_entry(name)
        help_text += f" The names are {listed(list(PUBLISHED_TABLES))}."
    else:
        entry = dcc.Input(id=_field_id(name), type="text", debounce=True, autoComplete="off")
    label = html.Label([html.Span([setting.label, " ", _unit(setting)], className="name"), entry])
    return html.Div([label, html.P(help_text, className="help")], className="field", id=f"control-{name}")


def data_setting(service: Service) -> Choice:
    """Return the available weather data sets as a setting to choose from."""
    options = []
    for info in service.workspace.datasets.available():
        label = "Synthetic, built in" if info.synthetic else info.name
        options.append((info.name, f"{label} ({len(info.years)} years)"))
    return Choice("Weather data", "Hourly demand, wind and solar.", tuple(options))


def _preset_picker() -> Component:
    entry = _dropdown("preset", PRESET)
    label = html.Label(
        [html.Span(PRESET.label, className="name"), entry], title="Picking a preset resets the other settings."
    )
    sources = html.A("Sources and assumptions", href="/docs/presets.md", className="inside")
    return html.Div([label, sources], className="field preset", id="control-preset")


def _risk_controls() -> Component:
    """Return the controls for risk and the contract. The style sheet shows them only beside the cards they change."""
    settings = Scenario.settings()

    def fields(*names: str) -> Component:
        return html.Div([field(name, settings[name]) for name in names], className="risk-fields")

    sets: dict[str, Any] = {"data-sets": json.dumps(OFGEM_TERMS)}
    ofgem = html.Button("Use Ofgem's terms (second-hand)", id="ofgem", className="link", **sets)
    terms = [name for name in CONTRACT_SETTINGS if name != "take_up"]
    contract = html.Div([fields("contract", "take_up", *terms), ofgem], className="contract-controls")
    slider = _slider("risk_aversion", settings["risk_aversion"])
    return html.Div([slider, fields("risk_years", "risk_tail"), contract], className="risk-controls")


def controls(service: Service) -> Component:
    """Return the whole panel of controls."""
    settings = {**Scenario.settings(), **UrlOptions.settings(), "data": data_setting(service)}
    groups: list[Component] = []
    for title, names in COLLAPSED_GROUPS.items():
        fields = [field(name, settings[name]) for name in names]
        groups.append(html.Details([html.Summary(title), *fields]))
    groups.append(html.A("Edit technologies", href="/technologies", className="inside fold-link"))
    foot = html.P(
        [
            html.B("Blue"),
            " marks are the preset's values; ",
            html.U("underlined"),
            " ones are precomputed. ",
            html.Button("Reset all", id="reset", className="link"),
        ],
        className="help foot",
    )
    foresight = html.Div(_slider("look_ahead_hours", settings["look_ahead_hours"]), className="foresight-controls")
    sliders = [_slider(name, settings[name]) for name in SLIDERS]
    back = html.A("Back to the results", href="#content", className="to-results")
    return html.Aside(
        [back, _risk_controls(), foresight, _preset_picker(), *sliders, foot, *groups],
        id="settings",
        className="controls",
        **aria("Scenario"),
    )


def toolbar(name: str, *options: str) -> Component:
    """Return a row of fields that belong to one tab. The style sheet shows it only there."""
    settings = {**Scenario.settings(), **UrlOptions.settings()}
    return html.Div([field(option, settings[option]) for option in options], className=f"toolbar {name}")


def aria(label: str) -> dict[str, Any]:
    """Return the keyword argument that names a component for screen readers."""
    return {"aria-label": label}
