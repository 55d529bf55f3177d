"""Turns a URL into a tab of cards, queueing whatever is not solved yet."""

from contextlib import suppress

from ldes_dash.jobs.queue import QueueFull
from ldes_dash.jobs.service import Service, Status
from ldes_dash.pages import status
from ldes_dash.pages.alternatives import render_alternatives
from ldes_dash.pages.card_slots import cards_of
from ldes_dash.pages.recent_cards import solved_cards
from ldes_dash.pages.screen import Content, Screen, Shown
from ldes_dash.pages.tab_view import view_for_tab
from ldes_dash.pages.tabs import Tab
from ldes_dash.pages.view import View, read_view
from ldes_dash.persistence.disk_cache import DISK_ERRORS, disk_error_message
from ldes_dash.persistence.reader import ResultReader
from ldes_dash.persistence.request import Request
from ldes_model.errors import InputError
from ldes_model.results.run import RUNS
from ldes_model.study.duration import LENGTHY_SECONDS
from ldes_model.study.keys import content_key

POLL_MS = 200


def _earlier(service: Service, tab: Tab, reader: ResultReader, shown: Shown, query: str) -> View | None:
    """Return the view of the last query that the page showed in full, unless that is the present one."""
    if shown.solved_query is None or shown.solved_query == query:
        return None
    with suppress(InputError):  # its data may have been removed since
        return view_for_tab(tab, read_view(service, shown.solved_query, reader=reader))
    return None


def _refused(message: str, tab: Tab, view: View | None, earlier: View | None, shown: Shown) -> Screen:
    content = cards_of(tab, view, earlier)
    bar = status.problem_bar(message, view, earlier if content.faded else None)
    return Screen(bar, content, shown.elsewhere())


def _unsolvable(message: str, tab: Tab, view: View, earlier: View | None, shown: Shown) -> Screen:
    """Return the screen for a scenario that cannot be solved here. Alternatives replace cards that would be empty."""
    if not view.service.read_only:
        message = (
            f"The hourly series of {view.request.data.name} are not here, so only its stored results can be shown."
        )
    alternatives_html = render_alternatives(tab, view)
    if not alternatives_html:
        return _refused(message, tab, view, earlier, shown)
    if not view.missing([]):
        cards = cards_of(tab, view, earlier)
        content = cards._replace(html=cards.html + alternatives_html)
    elif earlier or view.has(RUNS):  # only the risk stages may be missing
        cards = cards_of(tab, view, earlier)
        content = cards._replace(html=alternatives_html + cards.html)
    else:
        content = Content(tab.introduction + alternatives_html)
    return Screen(status.problem_bar(message, view, earlier if content.faded else None), content, shown.elsewhere())


def _statuses(view: View, missing: list[Request]) -> list[Status]:
    """Return each request's status. One that has just ended counts as running, so the page asks again and draws it."""
    found = view.service.statuses(missing, view.reader)
    return [Status("running", "Drawing", 1.0) if each.state == "done" else each for each in found]


def _without_asking(view: View, missing: list[Request]) -> tuple[list[Request], float]:
    """Return the requests that a page may queue unasked, and the estimated seconds of those that it must ask about.

    A job that is open already costs nothing more. If the rest take too long, the page's own study may still go ahead.
    """
    service = view.service
    seconds = {}
    for request in missing:
        job = service.queue.get(request.id)
        if job is None or not job.is_open:
            service.require_solvable(request)
            seconds[request] = service.workspace.estimated_seconds(request, view.reader)
    if sum(seconds.values()) <= LENGTHY_SECONDS:
        return missing, 0.0
    if seconds.get(view.request, 0.0) <= LENGTHY_SECONDS:
        seconds.pop(view.request, None)
    return [request for request in missing if request not in seconds], sum(seconds.values())


def explore(service: Service, tab: Tab, query: str, action: str, watcher: str, shown: Shown) -> Screen:
    """Return a tab's screen for a URL query, and queue the solves that it lacks.

    Parameters
    ----------
    service
        The workspace and the job queue.
    tab
        The tab to show.
    query
        The URL's query, which holds the scenario.
    action
        "cancel" or "retry" if the status bar's button was pressed, and otherwise "". A retry also confirms a long solve.
    watcher
        Identifies the browser tab, whose earlier jobs are withdrawn when it asks for others.
    shown
        What that browser tab shows now.

    Returns
    -------
    Screen
        The cards that can be drawn. During a solve it keeps the last result, dimmed, and says when to ask again.
    """
    reader = service.workspace.reader()
    earlier = _earlier(service, tab, reader, shown, query)
    try:
        view = view_for_tab(tab, read_view(service, query, reader=reader))
        missing = view.missing(tab.charts)
    except InputError as error:
        service.replace_jobs(watcher, [])
        return _refused(str(error), tab, None, earlier, shown)

    address = f"{tab.path}{query}"
    asked_anew = address != shown.address or action == "retry"
    cancelled = action == "cancel" or (shown.cancelled and not asked_anew)
    confirmed = action == "retry" or (shown.confirmed and not asked_anew)
    try:
        wanted, unconfirmed_seconds = (missing, 0.0) if confirmed or cancelled else _without_asking(view, missing)
        if asked_anew or action == "cancel":
            service.replace_jobs(watcher, [] if cancelled else wanted, view.request)
        elif not cancelled:
            service.keep_jobs(watcher, wanted, view.request)
    except (InputError, QueueFull) as error:
        if not service.can_solve(view.request):
            return _unsolvable(str(error), tab, view, earlier, shown)
        return _refused(str(error), tab, view, earlier, shown)
    except DISK_ERRORS as error:
        return _refused(disk_error_message(error), tab, view, earlier, shown)

    results = [view.result(request) for request in view.requests(tab.charts)]
    drawn = content_key([address, [(result["stages"], result["model_version"]) for result in results]])
    fresh = None
    if drawn != shown.drawn:
        fresh = cards_of(tab, view, earlier) if missing else solved_cards(tab, view)
    faded = fresh.faded if fresh else shown.faded
    if not missing:
        return Screen(status.done_bar(view), fresh, Shown(address, query, drawn, cancelled, faded))
    now_shown = Shown(address, shown.solved_query, drawn, cancelled, faded, confirmed)
    if not wanted:
        return Screen(status.asking_bar(unconfirmed_seconds, view, earlier if faded else None), fresh, now_shown)
    scenarios = len(results) - len(missing) + len(wanted)
    bar = status.working_bar(_statuses(view, wanted), scenarios, cancelled, earlier if faded else None)
    return Screen(bar, fresh, now_shown, POLL_MS if bar.action == "cancel" else None)
