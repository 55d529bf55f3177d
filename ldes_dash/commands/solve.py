"""`ldes-dash solve`."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import click
from rich.console import Console
from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as ProgressBar
from rich.table import Table
from rich.text import Text

from ldes_dash.cards.card import Look, number
from ldes_dash.cards.labels import DESIGNS, settings_line
from ldes_dash.commands.options import data_option, declared_options, find_data, scenario_option, with_file
from ldes_dash.store.request import Request
from ldes_dash.store.store import Store
from ldes_model.analysis.tables import comparison, with_tables
from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import plain_name
from ldes_model.study.assemble import Result
from ldes_model.study.cache import MemoryCache
from ldes_model.study.comparisons import variants
from ldes_model.study.stages import RUNS, STAGES, check_goal

if TYPE_CHECKING:
    from ldes_model.study.runner import Progress


@contextmanager
def stage_progress() -> "Iterator[Progress]":
    """On standard error: a bar in a terminal, and a line for each stage elsewhere."""
    console, last_stage = Console(stderr=True), ""
    columns = TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn()
    with ProgressBar(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Starting", total=1.0)

        def progress(stage: str, share: float) -> None:
            nonlocal last_stage
            if stage != last_stage and not console.is_terminal:
                click.echo(STAGES[stage].doing, err=True)
            last_stage = stage
            bar.update(task, description=STAGES[stage].doing, completed=min(share, 0.99))

        yield progress


def print_result(result: Result) -> None:
    runs, console = result["runs"], Console()
    table = Table("", *(f"{DESIGNS[name].plain}\n({DESIGNS[name].paper})" for name in runs))
    for column in table.columns[1:]:
        column.justify = "right"
    for field, unit in (("capacity_mw", "MW"), ("energy_mwh", "MWh")):
        for name in runs["eom_voll"][field]:
            table.add_row(Text(f"{plain_name(name)}, {unit}"), *(f"{run[field][name]:,.1f}" for run in runs.values()))
    table.add_section()
    for label, field, digits in (
        ("Total cost, $ a year", "total_cost", 0),
        ("Welfare loss, %", "welfare_loss_pct", 4),
        ("Unserved energy, %", "eue_pct", 4),
        ("Mean price, $/MWh", "mean_price", 1),
        ("Carbon price, $/t", "carbon_price", 0),
        ("Capacity price, $/MW a year", "capacity_price", 0),
    ):
        table.add_row(label, *(f"{run[field]:z,.{digits}f}" for run in runs.values()))
    console.print(Text(settings_line(result, Look())), table)
    if check := result.get("credit_check"):
        console.print(
            f"Credit checked: {number(check['fast'], 4)} by the fast method, {number(check['literal'], 4)} by Algorithm 1."
        )
    for note in filter(None, [*result["notes"], result["data"]["source"]]):
        console.print(Text(note))


def _compared(scenario: Scenario, text: str) -> tuple[str, list[Scenario]]:
    name, _, values = text.partition("=")
    setting = name.replace("-", "_")
    return setting, variants(scenario, setting, values.split(",") if values else None)


@click.command()
@data_option
@scenario_option
@declared_options()
@click.option("--run", type=click.Choice(RUNS), help="Stop after this run, solving only what it needs.")
@click.option(
    "--compare",
    multiple=True,
    metavar="SETTING[=A,B,…]",
    help="Add tables across these values to the JSON. ei, credit_scale and accreditation have usual values.",
)
@click.option("--check", metavar="NAME[:HOURS]", help="Check one credit with Algorithm 1, as in ldes:48.")
@click.option("--no-cache", is_flag=True, help="Neither read nor keep results.")
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
def solve(
    scenario_file: str | None,
    run: str | None,
    compare: tuple[str, ...],
    check: str | None,
    no_cache: bool,
    as_json: bool,
    **flags: Any,
) -> None:
    """Solve one study and print its result."""
    fields = with_file(scenario_file, flags)
    data, scenario = fields.pop("data", None), Scenario(**fields)
    compared = dict(_compared(scenario, text) for text in compare)
    checked = check and check_goal(scenario, check)
    if compared and not as_json:
        raise InputError("--compare adds its tables to the JSON, so it needs --json.")
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))) if no_cache else None
        store = Store(scratch if not data or Path(data).is_file() else None)
        request = Request(find_data(store.datasets, data), scenario, run or "study")
        for note in request.data.notes:
            click.echo(note, err=True)
        with stage_progress() as progress:
            compute = partial(store.compute, progress=progress, cache=MemoryCache() if no_cache else None)
            result = with_tables(compute(request))
            for setting, scenarios in compared.items():
                results = [compute(replace(request, scenario=each)) for each in scenarios]
                result.setdefault("comparisons", {})[setting] = comparison(results, setting)
            if checked:
                result["credit_check"] = compute(replace(request, goal=checked))["credit_check"]
    if as_json:
        click.echo(json.dumps(result, allow_nan=False))
    else:
        print_result(result)
