"""The chart of what risk aversion does to the capacity mix under each market design."""

from ldes_dash.cards.card import Card, DisplayOptions, number
from ldes_dash.cards.labels import DESIGNS, MANY_TECHNOLOGIES, technologies
from ldes_dash.cards.plot import Panel, axis, bar_labels, bars, categories, label, panels
from ldes_dash.cards.units import units_of
from ldes_dash.charts.horizons import horizon_of, horizon_text, longer_horizon_offers
from ldes_dash.charts.investor_groups import COLOURS, DESIGN_PHRASES, runs_of, sentences, unconverged_designs_text
from ldes_dash.charts.risk import nothing_to_compare
from ldes_model.analysis import tables
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.results.risk import INVESTING_RUNS
from ldes_model.results.run import RunName
from ldes_model.wording import listed

MIN_CAPACITY_CHANGE = 0.0005  # of peak demand; a smaller change in capacity is not shown


def _change_mw(result: Result, design: RunName, name: str) -> float:
    """Return a technology's capacity with risk-averse investors, less that with risk-neutral ones under the same design."""
    return runs_of(result, "averse")[design]["capacity_mw"][name] - result["runs"][design]["capacity_mw"][name]


def _moved(result: Result) -> list[str]:
    """Return the technologies whose capacity changes enough to show, under any design."""
    min_change_mw = MIN_CAPACITY_CHANGE * result["settings"]["peak_mw"]
    return [
        name
        for name in technologies(result)
        if any(abs(_change_mw(result, design, name)) >= min_change_mw for design in runs_of(result, "averse"))
    ]


def _mix_finding(result: Result) -> str:
    design = next(iter(runs_of(result, "averse")))
    changes = {name: _change_mw(result, design, name) for name in technologies(result)}
    ends = [result["long_store"], min(changes, key=changes.__getitem__), max(changes, key=changes.__getitem__)]
    units = units_of(result)
    parts = []
    for name in dict.fromkeys(filter(None, ends)):
        change = changes[name]
        if abs(change) >= MIN_CAPACITY_CHANGE * result["settings"]["peak_mw"]:
            parts.append(f"{units.power_text(abs(change))} {'more' if change > 0 else 'less'} {plain_name(name)}")
    if not parts:
        return f"Risk aversion leaves every technology's capacity as it was {DESIGN_PHRASES[design]}"
    return f"At {horizon_text(horizon_of(result))}, risk-averse investors hold {listed(parts)} {DESIGN_PHRASES[design]}"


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
    """Chart how risk aversion changes each technology's capacity under each market design."""
    if instead := nothing_to_compare(result):
        return instead
    names = _moved(result)
    rows = tables.risk_capacities(result)
    caption = sentences(_energy_capacity_caption(result), unconverged_designs_text(result, "averse"))
    if not names:
        return Card(_mix_finding(result), caption, rows=rows)
    units = units_of(result)
    parts: list[Panel] = []
    everything = [0.0]
    for design in INVESTING_RUNS:
        if design not in runs_of(result, "averse"):
            continue
        changes = [units.scaled(_change_mw(result, design, name)) for name in names]
        everything += changes
        text = bar_labels(changes) | {"text": [number(change, 1 + units.more_digits, "+") for change in changes]}
        across = {"orientation": "h", "hovertemplate": "%{x:+,.2f}"}
        trace = bars("Risk-averse", changes, list(map(label, names)), COLOURS["averse"], **text, **across)
        yaxis = categories(autorange="reversed", showticklabels=not parts)
        parts.append(Panel(DESIGNS[design].name, [trace], axis(f"Change in capacity ({units.power})"), yaxis))
    room = 0.22 * (max(everything) - min(everything))  # for the labels
    for part in parts:
        part.xaxis["range"] = [min(everything) - room, max(everything) + room]
    caption = sentences(
        "Against risk-neutral investors under the same design; what does not move is left out.", caption
    )
    chart = panels(parts, gap=0.03, showlegend=False)
    return Card(
        _mix_finding(result),
        caption,
        chart,
        rows=rows,
        offers=longer_horizon_offers(result),
        roomy=len(names) > MANY_TECHNOLOGIES,
    )
