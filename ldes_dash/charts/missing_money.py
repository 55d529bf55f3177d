"""What the cap takes from each technology. Each card takes one result, or one for each emission limit."""

from collections.abc import Callable, Sequence
from typing import Any

from ldes_dash.cards.card import Card, Look, Table, explained, number
from ldes_dash.cards.labels import DESIGNS, colour_of, limit_label, technologies, trend
from ldes_dash.cards.plot import GRID, INK, Panel, axis, bars, categories, figure, label, labelled, panels, washed
from ldes_dash.charts.credits import UNDEFINED
from ldes_model.analysis import tables
from ldes_model.inputs.technologies import plain_name
from ldes_model.study.assemble import Result

PARTS = (
    ("below_cap_pct", "Earned below the cap", "#8fb8d8"),
    ("at_or_above_cap_pct", "Earned at or above the cap", "#24527a"),
    ("missing_pct", "Missing", "#e8a33d"),
)
COMPARED = {"eom_voll": "No cap", "eom_pc_opt_mix": "Cap"}


def _recovery_bars(result: Result, sideways: bool) -> list[dict[str, Any]]:
    rows = {(row["technology"], row["run"]): row for row in tables.cost_recovery(result)}
    keys = [(name, run) for name in technologies(result) for run in COMPARED if sideways or (name, run) in rows]
    places, traces = [[label(name) for name, _ in keys], [COMPARED[run] for _, run in keys]], []
    for field, name, colour in PARTS:
        shares = [rows[key][field] if key in rows else 0.0 for key in keys]
        text = [f"{share:.0f}" * (share >= 9) for share in shares]
        trace = bars(
            name, places, shares, colour, text=text, textposition="inside", insidetextanchor="middle", textangle=0
        )
        traces.append(
            trace | {"x": shares, "y": places, "orientation": "h", "hovertemplate": "%{x:.1f}%"} if sideways else trace
        )
    return traces


def _missing_pct(result: Result, technology: str | None) -> str:
    shares = [
        r["missing_pct"]
        for r in tables.cost_recovery(result)
        if (r["run"], r["technology"]) == ("eom_pc_opt_mix", technology)
    ]
    return f"{number(shares[0])}%" if shares else "nothing"


def cost_recovery(results: Sequence[Result], look: Look) -> Card:
    several, store, reference = len(results) > 1, results[0]["long_store"], results[0]["settings"]["reference"]
    subject = store if any(store in result["runs"]["eom_voll"]["revenues"] for result in results) else reference
    shares = [_missing_pct(result, subject) for result in results]
    if several:
        title = f"Under the cap, {plain_name(subject)} fails to recover part of its costs: {trend(results, shares)}"
    else:
        title = f"Under the cap, {plain_name(subject)} fails to recover {shares[0]} of its costs"
        title += f", and {plain_name(reference)} {_missing_pct(results[0], reference)}" * (subject != reference)
    names = axis(showgrid=False, type="multicategory", dividercolor=GRID)
    if several:
        xaxis, sideways = axis("Share of fixed cost (%)"), names | {"autorange": "reversed", "tickfont": {"size": 12}}
        parts: list[Panel] = [
            (limit_label(result), _recovery_bars(result, True), xaxis, sideways | {"visible": k == 0})
            for k, result in enumerate(results)
        ]
        chart = panels(parts, gap=0.025, barmode="relative")
    else:
        chart = figure(
            _recovery_bars(results[0], False), names, axis("Share of yearly fixed cost (%)"), barmode="relative"
        )
    caption = (
        "The best mix, run with and without the cap. Each run's intervals are split by its own price. "
        "Storage books what it discharges at the average cost of the energy in store."
    )
    return Card(title, caption, chart, rows=tables.across(tables.cost_recovery, results, "ei"))


def _by_technology(
    results: Sequence[Result], read: Callable[[dict[str, Any]], float | None], digits: int | None
) -> list[dict[str, Any]]:
    """Bars along the technologies for one result, and grouped by limit for several."""
    found, traces = [{row["technology"]: read(row) for row in tables.net_cone(result)} for result in results], []
    for name in technologies(results[0]):
        if any(name in values for values in found):
            x, y = (
                [limit_label(r) for r in results] if len(results) > 1 else [label(name)],
                [v.get(name) for v in found],
            )
            text = {} if digits is None else labelled(y, digits)
            group = {"offsetgroup": label(name) if len(results) > 1 else "one", "showlegend": len(results) > 1}
            traces.append(bars(label(name), x, y, colour_of(results[0], name), **text, **group))
    return traces


