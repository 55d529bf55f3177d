"""`ldes-dash solve`: solve one study, and print it as tables or as JSON."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from textwrap import fill
from typing import Any

import click
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ldes_dash.cards.bounds import has_bounds
from ldes_dash.cards.card import Card, number, welfare_loss
from ldes_dash.cards.labels import DESIGNS, runs_in_order, settings_line
from ldes_dash.cards.units import Units, units_of
from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.charts.fleet import transfers
from ldes_dash.charts.foresight_labels import FORESIGHT_CAVEATS
from ldes_dash.charts.horizons import USUAL_HORIZONS, horizon_of, horizon_text
from ldes_dash.charts.investor_groups import has_contract, is_averse
from ldes_dash.commands.adequacy import requirement_finding
from ldes_dash.commands.computing import Computation, computing, no_cache_option
from ldes_dash.commands.grouped_help import ScenarioCommand
from ldes_dash.commands.options import (
    data_option,
    declared_options,
    scenario_fields,
    scenario_option,
)
from ldes_dash.commands.technology_options import technology_options
from ldes_dash.commands.terminal import display_of, empty_table, print_notes, print_table
from ldes_model.analysis.tables import comparison, fleet, welfare, with_tables
from ldes_model.analysis.tables.risk import investing_runs, risk_outcomes
from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.setting_paths import parse_values, path_from_flag, setting_at
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.results.run import RUNS
from ldes_model.study.comparisons import variants
from ldes_model.study.goals import SIMULATED_AS, WHOLE_STUDY, check_goal
from ldes_model.wording import listed

INVESTORS = {"neutral": "Risk-neutral", "averse": "Risk-averse", "contract": "With contract"}
HEADING_WIDTH = 10  # so that four designs and the longest label fit in 80 columns
TABLE_KEY = (
    "EUE is expected unserved energy, as a share of demand. Simulated LOLE is the loss-of-load expectation of the "
    "adequacy simulation, in which storage discharges until it is empty: only that count is set against the standard. "
    "The dispatch spreads each shortage out, over one draw of any outages. "
    "Intervals are 90% bootstrap intervals over the weather years."
)


def _fleet_rows(result: Result) -> list[tuple[str, ...]]:
    """Return the rows of capacity kept, retired and new, and of rents and support, summed over technologies.

    The run that is held at the optimal mix makes no investment decision, so its column shows dashes.
    """
    units = units_of(result)
    display = display_of(result)
    headings = [f"{word}, {units.power}" for word in ("Kept", "Retired", "New")]
    headings += [f"{word}, {units.sum_unit(display)} a year" for word in ("Rents", "Support")]
    columns = []
    for run in runs_in_order(result):
        rows = [row for row in fleet(result) if row["run"] == run]
        cells = [
            units.number(sum(row["kept_mw"] for row in rows), 1),
            units.number(sum(row["retired_mw"] for row in rows), 1),
            units.number(sum(row["new_mw"] for row in rows), 1),
            units.sum_number(sum(row["rent"] for row in rows), display),
            units.sum_number(sum(row["support"] for row in rows), display),
        ]
        columns.append(cells if rows else ["–" for _ in cells])
    return list(zip(headings, *columns, strict=True))


def _findings(result: Result) -> list[str]:
    """Return the main charts' titles, which state their findings, for the stages that the result has."""
    display = display_of(result)
    sentences = []
    for name in ("recovery", "credits", "fleet"):
        chart = CHARTS[name]
        if not set(chart.needs) <= set(result["stages"]) or (chart.only_if and not chart.only_if(result)):
            continue
        card = chart.draw([result], display)
        sentences.append(f"{card.rough_finding or card.title}.")
        if name == "fleet":
            sentences.append(transfers(result, display))
    if market := result.get("simulated_lole", {}).get("e_cm"):
        sentences.append(
            f"With a capacity market, simulated LOLE is {number(market['lole_hours'], 2)} h a year; "
            f"the standard allows {plain(result['reliability']['standard_hours'])}."
        )
    if "adequacy" in result:
        sentences.append(requirement_finding(result))
    if "voll_to_meet" in result:
        sentences.append(f"{CHARTS['voll'].draw([result], display).title}.")
    return list(filter(None, sentences))


def _add_row(table: Table, label: str, values: Sequence[float | None], digits: int) -> None:
    table.add_row(Text(label), *("–" if value is None else f"{value:z,.{digits}f}" for value in values))


