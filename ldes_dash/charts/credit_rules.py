"""Charts that compare the accreditation rules, and the chart of re-accreditation."""

from collections.abc import Sequence

from ldes_dash.cards.bootstrap_text import share_as_percent
from ldes_dash.cards.bounds import plotted_durations
from ldes_dash.cards.card import Card, DisplayOptions, Table, number, small_percent, welfare_loss
from ldes_dash.cards.labels import colour_of, has_many_technologies
from ldes_dash.cards.plot import FAINT, Panel, axis, figure, label, line, panels
from ldes_dash.cards.units import units_of
from ldes_dash.charts.credits import (
    credit_axis,
    curve_points,
    duration_axis,
    fitted_line,
    hours_text,
    quoted_credit,
    quoted_hours,
    without_credits,
)
from ldes_dash.charts.welfare import eue_cell
from ldes_model.analysis import tables
from ldes_model.analysis.tables import Rows
from ldes_model.inputs.scenario_fields import ACCREDITATIONS
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.auction import Round
from ldes_model.results.result import Result

RULES = dict(ACCREDITATIONS)
RULE_COLOURS = {"eue": "#0072b2", "missing_money": "#e8a33d", "table": "#66758a"}


def rule_curves(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart the selected storage's capacity credit against duration, from one result for each accreditation rule."""
    storage = results[0]["long_store"]
    credited = []
    fits = {}
    for result in results:
        if storage and result["credit_curves"]:
            credited.append(result)
            fits[result["settings"]["accreditation"]] = result["credit_curves"]["stores"][storage]
    if not credited or storage is None:
        return without_credits(results[0])
    drawn = plotted_durations(credited[0], storage)
    traces = [fitted_line(RULES[rule], fit, drawn, RULE_COLOURS[rule]) for rule, fit in fits.items()]
    hours = quoted_hours(credited[0], storage)
    credits = [tables.credit_at(fit, hours) for fit in fits.values()]
    lowest = share_as_percent(min(credits))
    highest = share_as_percent(max(credits))
    subject = f"{plain_name(storage)} at {hours_text(hours)}"
    if len(credited) == 1:
        title = f"Only by {RULES[next(iter(fits))].lower()} has {subject} a credit here: {lowest}"
    elif lowest == highest:
        title = f"Under every rule, {subject} counts as {lowest} firm"
    else:
        title = f"Depending on the rule, the credit of {subject} is as low as {lowest} or as high as {highest}"
    quoted = [
        f"{RULES[rule]}: {quoted_credit(result, fit, storage, hours)}."
        for result, (rule, fit) in zip(credited, fits.items(), strict=True)
    ]
    caption = f"{' '.join(quoted)} Missing-money credits repay what the cap takes. The de-rating table is a setting."
    rows = tables.across(tables.credits, credited, "accreditation")
    if not rows:  # `tables.credits` lists marginal credits, and this result has none
        rows = tables.across(curve_points, credited, "accreditation")
    return Card(title, caption, figure(traces, duration_axis(display), credit_axis(), showlegend=True), rows=rows)


def _market_outcome(result: Result) -> Rows:
    distance = {"distance_from_best_mix_mw": tables.distance_from_optimal_mix_mw(result)}
    return [{**row, **distance} for row in tables.welfare(result) if row["run"] == "e_cm"]


def rule_outcomes(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Tabulate the capacity market's welfare loss, EUE, price and mix, from one result for each accreditation rule."""
    runs = {result["settings"]["accreditation"]: result["runs"]["e_cm"] for result in results}
    optimal = results[0]["runs"]["eom_voll"]
    units = units_of(*results)
    distance = {result["settings"]["accreditation"]: tables.distance_from_optimal_mix_mw(result) for result in results}
    body = [
        ["Welfare loss\n% of total cost", *(number(welfare_loss(run), 4) for run in runs.values())],
        ["Unserved energy (EUE)\n% of demand, 90% interval", *map(eue_cell, runs.values())],
        [
            f"Capacity price\n{display.symbol}/kW a year",
            *(number(display.amount(run["capacity_price"] / 1000), 1) for run in runs.values()),
        ],
        [
            f"Distance from the optimal mix\n{units.power}, all technologies",
            *(units.number(distance[rule], 2) for rule in runs),
        ],
    ]
    storage = results[0]["long_store"]
    if storage:
        changes = (
            units.number(run["capacity_mw"][storage] - optimal["capacity_mw"][storage], 2, "+") for run in runs.values()
        )
        body.append([f"Change in {plain_name(storage)} capacity\n{units.power}", *changes])
    min_loss = small_percent(min(map(welfare_loss, runs.values())))
    winners = [RULES[rule].lower() for rule, run in runs.items() if small_percent(welfare_loss(run)) == min_loss]
    if len(winners) < len(runs):
        title = f"The welfare loss is least, at {min_loss}, with credits set by {' or by '.join(winners)}"
    else:
        title = f"Every rule loses {min_loss} of welfare"
    caption = "The mix nearest the optimal one need not lose least, because the cap also distorts storage dispatch."
    table = Table(["", *(RULES[rule] for rule in runs)], body)
    return Card(title, caption, table=table, rows=tables.across(_market_outcome, results, "accreditation"))


def _gap_panel(trace: Sequence[Round], tolerance: float) -> Panel:
    """Return the panel of the largest gap between measured and used credits in each round, beside the tolerance."""
    numbers = [step["round"] for step in trace]
    gaps = [step["largest_credit_gap"] for step in trace]
    lines = [
        line("Largest gap", numbers, gaps, FAINT, "lines+markers", showlegend=False),
        line("Converged below this", numbers, [tolerance] * len(trace), FAINT, dash="dot"),
    ]
    yaxis = axis("Largest gap", rangemode="tozero")
    return Panel("Credits measured against credits used", lines, axis("Round", dtick=1), yaxis)


def _built_panel(result: Result, trace: Sequence[Round]) -> Panel:
    """Return the panel of each technology's change in capacity since the first round."""
    numbers = [step["round"] for step in trace]
    units = units_of(result)
    lines = []
    for name, at_first in trace[0]["capacity_mw"].items():
        changes = [units.scaled(step["capacity_mw"][name] - at_first) for step in trace]
        lines.append(line(label(name), numbers, changes, colour_of(result, name), "lines+markers"))
    return Panel("What the market builds", lines, axis("Round", dtick=1), axis(f"Change since round 0 ({units.power})"))


def reaccreditation(result: Result, display: DisplayOptions) -> Card:
    """Chart whether credits converge when they are measured again, each round, on the mix that the market builds."""
    rounds = result["reaccreditation"]
    if rounds is None:
        caption = (
            "The market may build another mix, on which they would differ. To measure them again until they converge, "
            "set the re-accreditation rounds in the settings, under Capacity market."
        )
        return Card("Credits are measured once, on the optimal mix", caption)
    trace = rounds["trace"]
    last = trace[-1]["round"]
    title = f"Credits converge in round {last}" if rounds["settled"] else f"Credits have not converged by round {last}"
    chart = panels([_gap_panel(trace, rounds["tolerance"]), _built_panel(result, trace)])
    return Card(
        title, rounds["statement"], chart, rows=tables.reaccreditation(result), roomy=has_many_technologies(result)
    )
