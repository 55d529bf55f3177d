"""The validation page's section on gb-2030: our credits, net CONE and lost load beside NESO's published figures."""

from ldes_dash.cards.card import number
from ldes_dash.cards.labels import DESIGNS, data_label
from ldes_dash.reports.markdown import as_text, markdown_table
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

# Of the T-4 auction for 2030/31.
NET_CONE_POUNDS = 49
STANDARD_HOURS = 3
WEATHER_DRIVEN = {"offshore": 7.81, "wind": 6.45, "solar": 5.57}
TABLES = ("gb-t4-2027", "gb-t4-2030")
HOURS = (1, 2, 4, 8, 12, 24, 48, 100)


def _pounds_per_kw(dollars_per_mw: float) -> float:
    return dollars_per_mw / DOLLARS_PER_POUND / 1000


def _ours(value: float | None, digits: int = 1) -> str:
    return f"**{number(value, digits)}**"


def _storage(credits: Credits) -> list[str]:
    rows = []
    for name in TABLES:
        table = PUBLISHED_TABLES[name]
        cells = [number(100 * dict(table.pairs).get(hours, table.pairs[-1][1]), 1) for hours in HOURS]
        rows.append([f"NESO, {table.label}", *cells])
    for name in ("battery", "ldes"):
        rows.append([plain_name(name), *(_ours(100 * credit_at(credits[name], hours)) for hours in HOURS)])
    return [
        "### Storage credits, %",
        markdown_table(["Hours", *map(str, HOURS)], rows),
        "A store's marginal credit is about its duration over the length of the shortage, until it outlasts it. NESO's "
        "tables reach their top by 9 hours. Here the planned stores cover short peaks, and plant never fails all at once, "
        "so what is left to run short is a long, cold and still spell. NESO has also scaled its factors since 2028/29, "
        "so its table for 2027/28 is the nearer to a marginal credit. The top of our curves is no test: it is 1 less the "
        "outage rate, which we took from that table.",
    ]


def _generators(credits: Credits) -> list[str]:
    rows = []
    for name, theirs in WEATHER_DRIVEN.items():
        rows.append([plain_name(name), number(theirs, 1), _ours(100 * credit_at(credits[name], None))])
    return [
        "### Wind and solar credits, %",
        markdown_table(["", "NESO", "ldes-dash"], rows),
        "Each of ours is the series' output during the scarcity events, so it follows their weather and their season. "
        "With 76 GW of wind, only still weather runs short. Thermal plant and interconnectors are left out: "
        "their outage rates come from NESO's de-rating factors, so their credits agree by construction.",
    ]


def _net_cone(result: Result, credits: Credits) -> list[str]:
    reference = Scenario(**all_settings(result)).reference_generator
    gross = _pounds_per_kw(reference.cost_per_mw / credit_at(credits[reference.name], None))
    net = _pounds_per_kw(result["net_cone"] or 0)
    rows = [
        ["Cost of new entry", "–", _ours(gross)],
        ["Less energy rents under the cap", "–", _ours(gross - net)],
        ["Net CONE", number(NET_CONE_POUNDS, 0), _ours(net)],
        ["The auction's price", "–", _ours(_pounds_per_kw(result["runs"]["e_cm"]["capacity_price"]))],
    ]
    return [
        "### Net CONE, £ per accredited kW a year",
        markdown_table(["", "NESO", "ldes-dash"], rows),
        f"Ours is a new open-cycle turbine at DESNZ's costs and an assumed {reference.wacc:.1%} cost of capital, less "
        "what the energy market pays it. It earns nothing from reserves or balancing, which the model lacks. NESO's is "
        "a parameter of the auction, whose workings we do not have.",
    ]


def _lost_load(result: Result) -> list[str]:
    scenario = Scenario(**all_settings(result))
    old_gas = next(generator for generator in scenario.generators if generator.name == "existing-gas")
    rows = []
    for name, design in DESIGNS.items():
        run = result["runs"][name]
        figures = [_ours(run.get("lost_load_hours"), 2), _ours(run["hours_at_cap"], 2), _ours(run["eue_mwh"], 0)]
        rows.append([design.plain, *figures, _ours(run["capacity_mw"][old_gas.name] / 1000)])
    upkeep = old_gas.cost_per_mw / (1 - old_gas.outage_rate)
    header = ["", "Lost load, hours", "At or above the cap, hours", "Unserved, MWh", "Existing gas kept, GW"]
    return [
        f"### Lost load a year, beside the standard of {STANDARD_HOURS} hours",
        markdown_table(header, rows),
        f"The standard is about NESO's net CONE over a VOLL of £17,000, and so takes the last firm MW to be new. While "
        f"some of the {old_gas.power_range[1] / 1000:g} GW of existing gas retires, the last MW here is an old one, whose "
        f"assumed upkeep of £{_pounds_per_kw(upkeep):.0f} per accredited kW is repaid by {upkeep / scenario.voll:.1f} hours a "
        f"year at VOLL. Lost load is lower still, since {scenario.flexible_mw:,.0f} MW of flexible demand gives way first, "
        "which counts as unserved but not as lost load. The auction offers a new plant's net CONE to old plant, and so "
        "buys more than its target. Averaged outages, and imports that never run short, also leave out shortages that "
        "the real system can have. And NESO's peak is that of an average cold spell, which we take as the highest hour of "
        "all the years, so a usual winter peaks lower here.",
    ]


def _evidence(result: Result) -> str:
    evidence = result["credit_evidence"]
    if evidence is None:
        return "Nothing goes unserved on this weather, so there are no credits and no net CONE to compare."
    # A firm MW cuts unserved energy by a MWh for each hour of a shortage.
    hours = evidence["reference_cut_mwh_per_mw"]["free"] * len(result["years"]) / max(evidence["events"], 1)
    return (
        f"**The credits rest on {counted(evidence['events'], 'scarcity event')}, in {evidence['years_with_events']} of the "
        f"{counted(len(result['years']), 'year')}.** Shortages last {hours:.0f} hours on average. The fewer they are, the "
        "more the credits describe just those, and the less they say of other weather."
    )


def neso_section(result: Result) -> list[str]:
    """The paragraphs, for a whole study of the preset."""
    parts = [
        f"## {TITLE}",
        f"The [preset](presets.md) `{PRESET}` stands here in **bold**, beside NESO's figures for the T-4 auction of 2030/31 "
        "(NESO Open Data Licence, as copied in `andrewlyden/PyPSA-GB`). Its numbers were fixed before it was first solved, "
        "and none is tuned to these. The causes given are our reading: we have not run NESO's model. `validate` writes this "
        "section when its data, or that of `--fleet-data`, has offshore wind.",
        f"Solved on {as_text(data_label(result))}, at {result['settings']['steps']:,} intervals a year. "
        f"{as_text(result['data']['source'])}".strip(),
        _evidence(result),
    ]
    credits = result["credits"]
    if credits is not None:
        parts += [*_storage(credits), *_generators(credits), *_net_cone(result, credits)]
    return parts + _lost_load(result)