def _add_with_interval(table: Table, label: str, rows: Sequence[Mapping[str, Any]], field: str, digits: int) -> None:
    """Add a figure, and under it a row for each end of its interval, since both ends are too wide for one cell."""
    _add_row(table, label, [row[field] for row in rows], digits)
    if any(row[f"{field}_low"] is not None for row in rows):
        _add_row(table, "  90% interval, from", [row[f"{field}_low"] for row in rows], digits)
        _add_row(table, "  to", [row[f"{field}_high"] for row in rows], digits)


def _main_table(result: Result) -> Table:
    """Return the main table: capacities, costs, reliability and prices, with a column for each market design."""
    by_name = runs_in_order(result)
    runs = list(by_name.values())
    headings = [fill(DESIGNS[name].name, HEADING_WIDTH) for name in by_name]
    table = empty_table(["", *headings])
    add_row = partial(_add_row, table)
    display = display_of(result)

    def add_money(label: str, dollars: Sequence[float | None], digits: int) -> None:
        amounts = [None if each is None else display.amount(each) for each in dollars]
        add_row(label.replace("$", display.symbol), amounts, digits)

    units = units_of(result)
    for name in runs[0]["capacity_mw"]:
        table.add_row(
            Text(f"{plain_name(name)}, {units.power}"), *(units.number(run["capacity_mw"][name], 1) for run in runs)
        )
    for name in runs[0]["energy_mwh"]:
        table.add_row(
            Text(f"{plain_name(name)}, {units.energy}"), *(units.number(run["energy_mwh"][name], 1) for run in runs)
        )
    if has_bounds(result):
        table.add_section()
        for cells in _fleet_rows(result):
            table.add_row(*cells)
    table.add_section()
    if units == Units():
        add_money("Total cost, $ a year", [run["total_cost"] for run in runs], 0)
    else:
        add_money("Total cost, $bn a year", [run["total_cost"] / 1e9 for run in runs], 3 + units.more_digits)
    add_row("Welfare loss, %", [welfare_loss(run) for run in runs], 4)
    add_row("  of which unused emissions", [-run["welfare_loss_pct_unused_emissions"] for run in runs], 4)
    outcomes = {row["run"]: row for row in welfare(result)}
    _add_with_interval(table, "EUE, %", [outcomes[name] for name in by_name], "eue_pct", 4)
    if "simulated_lole" in result:
        simulated = [result["simulated_lole"][SIMULATED_AS[name]] for name in by_name]
        _add_with_interval(table, "Simulated LOLE, h a year", simulated, "lole_hours", 2)
    add_row("Dispatch short, h a year", [run.get("lost_load_hours") for run in runs], 2)
    add_money("Mean price, $/MWh", [run["mean_price"] for run in runs], 1)
    add_money("Carbon price, $/t", [run["carbon_price"] for run in runs], 0)
    add_money("Capacity price, $/MW a year", [run["capacity_price"] for run in runs], 0)
    return table


def _risk_table(result: Result) -> Table:
    """Return the table of outcomes for each kind of investor under each market design."""
    storage = result["long_store"]
    units = units_of(result)
    display = display_of(result)
    sizes = [f"{plain_name(storage)}, {units.power}"] if storage else []
    headings = ["Investors", "Design", *sizes, "EUE, %", "Welfare\nloss, %", f"Contract,\n{display.symbol}/MWh"]
    table = empty_table(headings, label_columns=2)
    for (investors, design, run), outcome in zip(investing_runs(result), risk_outcomes(result), strict=True):
        if investors == "averse" and not is_averse(result):
            continue  # they are the risk-neutral runs
        built = [units.number(run["capacity_mw"][storage], 1)] if storage else []
        figures = number(outcome["eue_pct"], 4), number(outcome["welfare_loss_pct"], 4)
        paid = number(display.amount(outcome["contract_cost_per_mwh"]), 2) if investors == "contract" else "–"
        table.add_row(INVESTORS[investors], DESIGNS[design].name, *built, *figures, paid)
    return table


def _print_card(console: Console, name: str, result: Result) -> Card:
    """Print a card's title and its table, and return the card."""
    card = CHARTS[name].draw([result], display_of(result))
    console.print(Text(f"{card.title}."))
    if card.table:
        table = empty_table(card.table.header)
        for row in card.table.body:
            if any("\n" in cell for cell in row[1:]):  # a wrapped label would stand beside the wrong figure
                firsts, _, seconds = zip(*(cell.partition("\n") for cell in row), strict=True)
                table.add_row(*map(Text, firsts))
                table.add_row(*map(Text, seconds), end_section=True)
            else:
                table.add_row(*map(Text, row))
        print_table(console, table)
    return card


