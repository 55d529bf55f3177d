"""Charts of what risk aversion does to the cost, the reliability and the mix of each market design."""

from collections.abc import Callable, Sequence

from ldes_dash.cards.card import Card, DisplayOptions, Table, number, small_percent, welfare_loss
from ldes_dash.cards.labels import DESIGNS, MANY_TECHNOLOGIES, technologies
from ldes_dash.cards.plot import Panel, axis, bar_labels, bars, categories, figure, label, panels
from ldes_dash.cards.units import units_of
from ldes_dash.charts.investor_groups import (
    COLOURS,
    DESIGN_PHRASES,
    NAMES,
    is_neutral,
    non_convergence_notes,
    runs_of,
    sentences,
    solved_groups,
    unconverged_designs_text,
)
from ldes_dash.charts.welfare import MIN_SHOWN_PCT
from ldes_model.analysis import tables
from ldes_model.analysis.tables.risk import Investors
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result, drawn_years
from ldes_model.results.risk import INVESTING_RUNS
from ldes_model.results.run import Run, RunName
from ldes_model.wording import listed

MIN_LOSS_FOR_RATIO_PCT = 0.005  # a smaller loss is too near the solver's error to divide by
MIN_CAPACITY_CHANGE = 0.0005  # of peak demand; a smaller change in capacity is not shown


def nothing_to_compare(result: Result) -> Card | None:
    """Return a card that explains why there are no risk-averse results to chart, or None if there are some."""
    if is_neutral(result):
        return Card("Investors are risk-neutral here", "Move the slider for risk aversion.")
    if len(drawn_years(result)) == 1:
        return Card("With one weather year there is no revenue risk", "Use more years, under Data and solver.")
    if not runs_of(result, "averse"):
        return Card("The risk-averse equilibrium did not converge under any design", non_convergence_notes(result))
    return None


def _loss_finding(result: Result) -> str:
    averse = runs_of(result, "averse")
    design: RunName = "eom_pc" if "eom_pc" in averse else next(iter(averse))
    before = welfare_loss(result["runs"][design])
    after = welfare_loss(averse[design])
    if small_percent(before) == small_percent(after):
        return f"The welfare loss {DESIGN_PHRASES[design]} is {small_percent(after)}, with or without risk aversion"
    verb = "raises" if after > before else "cuts"
    title = f"Risk aversion {verb} the welfare loss {DESIGN_PHRASES[design]} from {small_percent(before)} to {small_percent(after)}"
    if before >= MIN_LOSS_FOR_RATIO_PCT and after >= 2 * before:
        ratio = after / before
        title += f", {number(ratio, 1 if ratio < 10 else 0)} times as much"
    return title


def losses(result: Result, display: DisplayOptions) -> Card:
    """Chart each design's welfare loss with risk-neutral investors, with risk-averse ones, and with any contract."""
    if instead := nothing_to_compare(result):
        return instead
    designs = [DESIGNS[design].name for design in INVESTING_RUNS]
    groups = solved_groups(result)
    traces = []
    for group in groups:
        runs = runs_of(result, group)
        values = [welfare_loss(runs[design]) if design in runs else None for design in INVESTING_RUNS]
        written = ["" if value is None else small_percent(value).removesuffix("%") for value in values]
        text = bar_labels(values) | {"text": written}
        traces.append(bars(NAMES[group], designs, values, COLOURS[group], **text, hovertemplate="%{y:.4f}"))
    chart = figure(traces, categories(tickangle=0), axis("Welfare loss (% of total cost)", rangemode="tozero"))
    caption = (
        "Against the optimal mix of risk-neutral investors. It counts expected costs, and nothing for the risk borne."
    )
    caption = sentences(caption, unconverged_designs_text(result, *groups))
    return Card(_loss_finding(result), caption, chart, rows=tables.risk_outcomes(result))


def market_saving(result: Result, investors: Investors) -> float:
    """Return what a capacity market saves, in $ a year: total cost with the cap alone, less that with the market."""
    runs = runs_of(result, investors)
    return runs["eom_pc"]["total_cost_rationed"] - runs["e_cm"]["total_cost_rationed"]


def _hedge_words(result: Result, display: DisplayOptions) -> tuple[str, str]:
    """Return the hedge card's title, and the first sentences of its caption."""
    if result["auction"] is None:
        return "The capacity market buys nothing here, so it hedges nothing", ""
    if not {"eom_pc", "e_cm"} <= runs_of(result, "averse").keys():
        return "The market's worth as a hedge is unknown, since an equilibrium did not converge", ""
    units = units_of(result)
    neutral = market_saving(result, "neutral")
    averse = market_saving(result, "averse")
    worth = averse - neutral

    def effect(saving: float) -> str:
        return f"{'saves' if saving >= 0 else 'costs'} {units.sum_text(abs(saving), display)}"

    reason = (
        f"Beside the cap alone, it {effect(averse)} a year with risk-averse investors, and {effect(neutral)} with "
        "risk-neutral ones. It keeps the risk-neutral study's credits and demand curve."
    )
    is_noise = 100 * abs(worth) / result["runs"]["eom_voll"]["total_cost"] < MIN_SHOWN_PCT
    if is_noise or units.sum_number(worth, display) == units.sum_number(0, display):
        return "A capacity market is worth the same, with or without risk aversion", reason
    if worth < 0:
        return f"A capacity market is worth {units.sum_text(-worth, display)} a year less with risk aversion", reason
    return f"As a hedge, a capacity market is worth {units.sum_text(worth, display)} a year", reason


