"""The project's docs, shown inside the app so that a room with no internet has them."""

from functools import cache

from ldes_dash.pages.screen import Content
from ldes_dash.persistence.home import bundled

PREFIX = "/docs/"


@cache
def _pages() -> dict[str, str]:
    return {f"{PREFIX}{path.name}": path.read_text(encoding="utf-8") for path in bundled("docs").glob("*.md")}


def manual_page(path: str) -> Content:
    """Render the Markdown page at a path such as /docs/method.md."""
    from markdown_it import MarkdownIt

    text = _pages().get(path, "# No such page\n\nPick one from the tabs above.")
    html = MarkdownIt("commonmark", {"html": False}).enable("table").render(text)
    html = html.replace("<pre>", '<pre tabindex="0">')
    return Content(f'<article class="card manual">{html}</article>')
