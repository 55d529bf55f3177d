"""Charts of the capacity auction, and of the capacities, prices and welfare that follow from it."""

from collections.abc import Sequence

from ldes_dash.cards.bounds import duration_bounds, values_of
from ldes_dash.cards.card import Card, DisplayOptions, Offer, Table, empty_card, number, small_percent, welfare_loss
from ldes_dash.cards.labels import (
    DESIGNS,
    colour_of,
    has_many_technologies,
    limit_label,
    runs_in_order,
    technologies,
    text_across_limits,
)
from ldes_dash.cards.plot import FAINT, Panel, axis, bars, figure, label, line, panels, with_legend_beside
from ldes_dash.cards.units import units_of
from ldes_dash.charts.credits import OTHER_NAMES
from ldes_model.analysis import tables
from ldes_model.analysis.tables.mix import CapacityRow
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.results.run import Run, RunName

REBUILDING: tuple[RunName, ...] = ("eom_pc", "e_cm")  # the runs that invest under the cap
COMPARED: tuple[RunName, ...] = ("eom_voll", "e_cm")  # the runs that are compared across emission limits
TRIED_SCALES = (0.95, 1.05, 1.1)


def purchase_text(scale: float) -> str:
    """Describe a scaling of the capacity target, such as "5% more"."""
    if scale == 1:
        return "Just the target"
    return f"{plain(round(100 * abs(scale - 1), 6))}% {'more' if scale > 1 else 'less'}"


def target_offers(result: Result) -> list[Offer]:
    """Return links that buy more or less capacity than the target."""
    scales = [scale for scale in TRIED_SCALES if scale != result["settings"]["target_scale"]]
    return [Offer(f"Buy {purchase_text(scale)}", {"target_scale": scale}) for scale in scales]


def target_meaning(result: Result) -> str:
    """Say what the auction's target is, before any scaling."""
    if result["settings"]["accreditation"] == "adequacy":
        return "the adequacy study's requirement"
    return "the optimal mix's accredited capacity"


def _net_cone(result: Result) -> float:
    """Return the net CONE that anchors the auction's demand curve, in $ per firm MW a year."""
    curves = result["credit_curves"]
    return curves["requirement"]["net_cone"] if curves and "requirement" in curves else result["net_cone"]


def _target(result: Result) -> str:
    """Return the start of a sentence that gives the auction's capacity target."""
    power = units_of(result).power_text(result["capacity_target_mw"] or 0.0)
    scale = result["settings"]["target_scale"]
    scaled = "" if scale == 1 else f" scaled by {scale:g}"
    if result["settings"]["accreditation"] == "adequacy" and result["settings"]["credit_scale"] != 1:
        scaled += " with its storage at the scaled credits"
    return f"The target, {target_meaning(result)}{scaled}, is {power}"


def auction(result: Result, display: DisplayOptions) -> Card:
    """Chart the capacity demand curve, and the accredited capacity that each technology sells at the clearing price."""
    curve = result["auction"]
    if curve is None:
        return empty_card(result, "There is no auction here")
    run = result["runs"]["e_cm"]
    price = display.amount(run["capacity_price"] / 1000)
    units = units_of(result)
    traces = []
    left = 0.0
    for name, account in run["revenues"].items():
        width = units.scaled(account["contracted_mw"])
        paid = units.sum_text(account["capacity_payment"], display)
        hover = f"{units.number(account['contracted_mw'], 1)} firm {units.power}, paid {paid} a year"
        traces.append(
            bars(label(name), [left + width / 2], [price], colour_of(result, name), width=[width], hovertemplate=hover)
        )
        left += width
    prices = [display.amount(corner / 1000) for corner in curve["demand_price"]]
    corners = list(map(units.scaled, curve["demand_mw"]))
    hover = f"%{{x:,.1f}} {units.power} at %{{y:,.0f}}"
    traces.append(line("Demand", corners, prices, FAINT, "lines+markers", hovertemplate=hover))
    bought = f"{units.number(curve['cleared_mw'], 1)} firm {units.power}"
    title = f"The auction buys {bought} at {display.money(run['capacity_price'] / 1000)} per kW a year"
    caption = (
        f"Each block is what a technology sells; its area is its payment. {_target(result)} "
        f"and net CONE {display.money(_net_cone(result) / 1000)}/kW. "
        "Move the curve's anchors in the settings, under Capacity market."
    )
    chart = figure(
        traces,
        axis(f"Accredited capacity (firm {units.power})", showgrid=False),
        axis(f"Capacity price ({display.symbol}/kW a year)"),
        barmode="overlay",
    )
    if has_many_technologies(result):
        chart = with_legend_beside(chart)
    offers = target_offers(result) if result["settings"]["target_scale"] == 1 else []  # else its own card has them
    return Card(title, caption, chart, rows=tables.auction(result), offers=offers, roomy=has_many_technologies(result))


