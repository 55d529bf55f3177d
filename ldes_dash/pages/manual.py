"""The project's docs, shown inside the app so that a room with no internet has them."""

from functools import cache

from dash import dcc, html
from dash.development.base_component import Component

from ldes_dash.store.home import bundled

PREFIX = "/docs/"


@cache
def _pages() -> dict[str, str]:
    return {f"{PREFIX}{path.name}": path.read_text(encoding="utf-8") for path in bundled("docs").glob("*.md")}


def manual_page(path: str) -> Component:
    text = _pages().get(path, "# No such page\n\nPick one from the tabs above.")
    return html.Article(dcc.Markdown(text), className="card manual")