def _print_risk(console: Console, result: Result) -> None:
    print_table(console, _risk_table(result))
    if is_averse(result):
        others = listed([str(years) for years in USUAL_HORIZONS if years != horizon_of(result)])
        caution = (
            f"Investors have {horizon_text(horizon_of(result))}. The horizon can change these losses "
            f"several times over, so quote them beside those with --risk-years {others}."
        )
        console.print(Text(caution), end="\n\n")
    if has_contract(result):
        console.print(Text(_print_card(console, "contract-offer", result).caption), end="\n\n")


def _print_foresight(console: Console, result: Result) -> None:
    for name in ("foresight", "foresight-stores"):
        _print_card(console, name, result)
    console.print(Text(FORESIGHT_CAVEATS))


def print_result(result: Result) -> None:
    """Print a result's tables, findings and notes to the terminal."""
    console = Console()
    console.print(Text(settings_line(result, display_of(result))))
    print_table(console, _main_table(result))
    console.print(Text(TABLE_KEY), end="\n\n")
    for sentence in _findings(result):
        console.print(Text(sentence))
    if "risk" in result:
        _print_risk(console, result)
    if "credits" in result.get("foresight", {}):
        _print_foresight(console, result)
    if check := result.get("credit_check"):
        fast, literal = number(check["fast"], 4), number(check["literal"], 4)
        console.print(f"Capacity credit checked: {fast} by the fast method, {literal} by Algorithm 1.")
    print_notes(console, result)


def _add_simulated_lole(computation: Computation, result: Result) -> None:
    """Add the simulation's LOLE of each run's mix to a result, unless that needs weather that is not here."""
    runs = dict.fromkeys(SIMULATED_AS[run] for run in result["runs"])
    requests = [replace(computation.request, goal=f"lole_{run}") for run in runs]
    if all(map(computation.can_compute, requests)):
        result["simulated_lole"] = {}
        for request in requests:
            result["simulated_lole"] |= computation.compute(request)["simulated_lole"]


def _parse_compare(scenario: Scenario, text: str) -> tuple[str, list[Scenario]]:
    """Parse one `--compare SETTING[=A,B,…]`, and return the input's path and a scenario for each value."""
    name, _, values = text.partition("=")
    path = path_from_flag(name)
    return path, variants(scenario, path, parse_values(setting_at(scenario, path), path, values) if values else None)


@click.command(cls=ScenarioCommand)
@data_option
@scenario_option
@declared_options()
@technology_options
@click.option("--run", type=click.Choice(RUNS), help="Stop after this run, solving only what it needs.")
@click.option(
    "--compare",
    multiple=True,
    metavar="SETTING[=A,B,…]",
    help="Add tables across these values to the JSON, as in ldes.capex_per_kwh=5,10. "
    "ei, credit_scale and accreditation have default lists of values.",
)
@click.option(
    "--check", metavar="NAME[:HOURS]", help="Check one capacity credit with the paper's Algorithm 1, as in ldes:48."
)
@click.option("--find-voll", is_flag=True, help="Find the VOLL at which simulated LOLE meets the standard.")
@no_cache_option
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
def solve(
    scenario_file: str | None,
    run: str | None,
    compare: tuple[str, ...],
    check: str | None,
    find_voll: bool,
    no_cache: bool,
    as_json: bool,
    **flags: Any,
) -> None:
    """Solve one study and print its result."""
    fields = scenario_fields(scenario_file, flags)
    data = fields.pop("data", None)
    scenario = Scenario(**fields)
    compared = dict(_parse_compare(scenario, text) for text in compare)
    checked = check and check_goal(scenario, check)
    if compared and not as_json:
        raise InputError("--compare adds its tables to the JSON, so it needs --json.")
    with computing(data, scenario, run or WHOLE_STUDY, no_cache) as computation:
        _, request, compute = computation
        result = compute(request)
        comparisons = {
            setting: comparison([compute(replace(request, scenario=each)) for each in scenarios], setting)
            for setting, scenarios in compared.items()
        }
        if checked:
            result["credit_check"] = compute(replace(request, goal=checked))["credit_check"]
        if find_voll:
            result["voll_to_meet"] = compute(replace(request, goal="voll_search"))["voll_to_meet"]
        if not as_json:
            _add_simulated_lole(computation, result)
    if as_json:
        printed = with_tables(result)
        if comparisons:
            printed["comparisons"] = comparisons
        click.echo(json.dumps(printed, allow_nan=False))
    else:
        print_result(result)
