"""The validation page's section on gb-2030: our capacity credits, net CONE and LOLE beside NESO's figures."""

from ldes_dash.cards.card import number
from ldes_dash.cards.labels import DESIGNS, data_label
from ldes_dash.reports.markdown import escape_markdown, markdown_table
from ldes_model.analysis.tables import credit_at
from ldes_model.inputs.derating import PUBLISHED_TABLES
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.sourced import DOLLARS_PER_POUND
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.credits import Credits
from ldes_model.results.result import Result, all_settings
from ldes_model.wording import counted

PRESET = "gb-2030"
TITLE = "Great Britain in 2030, beside NESO"

# NESO's parameters for the T-4 auction of 2030/31.
NET_CONE_POUNDS = 49
STANDARD_HOURS = 3
RENEWABLE_DERATING_PCT = {"offshore": 7.81, "wind": 6.45, "solar": 5.57}
TABLES = ("gb-t4-2027", "gb-t4-2030")
HOURS = (1, 2, 4, 8, 12, 24, 48, 100)


def _pounds_per_kw(dollars_per_mw: float) -> float:
    return dollars_per_mw / DOLLARS_PER_POUND / 1000


def _bold(value: float | None, digits: int = 1) -> str:
    return f"**{number(value, digits)}**"


def _storage_section(credits: Credits) -> list[str]:
    rows = []
    for name in TABLES:
        table = PUBLISHED_TABLES[name]
        cells = [number(100 * dict(table.pairs).get(hours, table.pairs[-1][1]), 1) for hours in HOURS]
        rows.append([f"NESO, {table.label}", *cells])
    for name in ("battery", "ldes"):
        rows.append([plain_name(name), *(_bold(100 * credit_at(credits[name], hours)) for hours in HOURS)])
    return [
        "### Storage capacity credits, %",
        markdown_table(["Hours", *map(str, HOURS)], rows),
        "Storage's marginal credit is about its duration divided by the shortage's length, up to a maximum, which "
        "NESO's tables reach by 9 hours. Here planned storage covers short peaks and forced outages are averaged, so "
        "only long, cold, windless spells run short. NESO has also scaled its factors since 2028/29, so its table for "
        "2027/28 is nearer to a marginal credit. Our maximum agrees by construction: it is 1 less the forced outage "
        "rate, taken from that table.",
    ]


def _renewables_section(credits: Credits) -> list[str]:
    rows = []
    for name, theirs in RENEWABLE_DERATING_PCT.items():
        rows.append([plain_name(name), number(theirs, 1), _bold(100 * credit_at(credits[name], None))])
    return [
        "### Wind and solar capacity credits, %",
        markdown_table(["", "NESO", "ldes-dash"], rows),
        "Ours are capacity factors during the scarcity events, which with 76 GW of wind come only in still weather. "
        "Thermal plant and interconnectors are left out: their forced outage rates come from NESO's de-rating "
        "factors, so their credits agree by construction.",
    ]


def _net_cone_section(result: Result, credits: Credits) -> list[str]:
    reference = Scenario(**all_settings(result)).reference_generator
    gross = _pounds_per_kw(reference.cost_per_mw / credit_at(credits[reference.name], None))
    net = _pounds_per_kw(result["net_cone"] or 0)
    rows = [
        ["Cost of new entry", "–", _bold(gross)],
        ["Less energy rents under the cap", "–", _bold(gross - net)],
        ["Net CONE", number(NET_CONE_POUNDS, 0), _bold(net)],
        ["The auction's price", "–", _bold(_pounds_per_kw(result["runs"]["e_cm"]["capacity_price"]))],
    ]
    return [
        "### Net CONE, £ per accredited kW a year",
        markdown_table(["", "NESO", "ldes-dash"], rows),
        f"Ours is a new open-cycle turbine at DESNZ's costs and an assumed {reference.wacc:.1%} WACC, less its energy "
        "rents. It earns nothing from reserves or balancing, which the model lacks. NESO's is a parameter of the "
        "auction, whose workings we do not have.",
    ]


def _lole_section(result: Result) -> list[str]:
    scenario = Scenario(**all_settings(result))
    old_gas = next(generator for generator in scenario.generators if generator.name == "existing-gas")
    rows = []
    for name, design in DESIGNS.items():
        run = result["runs"][name]
        figures = [_bold(run.get("lost_load_hours"), 2), _bold(run["hours_at_cap"], 2), _bold(run["eue_mwh"], 0)]
        rows.append([design.plain, *figures, _bold(run["capacity_mw"][old_gas.name] / 1000)])
    fixed_om = old_gas.cost_per_mw / (1 - old_gas.outage_rate)
    header = ["", "LOLE, hours a year", "At or above the cap, hours", "EUE, MWh", "Existing gas kept, GW"]
    return [
        f"### Loss-of-load expectation (LOLE), beside the standard of {STANDARD_HOURS} hours",
        markdown_table(header, rows),
        "The standard is about NESO's net CONE over a VOLL of £17,000, and so assumes that the marginal plant is new. "
        f"While some of the {old_gas.power_range[1] / 1000:g} GW of existing gas retires, the marginal plant here is "
        f"old, and its assumed fixed O&M of £{_pounds_per_kw(fixed_om):.0f} per accredited kW is repaid by "
        f"{fixed_om / scenario.voll:.1f} hours a year at VOLL. LOLE is lower still, since {scenario.flexible_mw:,.0f} "
        "MW of flexible demand gives way first, which counts towards EUE but not LOLE. The auction offers a new "
        "plant's net CONE to old plant, and so buys more than its target. Averaged outages, and imports that never "
        "run short, also leave out shortages that the real system can have. And we take NESO's average cold spell "
        "(ACS) peak as the highest hour of all years, so a typical winter peaks lower here.",
    ]


def _evidence(result: Result) -> str:
    """Return the paragraph on how many scarcity events the capacity credits rest on."""
    evidence = result["credit_evidence"]
    if evidence is None:
        return "Nothing goes unserved on this weather, so there are no credits and no net CONE to compare."
    # A firm MW reduces EUE by one MWh for each hour of shortage, so its EUE reduction counts those hours.
    hours = evidence["reference_cut_mwh_per_mw"]["free"] * len(result["years"]) / max(evidence["events"], 1)
    return (
        f"**The credits rest on {counted(evidence['events'], 'scarcity event')}, in {evidence['years_with_events']} of "
        f"the {counted(len(result['years']), 'year')}.** Shortages last {hours:.0f} hours on average. The fewer the "
        "events, the less the credits say about other weather."
    )


def neso_section(result: Result) -> list[str]:
    """Return the section's Markdown blocks, given the result of a whole study of the gb-2030 preset."""
    parts = [
        f"## {TITLE}",
        f"The [preset](presets.md) `{PRESET}` is in **bold**, beside NESO's figures for the T-4 auction of 2030/31 "
        "(NESO Open Data Licence, as copied in `andrewlyden/PyPSA-GB`). Its numbers were fixed before it was first solved, "
        "and none is tuned to these. The causes given are our reading: we have not run NESO's model. `validate` writes this "
        "section when its data, or that of `--fleet-data`, has offshore wind.",
        f"Solved on {escape_markdown(data_label(result))}, at {result['settings']['steps']:,} intervals a year. "
        f"{escape_markdown(result['data']['source'])}".strip(),
        _evidence(result),
    ]
    credits = result["credits"]
    if credits is not None:
        parts += [*_storage_section(credits), *_renewables_section(credits), *_net_cone_section(result, credits)]
    return parts + _lole_section(result)
