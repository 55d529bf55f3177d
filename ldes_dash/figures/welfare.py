"""What each market design costs society."""

from ldes_dash.figures.card import Card, Look, Table, number, small_percent
from ldes_dash.figures.labels import DESIGNS
from ldes_model.analysis import tables
from ldes_model.market.result import Result


def design_cell(run: str) -> str:
    return f"{DESIGNS[run].plain}\n{DESIGNS[run].paper}"


def welfare_finding(result: Result, look: Look) -> str:
    runs = result["runs"]
    if not {"e_cm", "eom_pc"} <= runs.keys():
        return (
            f"With no price cap, the system costs {look.money(runs['eom_voll']['total_cost'] / 1e6, 1)} million a year"
        )
    alone, with_market = -runs["eom_pc"]["welfare_loss_pct"], -runs["e_cm"]["welfare_loss_pct"]
    if max(alone, with_market) < 5e-5:
        return "This cap costs society nothing"
    if small_percent(alone) == small_percent(with_market):
        return f"The cap loses {small_percent(alone)} of total cost in welfare, with or without a capacity market"
    verb = "cuts" if with_market < alone else "raises"
    return (
        f"A capacity market {verb} the cap's welfare loss from {small_percent(alone)} to {small_percent(with_market)}"
    )


def welfare_table(result: Result, look: Look) -> Card:
    header = [
        "Market design",
        f"Total cost\n{look.symbol}m/year",
        "Welfare loss\n% of cost",
        "Unserved\n% demand",
        "At cap\nh/year",
    ]
    body = [
        [
            design_cell(name),
            number(look.amount(run["total_cost"]) / 1e6, 2),
            number(run["welfare_loss_pct"], 4),
            number(run["eue_pct"], 4),
            number(run["hours_at_cap"], 1),
        ]
        for name, run in result["runs"].items()
    ]
    caption = (
        "Total cost includes the benefit that consumers lose. With no cap, unserved energy and hours are measured "
        "against the same price, for comparison."
    )
    return Card(welfare_finding(result, look), caption, table=Table(header, body), rows=tables.welfare(result))
