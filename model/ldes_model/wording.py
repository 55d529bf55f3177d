"""Small pieces of English that many messages share."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 year" or "1,200 years"."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def listed(items: Sequence[str], last_word: str = "and") -> str:
    """Join items as an English list, such as "a, b and c"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {last_word} {items[-1]}"
