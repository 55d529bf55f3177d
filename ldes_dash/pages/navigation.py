"""The sections along the top, and the tabs of each. `assets/navigation.js` carries the scenario between them."""

import json
from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from ldes_dash.pages.controls import aria
from ldes_dash.pages.tabs import SECOND_VIEWS, TABS

SECTIONS: Mapping[str, Mapping[str, str]] = {
    "Explore": {tab.path: tab.label for tab in TABS.values() if tab.path not in SECOND_VIEWS},
    "Tour": {"/tour": "Tour"},
    "Library": {"/library": "Browse", "/compare": "Compare"},
    "Setup": {"/data": "Weather data", "/technologies": "Technologies", "/jobs": "Jobs"},
    "About": {
        "/docs/method.md": "Method",
        "/docs/glossary.md": "Glossary",
        "/docs/presets.md": "Presets",
        "/docs/validation.md": "Validation",
        "/docs/tutorial.md": "Tutorial",
        "/docs/usage.md": "Usage",
        "/docs/data.md": "Data",
        "/docs/workshop.md": "Workshop guide",
    },
}

DOWNLOADS = {
    "report.html": "Report (HTML)",
    "study.xlsx": "Workbook (Excel)",
    "scenario.toml": "Scenario file (TOML)",
    "site.zip": "Website with sliders (zip)",
}


def _in_section(section: str) -> dict[str, Any]:
    return {"data-section": section}


def section_links() -> Component:
    """Return the links to the sections, each to its first page."""
    links = [html.A(name, href=next(iter(pages)), **_in_section(name)) for name, pages in SECTIONS.items()]
    return html.Nav(links, className="sections", **aria("Sections"))


def tab_links() -> Component:
    """Return every section's tabs, and the Save menu. The script hides the tabs of other sections."""
    links = [
        html.A(label, href=path, **_in_section(name))
        for name, pages in SECTIONS.items()
        for path, label in pages.items()
    ]
    fetched: dict[str, Any] = {"data-download": "true"}
    files = [html.A(label, href=f"/download/{file}", **fetched) for file, label in DOWNLOADS.items()]
    menu = html.Div([*files, html.A("Pin and compare", href="/compare")])
    save = html.Details([html.Summary("Save"), menu], className="save")
    moved: dict[str, Any] = {"data-moved": json.dumps(SECOND_VIEWS)}
    return html.Nav([*links, save], className="tabs", **moved, **aria("Pages"))
