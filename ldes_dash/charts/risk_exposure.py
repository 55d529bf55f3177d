"""The chart of revenue in each technology's worst years (CVaR), which is shown while investors are risk-neutral."""

import numpy as np
from typing_extensions import TypedDict

from ldes_dash.cards.card import Card, DisplayOptions, Offer, number
from ldes_dash.cards.labels import DESIGNS, has_many_technologies, technologies
from ldes_dash.cards.plot import axis, bar_labels, bars, categories, figure, label
from ldes_dash.charts.horizons import horizon_of, horizon_text, suggested_investors
from ldes_dash.charts.investor_groups import contract_signposts
from ldes_model.analysis.investor import cvar
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result, drawn_years
from ldes_model.results.risk import INVESTING_RUNS
from ldes_model.results.run import RunName

MIN_REVENUE = 1.0  # $ per MW a year; a share of any smaller mean revenue would be noise
INVITATION = (
    "The paper's investors are risk-neutral: they look only at the mean. With the slider for risk aversion above 0, "
    "each weighs its own worst years too, and builds accordingly."
)


class ExposureRow(TypedDict):
    """A row of the download: one technology's CVaR of revenue in one run, in % of its mean revenue."""

    run: RunName
    technology: str
    worst_years_pct_of_mean: float


def _rows(result: Result) -> list[ExposureRow]:
    tail = result["settings"]["risk_tail"] / 100
    rows: list[ExposureRow] = []
    for design in INVESTING_RUNS:
        run = result["runs"][design]
        for name, account in run["revenues"].items():
            revenue = np.array(account["yearly_net_revenue"]) + account["fixed_cost"]
            mean = float(revenue.mean())
            if mean > MIN_REVENUE * run["capacity_mw"][name]:
                share = 100 * cvar(revenue, tail) / mean
                rows.append({"run": design, "technology": name, "worst_years_pct_of_mean": share})
    return rows


def _finding(result: Result, rows: list[ExposureRow]) -> str:
    capped = [row for row in rows if row["run"] == "eom_pc"] or rows
    selected = [row for row in capped if row["technology"] == result["long_store"]]
    row = min(selected or capped, key=lambda each: each["worst_years_pct_of_mean"])
    tail = plain(result["settings"]["risk_tail"])
    earns = f"{plain_name(row['technology'])} earns {number(row['worst_years_pct_of_mean'])}% of its mean revenue"
    return f"In its worst {tail}% of years {earns} ({DESIGNS[row['run']].name.lower()}). What if investors were risk-averse?"


def revenue_cvar(result: Result, display: DisplayOptions) -> Card:
    """Chart each technology's CVaR of revenue, over the worst `risk_tail` % of years, as a share of its mean."""
    if len(drawn_years(result)) == 1:
        return Card("With one weather year, no investor bears any risk", "Use more years, under Data and solver.")
    rows = _rows(result)
    if not rows:
        return Card("Nothing here earns a revenue that could be at risk")
    shares = {(row["run"], row["technology"]): row["worst_years_pct_of_mean"] for row in rows}
    names = [name for name in technologies(result) if any(row["technology"] == name for row in rows)]
    traces = []
    for design in INVESTING_RUNS:
        values = [shares.get((design, name)) for name in names]
        text = {} if has_many_technologies(result) else bar_labels(values)
        traces.append(bars(DESIGNS[design].name, list(map(label, names)), values, DESIGNS[design].colour, **text))
    chart = figure(traces, categories(), axis("CVaR (% of mean revenue)"), bargap=0.25)
    caption = (
        "CVaR (conditional value at risk) is the mean revenue of the worst years. Revenue is after variable costs, "
        f"with any capacity payment and before any hedge. {INVITATION}"
    )
    averse = suggested_investors(result["settings"]["risk_aversion"], horizon_of(result))
    settings = f"aversion {plain(averse['risk_aversion'])}, {horizon_text(int(averse['risk_years']))}"
    offer = Offer(f"Make investors risk-averse: {settings}", averse)
    return Card(_finding(result, rows), caption, chart, rows=rows, offers=[offer, *contract_signposts(result)])
