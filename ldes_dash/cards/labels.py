"""One name and one colour for each technology and design. Colours are Okabe and Ito's, then Paul Tol's."""

import json
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ldes_dash.cards.card import Look
from ldes_model.analysis.cap_and_floor import Contract
from ldes_model.inputs.scenario import DEFAULTS, SLIDERS, Scenario
from ldes_model.inputs.settings import Choice, Number, Setting, plain
from ldes_model.inputs.technologies import KINDS, briefly
from ldes_model.study.assemble import Result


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


def technologies(result: Result) -> list[str]:
    return [technology["name"] for kind in ("generators", "stores") for technology in result["settings"][kind]]


def colour_of(result: Result, name: str) -> str:
    added = [other for other in technologies(result) if other not in PAPER_COLOURS]
    return PAPER_COLOURS.get(name) or MORE_COLOURS[added.index(name) % len(MORE_COLOURS)]


def data_label(result: Result) -> str:
    data, count = result["data"], len(result["years"])
    years = f"{count} year{'s' * (count != 1)}"
    return f"{years} of synthetic weather" if data["synthetic"] else f"{years} of {data['name']}"


def setting_text(setting: Setting, value: Any) -> str:
    text = (
        dict(setting.options)[value]
        if isinstance(setting, Choice)
        else plain(value)
        if isinstance(setting, Number)
        else setting.write(value)
    )
    return f"{text or '–'} {getattr(setting, 'unit', '')}".strip()


def other_settings(result: Result) -> list[str]:
    """Whatever is not at its default, besides the sliders."""
    declared = Scenario.settings()
    return [
        f"{declared[name].label.lower()}: {setting_text(declared[name], value)}"
        if name in declared
        else f"edited {name}"
        for name, value in result["settings"].items()
        if name not in SLIDERS and value != DEFAULTS[name]
    ]


def settings_line(result: Result, look: Look) -> str:
    return _line([result], look)


def _line(results: Sequence[Result], look: Look) -> str:
    def each(text: Callable[[Result], str]) -> str:
        return ", ".join(dict.fromkeys(map(text, results)))

    parts = [
        each(lambda result: plain(result["settings"]["ei"])) + " g/kWh",
        f"cap {each(lambda result: look.money(result['settings']['price_cap']))}/MWh",
        f"VOLL {each(lambda result: look.money(result['settings']['voll']))}/MWh",
        f"credits × {each(lambda result: plain(result['settings']['credit_scale']))}",
        each(data_label),
        *dict.fromkeys(text for result in results for text in other_settings(result)),
    ]
    return " · ".join(parts + [f"{look.symbol}1 = ${1 / look.per_dollar:g}"] * (look.symbol != "$"))


def limit_label(result: Result) -> str:
    return f"{plain(result['settings']['ei'])}\N{NO-BREAK SPACE}g/kWh"


def limit_colour(place: int, count: int) -> str:
    return LIMIT_COLOURS[round(place * (len(LIMIT_COLOURS) - 1) / max(count - 1, 1))]


def trend(results: Sequence[Result], texts: Sequence[str]) -> str:
    """What a figure is at one limit or, across several, at the first and the last."""
    if len(results) == 1:
        return texts[0]
    return f"{texts[0]} at {limit_label(results[0])} and {texts[-1]} at {limit_label(results[-1])}"


def _certificate(results: Sequence[Result]) -> str:
    runs = [run for result in results for run in result["runs"].values()]
    worst = (
        f"{name.replace('_', ' ')} {max(run['certificate'][name] for run in runs):.0e}"
        for name in runs[0]["certificate"]
    )
    return f"worst of all runs on {', '.join(sorted({run['engine'] for run in runs}))}: {', '.join(worst)}"


def certificate_line(result: Result) -> str:
    return f"Model version {result['model_version']}. Certificate, {_certificate([result])}." if result["runs"] else ""


def record_of(results: Sequence[Result], look: Look, with_contract: bool = False) -> dict[str, Any]:
    """What a download was made from."""
    sources = dict.fromkeys(
        f"{r['data']['name']} ({r['data']['fingerprint'][:8]}). {r['data']['source']}".strip() for r in results
    )
    record = {"settings": _line(results, look), "data": " ".join(sources), "model_version": results[0]["model_version"]}
    edited = {kind: results[0]["settings"][kind] for kind in KINDS if results[0]["settings"][kind] != DEFAULTS[kind]}
    if edited:
        record["technologies"] = json.dumps(
            {kind: [briefly(KINDS[kind](**each)) for each in listed] for kind, listed in edited.items()}
        )
    if with_contract:
        unused = "_share" if look.contract.basis == "return" else "_return"
        terms = (
            f"{s.label.lower()} {setting_text(s, getattr(look.contract, n))}"
            for n, s in Contract.settings().items()
            if unused not in n
        )
        record["contract"] = ", ".join(terms)
    return record | {"certificate": _certificate(results) if results[0]["runs"] else ""}
