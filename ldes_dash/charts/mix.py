"""What gets built."""

from ldes_dash.cards.card import Card, Look, number
from ldes_dash.cards.labels import DESIGNS, colour_of, technologies
from ldes_dash.cards.plot import axis, bars, categories, figure, label, labelled, legend_height, with_margins
from ldes_model.analysis import tables
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.results.run import RunName

INVESTING: tuple[RunName, ...] = ("eom_voll", "e_cm", "eom_pc")


def firm_mw(result: Result, run: RunName) -> float:
    """Plant and storage that need no weather."""
    weather_driven = {generator["name"] for generator in result["settings"]["generators"] if generator["series"]}
    return float(sum(mw for name, mw in result["runs"][run]["capacity_mw"].items() if name not in weather_driven))


def _digits(result: Result) -> int:
    """A small system's MW need a decimal."""
    return 1 if result["settings"]["peak_mw"] < 1000 else 0


def _finding(result: Result) -> str:
    best = firm_mw(result, "eom_voll")
    digits = _digits(result)
    if not {"e_cm", "eom_pc"} <= result["runs"].keys():
        return f"With no price cap, investors build {number(best, digits)} MW of firm plant and storage"

    def change(run: RunName) -> str:
        difference = round(firm_mw(result, run) - best, digits)
        if difference == 0:
            return "no less"
        return f"{number(abs(difference), digits)} MW {'less' if difference < 0 else 'more'}"

    return f"The cap alone builds {change('eom_pc')} firm plant and storage; with a capacity market, {change('e_cm')}"


def capacity_mix(result: Result, look: Look) -> Card:
    runs = [name for name in INVESTING if name in result["runs"]]
    designs = [DESIGNS[name].plain.replace(" with", "<br>with").replace(", ", ",<br>") for name in runs]
    traces = []
    for name in technologies(result):
        power = [result["runs"][run]["capacity_mw"][name] for run in runs]
        text = labelled(power) | {"text": [number(mw, _digits(result) if mw < 99.95 else 0) for mw in power]}
        traces.append(bars(label(name), designs, power, colour_of(result, name), **text))
    best = result["runs"]["eom_voll"]
    stores = [
        f"{plain_name(name)} {number(best['energy_mwh'][name])} MWh, {hours:,.1f} h"
        for name, hours in best["duration_hours"].items()
        if hours is not None
    ]
    caption = f"For a peak demand of {number(result['settings']['peak_mw'])} MW."
    if stores:
        caption += f" Storage with no cap: {'; '.join(stores)} of delivery at full power."
    chart = figure(traces, categories(tickangle=0), axis("Installed power (MW)"), bargap=0.1, showlegend=True)
    chart = with_margins(chart, t=8 + legend_height(len(traces)))
    return Card(_finding(result), caption, chart, rows=tables.capacities(result))
