"""Save a static site from the page. It is drawn a little at each poll, so that no request holds a thread for long."""

import io
import threading
import time
import zipfile

from ldes_dash.jobs.service import Status
from ldes_dash.pages.options import UrlOptions
from ldes_dash.pages.tabs import TABS
from ldes_dash.pages.view import View
from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.reports.site.files import Site
from ldes_dash.reports.site.folder import with_listing
from ldes_dash.reports.site.systems import system_of

SLICE_SECONDS = 0.5
ABANDONED_SECONDS = 15  # with no poll
KEPT_OPTIONS = ("currency", "rate", "axis", "limits", "saved")  # the others ask for more of one scenario only
WAITING = Status("queued", "Waiting for another download")


class _Draft:
    """The zip, so far, of the page's scenario and every stored one that its sliders reach."""

    def __init__(self, view: View, path: str) -> None:
        self.address = path, view.query
        workspace = view.service.workspace
        system = system_of(view.request)
        alike = [request for request in ScenarioCollection(workspace).origins() if system_of(request) == system]
        requests = list(dict.fromkeys([view.request, *filter(view.reader.any_record, alike)]))
        options = UrlOptions(**{name: getattr(view.options, name) for name in KEPT_OPTIONS})
        self.site = Site(workspace, requests, [TABS.get(path, TABS["/"])], options)
        self.remaining = with_listing(self.site.files())
        self.content = io.BytesIO()
        self.archive = zipfile.ZipFile(self.content, "w", zipfile.ZIP_DEFLATED, compresslevel=1)

    def advance(self) -> bytes | Status:
        """Draw for a moment, and return the zip if it is whole."""
        began = time.monotonic()
        for name, content in self.remaining:
            self.archive.writestr(name, content)
            if time.monotonic() - began >= SLICE_SECONDS:
                total = len(self.site.requests)
                drawn = min(len(self.site.scenarios), total)
                return Status("running", f"Drawn {drawn} of {total} scenarios", drawn / total)
        self.archive.close()
        return self.content.getvalue()


class SiteDownloads:
    """Draws one site at a time for a server. Work stops when its user stops asking."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._draft: _Draft | None = None
        self._last_asked = 0.0

    def zip_or_status(self, view: View, path: str) -> bytes | Status:
        """Return the zipped site of a page's view and tab, or else its progress."""
        if not self._lock.acquire(blocking=False):
            return WAITING
        try:
            draft = self._draft if time.monotonic() - self._last_asked < ABANDONED_SECONDS else None
            if draft and draft.address != (path, view.query):
                return WAITING
            self._draft = None  # a draft that raises must not be carried on, or it would end as a partial site
            draft = draft or _Draft(view, path)
            found = draft.advance()
            if isinstance(found, Status):
                self._draft = draft
                self._last_asked = time.monotonic()
            return found
        finally:
            self._lock.release()
