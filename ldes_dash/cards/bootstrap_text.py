"""Words for a figure's 90% bootstrap interval over the weather years."""

from collections.abc import Callable
from dataclasses import replace

from ldes_dash.cards.card import Card, number
from ldes_model.analysis.bootstrap import BootstrapInterval

INTERVAL_MEANING = (
    "A 90% bootstrap interval holds 90% of the figures found when the weather years are resampled at random."
)
NO_INTERVAL = "too few shortages for an interval"


def percent(value: float) -> str:
    """Format a value in % as a whole percentage."""
    return f"{number(value)}%"


def share_as_percent(value: float) -> str:
    """Format a fraction as a whole percentage."""
    return percent(100 * value)


def interval_ends(interval: BootstrapInterval, text: Callable[[float], str]) -> str:
    """Format an interval's ends with `text`, as in "30% to 100%"."""
    return f"{text(interval.low)} to {text(interval.high)}"


def interval_text(interval: BootstrapInterval | None, text: Callable[[float], str]) -> str:
    """Describe an interval, as in "90% interval 30% to 100%", or say that there is none."""
    return f"90% interval {interval_ends(interval, text)}" if interval else NO_INTERVAL


def with_interval(
    value: float, interval: BootstrapInterval | None, text: Callable[[float], str], noun: str = ""
) -> str:
    """Format a value with its interval, as in "54% firm (90% interval 30% to 100%)"."""
    figure = f"{text(value)} {noun}".strip()
    return f"{figure} ({interval_text(interval, text)})"


def as_rough(card: Card, question: str) -> Card:
    """Move a finding whose figure has no interval from the title to the caption, since titles get quoted alone.

    `question` is what the evidence cannot say, such as "how firm LDES is".
    """
    title = f"There are too few shortages to say {question}"
    caption = f"As a rough guide only: {card.title.replace(f' ({NO_INTERVAL})', '')}. {card.caption}"
    return replace(card, title=title, caption=caption, rough_finding=card.title)


def rough_without_interval(card: Card, question: str) -> Card:
    """Apply `as_rough` to a card whose title quotes a figure for which `with_interval` found no interval."""
    return as_rough(card, question) if NO_INTERVAL in card.title else card
