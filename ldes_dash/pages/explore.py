"""Turns a URL into a tab of cards, queueing whatever is not solved yet."""

from contextlib import suppress

from ldes_dash.jobs.queue import QueueFull
from ldes_dash.jobs.service import Service, Status
from ldes_dash.pages import status
from ldes_dash.pages.screen import Content, Screen, Shown
from ldes_dash.pages.sheets import cards_of
from ldes_dash.pages.tabs import Tab
from ldes_dash.pages.view import View, read_view
from ldes_dash.pages.ways_on import ways_on
from ldes_dash.store.disk import STORAGE_ERRORS, storage_message
from ldes_dash.store.reader import Reader
from ldes_dash.store.request import Request
from ldes_model.errors import InputError
from ldes_model.results.run import RUNS
from ldes_model.study.keys import content_key

POLL_MS = 200


def _earlier(service: Service, reader: Reader, shown: Shown, query: str) -> View | None:
    if shown.solved_query is None or shown.solved_query == query:
        return None
    with suppress(InputError):  # its data may have been removed since
        return read_view(service, shown.solved_query, reader=reader)
    return None


def _refused(message: str, tab: Tab, view: View | None, earlier: View | None, shown: Shown) -> Screen:
    content = cards_of(tab, view, earlier)
    bar = status.problem_bar(message, view, earlier if content.faded else None)
    return Screen(bar, content, shown.elsewhere())


def _unsolvable(message: str, tab: Tab, view: View, earlier: View | None, shown: Shown) -> Screen:
    """The ways on take the place of cards that would all be empty."""
    if not view.service.read_only:
        message = (
            f"The hourly series of {view.request.data.name} are not here, so only its stored results can be shown."
        )
    offer = ways_on(tab, view)
    if not offer:
        return _refused(message, tab, view, earlier, shown)
    if not view.missing([]):
        cards = cards_of(tab, view, earlier)
        content = cards._replace(html=cards.html + offer)
    elif earlier or view.has(RUNS):  # only the stages of risk may be missing
        cards = cards_of(tab, view, earlier)
        content = cards._replace(html=offer + cards.html)
    else:
        content = Content(tab.introduction + offer)
    return Screen(status.problem_bar(message, view, earlier if content.faded else None), content, shown.elsewhere())


def _status(view: View, request: Request) -> Status:
    """One that ended a moment ago still counts as running, so that the page looks once more and draws it."""
    found = view.service.status(request, view.reader)
    return Status("running", "Drawing", 1.0) if found.state == "done" else found


def explore(service: Service, tab: Tab, query: str, action: str, watcher: str, shown: Shown) -> Screen:
    reader = service.store.reader()
    earlier = _earlier(service, reader, shown, query)
    try:
        view = read_view(service, query, reader=reader)
        missing = view.missing(tab.charts)
    except InputError as error:
        service.want(watcher, [])
        return _refused(str(error), tab, None, earlier, shown)

    address = f"{tab.path}{query}"
    asked_anew = address != shown.address or action == "retry"
    cancelled = action == "cancel" or (shown.cancelled and not asked_anew)
    try:
        if asked_anew or action == "cancel":
            service.want(watcher, [] if cancelled else missing, view.request)
        elif not cancelled:
            service.queue.keep_watching(watcher)
    except (InputError, QueueFull) as error:
        if not service.can_solve(view.request):
            return _unsolvable(str(error), tab, view, earlier, shown)
        return _refused(str(error), tab, view, earlier, shown)
    except STORAGE_ERRORS as error:
        return _refused(storage_message(error), tab, view, earlier, shown)

    results = [view.result(request) for request in view.requests(tab.charts)]
    drawn = content_key([address, [(result["stages"], result["model_version"]) for result in results]])
    fresh = None if drawn == shown.drawn else cards_of(tab, view, earlier)
    faded = fresh.faded if fresh else shown.faded
    if not missing:
        return Screen(status.done_bar(view), fresh, Shown(address, query, drawn, cancelled, faded))
    statuses = [_status(view, request) for request in missing]
    bar = status.working_bar(statuses, len(results), cancelled, earlier if faded else None)
    again_ms = POLL_MS if bar.action == "cancel" else None
    return Screen(bar, fresh, Shown(address, shown.solved_query, drawn, cancelled, faded), again_ms)
