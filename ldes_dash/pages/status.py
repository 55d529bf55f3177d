"""The bar above the charts: which settings they show, or what is being done about it."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from ldes_dash.figures.labels import settings_line
from ldes_dash.jobs.service import Status
from ldes_dash.pages.view import View


def action_button(text: str, action: str, value: str = "", kind: str = "") -> Component:
    """`assets/controls.js` passes its click on to the `action` store."""
    data: dict[str, Any] = {"data-action": action, "data-value": value}
    return html.Button(text, className=kind, **data)


def _bar(state: str, main: str, earlier: View | None, *more: Component) -> Component:
    lines: list[Component] = [html.Span(main, className="message")]
    if earlier:
        lines.append(html.Small(f"Faded figures are for {settings_line(earlier.result(), earlier.look)}"))
    return html.Div([html.Div(lines), *more], className=f"status {state}")


def problem_bar(message: str, earlier: View | None) -> Component:
    return _bar("failed", message, earlier)


def done_bar(view: View) -> Component:
    return _bar("done", settings_line(view.result(), view.look), None)


def working_bar(statuses: Sequence[Status], wanted: int, cancelled: bool, earlier: View | None) -> Component:
    """`statuses` are those of the scenarios still missing, out of `wanted`."""
    busy = [status for status in statuses if status.state in ("running", "queued")]
    if cancelled or not busy:
        failure = next((status.message for status in statuses if status.state == "failed"), None)
        state = "failed" if failure and not cancelled else "cancelled"
        return _bar(
            state, failure if failure and not cancelled else "Cancelled.", earlier, action_button("Solve", "retry")
        )
    shown, solved = next((status for status in busy if status.state == "running"), busy[0]), wanted - len(statuses)
    count = f" ({solved} of {wanted} scenarios solved)" * (wanted > 1)
    share = (solved + sum(status.share for status in statuses)) / wanted
    label: dict[str, Any] = {"aria-label": "Progress"}
    progress = html.Progress(value=f"{share:.3f}", max="1", **label)
    return _bar(shown.state, f"{shown.message}…{count}", earlier, progress, action_button("Cancel", "cancel"))
