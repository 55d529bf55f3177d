"""Charts of loss-of-load expectation (LOLE): against the reliability standard, and as the capacity target moves.

Only the adequacy simulation's count stands beside the standard. A run's own count spreads each shortage out.
"""

from collections.abc import Mapping, Sequence

from ldes_dash.cards.bootstrap_text import rough_without_interval, with_interval
from ldes_dash.cards.card import (
    Card,
    DisplayOptions,
    Figure,
    Rows,
    Table,
    empty_card,
    number,
    small_percent,
    welfare_loss,
)
from ldes_dash.cards.labels import DESIGNS, runs_in_order
from ldes_dash.cards.plot import INK, axis, bars, categories, figure
from ldes_dash.cards.units import units_of
from ldes_dash.charts.market import consumer_cost, purchase_text, support_caption, target_meaning, target_offers
from ldes_dash.charts.welfare import eue_cell
from ldes_model.analysis import tables
from ldes_model.analysis.bootstrap import BootstrapInterval
from ldes_model.inputs.settings import plain
from ldes_model.results.adequacy import SimulatedReliability
from ldes_model.results.result import Result
from ldes_model.results.run import RunName

SIMULATED_RUNS: tuple[RunName, ...] = ("eom_voll", "eom_pc", "e_cm")  # the fourth run has the first one's mix
SIMULATED_FIELDS = ("lole_hours", "lole_hours_se", "lole_hours_low", "lole_hours_high")


def lole_text(hours: float) -> str:
    """Format a LOLE in hours a year, with a second decimal place if it is under 0.1."""
    return number(hours, 2 if 0 < hours < 0.1 else 1)


def simulated_reliability(result: Result, run: RunName) -> SimulatedReliability | None:
    """Return the simulated reliability of a run's mix, if the result holds it."""
    return result.get("simulated_lole", {}).get("eom_voll" if run == "eom_pc_opt_mix" else run)


def simulated_columns(result: Result, run: RunName) -> dict[str, object]:
    """Return a download's columns for a run's simulated LOLE, which are empty if it is not simulated."""
    found: Mapping[str, object] = simulated_reliability(result, run) or {}
    return {f"simulated_{field}": found.get(field) for field in SIMULATED_FIELDS}


def _lole_rows(result: Result) -> Rows:
    return [{**row, **simulated_columns(result, row["run"])} for row in tables.reliability(result)]


def _lole_interval(simulated: SimulatedReliability) -> BootstrapInterval | None:
    low = simulated["lole_hours_low"]
    high = simulated["lole_hours_high"]
    return None if low is None or high is None else BootstrapInterval(low, high)


def lole_cell(result: Result, run: RunName) -> str:
    """Return a table cell with a run's simulated LOLE in hours a year, and its 90% interval on a second line."""
    simulated = simulated_reliability(result, run)
    if simulated is None:
        return "–\nnot simulated"
    found = _lole_interval(simulated)
    interval = f"{lole_text(found.low)}–{lole_text(found.high)}" if found else "no interval"
    return f"{lole_text(simulated['lole_hours'])}\n{interval}"


