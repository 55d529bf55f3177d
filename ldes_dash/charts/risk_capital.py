"""The chart of the cost of capital (WACC) that each technology's revenue risk implies."""

from collections.abc import Mapping

from ldes_dash.cards.card import Card, DisplayOptions, number
from ldes_dash.cards.labels import DESIGNS, MANY_TECHNOLOGIES, technologies
from ldes_dash.cards.plot import axis, bar_labels, bars, categories, figure, label, translucent
from ldes_dash.charts.investor_groups import sentences, solved_groups, unconverged_designs_text
from ldes_dash.charts.risk import nothing_to_compare
from ldes_model.analysis import tables
from ldes_model.analysis.tables.risk import Investors
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.results.run import RunName
from ldes_model.wording import listed

Case = tuple[Investors, RunName]
CASES: Mapping[Case, str] = {
    ("averse", "eom_voll"): "with no price cap",
    ("averse", "eom_pc"): "with the cap alone",
    ("contract", "eom_pc"): "with the cap and the contract",
    ("averse", "e_cm"): "with a capacity market",
    ("contract", "e_cm"): "with a capacity market and the contract",
}
TITLE_CASES: tuple[Case, ...] = (("averse", "eom_pc"), ("averse", "e_cm"), ("contract", "e_cm"))
WACC_COLOUR = "#c3cbd5"
CAPTION = (
    "The implied cost of capital is the WACC at which a technology's yearly cost would cover the risk premium that its "
    "investor asks. One weather year "
    "stands for a whole life's risk here, which overstates what a lender sees. What is not built, or has no capital to "
    "repay, has no bar."
)


def _finding(result: Result, wacc: Mapping[str, float], implied: Mapping[Case, Mapping[str, float]]) -> str:
    def highest(name: str) -> float:
        return max(rates.get(name, 0.0) for rates in implied.values())

    name = result["long_store"] or ""
    if name not in wacc:
        name = max(wacc, key=highest)
    cases = [case for case in implied if name in implied[case]]
    quoted = [case for case in cases if case in TITLE_CASES] or cases
    whose = f"{plain_name(name)}'s cost of capital"
    if all(number(implied[case][name], 1) == number(wacc[name], 1) for case in cases):
        return f"Risk adds nothing to {whose} of {number(wacc[name], 1)}%"
    distinct = {number(implied[case][name], 1) for case in cases}
    if len(distinct) == 1 and len(cases) > 1:
        return f"Risk takes {whose} from {number(wacc[name], 1)}% to {distinct.pop()}% under each design shown"
    rates = [f"{number(implied[case][name], 1)}% {CASES[case]}" for case in quoted]
    return f"Risk takes {whose} from {number(wacc[name], 1)}% to {listed(rates)}"


def cost_of_capital(result: Result, display: DisplayOptions) -> Card:
    """Chart each technology's input WACC beside the one that its risk premium implies under each market design."""
    if instead := nothing_to_compare(result):
        return instead
    groups = solved_groups(result)
    rows = tables.cost_of_capital(result)
    wacc: dict[str, float] = {}
    implied: dict[Case, dict[str, float]] = {case: {} for case in CASES if case[0] in groups}
    for row in rows:
        case = (row["investors"], row["run"])
        rate = row["implied_cost_of_capital_pct"]
        if case in implied and rate is not None:
            wacc[row["technology"]] = row["cost_of_capital_pct"]
            implied[case][row["technology"]] = rate
    if not wacc:
        return Card("Nothing here has capital to repay", "So risk implies no cost of capital.", rows=rows)
    names = [name for name in technologies(result) if name in wacc]
    series = [("Input WACC", wacc, WACC_COLOUR)]
    for (group, design), rates in implied.items():
        style = DESIGNS[design]
        if group == "contract":
            series.append((f"{style.name}, contract", rates, translucent(style.colour, 0.45)))
        else:
            series.append((style.name, rates, style.colour))
    traces = []
    for title, rates, colour in series:
        values = [rates.get(name) for name in names]
        text = {} if len(names) > MANY_TECHNOLOGIES else bar_labels(values, 1)
        if rates:
            traces.append(bars(title, list(map(label, names)), values, colour, **text))
    chart = figure(
        traces, categories(), axis("Cost of capital (WACC), % a year"), bargap=0.15 if len(names) > 2 else 0.5
    )
    caption = sentences(CAPTION, unconverged_designs_text(result, *groups))
    return Card(_finding(result, wacc, implied), caption, chart, rows=rows)