def hedge(result: Result, display: DisplayOptions) -> Card:
    """Tabulate each design's outcomes with and without risk aversion, and value the capacity market as a hedge.

    That value is the market's saving with risk-averse investors, less its saving with risk-neutral ones.
    """
    if instead := nothing_to_compare(result):
        return instead
    units = units_of(result)
    measures: dict[str, Callable[[Run], str]] = {
        f"Total cost\n{units.sum_unit(display)} a year": lambda run: units.sum_number(
            run["total_cost_rationed"], display
        ),
        "Unserved energy (EUE)\n% of demand": lambda run: number(run["eue_pct"], 4),
        "Lost load (LOLE)\nhours a year": lambda run: number(run.get("lost_load_hours"), 1),
        f"Consumers pay\n{display.symbol}/MWh": lambda run: number(
            display.amount(run["mean_price"] + run["capacity_cost"]), 1
        ),
    }
    averse = runs_of(result, "averse")
    body = []
    for heading, read in measures.items():
        cells = []
        for design in INVESTING_RUNS:
            now = read(averse[design]) if design in averse else "–"
            cells.append(f"{now}\nfrom {read(result['runs'][design])}")
        body.append([heading, *cells])
    table = Table(
        ["Risk-averse investors\nfrom risk-neutral ones", *(DESIGNS[design].name for design in INVESTING_RUNS)], body
    )
    title, reason = _hedge_words(result, display)
    caption = sentences(
        reason,
        "Total cost is taken once shortages are shared out best. No contract is counted here.",
        unconverged_designs_text(result, "averse"),
    )
    return Card(title, caption, table=table, rows=tables.risk_outcomes(result))


def _change_mw(result: Result, group: Investors, design: RunName, name: str) -> float:
    """Return a technology's capacity with these investors, less that with risk-neutral ones under the same design."""
    return runs_of(result, group)[design]["capacity_mw"][name] - result["runs"][design]["capacity_mw"][name]


def _moved(result: Result, groups: Sequence[Investors]) -> list[str]:
    """Return the technologies whose capacity changes enough to show, under any design."""
    min_change_mw = MIN_CAPACITY_CHANGE * result["settings"]["peak_mw"]
    cases = [(group, design) for group in groups for design in runs_of(result, group)]
    return [
        name
        for name in technologies(result)
        if any(abs(_change_mw(result, *case, name)) >= min_change_mw for case in cases)
    ]


def _mix_finding(result: Result) -> str:
    design = next(iter(runs_of(result, "averse")))
    changes = {name: _change_mw(result, "averse", design, name) for name in technologies(result)}
    ends = [result["long_store"], min(changes, key=changes.__getitem__), max(changes, key=changes.__getitem__)]
    units = units_of(result)
    parts = []
    for name in dict.fromkeys(filter(None, ends)):
        change = changes[name]
        if abs(change) >= MIN_CAPACITY_CHANGE * result["settings"]["peak_mw"]:
            parts.append(f"{units.power_text(abs(change))} {'more' if change > 0 else 'less'} {plain_name(name)}")
    if not parts:
        return f"Risk aversion leaves every technology's capacity as it was {DESIGN_PHRASES[design]}"
    return f"Risk-averse investors hold {listed(parts)} {DESIGN_PHRASES[design]}"


def _energy_capacity_caption(result: Result) -> str:
    storage = result["long_store"]
    units = units_of(result)
    design, run = next(iter(runs_of(result, "averse").items()))
    if storage not in run["revenues"] and storage not in result["runs"][design]["revenues"]:
        return ""
    before = units.number(result["runs"][design]["energy_mwh"][storage])
    after = units.energy_text(run["energy_mwh"][storage])
    return f"Risk aversion takes {plain_name(storage)}'s energy capacity from {before} to {after} {DESIGN_PHRASES[design]}."


def mix(result: Result, display: DisplayOptions) -> Card:
    """Chart how risk aversion, and any contract, change each technology's capacity under each market design."""
    if instead := nothing_to_compare(result):
        return instead
    groups = solved_groups(result)[1:]
    names = _moved(result, groups)
    rows = tables.risk_capacities(result)
    caption = sentences(_energy_capacity_caption(result), unconverged_designs_text(result, *groups))
    if not names:
        return Card(_mix_finding(result), caption, rows=rows)
    units = units_of(result)
    parts: list[Panel] = []
    everything = [0.0]
    for design in INVESTING_RUNS:
        traces = []
        for group in groups:
            if design not in runs_of(result, group):
                continue
            changes = [units.scaled(_change_mw(result, group, design, name)) for name in names]
            everything += changes
            text = bar_labels(changes) | {"text": [number(change, 1 + units.more_digits, "+") for change in changes]}
            across = {"orientation": "h", "hovertemplate": "%{x:+,.2f}", "offsetgroup": group}
            traces.append(bars(NAMES[group], changes, list(map(label, names)), COLOURS[group], **text, **across))
        if traces:
            yaxis = categories(autorange="reversed", showticklabels=not parts)
            parts.append(Panel(DESIGNS[design].name, traces, axis(f"Change in capacity ({units.power})"), yaxis))
    room = 0.22 * (max(everything) - min(everything))  # for the labels
    for part in parts:
        part.xaxis["range"] = [min(everything) - room, max(everything) + room]
    caption = sentences(
        "Against risk-neutral investors under the same design; what does not move is left out.", caption
    )
    chart = panels(parts, gap=0.03, showlegend=len(groups) > 1)
    return Card(_mix_finding(result), caption, chart, rows=rows, roomy=len(names) > MANY_TECHNOLOGIES)
