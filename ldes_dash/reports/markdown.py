"""Helpers for writing Markdown."""

import re
from collections.abc import Iterable, Sequence


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a Markdown table. Cells are not escaped."""
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, ["---"] * len(header), *rows))


def escape_markdown(text: str) -> str:
    """Escape the characters that Markdown would read as formatting."""
    return re.sub(r"([\\`*_\[\]<>|])", r"\\\1", text)
