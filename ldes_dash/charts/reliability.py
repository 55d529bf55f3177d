"""Charts of loss-of-load expectation (LOLE): against the reliability standard, and as the capacity target moves."""

from collections.abc import Sequence

from ldes_dash.cards.bootstrap_text import with_interval
from ldes_dash.cards.card import Card, DisplayOptions, Figure, Offer, Rows, Table, number, small_percent, welfare_loss
from ldes_dash.cards.labels import DESIGNS
from ldes_dash.cards.plot import INK, axis, bars, categories, figure
from ldes_dash.cards.units import units_of
from ldes_dash.charts.market import consumer_cost, support_caption
from ldes_dash.charts.revenue import design_on_two_lines
from ldes_dash.charts.welfare import eue_cell
from ldes_model.analysis import tables
from ldes_model.analysis.bootstrap import BootstrapInterval
from ldes_model.analysis.tables.outcomes import ReliabilityRow
from ldes_model.inputs.settings import plain
from ldes_model.results.result import Result
from ldes_model.results.run import RunName

NOT_COUNTED = Card(
    "Lost load (LOLE) was not counted when this result was saved", "Its unserved energy (EUE) is on the Overview."
)
TRIED_SCALES = (0.95, 1.05, 1.1)


def lole_text(hours: float) -> str:
    """Format a LOLE in hours a year, with a second decimal place if it is under 0.1."""
    return number(hours, 2 if 0 < hours < 0.1 else 1)


def _rows_by_run(result: Result) -> dict[RunName, ReliabilityRow]:
    return {row["run"]: row for row in tables.reliability(result)}


def _lole_interval(row: ReliabilityRow) -> BootstrapInterval | None:
    low = row["lost_load_hours_low"]
    high = row["lost_load_hours_high"]
    return None if low is None or high is None else BootstrapInterval(low, high)


def lole_cell(result: Result, run: RunName) -> str:
    """Return a table cell with a run's LOLE in hours a year, and its 90% bootstrap interval on a second line."""
    row = _rows_by_run(result).get(run)
    if row is None:
        return "–\nnot counted"
    found = _lole_interval(row)
    interval = f"{lole_text(found.low)}–{lole_text(found.high)}" if found else "no interval"
    return f"{lole_text(row['lost_load_hours'])}\n{interval}"


