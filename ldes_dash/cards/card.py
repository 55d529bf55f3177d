"""A card is one finding: a title that states it, a chart or a table that shows it, and the data behind it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ldes_dash.cards.code_names import without_code_names
from ldes_dash.persistence.request import Request
from ldes_model.analysis.tables import Rows
from ldes_model.inputs.contract import Contract
from ldes_model.results.result import Result
from ldes_model.results.run import Run, RunName
from ldes_model.study.comparisons import DEFAULT_VALUES

Figure = dict[str, Any]  # a plotly figure. Plain dicts build a hundred times faster than plotly's own classes.


@dataclass(frozen=True)
class DisplayOptions:
    """The display options: how a user wants results shown, and which further results to set beside them.

    They never change the page's own scenario, or its results.
    """

    symbol: str = "$"
    per_dollar: float = 1.0  # units of the shown currency to one $
    contract: Contract = field(default_factory=Contract)  # the cap-and-floor terms that revenues are settled on
    event: int = 1  # the rank of the shortage that is drawn
    tries_floors: bool = False  # solve the contract at several floors
    finds_voll: bool = False  # search for the VOLL that meets the reliability standard
    target_mw: float | None = None  # the selected storage's capacity that a floor should bring about
    linear_hours: bool = False  # a linear duration axis in place of a logarithmic one
    varied: str = "ei"  # the input that the "Any input" view varies, as in "ldes.capex_per_kwh"
    varied_values: str = ""  # its values as typed; empty for some around the present one
    emission_limits: tuple[float, ...] = DEFAULT_VALUES["ei"]  # in g/kWh, for the charts across limits
    credit_to_check: str = ""  # by Algorithm 1, as in "wind" or "ldes:48"

    def amount(self, dollars: float) -> float:
        """Convert $ to the shown currency."""
        return dollars * self.per_dollar

    def money(self, dollars: float, digits: int = 0) -> str:
        """Format $ in the shown currency, as in "£1,200", with a true minus sign."""
        text = f"{self.amount(dollars):z,.{digits}f}"
        return f"−{self.symbol}{text[1:]}" if text.startswith("-") else f"{self.symbol}{text}"


class Table(NamedTuple):
    """A card's table, as formatted text. A cell's second line, after a newline, is set smaller."""

    header: Sequence[str]
    body: Sequence[Sequence[str]]


class Offer(NamedTuple):
    """A link under a card that opens the scenario with some settings or options changed."""

    text: str
    changes: Mapping[str, float | str]
    path: str = ""  # of another page; empty for the same one


@dataclass(frozen=True)
class Card:
    """One finding, ready to show.

    Attributes
    ----------
    title
        The finding, in words computed from the numbers.
    caption
        How to read the figure or table, and any caveat.
    rows
        The data behind the card, which becomes its CSV download.
    offers
        Links to related scenarios.
    roomy
        Whether the figure needs extra room for many technologies.
    rough_finding
        The finding with its figure, if too little evidence keeps that out of the title. The caption starts with it.
    """

    title: str
    caption: str = ""
    figure: Figure | None = None
    table: Table | None = None
    rows: Rows = field(default_factory=list)
    offers: Sequence[Offer] = ()
    roomy: bool = False  # its figure needs room for many technologies
    rough_finding: str = ""


Draw = Callable[[Sequence[Result], DisplayOptions], Card]
Over = Callable[[Request, DisplayOptions], list[Request]]  # from the page's request to those that a chart is drawn from


class Chart(NamedTuple):
    """The declaration of a card: what must be solved first, and the function that draws it.

    Attributes
    ----------
    name
        Its id in URLs, downloads and style sheets.
    topic
        The heading above the title, which stands alone until there is a title. `{storage}` is the selected storage.
    needs
        The stages that must be solved first. Risk stages count only in a study that has them.
    draw
        Makes the card from the page's result or, with `over`, from one result for each request.
    over
        Gives the requests that it is drawn from (see `charts/variants.py`). None for the page's scenario alone.
    wide
        Whether it takes the page's full width.
    early
        Whether it can be drawn in part from the first stage in `needs`, when there is no earlier result to show.
    only_if
        A test of the page's result, solved or not. A tab leaves the chart out where it fails.
    by_duration
        Whether it has a duration axis, which the user can make linear.
    growing
        Whether it waits only for the page's own result. `draw` then gets that first, and after it those of `over`
        that are solved so far.
    shows_errors
        Whether an InputError from `over` is shown on the card, beside the form that can mend it. Otherwise the error
        refuses the whole page.
    simulates
        The runs whose simulated LOLE it shows. Each result then holds `simulated_lole` as far as that can be had.
    """

    name: str
    topic: str
    needs: tuple[str, ...]
    draw: Draw
    over: Over | None = None
    wide: bool = False
    early: bool = False
    only_if: Callable[[Result], bool] | None = None
    by_duration: bool = False
    growing: bool = False
    shows_errors: bool = False
    simulates: tuple[RunName, ...] = ()


def number(value: float | None, digits: int = 0, sign: str = "") -> str:
    """Format a number with thousands separators and a true minus sign, or None as a dash."""
    return "–" if value is None else f"{value:{sign}z,.{digits}f}".replace("-", "−")


def small_percent(value: float) -> str:
    """Format a percentage to two significant digits, since welfare losses and unserved energy are small shares."""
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
    """Return a run's welfare loss in % of total cost, with a loss positive. Results hold it as negative."""
    return -run["welfare_loss_pct"]


def losses_positive(rows: Rows) -> Rows:
    """Return the rows with welfare losses positive, so that a download has the same sign as its card."""

    def shown(column: str, value: object) -> object:
        if column.startswith("welfare_loss_pct") and isinstance(value, float):
            return 0.0 - value
        return value

    return [{column: shown(column, value) for column, value in row.items()} for row in rows]


def empty_card(result: Result, title: str) -> Card:
    """Return a card with nothing to draw, whose caption gives the result's notes as the reason."""
    return Card(title, without_code_names(" ".join(result["notes"])))
