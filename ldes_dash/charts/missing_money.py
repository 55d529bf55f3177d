"""Charts of the missing money that a price cap causes, and of whether storage is short of chances to charge.

Each takes one result, or one for each emission limit.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ldes_dash.cards.bootstrap_text import as_rough
from ldes_dash.cards.card import Card, DisplayOptions, Table, number
from ldes_dash.cards.labels import (
    DESIGNS,
    colour_of,
    has_many_technologies,
    limit_label,
    technologies,
    text_across_limits,
)
from ldes_dash.cards.plot import (
    INK,
    Axis,
    Panel,
    Trace,
    axis,
    bar_labels,
    bars,
    categories,
    figure,
    label,
    panels,
    translucent,
)
from ldes_dash.charts.credits import OTHER_NAMES, undefined_credits
from ldes_model.analysis import tables
from ldes_model.analysis.tables.accreditation import NetConeRow
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result


def _by_technology(
    results: Sequence[Result], read: Callable[[NetConeRow], float | None], with_labels: bool = False
) -> list[Trace]:
    """Return bars of one net CONE column: by technology for one result, and grouped by emission limit for several."""
    several = len(results) > 1
    found = [{row["technology"]: read(row) for row in tables.net_cone(result)} for result in results]
    traces = []
    for name in technologies(results[0]):
        if not any(name in values for values in found):
            continue
        x = list(map(limit_label, results)) if several else [label(name)]
        y = [values.get(name) for values in found]
        text = bar_labels(y) if with_labels else {}
        group = label(name) if several else "one"
        traces.append(
            bars(label(name), x, y, colour_of(results[0], name), **text, offsetgroup=group, showlegend=several)
        )
    return traces


def _with_whiskers(results: Sequence[Result], credits: list[Trace]) -> list[Trace]:
    """Add each marginal credit's 90% bootstrap interval to its bar."""
    lows = _by_technology(results, lambda row: _whisker_length(row["eue_credit"], row["eue_credit_low"]))
    highs = _by_technology(results, lambda row: _whisker_length(row["eue_credit_high"], row["eue_credit"]))
    style = {"symmetric": False, "color": INK, "thickness": 1.2, "width": 3}
    return [
        bar | {"error_y": {"array": high["y"], "arrayminus": low["y"], **style}}
        for bar, low, high in zip(credits, lows, highs, strict=True)
    ]


def _whisker_length(upper: float | None, lower: float | None) -> float | None:
    return None if upper is None or lower is None else max(upper - lower, 0.0)


def _names_axis(results: Sequence[Result]) -> Axis:
    if len(results) == 1 and has_many_technologies(results[0]):
        return categories(tickangle=-45, dtick=1, tickfont={"size": 13})
    return categories()


def _credits_panel(results: Sequence[Result]) -> Panel:
    diamond = {"color": "white", "size": 11, "symbol": "diamond", "line": {"color": INK, "width": 2}}
    as_dots = {
        "type": "scatter",
        "mode": "markers",
        "marker": diamond,
        "name": "Missing-money credit",
        "showlegend": True,
    }
    traces = _with_whiskers(results, _by_technology(results, lambda row: row["eue_credit"]))
    traces += [trace | as_dots for trace in _by_technology(results, lambda row: row["missing_money_credit"])]
    yaxis = axis("Capacity credit (firm MW per MW)", rangemode="tozero")
    return Panel("Marginal credit (bars) and missing-money credit", traces, _names_axis(results), yaxis)


def _net_cone_panel(results: Sequence[Result], display: DisplayOptions) -> Panel:
    def shown(row: NetConeRow) -> float | None:
        per_mw = row["taken_per_accredited_mw"]
        return None if per_mw is None else display.amount(per_mw / 1000)

    traces = _by_technology(results, shown, with_labels=len(results) == 1)
    return Panel(
        "Missing money per firm kW", traces, _names_axis(results), axis(f"{display.symbol} per firm kW a year")
    )


def _reference_breaks_even(result: Result) -> bool:
    """Return whether the reference unit is built, and needs no support, when there is no price cap."""
    name = result["settings"]["reference"]
    is_built = name in result["runs"]["eom_voll"]["revenues"]
    optimal = [row for row in tables.fleet(result) if row["run"] == "eom_voll"]
    return is_built and not any(row["support"] for row in optimal if row["technology"] == name)


def _has_intervals(results: Sequence[Result]) -> bool:
    """Return whether enough years have a shortage to give any of the results' marginal credits an interval."""
    return any(row["eue_credit_low"] is not None for result in results for row in tables.net_cone(result))