def _change(result: Result, run: RunName, name: str) -> str:
    """Return a cell with a technology's change from the optimal mix in capacity and, for storage, energy capacity."""
    optimal = result["runs"]["eom_voll"]
    built = result["runs"][run]
    if optimal["capacity_mw"][name] == built["capacity_mw"][name] == 0:
        return "–"
    units = units_of(result)
    power = units.number(built["capacity_mw"][name] - optimal["capacity_mw"][name], 2, "+")
    if name not in optimal["energy_mwh"]:
        return power
    energy = units.energy_text(built["energy_mwh"][name] - optimal["energy_mwh"][name], 1, "+")
    return f"{power}\n{energy}"


def _is_fixed(result: Result, name: str) -> bool:
    """Return whether a technology's limits leave investors no choice of capacity or of duration."""
    values = values_of(result, name)
    if values["min_mw"] != values["max_mw"]:
        return False
    if name not in result["runs"]["eom_voll"]["energy_mwh"]:
        return True
    shortest, longest = duration_bounds(result, name)
    return shortest == longest


def _rebuilt(result: Result) -> list[CapacityRow]:
    """Return the capacity rows of the runs in which investors build under the price cap."""
    return [row for row in tables.capacities(result) if row["run"] in REBUILDING]


def capacity_change(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Tabulate each technology's change in capacity from the optimal mix.

    One result gives a column for each capped design. Several give the capacity market's column at each emission limit.
    """
    columns: list[tuple[str, Result, RunName]]
    if len(results) > 1:
        columns = [(limit_label(result), result, "e_cm") for result in results]
    else:
        columns = [(DESIGNS[run].name, results[0], run) for run in REBUILDING]
    body = []
    for name in technologies(results[0]):
        if not _is_fixed(results[0], name):
            body.append([plain_name(name), *(_change(result, run, name) for _, result, run in columns)])
    largest = max(abs(row["change_mw"]) for result in results for row in _rebuilt(result) if row["run"] == "e_cm")
    rows = tables.across(_rebuilt, results, "ei")
    units = units_of(*results)
    title = f"With a capacity market, every technology stays within {units.power_text(largest, 2)} of the optimal mix"
    table = Table([f"Change, {units.power}", *(heading for heading, _, _ in columns)], body)
    return Card(
        title,
        "Change in capacity from the optimal mix, with no price cap. A dash: there is none in either. "
        "Plant of fixed size is left out.",
        table=table,
        rows=rows,
    )


def consumer_cost(result: Result, run: RunName) -> float:
    """Return what consumers pay for energy and capacity together in a run, in $ per MWh consumed."""
    return float(result["runs"][run]["mean_price"] + result["runs"][run]["capacity_cost"])


def support_caption(results: Sequence[Result]) -> str:
    """Return a sentence for the caption if consumer costs leave out support that some plant needs."""
    if any(row["support"] for result in results for row in tables.fleet(result)):
        return " What consumers pay leaves out the support that some plant needs, which the Overview gives."
    return ""


def _price_cells(run: Run, display: DisplayOptions) -> list[str]:
    return [
        number(display.amount(run["mean_price"]), 1),
        number(run["price_cv"], 2),
        number(display.amount(run["capacity_cost"]), 1),
        number(display.amount(run["emission_benefit"]), 1),
    ]


def prices(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Tabulate energy prices and consumer costs by market design, for one result or one for each emission limit."""
    unit = f"{display.symbol}/MWh"
    header = [
        "Market design",
        f"Energy price\nmean, {unit}",
        "Variation\nbetween years",
        f"Capacity cost\n{unit}",
        f"Emission benefit\n{unit}",
    ]
    body = []
    if len(results) > 1:
        gaps = []
        for result in results:
            for name in COMPARED:
                heading = f"{limit_label(result)}: {DESIGNS[name].name.lower()}"
                body.append([heading, *_price_cells(result["runs"][name], display)])
            gap = consumer_cost(result, "e_cm") - consumer_cost(result, "eom_voll")
            amount = display.money(abs(gap), 1)
            gaps.append("no more" if amount == display.money(0, 1) else f"{amount}/MWh {'less' if gap < 0 else 'more'}")
        title = f"Compared with no price cap, a capacity market costs consumers {text_across_limits(results, gaps)}"
    else:
        for name, run in runs_in_order(results[0]).items():
            body.append([DESIGNS[name].name, *_price_cells(run, display)])
        market = display.money(consumer_cost(results[0], "e_cm"), 1)
        uncapped = display.money(consumer_cost(results[0], "eom_voll"), 1)
        title = f"Consumers pay {market}/MWh with a capacity market, and {uncapped} with no price cap"
        if market == uncapped:
            title = f"With a capacity market, consumers pay what they would with no price cap: {market}/MWh"
    caption = (
        "The mean is weighted by consumption. Variation is the coefficient of variation: the standard deviation of "
        "yearly average prices over their mean. "
        "The emission benefit is the value of the carbon permits, which is nothing where the limit does not bind."
    )
    return Card(
        title,
        caption + support_caption(results),
        table=Table(header, body),
        rows=tables.across(tables.prices, results, "ei"),
    )


def credit_sensitivity(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart prices, welfare loss and EUE against credit scaling, from one result for each scaling, lowest first."""
    scales = [result["settings"]["credit_scale"] for result in results]
    runs = [result["runs"]["e_cm"] for result in results]
    # Prices are rounded, or the axis of one that does not move would magnify the solver's last digits.
    measures = (
        ("Energy price", f"{display.symbol}/MWh", [round(display.amount(run["mean_price"]), 2) for run in runs]),
        (
            "Capacity price",
            f"{display.symbol}/kW a year",
            [round(display.amount(run["capacity_price"] / 1000), 2) for run in runs],
        ),
        ("Welfare loss", "% of total cost", [welfare_loss(run) for run in runs]),
        ("Unserved energy (EUE)", "% of demand", [run["eue_pct"] for run in runs]),
    )
    parts = []
    for name, unit, values in measures:
        trace = line(name, scales, values, DESIGNS["e_cm"].colour, "lines+markers")
        parts.append(Panel(name, [trace], axis("Credit scaling", tickvals=scales), axis(unit)))
    low = small_percent(welfare_loss(runs[0]))
    high = small_percent(welfare_loss(runs[-1]))
    title = (
        f"With storage credits {1 - scales[0]:.0%} too low the welfare loss is {low}, "
        f"and with them {scales[-1] - 1:.0%} too high it is {high}"
    )
    rows = [
        {
            "credit_scale": scale,
            "mean_price": run["mean_price"],
            "capacity_price": run["capacity_price"],
            "welfare_loss_pct": run["welfare_loss_pct"],
            "eue_pct": run["eue_pct"],
        }
        for scale, run in zip(scales, runs, strict=True)
    ]
    caption = f"The capacity target is set anew from the scaled credits each time; net CONE stays. {OTHER_NAMES}"
    return Card(title, caption, panels(parts, gap=0.085, showlegend=False), rows=rows)
