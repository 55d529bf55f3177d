"""Turns a URL into a tab of cards, queueing whatever is not solved yet."""

from contextlib import suppress

from ldes_dash.jobs.queue import QueueFull
from ldes_dash.jobs.service import Service, Status
from ldes_dash.pages import status
from ldes_dash.pages.screen import Screen, Shown
from ldes_dash.pages.sheets import cards_of
from ldes_dash.pages.tabs import Tab
from ldes_dash.pages.view import View, read_view
from ldes_dash.store.disk import STORAGE_ERRORS, storage_message
from ldes_model.errors import InputError
from ldes_model.study.stages import content_key

POLL_MS = 200


def _earlier(service: Service, shown: Shown, query: str) -> View | None:
    with suppress(InputError):  # its data may have been removed since
        if shown.solved_query not in (None, query):
            return read_view(service, shown.solved_query or "")
    return None


def explore(service: Service, tab: Tab, query: str, action: str, watcher: str, shown: Shown) -> Screen:
    address, earlier, view = f"{tab.path}{query}", _earlier(service, shown, query), None
    asked_anew = address != shown.address or action == "retry"
    cancelled = action == "cancel" or (shown.cancelled and not asked_anew)
    try:
        asked = read_view(service, query)
        missing, view = asked.missing(tab.charts), asked
        if asked_anew or action == "cancel":
            service.want(watcher, [] if cancelled else missing, view.request)
        elif not cancelled:
            service.queue.keep_watching(watcher)
    except (InputError, QueueFull, *STORAGE_ERRORS) as error:
        if view is None and isinstance(error, InputError):
            service.want(watcher, [])
        message = storage_message(error) if isinstance(error, STORAGE_ERRORS) else str(error)
        content = cards_of(tab, view, earlier)
        return Screen(status.problem_bar(message, view, earlier if content.faded else None), content, shown.elsewhere())

    wanted = view.requests(tab.charts)
    drawn = content_key([address, [view.result(request)["stages"] for request in wanted]])
    fresh = None if drawn == shown.drawn else cards_of(tab, view, earlier)
    now_shown = Shown(address, shown.solved_query if missing else query, drawn, cancelled, (fresh or shown).faded)
    if not missing:
        return Screen(status.done_bar(view), fresh, now_shown)
    # One that ended a moment ago still counts as running, so that the page looks once more and draws it.
    statuses = [
        Status("running", "Drawing", 1.0) if each.state == "done" else each for each in map(service.status, missing)
    ]
    bar = status.working_bar(statuses, len(wanted), cancelled, earlier if now_shown.faded else None)
    return Screen(bar, fresh, now_shown, POLL_MS if bar.action == "cancel" else None)
