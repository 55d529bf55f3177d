"""Tables and notes for a terminal of 80 columns."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ldes_dash.cards.card import DisplayOptions
from ldes_dash.pages.options import UrlOptions
from ldes_model.inputs.scenario import Scenario
from ldes_model.results.result import Result, all_settings


def display_of(result: Result) -> DisplayOptions:
    """Return the display options with which the dashboard would open a result, such as its preset's currency."""
    scenario = Scenario(**all_settings(result))
    return UrlOptions.usual_for(scenario.preset).display(scenario)


def empty_table(headings: Sequence[str], label_columns: int = 1) -> Table:
    """Return a table with no rows yet, whose first `label_columns` columns are aligned left and the rest right.

    In a narrow terminal a figure wraps to the next line. If it were cut short, it would read as another number.
    """
    table = Table(box=box.HORIZONTALS, padding=(0, 0, 0, 1), show_edge=False, pad_edge=False)
    for position, heading in enumerate(headings):
        table.add_column(Text(heading), justify="left" if position < label_columns else "right", overflow="fold")
    return table


def print_table(console: Console, table: Table) -> None:
    """Print a table with a blank line on either side."""
    console.line()
    console.print(table)
    console.line()


def print_notes(console: Console, result: Result) -> None:
    """Print a result's notes, and the source of its weather."""
    for note in filter(None, [*result["notes"], result["data"]["source"]]):
        console.print(Text(note))
