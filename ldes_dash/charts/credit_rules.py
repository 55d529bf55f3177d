"""The chart that compares the accreditation rules: their credits beside published ones, and what each leads to.

Its functions take the page's own result, and after it those of the rules that are solved so far.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ldes_dash.cards.bootstrap_text import share_as_percent
from ldes_dash.cards.bounds import plotted_durations
from ldes_dash.cards.card import Card, DisplayOptions, Figure, Offer, Table, number, small_percent, welfare_loss
from ldes_dash.cards.plot import figure
from ldes_dash.cards.units import units_of
from ldes_dash.charts.credits import (
    CREDITS_UNDEFINED,
    credit_axis,
    credit_rows,
    duration_axis,
    fitted_line,
    hours_text,
    quoted_credit,
    quoted_hours,
)
from ldes_dash.charts.derating_tables import SOURCES, published_marks, published_rows, storage_with_a_range
from ldes_dash.charts.reliability import bought_mw, lole_cell, lole_text, simulated_columns, simulated_reliability
from ldes_model.analysis import tables
from ldes_model.analysis.tables import Rows
from ldes_model.analysis.tables.accreditation import market_credit_interval
from ldes_model.inputs.scenario_fields import ACCREDITATIONS
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.wording import listed

RULES = dict(ACCREDITATIONS)
RULE_COLOURS = {"adequacy": "#009e73", "eue": "#0072b2", "missing_money": "#e8a33d", "table": "#66758a"}
RULE_KINDS = {"adequacy": "as regulators do it", "eue": "the paper's method"}
LONG_HOURS = 48  # by this duration a credit curve has levelled off
MIN_EXPLAINED_GAP = 0.05  # between two rules' credits, in firm MW per MW

ByRule = Mapping[str, Result]


def _by_rule(results: Sequence[Result]) -> ByRule:
    found = {result["settings"]["accreditation"]: result for result in results if "e_cm" in result["runs"]}
    return {rule: found[rule] for rule in RULE_COLOURS if rule in found}


def _drawn_storage(result: Result) -> str | None:
    """Return the selected storage, unless its duration is fixed and another's is not."""
    return next(iter(storage_with_a_range(result)), result["long_store"])


def _credit(result: Result, storage: str) -> float | None:
    """Return the market's credit for a storage technology at its quoted duration, or None if it is undefined."""
    curves = result["credit_curves"]
    return tables.credit_at(curves["stores"][storage], quoted_hours(result, storage)) if curves else None


def _figure(own: Result, by_rule: ByRule, storage: str, display: DisplayOptions) -> Figure:
    hours = plotted_durations(own, storage)
    traces = []
    for rule, result in by_rule.items():
        if result["credit_curves"]:
            fit = result["credit_curves"]["stores"][storage]
            dash = "dot" if rule == "table" else "solid"
            traces.append(fitted_line(RULES[rule], fit, hours, RULE_COLOURS[rule], dash=dash))
    beside = {"legend": {"x": 1.02, "y": 1}, "margin": {"l": 58, "r": 14, "t": 8, "b": 48}}
    return figure(traces + published_marks(own), duration_axis(display), credit_axis(), showlegend=True, **beside)


def _credit_cell(result: Result, storage: str) -> str:
    credit = _credit(result, storage)
    if credit is None:
        return "–\nundefined"
    found = market_credit_interval(result, storage, quoted_hours(result, storage))
    doubt = "set by the table" if result["settings"]["accreditation"] == "table" else "no interval"
    if found:
        doubt = f"{number(100 * found.low)}–{share_as_percent(found.high)}"
    return f"{share_as_percent(credit)}\n{doubt}"