def _lost_load_figure(rows: Sequence[ReliabilityRow], standard: float) -> Figure:
    traces = []
    for row in rows:
        design = DESIGNS[row["run"]]
        hours = row["lost_load_hours"]
        place = [design_on_two_lines(row["run"])]
        bar = bars(design.plain, [hours], place, design.colour, orientation="h", hovertemplate="%{x:,.2f} hours")
        found = _lole_interval(row)
        if found:
            ends = {"array": [max(found.high - hours, 0)], "arrayminus": [max(hours - found.low, 0)]}
            bar["error_x"] = {**ends, "symmetric": False, "color": INK, "thickness": 1.2, "width": 4}
        traces.append(bar)
    at_right = {"xref": "paper", "x": 1, "xanchor": "left", "showarrow": False}
    notes = [
        {"text": f"<b>{lole_text(row['lost_load_hours'])}</b>", "y": place, **at_right}
        for place, row in enumerate(rows)
    ]
    on_top = {"yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
    notes.append({"text": f"Standard: {plain(standard)}", "x": standard, **on_top})
    dashed = {"color": INK, "width": 1.5, "dash": "dash"}
    rule = {"type": "line", "x0": standard, "x1": standard, "yref": "paper", "y0": 0, "y1": 1, "line": dashed}
    xaxis = axis("Lost load (LOLE), hours a year", rangemode="tozero")
    more = {"annotations": notes, "shapes": [rule], "margin": {"l": 118, "r": 52, "t": 26, "b": 48}}
    return figure(
        traces, xaxis, categories(autorange="reversed", ticklabelstandoff=7), showlegend=False, bargap=0.4, **more
    )


def lole_by_design(result: Result, display: DisplayOptions) -> Card:
    """Chart each market design's LOLE, with its 90% bootstrap interval, against the reliability standard."""
    rows = _rows_by_run(result)
    if "e_cm" not in rows:
        return NOT_COUNTED
    standard = result["reliability"]["standard_hours"]
    market = rows["e_cm"]
    hours = with_interval(market["lost_load_hours"], _lole_interval(market), lole_text, "hours a year")
    title = f"With a capacity market, power is cut for {hours}; the standard allows {plain(standard)}"
    if not market["lost_load_hours"]:
        allowed = f"the standard allows {plain(standard)} h a year"
        title = f"With a capacity market, no load is lost in this weather; {allowed}"
    caption = "Loss-of-load expectation (LOLE) is the mean hours a year in which demand that is not flexible is cut."
    if any(map(_lole_interval, rows.values())):
        caption += " Whiskers are its 90% bootstrap interval."
    listed = list(rows.values())
    return Card(title, caption, _lost_load_figure(listed, standard), rows=listed)


def _purchase(scale: float) -> str:
    """Describe a scaling of the capacity target, such as "5% more"."""
    if scale == 1:
        return "Just the target"
    return f"{plain(round(100 * abs(scale - 1), 6))}% {'more' if scale > 1 else 'less'}"


def _cost_finding(usual: Result, chosen: Result, display: DisplayOptions) -> str:
    extra = consumer_cost(chosen, "e_cm") - consumer_cost(usual, "e_cm")
    if round(display.amount(extra), 2) == 0:
        return "costs consumers the same"
    return f"{'costs' if extra > 0 else 'saves'} consumers {display.money(abs(extra), 2)}/MWh"


def _reliability_finding(usual: Result, chosen: Result) -> str:
    """Say how LOLE changes between two results, or how EUE does if one was saved without its LOLE."""
    before = usual["runs"]["e_cm"]
    after = chosen["runs"]["e_cm"]
    if "lost_load_hours" in before and "lost_load_hours" in after:
        subject = "lost load"
        unit = " hours a year"
        texts = [lole_text(run["lost_load_hours"]) for run in (before, after)]
    else:
        subject = "unserved energy"
        unit = " of demand"
        texts = [small_percent(run["eue_pct"]) for run in (before, after)]
    if texts[0] == texts[1]:
        return f"leaves {subject} at {texts[0]}{unit}"
    return f"takes {subject} from {texts[0]} to {texts[1]}{unit}"


def _bought_mw(result: Result) -> float:
    return result["auction"]["cleared_mw"] if result["auction"] else 0.0


def _target_table(results: Sequence[Result], display: DisplayOptions) -> Table:
    units = units_of(*results)
    headings = (
        f"Capacity bought\nfirm {units.power}",
        f"Capacity payments\n{units.sum_unit(display)} a year",
        f"Consumers pay\n{display.symbol}/MWh, energy and capacity",
        "Welfare loss\n% of total cost",
        "Lost load (LOLE)\nhours a year, 90% interval",
        "Unserved energy (EUE)\n% of demand, 90% interval",
    )
    columns = []
    for result in results:
        run = result["runs"]["e_cm"]
        cells = [
            units.number(_bought_mw(result), 1),
            units.sum_number(run["capacity_cost"] * run["consumption_mwh"], display),
            number(display.amount(consumer_cost(result, "e_cm")), 2),
            number(welfare_loss(run), 4),
            lole_cell(result, "e_cm"),
            eue_cell(run),
        ]
        columns.append(cells)
    header = ["", *(_purchase(result["settings"]["target_scale"]) for result in results)]
    return Table(header, list(zip(headings, *columns, strict=True)))


def _target_rows(result: Result) -> Rows:
    run = result["runs"]["e_cm"]
    row = {
        "cleared_mw": _bought_mw(result),
        "capacity_payments": run["capacity_cost"] * run["consumption_mwh"],
        "consumer_cost": consumer_cost(result, "e_cm"),
        "welfare_loss_pct": run["welfare_loss_pct"],
        "eue_pct": run["eue_pct"],
    }
    return [{**row, **_rows_by_run(result).get("e_cm", {})}]


def target_sensitivity(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Tabulate what buying more or less capacity than the target does to costs, LOLE and EUE.

    `results` holds the result at the unscaled target and then, if it differs, the one at the scenario's `target_scale`.
    """
    usual = results[0]
    chosen = results[-1]
    if not any(result["auction"] for result in results):
        return Card("There is no auction here to buy more or less in", " ".join(chosen["notes"]))
    scale = chosen["settings"]["target_scale"]
    if scale == 1:
        cost = display.money(consumer_cost(usual, "e_cm"), 2)
        title = f"When the auction buys to its usual target, consumers pay {cost}/MWh in all"
    else:
        findings = f"{_cost_finding(usual, chosen, display)}, and {_reliability_finding(usual, chosen)}"
        title = f"Aiming to buy {_purchase(scale)} than the target {findings}"
    caption = (
        "The target is the optimal mix's accredited capacity. Capacity to buy, at the top of this tab, moves the whole "
        "demand curve; the auction may clear on either side of it."
    )
    offers = [Offer(f"Buy {_purchase(each)}", {"target_scale": each}) for each in TRIED_SCALES if each != scale]
    rows = tables.across(_target_rows, results, "target_scale")
    return Card(
        title, caption + support_caption(results), table=_target_table(results, display), rows=rows, offers=offers
    )
