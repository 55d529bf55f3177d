"""The text of the status bar above the cards."""

from collections.abc import Sequence

from ldes_dash.cards.labels import settings_line
from ldes_dash.jobs.service import Status
from ldes_dash.pages.screen import StatusBar
from ldes_dash.pages.view import View
from ldes_model.study.duration import rough_time

MIN_QUOTED_SECONDS = 30.0


def _faded(earlier: View | None) -> str:
    return f"Faded figures are for {settings_line(earlier.result(), earlier.display)}" if earlier else ""


def problem_bar(message: str, view: View | None, earlier: View | None) -> StatusBar:
    """Return the bar for a refusal. If the scenario is stored and only extra cards are missing, it is no failure."""
    if view and not view.missing([]):
        return StatusBar("partial", done_bar(view).message, f"Some cards are missing. {message}")
    return StatusBar("failed", message, _faded(earlier))


def done_bar(view: View) -> StatusBar:
    """Return the bar for a solved page, which states its settings."""
    return StatusBar("done", settings_line(view.result(), view.display))


def asking_bar(seconds: float, view: View, earlier: View | None) -> StatusBar:
    """Return the bar that asks before a long solve."""
    subject = "This scenario" if view.missing([]) else "The rest of this page"
    message = f"{subject} would take roughly {rough_time(seconds)} to solve."
    advice = "Fewer years or intervals, or the automatic engine, are quicker: see Data and solver."
    return StatusBar("asking", message, f"{advice} {_faded(earlier)}".strip(), action="retry")


def working_bar(statuses: Sequence[Status], wanted: int, cancelled: bool, earlier: View | None) -> StatusBar:
    """Return the bar for a page with unsolved scenarios: progress, a failure, or that it was cancelled.

    `statuses` are those of the scenarios still missing, out of `wanted` in all.
    """
    busy = [status for status in statuses if status.state in ("running", "queued")]
    failure = next((status.message for status in statuses if status.state == "failed"), None)
    if failure and not (busy or cancelled):
        return StatusBar("failed", failure, _faded(earlier), action="retry")
    if cancelled or not busy:
        by_hand = next((status.message for status in statuses if status.state == "cancelled"), "")
        return StatusBar("cancelled", by_hand or "Cancelled.", _faded(earlier), action="retry")
    shown = next((status for status in busy if status.state == "running"), busy[0])
    solved = wanted - len(statuses)
    message = f"{shown.message}…"
    if wanted > 1:
        message += f" ({solved} of {wanted} scenarios solved)"
    seconds = sum(status.estimated_seconds for status in busy)
    if seconds >= MIN_QUOTED_SECONDS:
        message += f" Estimated time: {rough_time(seconds)}."
    share = (solved + sum(status.share for status in statuses)) / wanted
    return StatusBar(shown.state, message, _faded(earlier), share, "cancel")
