"""The chart of what risk aversion costs under each market design, at each of the investors' horizons."""

from collections.abc import Callable, Mapping, Sequence

from ldes_dash.cards.card import Card, DisplayOptions, Figure, Rows, Table, number, small_percent, welfare_loss
from ldes_dash.cards.labels import DESIGNS
from ldes_dash.cards.plot import axis, bar_labels, bars, categories, figure
from ldes_dash.cards.units import Units, units_of
from ldes_dash.charts.horizons import ByHorizon, across_horizons, by_horizon, horizon_colour, what_is_missing
from ldes_dash.charts.investor_groups import (
    COLOURS,
    DESIGN_PHRASES,
    contract_signposts,
    is_neutral,
    non_convergence_notes,
    runs_of,
    sentences,
)
from ldes_model.analysis import tables
from ldes_model.analysis.market_notes import clears_near_ceiling
from ldes_model.results.result import Result, drawn_years
from ldes_model.results.risk import INVESTING_RUNS
from ldes_model.results.run import Run, RunName
from ldes_model.wording import counted, listed

Runs = Mapping[RunName, Run]
NEUTRAL = "Neutral"
CAPTION = (
    "Investors weigh their mean revenue over the horizon; at 1, one weather year stands for a whole life. The loss is "
    "against the optimal mix, and counts nothing for the risk borne. The market keeps the risk-neutral credits and "
    "demand curve. No contract is counted."
)


def nothing_to_compare(result: Result) -> Card | None:
    """Return a card that explains why there are no risk-averse results to chart, or None if there are some."""
    if is_neutral(result):
        return Card("Investors are risk-neutral here", "Move the slider for risk aversion.")
    if len(drawn_years(result)) == 1:
        return Card("With one weather year there is no revenue risk", "Use more years, under Data and solver.")
    if not runs_of(result, "averse"):
        return Card("The risk-averse equilibrium did not converge under any design", non_convergence_notes(result))
    return None


def loss_finding(own: Result, solved: ByHorizon) -> str:
    """Return the welfare loss with the cap alone, with risk-neutral investors and at each solved horizon."""
    averse = runs_of(own, "averse")
    design: RunName = "eom_pc" if "eom_pc" in averse else next(iter(averse))
    neutral = small_percent(welfare_loss(own["runs"][design]))
    texts = {}
    for years, result in solved.items():
        if run := runs_of(result, "averse").get(design):
            texts[years] = small_percent(welfare_loss(run))
    if set(texts.values()) == {neutral}:
        return f"The welfare loss {DESIGN_PHRASES[design]} is {neutral}, with or without risk aversion"
    return f"Risk aversion takes the welfare loss {DESIGN_PHRASES[design]} from {neutral} to {across_horizons(texts)}"


def _loss_figure(columns: Mapping[str, Runs], colours: Sequence[str]) -> Figure:
    designs = [DESIGNS[design].name for design in INVESTING_RUNS]
    traces = []
    for (name, runs), colour in zip(columns.items(), colours, strict=True):
        values = [welfare_loss(runs[design]) if design in runs else None for design in INVESTING_RUNS]
        written = ["" if value is None else small_percent(value).removesuffix("%") for value in values]
        text = bar_labels(values) | {"text": written}
        traces.append(bars(name, designs, values, colour, **text, hovertemplate="%{y:.4f}"))
    yaxis = axis("Welfare loss (% of total cost)", rangemode="tozero")
    return figure(traces, categories(tickangle=0), yaxis, bargap=0.15)


def _market_table(columns: Mapping[str, Runs], units: Units, display: DisplayOptions) -> Table:
    """Tabulate the capacity market's outcomes. Its saving beyond the risk-neutral one is its worth as a hedge."""

    def saving(runs: Runs) -> str:
        if "eom_pc" not in runs:
            return "–"
        return units.sum_number(runs["eom_pc"]["total_cost_rationed"] - runs["e_cm"]["total_cost_rationed"], display)

    def bill(runs: Runs) -> str:
        return number(display.amount(runs["e_cm"]["mean_price"] + runs["e_cm"]["capacity_cost"]), 1)

    measures: dict[str, Callable[[Runs], str]] = {
        f"Consumers pay\n{display.symbol}/MWh": bill,
        f"Saving over the cap alone\n{units.sum_unit(display)} a year": saving,
        "Unserved energy (EUE)\n% of demand": lambda runs: number(runs["e_cm"]["eue_pct"], 4),
        "Lost load in the dispatch\nhours a year": lambda runs: number(runs["e_cm"].get("lost_load_hours"), 1),
    }
    body = []
    for heading, read in measures.items():
        body.append([heading, *(read(runs) if "e_cm" in runs else "–" for runs in columns.values())])
    return Table([DESIGNS["e_cm"].name, *columns], body)


def _ceiling_caption(solved: ByHorizon) -> str:
    at_ceiling = []
    for years, result in solved.items():
        run = runs_of(result, "averse").get("e_cm")
        if run and clears_near_ceiling(result, run):
            at_ceiling.append(counted(years, "year"))
    if not at_ceiling:
        return ""
    return f"At {listed(at_ceiling)} the auction clears at or near its price ceiling: it is the demand curve that falls short."


def _rows(own: Result, solved: ByHorizon) -> Rows:
    """Return the rows of the page's own horizon, with a column for each horizon.

    Losses are negative here, as in a result, since every card's download reverses their sign.
    """
    rows = []
    for outcome in tables.risk_outcomes(own):
        row: dict[str, object] = {
            **outcome,
            "welfare_loss_pct": -outcome["welfare_loss_pct"],
            "welfare_loss_pct_unrationed": -outcome["welfare_loss_pct_unrationed"],
        }
        for years, result in solved.items():
            run = runs_of(result, "averse").get(outcome["run"]) if outcome["investors"] == "averse" else None
            row[f"welfare_loss_pct_horizon_{years}"] = run["welfare_loss_pct"] if run else None
        rows.append(row)
    return rows


def losses(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart each design's welfare loss with risk-neutral investors, and with risk-averse ones at each horizon.

    `results` holds the page's own result, and then those at the other horizons that are solved so far.
    """
    own = results[0]
    if instead := nothing_to_compare(own):
        return instead
    solved = by_horizon(results)
    columns: dict[str, Runs] = {NEUTRAL: own["runs"]}
    columns |= {counted(years, "year"): runs_of(result, "averse") for years, result in solved.items()}
    chart = _loss_figure(columns, [COLOURS["neutral"], *(horizon_colour(years, solved) for years in solved)])
    buys_nothing = "The capacity market buys nothing here, so it hedges nothing." if own["auction"] is None else ""
    caption = sentences(what_is_missing(solved), _ceiling_caption(solved), buys_nothing, CAPTION)
    table = _market_table(columns, units_of(own), display)
    return Card(loss_finding(own, solved), caption, chart, table, _rows(own, solved), contract_signposts(own))
