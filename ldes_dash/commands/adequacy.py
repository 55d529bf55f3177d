"""`ldes-dash adequacy`: simulate one fleet, and print its capacity requirement and de-rating factors."""

import json
import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import click
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ldes_dash.cards.card import number
from ldes_dash.cards.labels import settings_line
from ldes_dash.cards.units import units_of
from ldes_dash.commands.computing import computing, no_cache_option
from ldes_dash.commands.grouped_help import ScenarioCommand
from ldes_dash.commands.options import data_option, declared_options, scenario_fields, scenario_option
from ldes_dash.commands.technology_options import technology_options
from ldes_dash.commands.terminal import display_of, empty_table, print_notes, print_table
from ldes_model.analysis.tables import with_tables
from ldes_model.analysis.tables.derating_summary import Factor, factors_by_duration, fleet_factors
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.study.goals import adequacy_goal
from ldes_model.wording import counted

FLEET_NAMES = {"installed": "The installed fleet", "best_mix": "The optimal mix", "e_cm": "The capacity market's mix"}
ERROR_HEADINGS = ("± s.e.", "90% interval")
KEY = (
    "LOLE is loss-of-load expectation, as this simulation counts it: storage serves only shortfalls, and discharges "
    "until it is empty. EUE is expected unserved energy. A de-rating factor is the equivalent firm capacity (EFC) of "
    "one more MW, at the standard. The standard error (s.e.) comes from sampling outages, and the interval from "
    "resampling the weather years. --json gives every duration."
)
Format = Callable[[float], str]


def _cells(value: float, error: float | None, low: float | None, high: float | None, text: Format) -> list[str]:
    """Return a figure, its standard error and its interval as three cells, with a dash for what it lacks."""
    interval = "–" if low is None or high is None else f"{text(low)} to {text(high)}"
    return [text(value), "–" if error is None else text(error), interval]


def _small(value: float) -> str:
    """Format a figure to three decimal places, or to two significant figures if those would hide it."""
    return number(value, 1 - math.floor(math.log10(value)) if 1e-6 <= value < 0.01 else 3)


def _field_cells(holder: Mapping[str, Any], field: str, text: Format) -> list[str]:
    return _cells(holder[field], holder[f"{field}_se"], holder[f"{field}_low"], holder[f"{field}_high"], text)


def _factor_cells(factor: Factor) -> list[str]:
    value, _, interval = _cells(factor.value, None, factor.low, factor.high, lambda share: number(100 * share, 1))
    return [value, "–" if factor.standard_error is None else number(100 * factor.standard_error, 2), interval]


def requirement_finding(result: Result) -> str:
    """Say how much de-rated capacity the standard needs, and how far the fleet is from it."""
    study = result["adequacy"]
    power = partial(units_of(result).power_text, digits=2)
    firm_mw = study["firm_mw_to_standard"]
    balance = f"is {power(firm_mw)} short" if firm_mw > 0 else f"has {power(-firm_mw)} to spare"
    standard = f"{plain(study['standard_hours'])} h of lost load a year (simulated LOLE)"
    return (
        f"A standard of {standard} needs {power(study['requirement_mw'])} of de-rated capacity. "
        f"{FLEET_NAMES[study['fleet']]} holds {power(sum(study['derated_mw'].values()))}, so it {balance}."
    )


def _headline_table(result: Result) -> Table:
    study = result["adequacy"]
    units = units_of(result)
    display = display_of(result)
    voll = result["settings"]["voll"]
    table = empty_table(["", "Estimate", *ERROR_HEADINGS])
    for label, field in (("Capacity requirement", "requirement_mw"), ("Firm capacity to add", "firm_mw_to_standard")):
        table.add_row(f"{label}, {units.power}", *_field_cells(study, field, partial(units.number, digits=2)))
    rows: list[tuple[str, str, Format]] = [
        ("LOLE, h a year", "lole_hours", _small),
        ("Shortages a year", "events_per_year", _small),
        (f"EUE, {units.energy} a year", "eue_mwh", lambda mwh: _small(units.scaled(mwh))),
        (f"EUE at VOLL, {display.symbol}m a year", "eue_mwh", lambda mwh: number(display.amount(mwh * voll) / 1e6, 2)),
    ]
    for heading, state in (("As it stands", study["as_is"]), ("At the standard", study["at_standard"])):
        table.add_section()
        table.add_row(heading)
        for label, field, text in rows:
            table.add_row(f"  {label}", *_field_cells(state, field, text))
    return table


def _fleet_table(result: Result) -> Table:
    study = result["adequacy"]
    units = units_of(result)
    table = empty_table(["", f"Capacity\n{units.power}", f"De-rated\n{units.power}", "Factor\n%", *ERROR_HEADINGS])
    for factor in fleet_factors(study):
        sizes = [units.number(each[factor.technology], 2) for each in (study["capacity_mw"], study["derated_mw"])]
        table.add_row(Text(plain_name(factor.technology)), *sizes, *_factor_cells(factor))
    table.add_section()
    table.add_row("All", *(units.number(sum(each.values()), 2) for each in (study["capacity_mw"], study["derated_mw"])))
    return table


def _duration_table(factors: list[Factor]) -> Table:
    table = empty_table(["Storage by duration", "Hours", "Factor, %", *ERROR_HEADINGS])
    previous = ""
    for factor in factors:
        is_first = factor.technology != previous
        if is_first:
            table.add_section()
        table.add_row(
            Text(plain_name(factor.technology) if is_first else ""), f"{factor.hours:g}", *_factor_cells(factor)
        )
        previous = factor.technology
    return table


def print_adequacy(result: Result) -> None:
    """Print the adequacy study's finding, tables and notes to the terminal."""
    study = result["adequacy"]
    console = Console()
    console.print(Text(settings_line(result, display_of(result))), end="\n\n")
    console.print(Text(requirement_finding(result), style="bold"))
    print_table(console, _headline_table(result))
    console.print(_fleet_table(result))
    if factors := factors_by_duration(study):
        print_table(console, _duration_table(factors))
    else:
        console.line()
    shortages = counted(study["credit_evidence"]["events"], "shortage")
    console.print(Text(f"The factors rest on {shortages} in {counted(study['samples'], 'sample year')}. {KEY}"))
    print_notes(console, result)


@click.command(cls=ScenarioCommand)
@data_option
@scenario_option
@declared_options()
@technology_options
@no_cache_option
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
def adequacy(scenario_file: str | None, no_cache: bool, as_json: bool, **flags: Any) -> None:
    """Find the capacity to buy, and the de-rating factors.

    One fleet is simulated hour by hour over many sample years, and brought to the reliability standard.
    --adequacy-fleet says which: the installed one needs no solve.
    """
    fields = scenario_fields(scenario_file, flags)
    data = fields.pop("data", None)
    scenario = Scenario(**fields)
    with computing(data, scenario, adequacy_goal(scenario), no_cache) as computation:
        result = computation.compute(computation.request)
    if as_json:
        click.echo(json.dumps(with_tables(result), allow_nan=False))
    else:
        print_adequacy(result)
