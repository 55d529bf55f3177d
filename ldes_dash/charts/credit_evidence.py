"""How far credits can be trusted."""

from collections.abc import Sequence

from ldes_dash.cards.card import Card, Look, Table, number
from ldes_dash.cards.labels import colour_of
from ldes_dash.cards.plot import Trace, figure, label, line, washed
from ldes_dash.charts.credits import credit_axis, duration_axis, quoted_hours, without_credits
from ldes_model.analysis import tables
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.credits import Points, store_points
from ldes_model.results.result import Result


def _band(name: str, low: Points, high: Points, colour: str) -> list[Trace]:
    edge = {"line": {"width": 0}, "showlegend": False, "hoverinfo": "skip", "legendgroup": name}
    fill = {"fill": "tonexty", "fillcolor": washed(colour, 0.18)}
    return [
        line(f"{name}, 5th percentile", low["hours"], low["credit"], colour, **edge),
        line(f"{name}, 95th percentile", high["hours"], high["credit"], colour, **fill, **edge),
    ]


def credit_bands(result: Result, look: Look) -> Card:
    credits = result["credits"]
    evidence = result["credit_evidence"]
    store = result["long_store"]
    if credits is None or evidence is None or store is None:
        return without_credits(result)
    traces = []
    for name in result["runs"]["eom_voll"]["energy_mwh"]:
        colour = colour_of(result, name)
        points = store_points(credits, name)
        traces += _band(label(name), store_points(evidence["low"], name), store_points(evidence["high"], name), colour)
        traces.append(line(label(name), points["hours"], points["credit"], colour, legendgroup=label(name)))
    events = "1 scarcity event" if evidence["events"] == 1 else f"{evidence['events']} scarcity events"
    title = f"These credits rest on {events} in {evidence['years_with_events']} of {len(result['years'])} years"
    hours = quoted_hours(result, store)
    low = tables.credit_at(evidence["low"][store], hours)
    high = tables.credit_at(evidence["high"][store], hours)
    caption = (
        f"Bands hold 90% of the credits found when the weather years are drawn again at random, with the mix unchanged. "
        f"{plain_name(store)} at {hours:,.0f} hours: {low:.2f} to {high:.2f}."
    )
    chart = figure(traces, duration_axis(), credit_axis(), showlegend=True)
    return Card(title, caption, chart, rows=tables.credits(result))


def credit_check(results: Sequence[Result], look: Look) -> Card:
    caption = (
        "The fast method finds every credit from two dispatches. Algorithm 1 adds a sliver of one technology, "
        "dispatches all years again, and measures the fall in unserved energy. They part if the sliver ends a shortage."
    )
    if not results:
        return Card("Check any credit against the paper's Algorithm 1", caption)
    check = results[0]["credit_check"]
    what = plain_name(check["technology"])
    if check["hours"]:
        what += f" at {check['hours']:g} hours"
    if check["fast"] is None or check["literal"] is None:
        title = f"{what}: there is no pair of credits to compare"
    else:
        title = f"{what}: the two methods differ by {abs(check['fast'] - check['literal']):.4f}"
    body = [
        ["Fast, from two dispatches", number(check["fast"], 4)],
        ["Algorithm 1, literally", number(check["literal"], 4)],
    ]
    return Card(title, caption, table=Table(["Method", "Credit"], body), rows=[check])
