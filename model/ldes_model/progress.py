"""Progress callbacks (ticks), through which long computations report their progress and can be cancelled."""

from collections.abc import Callable
from functools import partial

Tick = Callable[[float], None]  # hears the share of the work done, and may raise to stop it
DETAIL_MARK = " · "  # in a step's description, what follows this changes from moment to moment


def ignore_progress(_: float) -> None:
    """Discard a progress report. This is the default callback."""


def progress_between(tick: Tick, first: float, last: float) -> Tick:
    """Return the callback for a step that covers the work from share `first` to share `last` of the whole."""
    return lambda share: tick(first + (last - first) * share)


def split_progress(tick: Tick, count: int) -> list[Tick]:
    """Return a callback for each of `count` equal steps that run in parallel. `tick` receives their mean progress."""
    done = [0.0] * count

    def hear(step: int, share: float) -> None:
        done[step] = share
        tick(sum(done) / count)

    return [partial(hear, step) for step in range(count)]
