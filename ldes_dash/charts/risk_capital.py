"""The chart of the cost of capital (WACC) that each technology's revenue risk implies, at each horizon."""

from collections.abc import Mapping, Sequence

from ldes_dash.cards.card import Card, DisplayOptions, Rows, Table, number
from ldes_dash.cards.labels import DESIGNS, technologies
from ldes_dash.cards.plot import axis, bar_labels, bars, categories, figure, label
from ldes_dash.charts.horizons import across_horizons, by_horizon, horizon_colour, what_is_missing
from ldes_dash.charts.investor_groups import COLOURS, DESIGN_PHRASES, sentences
from ldes_dash.charts.risk import nothing_to_compare
from ldes_model.analysis import tables
from ldes_model.analysis.tables.risk import CapitalRow
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.results.risk import INVESTING_RUNS
from ldes_model.results.run import RunName
from ldes_model.wording import counted, listed

Rates = Mapping[tuple[RunName, str], float]  # the implied WACC in %, by design and technology
CAPTION = (
    "The implied cost of capital is the WACC at which a technology's yearly cost would cover its investor's risk "
    "premium. One year overstates the risk that a lender sees. A long horizon understates it, since weather is the only "
    "risk here. What is not built, or has no capital to repay, has no figure."
)


def _rates(rows: Sequence[CapitalRow]) -> Rates:
    rates = {}
    for row in rows:
        if row["investors"] == "averse" and row["implied_cost_of_capital_pct"] is not None:
            rates[row["run"], row["technology"]] = row["implied_cost_of_capital_pct"]
    return rates


def _subject(result: Result, rates: Rates) -> tuple[RunName, str]:
    """Return the design and technology that the title quotes: the selected storage, or else the riskiest."""
    selected = [case for case in rates if case[1] == result["long_store"]]
    cases = selected or list(rates)
    design = next(design for design in DESIGN_PHRASES if any(case[0] == design for case in cases))
    return max((case for case in cases if case[0] == design), key=rates.__getitem__)


def _finding(design: RunName, name: str, wacc: float, implied: Mapping[int, Rates]) -> str:
    texts = {years: f"{number(rates[design, name], 1)}%" for years, rates in implied.items() if (design, name) in rates}
    whose = f"{plain_name(name)}'s cost of capital {DESIGN_PHRASES[design]}"
    if set(texts.values()) == {f"{number(wacc, 1)}%"}:
        return f"Risk adds nothing to {whose}, which is {number(wacc, 1)}%"
    title = f"Risk takes {whose} from {number(wacc, 1)}% to {across_horizons(texts)}"
    if absent := [counted(years, "year") for years in implied if years not in texts]:
        title += f". At {listed(absent)} it is not built, or there is no equilibrium"
    return title


def _rows(own: Sequence[CapitalRow], implied: Mapping[int, Rates]) -> Rows:
    """Return the rows of the page's own horizon, with a column for each horizon."""
    rows = []
    for row in own:
        case = (row["run"], row["technology"])
        columns = {f"implied_cost_of_capital_pct_horizon_{years}": rates.get(case) for years, rates in implied.items()}
        rows.append({**row, **(columns if row["investors"] == "averse" else dict.fromkeys(columns))})
    return rows


def cost_of_capital(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart the input WACC beside the one that the risk premium implies, by market design and horizon.

    `results` holds the page's own result, and then those at the other horizons that are solved so far.
    """
    own = results[0]
    if instead := nothing_to_compare(own):
        return instead
    solved = by_horizon(results)
    found = {years: tables.cost_of_capital(result) for years, result in solved.items()}
    implied = {years: _rates(rows) for years, rows in found.items()}
    rows = _rows(found[own["settings"]["risk_years"]], implied)
    at_any_horizon = {case: rate for rates in implied.values() for case, rate in rates.items()}
    if not at_any_horizon:
        return Card(
            "Nothing here has capital to repay",
            sentences("So risk implies no cost of capital.", what_is_missing(solved)),
            rows=rows,
        )
    every_row = [row for each in found.values() for row in each if row["investors"] == "averse"]
    wacc = {row["technology"]: row["cost_of_capital_pct"] for row in every_row}
    design, name = _subject(own, at_any_horizon)

    designs = [DESIGNS[each].name for each in INVESTING_RUNS]
    given = [wacc[name] for _ in designs]
    traces = [bars("Input", designs, given, COLOURS["neutral"], **bar_labels(given, 1))]
    for years, rates in implied.items():
        values = [rates.get((each, name)) for each in INVESTING_RUNS]
        traces.append(
            bars(counted(years, "year"), designs, values, horizon_colour(years, solved), **bar_labels(values, 1))
        )
    chart = figure(traces, categories(tickangle=0), axis(f"{label(name)} WACC (% a year)"), bargap=0.15)

    header = [f"WACC, %\n{DESIGN_PHRASES[design]}", "Input", *(counted(years, "year") for years in implied)]
    body = []
    for each in technologies(own):
        if (design, each) in at_any_horizon:
            cells = [number(rates.get((design, each)), 1) for rates in implied.values()]
            body.append([plain_name(each), number(wacc[each], 1), *cells])
    title = _finding(design, name, wacc[name], implied)
    return Card(title, sentences(what_is_missing(solved), CAPTION), chart, Table(header, body), rows)
