"""Helpers for writing Markdown."""

import re
from collections.abc import Iterable, Sequence

from ldes_dash.cards.card import number


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a Markdown table. Cells are not escaped."""
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, ["---"] * len(header), *rows))


def bold_number(value: float | None, digits: int = 1) -> str:
    """Format a figure of ours in bold, as the validation page sets it apart from a published one."""
    return f"**{number(value, digits)}**"


def escape_markdown(text: str) -> str:
    """Escape the characters that Markdown would read as formatting."""
    return re.sub(r"([\\`*_\[\]<>|])", r"\\\1", text)
