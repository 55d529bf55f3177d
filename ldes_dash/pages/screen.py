"""What the server sends a page. `assets/screen.js` draws it.

Cards travel as HTML and charts are redrawn in place. As Dash components they took twice as long to appear.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ldes_dash.cards.card import Figure


class Bar(NamedTuple):
    """The line above the cards: which settings they show, or what is being done about it."""

    state: str
    message: str
    detail: str = ""
    share: float | None = None
    action: str = ""


class Content(NamedTuple):
    html: str
    figures: Mapping[str, Figure] = {}
    faded: bool = False  # some of it is for earlier settings


class Shown(NamedTuple):
    """What a page remembers between one refresh and the next."""

    address: str = ""
    solved_query: str | None = None  # the last one that was shown complete
    drawn: str = ""  # a digest of what the content was drawn from
    cancelled: bool = False
    faded: bool = False

    def elsewhere(self) -> "Shown":
        return self._replace(address="", drawn="")


class Screen(NamedTuple):
    bar: Bar | None
    content: Content | None  # None leaves it as it is
    shown: Shown
    again_ms: int | None = None  # when to ask again; None if nothing more will arrive

    def to_json(self) -> dict[str, Any]:
        bar = self.bar._asdict() if self.bar else None
        content = self.content._asdict() if self.content else None
        return {"bar": bar, "content": content, "shown": self.shown, "again_ms": self.again_ms}
