"""A card is one finding: a title that states it, a chart or a table that shows it, and the data behind it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ldes_dash.store.request import Request
from ldes_model.analysis.tables import Rows
from ldes_model.inputs.contract import Contract
from ldes_model.results.result import Result
from ldes_model.results.run import Run
from ldes_model.study.comparisons import USUAL_VALUES

Figure = dict[str, Any]  # a plotly figure. Plain dicts build a hundred times faster than plotly's own classes.


@dataclass(frozen=True)
class Look:
    """How a user wants results shown. It never changes what is solved."""

    symbol: str = "$"
    per_dollar: float = 1.0
    contract: Contract = field(default_factory=Contract)
    event: int = 1  # the rank of the shortage that is drawn
    tries_floors: bool = False
    finds_voll: bool = False
    target_mw: float | None = None  # for the long store, which a floor is to reach
    linear_hours: bool = False  # on the axis of duration
    varied: str = "ei"  # the path of the input that a page varies
    varied_values: str = ""  # its values as typed; empty for some around the present one
    emission_limits: tuple[float, ...] = USUAL_VALUES["ei"]  # in g/kWh, for the charts across limits
    credit_to_check: str = ""  # by Algorithm 1, as in "wind" or "ldes:48"

    def amount(self, dollars: float) -> float:
        return dollars * self.per_dollar

    def money(self, dollars: float, digits: int = 0) -> str:
        text = f"{self.amount(dollars):z,.{digits}f}"
        return f"−{self.symbol}{text[1:]}" if text.startswith("-") else f"{self.symbol}{text}"


class Table(NamedTuple):
    """Text ready to show. A cell's second line, after a newline, is set smaller."""

    header: Sequence[str]
    body: Sequence[Sequence[str]]


class Offer(NamedTuple):
    """A link with some settings changed."""

    text: str
    changes: Mapping[str, float | str]
    path: str = ""  # of another page


@dataclass(frozen=True)
class Card:
    title: str
    caption: str = ""
    figure: Figure | None = None
    table: Table | None = None
    rows: Rows = field(default_factory=list)
    offers: Sequence[Offer] = ()
    roomy: bool = False  # its figure needs room for many technologies


Draw = Callable[[Sequence[Result], Look], Card]
Over = Callable[[Request, Look], list[Request]]  # from the page's request to those that a chart is drawn from


class Chart(NamedTuple):
    """How to make a card."""

    name: str
    topic: str  # stands above the title, and in its place until there is one; {store} is the one followed
    needs: tuple[str, ...]  # stages; those of risk count only in a study that has them
    draw: Draw  # takes one result, or one for each value if it is drawn over a setting
    over: Over | None = None
    wide: bool = False
    early: bool = False  # with nothing earlier to show, it can be drawn in part from the first stage it needs
    only_if: Callable[[Result], bool] | None = None  # of the settings alone; a tab leaves it out where this fails
    by_duration: bool = False  # it has an axis of duration, which can be linear
    growing: bool = False  # it takes the page's own result, which alone it waits for, and then any of `over`
    shows_errors: bool = False


def number(value: float | None, digits: int = 0, sign: str = "") -> str:
    """With a true minus sign, and a dash for what does not exist."""
    return "–" if value is None else f"{value:{sign}z,.{digits}f}".replace("-", "−")


def small_percent(value: float) -> str:
    """Two significant digits, for the small shares that welfare and adequacy are."""
    size = abs(value)
    if size >= 10 or size < 5e-5:
        digits = 0
    elif size >= 1:
        digits = 1
    elif size >= 0.1:
        digits = 2
    elif size >= 0.01:
        digits = 3
    else:
        digits = 4
    return f"{number(value, digits)}%"


def welfare_loss(run: Run) -> float:
    """In % of total cost. People read a loss as positive, though results hold it as negative."""
    return -run["welfare_loss_pct"]


def losses_positive(rows: Rows) -> Rows:
    """The same sign in a download as on its card."""

    def shown(column: str, value: object) -> object:
        if column.startswith("welfare_loss_pct") and isinstance(value, float):
            return 0.0 - value
        return value

    return [{column: shown(column, value) for column, value in row.items()} for row in rows]


def explained(result: Result, title: str) -> Card:
    """A card for when there is nothing to draw."""
    return Card(title, " ".join(result["notes"]))
