"""`ldes-dash solve`: solve one study, and print it as tables or as JSON."""

import json
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ldes_dash.cards.bounds import has_bounds
from ldes_dash.cards.card import DisplayOptions, number, welfare_loss
from ldes_dash.cards.labels import DESIGNS, settings_line
from ldes_dash.cards.units import Units, units_of
from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.charts.fleet import transfers
from ldes_dash.charts.foresight_labels import FORESIGHT_CAVEATS
from ldes_dash.charts.reliability import lole_cell
from ldes_dash.charts.welfare import eue_cell
from ldes_dash.commands.options import (
    data_option,
    declared_options,
    find_data,
    is_a_path,
    scenario_fields,
    scenario_option,
)
from ldes_dash.commands.progress import solving_progress
from ldes_dash.commands.technology_options import technology_options
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.workspace import Workspace
from ldes_model.analysis.tables import comparison, fleet, with_tables
from ldes_model.analysis.tables.risk import investing_runs, risk_outcomes
from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.setting_paths import parse_values, path_from_flag, setting_at
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.results.run import RUNS
from ldes_model.study.cache import MemoryCache
from ldes_model.study.comparisons import variants
from ldes_model.study.duration import LENGTHY_SECONDS, rough_time
from ldes_model.study.goals import WHOLE_STUDY, check_goal

INVESTORS = {"neutral": "Risk-neutral", "averse": "Risk-averse", "contract": "With contract"}
TABLE_KEY = (
    "EUE is expected unserved energy, as a share of demand. LOLE is loss-of-load expectation. "
    "Intervals are 90% bootstrap intervals over the weather years."
)


def _fleet_rows(result: Result) -> list[tuple[str, ...]]:
    """Return the rows of capacity kept, retired and new, and of rents and support, summed over technologies.

    The run that is held at the optimal mix makes no investment decision, so its column shows dashes.
    """
    units = units_of(result)
    display = DisplayOptions()
    headings = [f"{word}, {units.power}" for word in ("Kept", "Retired", "New")]
    headings += [f"{word}, {units.sum_unit(display)} a year" for word in ("Rents", "Support")]
    columns = []
    for run in result["runs"]:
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
    display = DisplayOptions()
    sentences = []
    for name in ("recovery", "credits", "fleet", "lost-load"):
        chart = CHARTS[name]
        if not set(chart.needs) <= set(result["stages"]) or (chart.only_if and not chart.only_if(result)):
            continue
        sentences.append(f"{chart.draw([result], display).title}.")
        if name == "fleet":
            sentences.append(transfers(result, display))
    if "voll_to_meet" in result:
        sentences.append(f"{CHARTS['voll'].draw([result], display).title}.")
    return list(filter(None, sentences))


def _empty_table(headings: Sequence[str], label_columns: int = 1) -> Table:
    """Return a table with no rows yet, whose first `label_columns` columns are aligned left and the rest right.

    In a narrow terminal a figure wraps to the next line. If it were cut short, it would read as another number.
    """
    table = Table(box=box.HORIZONTALS, padding=(0, 0, 0, 1))
    for position, heading in enumerate(headings):
        table.add_column(Text(heading), justify="left" if position < label_columns else "right", overflow="fold")
    return table


def _main_table(result: Result) -> Table:
    """Return the main table: capacities, costs, reliability and prices, with a column for each market design."""
    runs = list(result["runs"].values())
    table = _empty_table(["", *(f"{DESIGNS[name].plain}\n({DESIGNS[name].paper})" for name in result["runs"])])

    def add_row(label: str, values: list[float | None], digits: int) -> None:
        table.add_row(Text(label), *("–" if value is None else f"{value:z,.{digits}f}" for value in values))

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
        add_row("Total cost, $ a year", [run["total_cost"] for run in runs], 0)
    else:
        add_row("Total cost, $bn a year", [run["total_cost"] / 1e9 for run in runs], 3 + units.more_digits)
    add_row("Welfare loss, %", [welfare_loss(run) for run in runs], 4)
    add_row("  of which unused emissions", [-run["welfare_loss_pct_unused_emissions"] for run in runs], 4)
    table.add_row("EUE, %\n  90% interval", *map(eue_cell, runs))
    table.add_row("LOLE, h a year\n  90% interval", *(lole_cell(result, run) for run in result["runs"]))
    add_row("Mean price, $/MWh", [run["mean_price"] for run in runs], 1)
    add_row("Carbon price, $/t", [run["carbon_price"] for run in runs], 0)
    add_row("Capacity price, $/MW a year", [run["capacity_price"] for run in runs], 0)
    return table


