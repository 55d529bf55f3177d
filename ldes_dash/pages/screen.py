"""What the server sends a page. `assets/screen.js` draws it.

Cards travel as HTML and charts are redrawn in place. As Dash components they took twice as long to appear.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ldes_dash.cards.card import Figure


class StatusBar(NamedTuple):
    """The status bar above the cards: which settings they show, or the progress of the solve."""

    state: str  # its CSS class: done, partial, asking, queued, running, cancelled or failed
    message: str
    detail: str = ""
    share: float | None = None  # progress, from 0 to 1
    action: str = ""  # what its button does: cancel or retry


class Content(NamedTuple):
    """The main part of a page: its HTML, and the plotly figure for each chart in it."""

    html: str
    figures: Mapping[str, Figure] = {}
    faded: bool = False  # some of it is for earlier settings


class Shown(NamedTuple):
    """What a page shows now. The browser sends it back with each request, so the server need not remember it."""

    address: str = ""
    solved_query: str | None = None  # the last query whose results were all shown
    drawn: str = ""  # a digest of what the content was drawn from
    cancelled: bool = False
    faded: bool = False
    confirmed: bool = False  # the user has agreed to a long solve for this address

    def elsewhere(self) -> "Shown":
        """Return the state once other content has replaced the cards, so that the next request draws them afresh."""
        return self._replace(address="", drawn="")


class Screen(NamedTuple):
    """The server's answer to one request from a page."""

    bar: StatusBar | None
    content: Content | None  # None leaves it as it is
    shown: Shown
    again_ms: int | None = None  # when to ask again; None if nothing more will arrive

    def to_json(self) -> dict[str, Any]:
        bar = self.bar._asdict() if self.bar else None
        content = self.content._asdict() if self.content else None
        return {"bar": bar, "content": content, "shown": self.shown, "again_ms": self.again_ms}