def net_cone(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart each technology's missing money per firm kW, and its marginal credit beside its missing-money credit."""
    per_mw = [row["taken_per_accredited_mw"] for result in results for row in tables.net_cone(result)]
    per_kw = [value / 1000 for value in per_mw if value is not None]
    if not per_kw:
        return undefined_credits(results[0])
    title = (
        f"To make up for the cap, technologies need from {display.money(min(per_kw))} to {display.money(max(per_kw))} "
        "a year for each firm kW"
    )
    if display.money(min(per_kw)) == display.money(max(per_kw)):
        title = (
            f"To make up for the cap, all that has a credit needs {display.money(max(per_kw))} a year for each firm kW"
        )
    caption = (
        "One capacity price repays what the cap takes from every technology only if the first bars are level. "
        "Where a diamond stands above its bar, the marginal credit is too low to repay it."
    )
    has_intervals = _has_intervals(results)
    if has_intervals:
        caption += " Whiskers are its 90% bootstrap interval."
    if not all(map(_reference_breaks_even, results)):
        caption += (
            " Diamonds are shares of net CONE. Where the reference unit would make a loss even with no price cap, net CONE is "
            "more than the cap takes from it, so they stand low."
        )
    if results[0]["settings"]["accreditation"] == "adequacy":
        caption += " These credits are the paper's; this market uses the adequacy study's instead."
    caption += f" {OTHER_NAMES}"
    chart = panels([_net_cone_panel(results, display), _credits_panel(results)], scattermode="group")
    rows = tables.across(tables.net_cone, results, "ei")
    card = Card(title, caption, chart, rows=rows, roomy=has_many_technologies(results[0]))
    return card if has_intervals else as_rough(card, "what each technology needs for a firm kW")


def _high_prices(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Tabulate the uncapped run's hours of prices between cap and VOLL, and of charging that a cap would not repay."""
    hours = [result["scarcity_hours"] for result in results]
    body = [["Price between the cap and VOLL", *(number(each["intermediate"], 2) for each in hours)]]
    for name in hours[0]["high_price_charging"]:
        charging = (number(each["high_price_charging"][name], 2) for each in hours)
        body.append([f"{plain_name(name)} charging at a price\nthat the cap would not repay", *charging])
    texts = [f"{each['intermediate']:.1f} hours a year" for each in hours]
    caption = (
        "The table is from the run with no price cap. Charging above the cap times the round-trip efficiency can never "
        "pay once the cap applies, so the cap can change dispatch outside shortages too."
    )
    table = Table(["Hours a year", *map(limit_label, results)], body)
    rows = tables.across(tables.scarcity_hours, results, "ei")
    return Card(
        f"With no price cap, prices would pass its level but stay below VOLL for {text_across_limits(results, texts)}",
        caption,
        table=table,
        rows=rows,
    )


def _charging(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart the EUE reduction from one more MW of the reference unit, with storage charging free and held fixed."""
    measured = []
    reductions = []
    for result in results:
        if result["credit_evidence"]:
            measured.append(result)
            reductions.append(result["credit_evidence"]["reference_cut_mwh_per_mw"])
    if not measured:
        return undefined_credits(results[0])
    blue = DESIGNS["e_cm"].colour
    setups = (("free", "Storage charges freely", blue), ("fixed", "Charging held fixed", translucent(blue, 0.4)))
    traces = []
    for setup, name, colour in setups:
        values = [each[setup] for each in reductions]
        traces.append(bars(name, list(map(limit_label, measured)), values, colour, **bar_labels(values, 1)))
    shares = [round(100 * (1 - each["fixed"] / each["free"])) if each["free"] > 0 else 0 for each in reductions]
    reference = plain_name(measured[0]["settings"]["reference"])
    max_share = max(shares)
    if max_share <= 0:
        title = "Backup plant prevents power cuts directly, and not by keeping storage charged"
    elif len(measured) > 1:
        limit = limit_label(measured[shares.index(max_share)])
        title = f"Backup plant does up to {max_share}% of its work by keeping storage charged, most of all at {limit}"
    else:
        ways = f"{100 - max_share}% directly, and {max_share}% by keeping storage charged"
        title = f"Backup plant prevents power cuts in two ways: {ways}"
    caption = (
        f"The reduction in expected unserved energy (EUE) from one more MW of {reference}, the reference unit. The "
        "larger the gap between the bars, the more storage is held back by too few chances to recharge."
    )
    chart = figure(
        traces, categories(), axis("EUE reduction (MWh per MW)"), bargap=0.3 if len(reductions) > 1 else 0.55
    )
    card = Card(title, caption, chart, rows=tables.across(tables.charging_diagnostic, results, "ei"))
    return card if _has_intervals(measured) else as_rough(card, "whether storage is short of charge")


def charging_and_high_prices(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Combine the chart of the charging diagnostic and the table of high-price hours in one card."""
    charging = _charging(results, display)
    prices = _high_prices(results, display)
    if charging.figure is None:
        return prices
    caption = f"{charging.caption} {prices.caption}"
    return replace(charging, caption=caption, table=prices.table, rows=[*charging.rows, *prices.rows])