def _table(own: Result, by_rule: ByRule, display: DisplayOptions) -> Table:
    units = units_of(own)
    storage = own["long_store"]
    header = ["Rule"]
    if storage:
        optimal = units.number(own["runs"]["eom_voll"]["capacity_mw"][storage], 2)
        header.append(f"Credit\nat {hours_text(quoted_hours(own, storage))}")
        header.append(f"{plain_name(storage)}\n{units.power}; optimal is {optimal}")
    header += [
        "Welfare loss\n% of total cost",
        f"Simulated LOLE\nh a year; standard is {plain(own['reliability']['standard_hours'])}",
        f"Bought\nfirm {units.power}",
        f"Capacity price\n{display.symbol}/kW a year",
    ]
    body = []
    for rule, result in by_rule.items():
        run = result["runs"]["e_cm"]
        cells = [f"{RULES[rule]}\n{RULE_KINDS.get(rule, '')}".strip()]
        if storage:
            cells += [_credit_cell(result, storage), units.number(run["capacity_mw"][storage], 2)]
        cells += [
            number(welfare_loss(run), 4),
            lole_cell(result, "e_cm"),
            units.number(bought_mw(result), 1),
            number(display.amount(run["capacity_price"] / 1000), 1),
        ]
        body.append(cells)
    return Table(header, body)


def _least_loss(by_rule: ByRule) -> str:
    """Name the rule that loses least. One whose credits are undefined holds no auction, and so is not ranked."""
    losses = {rule: welfare_loss(result["runs"]["e_cm"]) for rule, result in by_rule.items() if result["credit_curves"]}
    if not losses:
        return CREDITS_UNDEFINED
    least = small_percent(min(losses.values()))
    winners = [RULES[rule].lower() for rule, loss in losses.items() if small_percent(loss) == least]
    if len(losses) == 1:
        return f"With credits set by {winners[0]}, the welfare loss is {least}"
    if len(winners) == len(losses):
        return f"Every rule here loses {least} of welfare"
    return f"The welfare loss is least, at {least}, with credits set by {' or by '.join(winners)}"


def _against(first: str, second: str) -> str:
    return f"{first} either way" if first == second else f"{first} against {second}"


def _span(rising: list[str]) -> str:
    return rising[0] if rising[0] == rising[-1] else f"{rising[0]} to {rising[-1]}"


def _compared_pair(by_rule: ByRule) -> list[Result]:
    """Return the results under the adequacy study and under the paper's method, as far as they have credits."""
    return [by_rule[rule] for rule in ("adequacy", "eue") if rule in by_rule and by_rule[rule]["credit_curves"]]


def _why_lower(by_rule: ByRule, storage: str) -> str:
    """Return a sentence on why the adequacy study's curve ends well below the paper's, or "" if it does not."""
    pair = _compared_pair(by_rule)
    if len(pair) < 2:
        return ""
    longest = plotted_durations(pair[0], storage)[-1]
    curves = [result["credit_curves"] for result in pair]
    simulated, marginal = [tables.credit_at(each["stores"][storage], longest) for each in curves if each]
    if longest < LONG_HOURS or marginal - simulated < MIN_EXPLAINED_GAP:
        return ""
    return (
        "The adequacy study's curve levels off lower because its storage serves only shortfalls, while a firm MW also "
        "recharges the other storage all through a long shortage. "
    )


def _one_credit(result: Result, by_rule: ByRule, storage: str) -> str:
    """Quote the one credit of the pair that has an interval, and how far the rules differ in what they build and cost."""
    assert result["credit_curves"] is not None
    method = "the adequacy study" if result["settings"]["accreditation"] == "adequacy" else "the paper's method"
    hours = quoted_hours(result, storage)
    credit = quoted_credit(result, result["credit_curves"]["stores"][storage], storage, hours)
    runs = [each["runs"]["e_cm"] for each in by_rule.values()]
    built = [units_of(result).power_text(mw, 2) for mw in sorted(run["capacity_mw"][storage] for run in runs)]
    losses = [small_percent(loss) for loss in sorted(map(welfare_loss, runs))]
    return (
        f"By {method}, {plain_name(storage)} at {hours_text(hours)} counts as {credit}. Across the rules the market has "
        f"{_span(built)} of it, at a welfare loss of {_span(losses)}"
    )