def net_cone(results: Sequence[Result], look: Look) -> Card:
    rows = tables.across(tables.net_cone, results, "ei")
    per_kw = [row["net_cone_per_accredited_mw"] / 1000 for row in rows if row["net_cone_per_accredited_mw"] is not None]
    if not per_kw:
        return explained(results[0], UNDEFINED)

    def shown(row: dict[str, Any]) -> float | None:
        return (
            None if row["net_cone_per_accredited_mw"] is None else look.amount(row["net_cone_per_accredited_mw"] / 1000)
        )

    diamond = {"color": "white", "size": 11, "symbol": "diamond", "line": {"color": INK, "width": 2}}
    needed = [
        trace
        | {"type": "scatter", "mode": "markers", "marker": diamond, "name": "Missing-money credit", "showlegend": True}
        for trace in _by_technology(results, lambda row: row["missing_money_credit"], None)
    ]
    credits = _by_technology(results, lambda row: row["eue_credit"], None) + needed
    money_axis = axis(f"{look.symbol} per firm kW a year")
    parts = [
        (
            "Net CONE per accredited kW",
            _by_technology(results, shown, 0 if len(results) == 1 else None),
            categories(),
            money_axis,
        ),
        (
            "Marginal credit (bars) and missing-money credit",
            credits,
            categories(),
            axis("Firm MW per MW", rangemode="tozero"),
        ),
    ]
    title = f"Missing money per accredited kW runs from {look.money(min(per_kw))} to {look.money(max(per_kw))}"
    caption = (
        "One capacity price repays every technology only if the bars on the left are level. Where a diamond stands above "
        "its bar, the marginal credit is too low to repay what the cap takes."
    )
    return Card(title, caption, panels(parts, scattermode="group"), rows=rows)


def scarcity_hours(results: Sequence[Result], look: Look) -> Card:
    hours = [result["scarcity_hours"] for result in results]
    body = [["Price between the cap and VOLL", *(number(each["intermediate"], 2) for each in hours)]]
    for name in hours[0]["high_price_charging"]:
        charging = (number(each["high_price_charging"][name], 2) for each in hours)
        body.append([f"{plain_name(name)} charges at a price\nthat the cap would not repay", *charging])
    texts = [f"{each['intermediate']:.1f} hours a year" for each in hours]
    caption = (
        "From the run with no cap. Charging above the cap times the round-trip efficiency can never pay once the cap "
        "applies, so the cap changes dispatch outside shortages too."
    )
    table = Table(["Hours a year", *map(limit_label, results)], body)
    rows = tables.across(tables.scarcity_hours, results, "ei")
    return Card(f"Prices lie between the cap and VOLL for {trend(results, texts)}", caption, table=table, rows=rows)


def charging_diagnostic(results: Sequence[Result], look: Look) -> Card:
    measured = [result for result in results if result["credit_evidence"]]
    if not measured:
        return explained(results[0], UNDEFINED)
    cuts, traces = [result["credit_evidence"]["reference_cut_mwh_per_mw"] for result in measured], []
    blue = DESIGNS["e_cm"].colour
    for setup, name, colour in (
        ("free", "Storage charges freely", blue),
        ("fixed", "Charging held fixed", washed(blue, 0.4)),
    ):
        values = [cut[setup] for cut in cuts]
        traces.append(bars(name, list(map(limit_label, measured)), values, colour, **labelled(values, 1)))
    indirect = [f"{number(100 * (1 - cut['fixed'] / cut['free']))}%" if cut["free"] > 0 else "none" for cut in cuts]
    reference = plain_name(measured[0]["settings"]["reference"])
    title = f"Of the shortage that more {reference} prevents, {trend(measured, indirect)} comes from charging storage"
    caption = "The larger the gap, the more storage is held back by too few chances to recharge between shortages."
    chart = figure(traces, categories(), axis("Shortage avoided (MWh per MW)"), bargap=0.3 if len(cuts) > 1 else 0.55)
    return Card(title, caption, chart, rows=tables.across(tables.charging_diagnostic, results, "ei"))
