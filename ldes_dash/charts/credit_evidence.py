"""The chart of how uncertain the capacity credits are: their 90% bootstrap intervals, and a check by Algorithm 1."""

from collections.abc import Sequence
from dataclasses import replace

from ldes_dash.cards.bootstrap_text import interval_ends, share_as_percent
from ldes_dash.cards.card import Card, DisplayOptions, Table, number
from ldes_dash.cards.labels import colour_of
from ldes_dash.cards.plot import figure, label
from ldes_dash.charts.credits import (
    OTHER_NAMES,
    credit_axis,
    credit_line,
    duration_axis,
    hours_text,
    quoted_hours,
    shaded_interval,
    without_credits,
)
from ldes_model.analysis import tables
from ldes_model.analysis.bootstrap import MIN_YEARS
from ldes_model.analysis.tables.accreditation import marginal_credit_interval
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.credits import CreditCheck, storage_points
from ldes_model.results.result import Result
from ldes_model.wording import counted


def _bands(result: Result, display: DisplayOptions) -> Card:
    credits = result["credits"]
    evidence = result["credit_evidence"]
    storage = result["long_store"]
    if credits is None or evidence is None or storage is None:
        return without_credits(result)
    traces = []
    for name in result["runs"]["eom_voll"]["energy_mwh"]:
        colour = colour_of(result, name)
        points = storage_points(credits, name)
        traces += shaded_interval(result, name, marginal_credit_interval)
        traces.append(credit_line(label(name), points["hours"], points["credit"], colour, legendgroup=label(name)))
    events = counted(evidence["events"], "scarcity event")
    title = f"The paper's credits rest on {events} in {evidence['years_with_events']} of {counted(len(result['years']), 'year')}"
    hours = quoted_hours(result, storage)
    found = marginal_credit_interval(result, storage, hours)
    if found:
        caption = (
            "Bands are 90% bootstrap intervals: the weather years are resampled at random, with the mix "
            f"unchanged. {plain_name(storage)} at {hours_text(hours)}: {interval_ends(found, share_as_percent)} firm."
        )
    else:
        caption = f"A 90% bootstrap interval needs at least {MIN_YEARS} weather years with a shortage."
    caption = f"They are measured on the optimal mix's dispatch under the cap. {caption}"
    if result["settings"]["accreditation"] == "adequacy":
        caption += " This market uses the adequacy study's factors instead, whose evidence is on the Adequacy view."
    chart = figure(traces, duration_axis(display), credit_axis(), showlegend=True)
    return Card(title, f"{caption} {OTHER_NAMES}", chart, rows=tables.credits(result))


def _with_a_check(card: Card, check: CreditCheck) -> Card:
    """Add a table to the card that sets one credit from the fast method beside the same credit from Algorithm 1."""
    what = plain_name(check["technology"])
    if check["hours"]:
        what += f" at {check['hours']:g} hours"
    body = [[what, number(check["fast"], 4), number(check["literal"], 4)]]
    caption = (
        " The fast method finds every credit from two dispatches; Algorithm 1 adds a little of one technology, and "
        "dispatches again. They differ if that addition ends a shortage."
    )
    return replace(
        card, caption=card.caption + caption, table=Table(["Capacity credit", "Fast method", "Algorithm 1"], body)
    )


def credit_bands(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart each storage technology's marginal capacity credit against duration, with its 90% bootstrap interval.

    `results` holds the page's own result and then, once it is solved, that of a check by Algorithm 1.
    """
    card = _bands(results[0], display)
    return _with_a_check(card, results[-1]["credit_check"]) if len(results) > 1 else card