def _risk_table(result: Result) -> Table:
    """Return the table of outcomes for each kind of investor under each market design."""
    storage = result["long_store"]
    units = units_of(result)
    sizes = [f"{plain_name(storage)}, {units.power}"] if storage else []
    headings = ["Investors", "Design", *sizes, "EUE, %", "Welfare loss, %", "Contract, $/MWh"]
    table = _empty_table(headings, label_columns=2)
    for (investors, design, run), outcome in zip(investing_runs(result), risk_outcomes(result), strict=True):
        built = [units.number(run["capacity_mw"][storage], 1)] if storage else []
        figures = number(outcome["eue_pct"], 4), number(outcome["welfare_loss_pct"], 4)
        paid = number(outcome["contract_cost_per_mwh"], 2) if investors == "contract" else "–"
        table.add_row(INVESTORS[investors], DESIGNS[design].paper, *built, *figures, paid)
    return table


def _print_foresight(console: Console, result: Result) -> None:
    for name in ("foresight", "foresight-stores"):
        card = CHARTS[name].draw([result], DisplayOptions())
        console.print(Text(f"{card.title}."))
        if card.table:
            table = _empty_table(card.table.header)
            for row in card.table.body:
                table.add_row(*map(Text, row))
            console.print(table)
    console.print(Text(FORESIGHT_CAVEATS))


def print_result(result: Result) -> None:
    """Print a result's tables, findings and notes to the terminal."""
    console = Console()
    console.print(Text(settings_line(result, DisplayOptions())), _main_table(result), Text(TABLE_KEY))
    for sentence in _findings(result):
        console.print(Text(sentence))
    if "risk" in result:
        console.print(_risk_table(result))
    if "credits" in result.get("foresight", {}):
        _print_foresight(console, result)
    if check := result.get("credit_check"):
        fast, literal = number(check["fast"], 4), number(check["literal"], 4)
        console.print(f"Capacity credit checked: {fast} by the fast method, {literal} by Algorithm 1.")
    for note in filter(None, [*result["notes"], result["data"]["source"]]):
        console.print(Text(note))


def _parse_compare(scenario: Scenario, text: str) -> tuple[str, list[Scenario]]:
    """Parse one `--compare SETTING[=A,B,…]`, and return the input's path and a scenario for each value."""
    name, _, values = text.partition("=")
    path = path_from_flag(name)
    return path, variants(scenario, path, parse_values(setting_at(scenario, path), path, values) if values else None)


@click.command()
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
@click.option("--find-voll", is_flag=True, help="Find the VOLL at which LOLE would meet the reliability standard.")
@click.option("--no-cache", is_flag=True, help="Neither read nor write cached results.")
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
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))) if no_cache else None
        workspace = Workspace(scratch if not data or is_a_path(data) else None)
        request = Request(find_data(workspace.datasets, data), scenario, run or WHOLE_STUDY)
        for note in request.data.notes:
            click.echo(note, err=True)
        seconds = workspace.estimated_seconds(request)
        if seconds > LENGTHY_SECONDS:
            workspace.require_solvable(request)
            click.echo(f"This will take roughly {rough_time(seconds)}.", err=True)
        with solving_progress() as progress:
            compute = partial(workspace.compute, progress=progress, cache=MemoryCache() if no_cache else None)
            result = compute(request)
            comparisons = {
                setting: comparison([compute(replace(request, scenario=each)) for each in scenarios], setting)
                for setting, scenarios in compared.items()
            }
            if checked:
                result["credit_check"] = compute(replace(request, goal=checked))["credit_check"]
            if find_voll:
                result["voll_to_meet"] = compute(replace(request, goal="voll_search"))["voll_to_meet"]
    if as_json:
        printed = with_tables(result)
        if comparisons:
            printed["comparisons"] = comparisons
        click.echo(json.dumps(printed, allow_nan=False))
    else:
        print_result(result)