def _lost_load_figure(by_run: Mapping[RunName, SimulatedReliability], standard: float) -> Figure:
    traces = []
    for run, simulated in by_run.items():
        design = DESIGNS[run]
        hours = simulated["lole_hours"]
        place = [design.name]
        bar = bars(design.name, [hours], place, design.colour, orientation="h", hovertemplate="%{x:,.2f} hours")
        found = _lole_interval(simulated)
        if found:
            ends = {"array": [max(found.high - hours, 0)], "arrayminus": [max(hours - found.low, 0)]}
            bar["error_x"] = {**ends, "symmetric": False, "color": INK, "thickness": 1.2, "width": 4}
        traces.append(bar)
    at_right = {"xref": "paper", "x": 1, "xanchor": "left", "showarrow": False}
    notes = [
        {"text": f"<b>{lole_text(simulated['lole_hours'])}</b>", "y": place, **at_right}
        for place, simulated in enumerate(by_run.values())
    ]
    on_top = {"yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
    notes.append({"text": f"Standard: {plain(standard)}", "x": standard, **on_top})
    dashed = {"color": INK, "width": 1.5, "dash": "dash"}
    rule = {"type": "line", "x0": standard, "x1": standard, "yref": "paper", "y0": 0, "y1": 1, "line": dashed}
    xaxis = axis("Simulated LOLE, hours a year", rangemode="tozero")
    more = {"annotations": notes, "shapes": [rule], "margin": {"l": 118, "r": 52, "t": 26, "b": 48}}
    return figure(
        traces, xaxis, categories(autorange="reversed", ticklabelstandoff=7), showlegend=False, bargap=0.4, **more
    )


def _not_simulated(result: Result) -> Card:
    """Return the card for a result with no simulation. It gives the dispatch's count, and keeps the standard away."""
    market = result["runs"]["e_cm"]
    if "lost_load_hours" not in market:
        return Card(
            "Lost load (LOLE) was not counted when this result was saved",
            "Its unserved energy (EUE) is on the Overview.",
        )
    title = f"With a capacity market, the dispatch cuts power for {lole_text(market['lost_load_hours'])} hours a year"
    caption = (
        "This count spreads each shortage out, so it cannot be set against the reliability standard. The simulated "
        "LOLE replaces it once solved, which needs today's model, the hourly weather and a server that may solve."
    )
    body = [[DESIGNS[name].name, lole_text(run["lost_load_hours"])] for name, run in runs_in_order(result).items()]
    table = Table(["Market design", "Lost load in the dispatch\nhours a year"], body)
    return Card(title, caption, table=table, rows=_lole_rows(result))


def lole_by_design(result: Result, display: DisplayOptions) -> Card:
    """Chart each market design's simulated LOLE, with its 90% bootstrap interval, against the reliability standard."""
    by_run = {run: found for run in SIMULATED_RUNS if (found := simulated_reliability(result, run))}
    if "e_cm" not in by_run:
        return _not_simulated(result)
    standard = result["reliability"]["standard_hours"]
    market = by_run["e_cm"]
    hours = with_interval(market["lole_hours"], _lole_interval(market), lole_text, "hours a year")
    title = f"With a capacity market, the simulated LOLE is {hours}; the standard allows {plain(standard)}"
    if not market["lole_hours"]:
        allowed = f"the standard allows {plain(standard)} h a year"
        title = f"With a capacity market, the simulation loses no load in this weather; {allowed}"
    caption = (
        "Hours a year in which demand that is not flexible is cut, when the adequacy study simulates each mix hour by "
        "hour. Storage serves only shortfalls, until it is empty."
    )
    if any(map(_lole_interval, by_run.values())):
        caption += " Whiskers are 90% bootstrap intervals."
    card = Card(title, caption, _lost_load_figure(by_run, standard), rows=_lole_rows(result))
    return rough_without_interval(card, "whether a capacity market meets the reliability standard")


def _cost_finding(usual: Result, chosen: Result, display: DisplayOptions) -> str:
    extra = consumer_cost(chosen, "e_cm") - consumer_cost(usual, "e_cm")
    if round(display.amount(extra), 2) == 0:
        return "costs consumers the same"
    return f"{'costs' if extra > 0 else 'saves'} consumers {display.money(abs(extra), 2)}/MWh"


def _reliability_finding(usual: Result, chosen: Result) -> str:
    """Say how the simulated LOLE changes between two results, or how EUE does if one is not simulated."""
    before = simulated_reliability(usual, "e_cm")
    after = simulated_reliability(chosen, "e_cm")
    if before and after:
        subject = "the simulated LOLE"
        unit = " hours a year"
        texts = [lole_text(each["lole_hours"]) for each in (before, after)]
    else:
        subject = "unserved energy"
        unit = " of demand"
        texts = [small_percent(result["runs"]["e_cm"]["eue_pct"]) for result in (usual, chosen)]
    if texts[0] == texts[1]:
        return f"leaves {subject} at {texts[0]}{unit}"
    return f"takes {subject} from {texts[0]} to {texts[1]}{unit}"


def bought_mw(result: Result) -> float:
    """Return the accredited capacity that the auction buys."""
    return result["auction"]["cleared_mw"] if result["auction"] else 0.0


def _target_table(results: Sequence[Result], display: DisplayOptions) -> Table:
    units = units_of(*results)
    headings = (
        f"Capacity bought\nfirm {units.power}",
        f"Capacity payments\n{units.sum_unit(display)} a year",
        f"Consumers pay\n{display.symbol}/MWh, energy and capacity",
        "Welfare loss\n% of total cost",
        "Simulated LOLE\nhours a year, 90% interval",
        "Unserved energy (EUE)\n% of demand, 90% interval",
    )
    columns = []
    for result in results:
        run = result["runs"]["e_cm"]
        cells = [
            units.number(bought_mw(result), 1),
            units.sum_number(run["capacity_cost"] * run["consumption_mwh"], display),
            number(display.amount(consumer_cost(result, "e_cm")), 2),
            number(welfare_loss(run), 4),
            lole_cell(result, "e_cm"),
            eue_cell(run),
        ]
        columns.append(cells)
    header = ["", *(purchase_text(result["settings"]["target_scale"]) for result in results)]
    return Table(header, list(zip(headings, *columns, strict=True)))


def _target_rows(result: Result) -> Rows:
    run = result["runs"]["e_cm"]
    row = {
        "cleared_mw": bought_mw(result),
        "capacity_payments": run["capacity_cost"] * run["consumption_mwh"],
        "consumer_cost": consumer_cost(result, "e_cm"),
        "welfare_loss_pct": run["welfare_loss_pct"],
        "eue_pct": run["eue_pct"],
    }
    lole = next((each for each in _lole_rows(result) if each["run"] == "e_cm"), {})
    return [{**row, **lole}]


def has_scaled_target(result: Result) -> bool:
    """Return whether the auction aims to buy more or less than its target."""
    return result["settings"]["target_scale"] != 1


def target_sensitivity(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Tabulate what buying more or less capacity than the target does to costs, LOLE and EUE.

    `results` holds the result at the unscaled target and then, if it differs, the one at the scenario's `target_scale`.
    """
    usual = results[0]
    chosen = results[-1]
    if not any(result["auction"] for result in results):
        return empty_card(chosen, "There is no auction here to buy more or less in")
    scale = chosen["settings"]["target_scale"]
    if scale == 1:
        cost = display.money(consumer_cost(usual, "e_cm"), 2)
        title = f"When the auction buys to its usual target, consumers pay {cost}/MWh in all"
    else:
        findings = f"{_cost_finding(usual, chosen, display)}, and {_reliability_finding(usual, chosen)}"
        title = f"Aiming to buy {purchase_text(scale)} than the target {findings}"
    caption = (
        f"The target is {target_meaning(usual)}. Capacity to buy, at the top of this tab, moves the whole "
        "demand curve; the auction may clear on either side of it."
    )
    offers = target_offers(chosen)
    rows = tables.across(_target_rows, results, "target_scale")
    return Card(
        title, caption + support_caption(results), table=_target_table(results, display), rows=rows, offers=offers
    )
