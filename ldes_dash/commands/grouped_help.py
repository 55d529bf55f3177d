"""A command whose `--help` lists the scenario's flags under headings, after its own."""

import click

from ldes_dash.commands.technology_options import FLAGS
from ldes_model.inputs.scenario_fields import CONTRACT_SETTINGS

OWN_HEADING = "Options"
GROUPS = {
    "The system and its weather": ("preset", "data", "years", "ei", "voll", "peak_mw", "peak_basis", "flexible_mw"),
    "The adequacy study, and forced outages": (
        "reliability_standard",
        "adequacy_fleet",
        "adequacy_samples",
        "outage_seed",
        "outage_draws",
    ),
    "The price cap and the auction": ("price_cap", "target_scale", "demand_ceiling", "demand_low", "demand_high"),
    "Capacity credits": (
        "accreditation",
        "credit_scale",
        "reference",
        "derating",
        "credit_method",
        "credit_step",
        "segments",
        "reaccredit",
    ),
    "Risk and contracts": ("risk_aversion", "risk_tail", "risk_years", "follow_store", "contract", *CONTRACT_SETTINGS),
    "Foresight and the solver": ("look_ahead_hours", "steps", "engine"),
    "A table of technologies": tuple(FLAGS),
}


class ScenarioCommand(click.Command):
    """A command that takes every setting of a scenario as a flag."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        records = {each.name: record for each in self.get_params(ctx) if (record := each.get_help_record(ctx))}
        groups = {heading: [records.pop(name) for name in names] for heading, names in GROUPS.items()}
        for heading, rows in {OWN_HEADING: list(records.values()), **groups}.items():
            with formatter.section(heading):
                formatter.write_dl(rows)
        formatter.write_paragraph()
        formatter.write_text("Defaults are the paper's. Another preset supplies its own, and flags override those.")
