"""What each market design costs society."""

from collections.abc import Sequence

from ldes_dash.cards.card import Card, Look, Table, number, small_percent
from ldes_dash.cards.labels import DESIGNS, limit_label, trend
from ldes_model.analysis import tables
from ldes_model.results.result import Result
from ldes_model.results.run import RUNS, RunName


def design_cell(run: RunName) -> str:
    return f"{DESIGNS[run].plain}\n{DESIGNS[run].paper}"


def welfare_finding(result: Result, look: Look) -> str:
    runs = result["runs"]
    if not {"e_cm", "eom_pc"} <= runs.keys():
        return (
            f"With no price cap, the system costs {look.money(runs['eom_voll']['total_cost'] / 1e6, 1)} million a year"
        )
    alone = -runs["eom_pc"]["welfare_loss_pct"]
    with_market = -runs["e_cm"]["welfare_loss_pct"]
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
        "Total cost includes the benefit that consumers lose; welfare loss is taken once shortages are shared out best. "
        "With no cap, unserved energy and hours are measured against the same price."
    )
    return Card(welfare_finding(result, look), caption, table=Table(header, body), rows=tables.welfare(result))


def welfare_losses(results: Sequence[Result], look: Look) -> Card:
    """The paper's Table III, turned so that each limit is a column."""
    unrationed = [number(result["runs"]["eom_pc_opt_mix"]["welfare_loss_pct_unrationed"], 4) for result in results]
    body = [["Price cap, same mix, shortages badly shared\nEOM PC opt. mix, ineff. dist.", *unrationed]]
    for run in RUNS[1:]:
        body.append([design_cell(run), *(number(result["runs"][run]["welfare_loss_pct"], 4) for result in results)])
    losses = [small_percent(-result["runs"]["e_cm"]["welfare_loss_pct"]) for result in results]
    caption = (
        "Under a cap, storage has no reason to cover the deepest hours of a shortage first. The first row leaves its "
        "discharge as the solver happened to place it, so it differs between engines; the others place it best."
    )
    table = Table(["% of total cost", *map(limit_label, results)], body)
    title = f"With a capacity market, the welfare loss is {trend(results, losses)}"
    return Card(title, caption, table=table, rows=tables.across(tables.welfare, results, "ei"))


def unserved_energy(results: Sequence[Result], look: Look) -> Card:
    body = [[design_cell(run), *(number(result["runs"][run]["eue_pct"], 4) for result in results)] for run in RUNS]
    alone = [small_percent(result["runs"]["eom_pc"]["eue_pct"]) for result in results]
    caption = "Demand that would pay the cap and is not met. The run with no cap is measured against the same price."
    table = Table(["% of demand", *map(limit_label, results)], body)
    title = f"With the cap alone, unserved energy is {trend(results, alone)}"
    return Card(title, caption, table=table, rows=tables.across(tables.welfare, results, "ei"))
