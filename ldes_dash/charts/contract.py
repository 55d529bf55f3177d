"""What a cap-and-floor contract does to LDES's revenues, and what it costs."""

import statistics

from ldes_dash.cards.card import Card, Look, Rows, Table, number
from ldes_dash.cards.labels import DESIGNS
from ldes_dash.cards.plot import axis, categories, figure
from ldes_dash.charts.revenue import not_built, years_box
from ldes_model.analysis.cap_and_floor import settlement
from ldes_model.analysis.tables import spread
from ldes_model.inputs.technologies import plain_name
from ldes_model.study.assemble import Result

SHOWN = ("eom_pc", "e_cm", "eom_voll")
ONLY_SETTLES = (
    "The contract settles the equilibrium's revenues after the fact. It does not change what is built, or any price."
)


def _by_run(rows: Rows) -> dict[str, Rows]:
    return {run: own for run in SHOWN if (own := [row for row in rows if row["run"] == run])}


def _per_kw(rows: Rows, field: str) -> list[float]:
    return [row[field] / row["capacity_mw"] / 1000 for row in rows]


def before_and_after(result: Result, look: Look) -> Card:
    rows = settlement(result, look.contract)
    if not rows:
        return not_built(result)
    traces, by_run = [], _by_run(rows)
    for k, (run, own) in enumerate(by_run.items()):
        for side, colour in (("before", "#8b97a6"), ("after", "#b5529b")):
            name, place = (
                f"{side.capitalize()} the contract",
                DESIGNS[run].plain.replace(" with a", " with<br>a").replace(", no ", ", no<br>"),
            )
            box = years_box(name, place, _per_kw(own, f"net_revenue_{side}"), result["years"], colour, look)
            traces.append(box | {"offsetgroup": side, "legendgroup": side, "showlegend": k == 0})
    run, own = next(iter(by_run.items()))
    before, after = (look.money(min(_per_kw(own, f"net_revenue_{side}"))) for side in ("before", "after"))
    title = f"The contract moves {plain_name(result['long_store'])}'s worst year from {before} to {after} per kW"
    title += f" ({DESIGNS[run].plain.lower()})"
    xaxis = axis(f"Net revenue after capital costs ({look.symbol} per kW a year)", tickformat=",")
    chart = figure(traces, xaxis, categories(autorange="reversed"), boxmode="group", boxgap=0.2, boxgroupgap=0.15)
    return Card(title, f"A dot is a weather year. {ONLY_SETTLES}", chart, rows=rows)


def contract_cost(result: Result, look: Look) -> Card:
    rows = settlement(result, look.contract)
    if not rows:
        return not_built(result)
    columns, paid_by_run = [], {}
    for run, own in _by_run(rows).items():
        periods, paid = (
            {row["period"]: row for row in own}.values(),
            statistics.fmean(row["paid_by_consumers"] for row in own),
        )
        bites = [f"{sum(row[bound] for row in periods)} of {len(periods)}" for bound in ("below_floor", "above_cap")]
        spreads = [
            spread([1000 * value for value in _per_kw(own, f"net_revenue_{side}")]) for side in ("before", "after")
        ]
        changes = [
            " → ".join(number(look.amount((each[f] or 0) / 1000)) for each in spreads)
            for f in ("standard_deviation", "worst_tenth_mean")
        ]
        paid_by_run[run] = paid / result["runs"][run]["consumption_mwh"]
        columns.append([*bites, number(look.amount(paid / 1e6), 2), number(look.amount(paid_by_run[run]), 2), *changes])
    headings = (
        "Periods in which the floor pays", "Periods in which the cap bites", f"Cost to consumers, {look.symbol}m a year",
        f"Cost to consumers, {look.symbol}/MWh", f"Spread of net revenue, before → after, {look.symbol}/kW",
        f"Mean of the worst tenth of years, before → after, {look.symbol}/kW",
    )  # fmt: skip
    table = Table(["", *(DESIGNS[run].plain for run in paid_by_run)], list(zip(headings, *columns, strict=True)))
    costs = [
        f"{'pay' if paid_by_run[run] >= 0 else 'get back'} {look.money(abs(paid_by_run[run]), 2)}/MWh {where}"
        for run, where in (
            ("eom_pc", "without a capacity market"),
            ("e_cm", "with the market"),
            ("eom_voll", "with no price cap"),
        )
        if run in paid_by_run
    ]
    caption = "A negative cost is money returned to consumers. Periods are consecutive weather years; the last may be shorter."
    return Card(f"Consumers {', and '.join(costs[:2])}", caption, table=table, rows=rows)