def _finding(own: Result, by_rule: ByRule) -> str:
    """Set the adequacy study against the paper's method or, without both credits, name the rule that loses least.

    A credit counts only if it has an interval.
    """
    storage = own["long_store"]
    if storage is None:
        return _least_loss(by_rule)
    pair = _compared_pair(by_rule)
    supported = [each for each in pair if market_credit_interval(each, storage, quoted_hours(each, storage))]
    if len(pair) < 2 or not supported:
        return _least_loss(by_rule)
    if len(supported) == 1:
        return _one_credit(supported[0], by_rule, storage)
    runs = [result["runs"]["e_cm"] for result in pair]
    credits = [share_as_percent(_credit(result, storage) or 0.0) for result in pair]
    built = [units_of(own).power_text(run["capacity_mw"][storage], 2) for run in runs]
    losses = [small_percent(welfare_loss(run)) for run in runs]
    outcomes = [
        _against(*built) if any(run["capacity_mw"][storage] for run in runs) else "none of it",
        f"a welfare loss of {_against(*losses)}",
    ]
    lole = [f"{lole_text(found['lole_hours'])} h" for each in pair if (found := simulated_reliability(each, "e_cm"))]
    if len(lole) == len(pair):
        outcomes.append(f"a simulated LOLE of {_against(*lole)}")
    return (
        f"The adequacy study credits {plain_name(storage)} at {hours_text(quoted_hours(own, storage))} with "
        f"{credits[0]}, and the paper's method with {credits[1]}. The market then has {listed(outcomes)}"
    )


def rules_compared(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart each rule's storage credits beside the published tables, and tabulate what the market does under each."""
    own = results[0]
    by_rule = _by_rule(results)
    storage = _drawn_storage(own)
    caption = (
        "The adequacy study also sets the target, to meet the standard; the other rules buy the optimal mix's accredited "
        "capacity. So part of its cost is that of a different reliability: compare the LOLE. Ranges are 90% bootstrap intervals."
    )
    if absent := [RULES[rule].lower() for rule in RULE_COLOURS if rule not in by_rule]:
        caption = f"Not solved so far: {', '.join(absent)}. {caption}"
    chart = None
    if storage:
        chart = _figure(own, by_rule, storage, display)
        caption = _why_lower(by_rule, storage) + caption
        caption += (
            f" Lines are the fitted curves that the market uses for {plain_name(storage)}. Marks are published tables, each set "
            f"for its own system; * is second-hand. Sources: {SOURCES}."
        )
    rows = tables.across(credit_rows, list(by_rule.values()), "accreditation")
    offers = [Offer("How much to buy, and at what de-rating", {}, "/adequacy")]
    table = _table(own, by_rule, display)
    return Card(_finding(own, by_rule), caption, chart, table, rows or published_rows(own, None), offers)


def _market_outcome(result: Result) -> Rows:
    run = result["runs"]["e_cm"]
    storage = result["long_store"]
    more = {
        "distance_from_best_mix_mw": tables.distance_from_optimal_mix_mw(result),
        "cleared_mw": bought_mw(result),
        "selected_storage_mw": run["capacity_mw"][storage] if storage else None,
        **simulated_columns(result, "e_cm"),
    }
    return [{**row, **more} for row in tables.welfare(result) if row["run"] == "e_cm"]


def with_outcome_rows(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Return the same card, with each rule's outcomes as its download."""
    rows = tables.across(_market_outcome, list(_by_rule(results).values()), "accreditation")
    return replace(rules_compared(results, display), rows=rows)


def with_published_rows(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Return the same card, with the published tables as its download."""
    return replace(rules_compared(results, display), rows=published_rows(results[0], _drawn_storage(results[0])))
