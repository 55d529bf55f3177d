"""How a figure's range over redrawn weather years is put into words."""

from collections.abc import Callable

from ldes_dash.cards.card import number
from ldes_model.analysis.resampling import Range

MEANING = "A range holds 90% of the figures found when the weather years are drawn again at random."
NO_RANGE = "too few shortages for a range"


def percent(value: float) -> str:
    return f"{number(value)}%"


def share_as_percent(value: float) -> str:
    return percent(100 * value)


def span(found: Range, text: Callable[[float], str]) -> str:
    """Such as "30% to 100%"."""
    return f"{text(found.low)} to {text(found.high)}"


def range_words(found: Range | None, text: Callable[[float], str]) -> str:
    return f"range {span(found, text)}" if found else NO_RANGE


def with_range(value: float, found: Range | None, text: Callable[[float], str], noun: str = "") -> str:
    """Such as "54% firm (range 30% to 100%)"."""
    figure = f"{text(value)} {noun}".strip()
    return f"{figure} ({range_words(found, text)})"
