"""How long work tells of its progress, and is stopped."""

from collections.abc import Callable
from functools import partial

Tick = Callable[[float], None]  # hears the share of the work done, and may raise to stop it


def ignore(_: float) -> None:
    """A tick that nobody hears."""


def part_of(tick: Tick, first: float, last: float) -> Tick:
    """The tick of a step that covers the work from share `first` to share `last`."""
    return lambda share: tick(first + (last - first) * share)


def shared_by(tick: Tick, count: int) -> list[Tick]:
    """A tick for each of so many equal steps that run side by side."""
    done = [0.0] * count

    def hear(step: int, share: float) -> None:
        done[step] = share
        tick(sum(done) / count)

    return [partial(hear, step) for step in range(count)]
