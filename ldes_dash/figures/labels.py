"""One name and one colour for each technology and design. Colours are Okabe and Ito's, then Paul Tol's."""

from collections.abc import Sequence
from typing import NamedTuple

from ldes_dash.figures.card import Look
from ldes_model.inputs.scenario import SLIDERS, Scenario
from ldes_model.inputs.settings import Choice, plain
from ldes_model.market.result import Result


class Design(NamedTuple):
    plain: str
    short: str
    paper: str
    colour: str


DESIGNS = {
    "eom_voll": Design("No price cap", "No price cap", "EOM VOLL", "#66758a"),
    "eom_pc_opt_mix": Design("Price cap, same mix", "Cap, same mix", "EOM PC opt. mix", "#a68b3c"),
    "e_cm": Design("Price cap with a capacity market", "Cap + market", "E+CM", "#0072b2"),
    "eom_pc": Design("Price cap, no capacity market", "Cap alone", "EOM PC", "#d55e00"),
}
PAPER_COLOURS = {"ccgt": "#8a8178", "solar": "#e69f00", "wind": "#56b4e9", "battery": "#009e73", "ldes": "#b5529b"}
MORE_COLOURS = ("#5a4fcf", "#999933", "#cc6677", "#44aa99", "#882255", "#ddcc77", "#117733", "#6699cc")
LIMIT_COLOURS = ("#d9a521", "#7ab648", "#24a07f", "#2a788e", "#3b528b", "#7a3b94")  # loose to tight
DEFAULTS = Scenario().plain_values()


def technologies(result: Result) -> list[str]:
    return [technology["name"] for kind in ("generators", "stores") for technology in result["settings"][kind]]


def colour_of(result: Result, name: str) -> str:
    added = [other for other in technologies(result) if other not in PAPER_COLOURS]
    return PAPER_COLOURS.get(name) or MORE_COLOURS[added.index(name) % len(MORE_COLOURS)]


def data_label(result: Result) -> str:
    data, count = result["data"], len(result["years"])
    years = f"{count} year{'s' * (count != 1)}"
    return f"{years} of synthetic weather" if data["synthetic"] else f"{years} of {data['name']}"


def settings_line(result: Result, look: Look) -> str:
    """The sliders, the data, and whatever else is not at its default."""
    settings, declared = result["settings"], Scenario.settings()
    parts = [
        f"{plain(settings['ei'])} g/kWh",
        f"cap {look.money(settings['price_cap'])}/MWh",
        f"VOLL {look.money(settings['voll'])}/MWh",
        f"credits × {plain(settings['credit_scale'])}",
        data_label(result),
    ]
    for name, value in settings.items():
        if name in SLIDERS or value == DEFAULTS[name]:
            continue
        setting = declared.get(name)
        if setting is None:
            parts.append(f"edited {name}")
        else:
            text = dict(setting.options)[value] if isinstance(setting, Choice) else setting.write(value)
            parts.append(f"{setting.label.lower()}: {text} {getattr(setting, 'unit', '')}".strip())
    return " · ".join(parts)


def limit_label(result: Result) -> str:
    return f"{plain(result['settings']['ei'])}\N{NO-BREAK SPACE}g/kWh"


def limit_colour(place: int, count: int) -> str:
    return LIMIT_COLOURS[round(place * (len(LIMIT_COLOURS) - 1) / max(count - 1, 1))]


def trend(results: Sequence[Result], texts: Sequence[str]) -> str:
    """What a figure is at one limit or, across several, at the first and the last."""
    if len(results) == 1:
        return texts[0]
    return f"{texts[0]} at {limit_label(results[0])} and {texts[-1]} at {limit_label(results[-1])}"


def certificate_line(result: Result) -> str:
    runs = list(result["runs"].values())
    if not runs:
        return ""
    worst = (
        f"{name.replace('_', ' ')} {max(run['certificate'][name] for run in runs):.0e}"
        for name in runs[0]["certificate"]
    )
    engines = ", ".join(sorted({run["engine"] for run in runs}))
    return f"Solved by {engines}, model version {result['model_version']}. Certificate, worst of all runs: {', '.join(worst)}."
