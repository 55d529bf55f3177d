"""The project's docs, shown inside the app so that a room with no internet has them."""

import re
from functools import cache
from itertools import pairwise

from ldes_dash.pages.screen import Content
from ldes_dash.persistence.home import bundled

PREFIX = "/docs/"


@cache
def _pages() -> dict[str, str]:
    return {f"{PREFIX}{path.name}": path.read_text(encoding="utf-8") for path in bundled("docs").glob("*.md")}


def heading_anchor(heading: str) -> str:
    """Return the fragment that links to a heading, as git hosts spell it, so that the same links work in both places."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def manual_page(path: str) -> Content:
    """Render the Markdown page at a path such as /docs/method.md."""
    from markdown_it import MarkdownIt

    text = _pages().get(path, "# No such page\n\nPick one from the tabs above.")
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(text)
    for opening, content in pairwise(tokens):
        if opening.type == "heading_open":
            opening.attrSet("id", heading_anchor(content.content))
    html = markdown.renderer.render(tokens, markdown.options, {})
    html = html.replace("<pre>", '<pre tabindex="0">')
    return Content(f'<article class="card manual">{html}</article>')
