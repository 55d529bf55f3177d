"""The validation page's tables of de-rating factors: each installed fleet's, beside NESO's for the same year."""

from collections.abc import Sequence

from ldes_dash.cards.card import number
from ldes_dash.reports.markdown import bold_number, markdown_table
from ldes_model.analysis.tables import credit_at
from ldes_model.inputs.derating import PUBLISHED_TABLES
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import Generator, plain_name
from ldes_model.results.adequacy import Adequacy
from ldes_model.results.result import Result, all_settings
from ldes_model.wording import counted

HOURS = (1, 2, 3, 4, 6, 8, 12, 24)
RENEWABLE_DERATING_PCT = {"offshore": 7.81, "wind": 6.45, "solar": 5.57}  # NESO's, for the T-4 auction of 2030/31
AS_GENERATOR = "Battery, with demand response as a generator"


def with_demand_response_as_generator(scenario: Scenario) -> Scenario:
    """Return a scenario whose demand shifting is a generator of the same capacity and availability, as NESO de-rates it."""
    shifting = next(each for each in scenario.stores if each.name == "demand-shifting")
    generator = Generator(
        name="demand-response", capex_per_kw=0, max_mw=shifting.max_mw, outage_rate=shifting.outage_rate
    )
    stores = [each for each in scenario.stores if each is not shifting]
    return scenario.replace(generators=[*scenario.generators, generator], stores=stores)


def _published_pct(table: str, hours: float) -> float:
    pairs = PUBLISHED_TABLES[table].pairs
    return 100 * dict(pairs).get(hours, pairs[-1][1])


def _our_pct(study: Adequacy, technology: str, hours: float | None = None) -> float:
    return 100 * credit_at(study["credits"][technology], hours)


def _storage_row(label: str, study: Adequacy, technology: str) -> list[str]:
    return [label, *(bold_number(_our_pct(study, technology, hours)) for hours in HOURS)]


def _storage_table(table: str, study: Adequacy, more_rows: Sequence[list[str]] = ()) -> str:
    rows = [
        [f"NESO, {PUBLISHED_TABLES[table].label}", *(number(_published_pct(table, hours), 1) for hours in HOURS)],
        _storage_row("Battery", study, "battery"),
    ]
    low, high = study["credit_evidence"]["low"], study["credit_evidence"]["high"]
    if low and high:
        ends = [[number(100 * credit_at(end["battery"], hours), 1) for end in (low, high)] for hours in HOURS]
        rows.append(["Its 90% interval", *map("–".join, ends)])
    return markdown_table(["Hours", *map(str, HOURS)], [*rows, *more_rows, _storage_row("LDES", study, "ldes")])


def _evidence(study: Adequacy) -> str:
    firm_gw = study["firm_mw_to_standard"] / 1000
    change = f"with {abs(firm_gw):,.1f} GW of firm capacity {'added' if firm_gw > 0 else 'taken away'}"
    shortages = counted(study["credit_evidence"]["events"], "shortage")
    return (
        f"The installed fleet meets the standard {change}, for a requirement of {study['requirement_mw'] / 1000:,.1f} GW "
        f"de-rated. The factors rest on {shortages} in {counted(study['samples'], 'sample year')}."
    )


def derating_in_2027(result: Result, with_generator: Result) -> list[str]:
    """Return the Markdown blocks on gb-2027, given its adequacy study, and that with demand response as a generator."""
    study = result["adequacy"]
    variant = with_generator["adequacy"]

    def gap(each: Adequacy, hours: float) -> str:
        return number(_our_pct(each, "battery", hours) - _published_pct("gb-t4-2027", hours), 1, "+")

    sampled = [each for each in Scenario(**all_settings(result)).generators if each.drawn_outages]
    plant = [
        ["Availability", *(number(100 * (1 - each.outage_rate), 1) for each in sampled)],
        ["Our factor", *(bold_number(_our_pct(study, each.name)) for each in sampled)],
    ]
    return [
        "### De-rating factors in 2027, %",
        _evidence(study),
        _storage_table("gb-t4-2027", study, [_storage_row(AS_GENERATOR, variant, "battery")]),
        "The preset holds demand response as four hours of storage, which competes with batteries for the same "
        "shortages. NESO de-rates it by availability, like a generator that never runs out. That one choice moves a "
        f"battery's gap to NESO from {gap(study, 4)} to {gap(variant, 4)} points at 4 hours, and from {gap(study, 8)} to "
        f"{gap(variant, 8)} at 8. From 9 hours NESO's table jumps to storage's availability. Ours stays below that: "
        "some shortages last longer, and a firm MW also recharges other storage. LDES refills more slowly than a battery.",
        markdown_table(["", *(plain_name(each.name) for each in sampled)], plant),
        "NESO de-rates conventional plant by its availability, and "
        "our forced outage rates come from its factors for 2030/31. Here more capacity means larger units, which are "
        "down more often than usual when the system is short, so the factor is lower.",
    ]


def derating_in_2030(result: Result) -> list[str]:
    """Return the Markdown blocks on gb-2030, given the adequacy study of its installed fleet."""
    study = result["adequacy"]
    renewables = [
        ["NESO, GB T-4 2030/31", *(number(theirs, 1) for theirs in RENEWABLE_DERATING_PCT.values())],
        ["Our factor", *(bold_number(_our_pct(study, name)) for name in RENEWABLE_DERATING_PCT)],
    ]
    return [
        "### De-rating factors in 2030, %",
        _evidence(study),
        _storage_table("gb-t4-2030", study),
        markdown_table(["", *map(plain_name, RENEWABLE_DERATING_PCT)], renewables),
        "This is the looser comparison. NESO has scaled its storage EFCs since 2028/29, so its table is no longer a "
        "marginal credit, as ours is. `gb-2030` samples no outages, so each weather year is run once and only weather "
        "makes a shortage. It also takes NESO's average cold spell peak as the highest hour of all years, so a typical "
        "winter peaks lower. Its conventional plant earns its availability by construction.",
    ]
