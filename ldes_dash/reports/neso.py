"""The validation page's section on Great Britain: our de-rating factors, net CONE and LOLE beside NESO's figures."""

from collections.abc import Callable, Mapping
from typing import Any

from ldes_dash.cards.card import number
from ldes_dash.cards.labels import DESIGNS, data_label
from ldes_dash.reports.markdown import bold_number, escape_markdown, markdown_table
from ldes_dash.reports.neso_derating import derating_in_2027, derating_in_2030, with_demand_response_as_generator
from ldes_model.analysis.tables import credit_at
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.sourced import DOLLARS_PER_POUND
from ldes_model.results.credits import Credits
from ldes_model.results.result import Result, all_settings
from ldes_model.study.goals import SIMULATED_AS, WHOLE_STUDY, adequacy_goal
from ldes_model.wording import counted

TITLE = "Great Britain, beside NESO"
PRESET = "gb-2030"  # the one whose market is solved

# NESO's parameters for the T-4 auction of 2030/31.
NET_CONE_POUNDS = 49
STANDARD_HOURS = 3
Compute = Callable[[Scenario, str], Result]  # gives the result of a scenario and a goal


def _pounds_per_kw(dollars_per_mw: float) -> float:
    return dollars_per_mw / DOLLARS_PER_POUND / 1000


def _net_cone_section(result: Result, credits: Credits) -> list[str]:
    reference = Scenario(**all_settings(result)).reference_generator
    gross = _pounds_per_kw(reference.cost_per_mw / credit_at(credits[reference.name], None))
    net = _pounds_per_kw(result["net_cone"] or 0)
    rows = [
        ["Cost of new entry", "–", bold_number(gross)],
        ["Less energy rents under the cap", "–", bold_number(gross - net)],
        ["Net CONE", number(NET_CONE_POUNDS, 0), bold_number(net)],
        ["The auction's price", "–", bold_number(_pounds_per_kw(result["runs"]["e_cm"]["capacity_price"]))],
    ]
    return [
        "### Net CONE in 2030, £ per accredited kW a year",
        markdown_table(["", "NESO", "ldes-dash"], rows),
        f"Ours is a new open-cycle turbine at DESNZ's costs and an assumed {reference.wacc:.1%} WACC, less its energy "
        "rents. It earns nothing from reserves or balancing, which the model lacks. NESO's is a parameter of the "
        "auction, whose workings we do not have.",
    ]


def _lole_section(result: Result, compute: Compute) -> list[str]:
    scenario = Scenario(**all_settings(result))
    old_gas = next(generator for generator in scenario.generators if generator.name == "existing-gas")
    rows = []
    for name, design in DESIGNS.items():
        run = result["runs"][name]
        simulated = compute(scenario, f"lole_{SIMULATED_AS[name]}")["simulated_lole"][SIMULATED_AS[name]]
        figures = [
            bold_number(simulated["lole_hours"], 2),
            bold_number(run["hours_at_cap"], 2),
            bold_number(run["eue_mwh"], 0),
        ]
        rows.append([design.name, *figures, bold_number(run["capacity_mw"][old_gas.name] / 1000)])
    fixed_om = old_gas.cost_per_mw / (1 - old_gas.outage_rate)
    header = [
        "",
        "Simulated LOLE, hours a year",
        "Dispatch at or above the cap, hours",
        "Its EUE, MWh",
        "Existing gas kept, GW",
    ]
    return [
        f"### Loss-of-load expectation (LOLE) in 2030, beside the standard of {STANDARD_HOURS} hours",
        markdown_table(header, rows),
        "LOLE is the adequacy simulation's count for each design's mix, in which storage discharges until it is empty. "
        "The standard is about NESO's net CONE over a VOLL of £17,000, and so assumes that the marginal plant is new. "
        f"While some of the {old_gas.power_range[1] / 1000:g} GW of existing gas retires, the marginal plant here is "
        f"old, and its assumed fixed O&M of £{_pounds_per_kw(fixed_om):.0f} per accredited kW is repaid by "
        f"{fixed_om / scenario.voll:.1f} hours a year at VOLL. LOLE is lower still, since {scenario.flexible_mw:,.0f} "
        "MW of flexible demand gives way first, which counts towards EUE but not LOLE. The auction offers a new "
        "plant's net CONE to old plant, and so buys more than its target. Averaged outages, and imports that never "
        "run short, also leave out shortages that the real system can have.",
    ]


def _market_basis(result: Result) -> str:
    """Return the paragraph that leads from the installed fleets to the solved market."""
    evidence = result["credit_evidence"]
    basis = f"The rest is the market of `{PRESET}`, solved at {result['settings']['steps']:,} intervals a year."
    if evidence is None:
        return f"{basis} Nothing goes unserved on this weather, so there is no net CONE to compare."
    events = counted(evidence["events"], "scarcity event")
    return (
        f"{basis} It takes the paper's credits, which here rest on {events} in {counted(len(result['years']), 'year')}."
    )


def neso_section(compute: Compute, settings: Mapping[str, Any]) -> list[str]:
    """Compute the section's studies, with any `settings` laid over their presets, and return its Markdown blocks."""

    def adequacy_of(scenario: Scenario) -> Result:
        return compute(scenario, adequacy_goal(scenario))

    in_2027 = Scenario(preset="gb-2027", **settings)
    in_2030 = Scenario(preset=PRESET, **settings)
    market = compute(in_2030, WHOLE_STUDY)
    parts = [
        f"## {TITLE}",
        "The adequacy study of each [preset's](presets.md) installed fleet is in **bold**, beside NESO's figures for the "
        "T-4 auction of the same year (NESO Open Data Licence, as copied in `andrewlyden/PyPSA-GB`). The presets' numbers "
        "were fixed before they were first solved. Only their forced outage rates come from these tables. The causes "
        "given are our reading: we have not run NESO's model. `validate` writes this section when its data, or that of "
        "`--fleet-data`, has offshore wind.",
        f"On {escape_markdown(data_label(market))}. {escape_markdown(market['data']['source'])}".strip(),
        *derating_in_2027(adequacy_of(in_2027), adequacy_of(with_demand_response_as_generator(in_2027))),
        *derating_in_2030(adequacy_of(in_2030.replace(adequacy_fleet="installed"))),
        _market_basis(market),
    ]
    if market["credits"] is not None:
        parts += _net_cone_section(market, market["credits"])
    return parts + _lole_section(market, compute)
