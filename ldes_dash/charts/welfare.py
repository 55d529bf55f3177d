"""Tables of each market design's total cost, welfare loss and expected unserved energy (EUE)."""

from collections.abc import Sequence

from ldes_dash.cards.bootstrap_text import rough_without_interval, with_interval
from ldes_dash.cards.bounds import has_existing_plant
from ldes_dash.cards.card import Card, DisplayOptions, Table, number, small_percent, welfare_loss
from ldes_dash.cards.labels import DESIGNS, limit_label, runs_in_order, text_across_limits
from ldes_dash.cards.units import units_of
from ldes_model.analysis import tables
from ldes_model.analysis.tables.outcomes import eue_interval
from ldes_model.results.result import Result
from ldes_model.results.run import Run, RunName

MIN_SHOWN_PCT = 5e-5  # % of total cost; a smaller welfare loss is shown as zero


def eue_cell(run: Run) -> str:
    """Return a table cell with a run's EUE in % of demand, and its 90% bootstrap interval on a second line."""
    found = eue_interval(run)
    interval = f"{number(found.low, 4)}–{number(found.high, 4)}" if found else "no interval"
    return f"{number(run['eue_pct'], 4)}\n{interval}"


def _unused_emissions_pct(result: Result) -> float:
    """Return the part of the capped optimal mix's welfare loss that is unused emissions, in % of total cost."""
    return -result["runs"]["eom_pc_opt_mix"]["welfare_loss_pct_unused_emissions"]


def _unused_emissions_caption(result: Result) -> str:
    if "eom_pc_opt_mix" not in result["runs"] or _unused_emissions_pct(result) < MIN_SHOWN_PCT:
        return ""
    return f" Of the same mix's loss, {number(_unused_emissions_pct(result), 4)} is emissions that it is allowed and does not use."


def welfare_finding(result: Result, display: DisplayOptions) -> str:
    """Return the title, which compares the price cap's welfare loss with and without a capacity market."""
    runs = result["runs"]
    if not {"e_cm", "eom_pc"} <= runs.keys():
        cost = units_of(result).sum_text(runs["eom_voll"]["total_cost"], display, 1)
        return f"With no price cap, the system costs {cost} a year"
    alone = welfare_loss(runs["eom_pc"])
    with_market = welfare_loss(runs["e_cm"])
    if max(alone, with_market) < MIN_SHOWN_PCT:
        return "This cap costs society nothing"
    if small_percent(alone) == small_percent(with_market):
        return f"The cap loses {small_percent(alone)} of total cost in welfare, with or without a capacity market"
    verb = "cuts" if with_market < alone else "raises"
    return (
        f"A capacity market {verb} the cap's welfare loss from {small_percent(alone)} to {small_percent(with_market)}"
    )


def welfare_table(result: Result, display: DisplayOptions) -> Card:
    """Tabulate each market design's total cost, welfare loss, EUE and hours at the price cap."""
    units = units_of(result)
    header = [
        "Market design",
        f"Total cost\n{units.sum_unit(display)}/year",
        "Welfare loss\n% of total cost",
        "EUE, % of demand\n90% interval",
        "At cap\nh/year",
    ]
    body = [
        [
            DESIGNS[name].name,
            units.sum_number(run["total_cost"], display),
            number(welfare_loss(run), 4),
            eue_cell(run),
            number(run["hours_at_cap"], 1),
        ]
        for name, run in runs_in_order(result).items()
    ]
    caption = (
        "The capacity market keeps the cap. Total cost includes the benefit that consumers lose; welfare loss is taken "
        "once shortages are shared out best. "
        "With no price cap, expected unserved energy (EUE) and hours are measured against the same price."
    )
    if has_existing_plant(result):
        caption += " Capital that is already sunk is not counted."
    caption += _unused_emissions_caption(result)
    return Card(welfare_finding(result, display), caption, table=Table(header, body), rows=tables.welfare(result))


def welfare_losses(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Tabulate welfare loss by design and emission limit: the paper's Table III, with a column for each limit."""
    same_mix = [result["runs"]["eom_pc_opt_mix"] for result in results]
    unrationed = [number(-run["welfare_loss_pct_unrationed"], 4) for run in same_mix]
    unused = [number(_unused_emissions_pct(result), 4) for result in results]

    def row(run: RunName) -> list[str]:
        return [DESIGNS[run].name, *(number(welfare_loss(result["runs"][run]), 4) for result in results)]

    body = [
        [f"{DESIGNS['eom_pc_opt_mix'].name}\nshortages badly shared", *unrationed],
        row("eom_pc_opt_mix"),
        ["\N{EM SPACE}of which emissions left unused\n\N{EM SPACE}at the optimal mix's carbon price", *unused],
        row("eom_pc"),
        row("e_cm"),
    ]
    losses = [small_percent(welfare_loss(result["runs"]["e_cm"])) for result in results]
    caption = (
        "The first row leaves storage's discharge as the solver happened to place it, so it differs between engines; the "
        "others place it best."
    )
    if any(result["runs"]["eom_voll"]["carbon_price"] != 0 for result in results):
        caption += (
            " The same mix still pays the optimal mix's carbon price, so under the cap it can emit less than it may, and "
            "earns nothing for that."
        )
    table = Table(["% of total cost", *map(limit_label, results)], body)
    title = f"With a capacity market, the welfare loss is {text_across_limits(results, losses)}"
    return Card(title, caption, table=table, rows=tables.across(tables.welfare, results, "ei"))


def unserved_energy(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Tabulate EUE, with its 90% bootstrap interval, by market design and emission limit."""
    body = [[DESIGNS[run].name, *(eue_cell(result["runs"][run]) for result in results)] for run in DESIGNS]
    cap_alone = [result["runs"]["eom_pc"] for result in results]
    alone = [with_interval(run["eue_pct"], eue_interval(run), small_percent) for run in cap_alone]
    caption = (
        "Expected unserved energy (EUE) is demand that would pay the cap and is not met. Each figure has its 90% "
        "bootstrap interval. The run with no price cap is measured against the same price."
    )
    table = Table(["EUE, % of demand\n90% interval", *map(limit_label, results)], body)
    title = f"With the cap alone, unserved energy is {text_across_limits(results, alone)}"
    card = Card(title, caption, table=table, rows=tables.across(tables.welfare, results, "ei"))
    return rough_without_interval(card, "how much energy goes unserved at every limit")
