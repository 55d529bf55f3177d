"""Names and colours of technologies and market designs, and the text that says what a result was computed from.

Each has one name and one colour everywhere. The first colours are Okabe and Ito's, and Paul Tol's.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

from ldes_dash.cards.card import DisplayOptions
from ldes_model.inputs.contract import Contract
from ldes_model.inputs.known_technologies import non_default_fields
from ldes_model.inputs.presets import PRESETS
from ldes_model.inputs.scenario import SLIDERS, Scenario, preset_values
from ldes_model.inputs.settings import Choice, Number, Setting, plain
from ldes_model.inputs.technologies import KINDS, plain_name
from ldes_model.results.result import Result, all_settings, every_run
from ldes_model.results.risk import RiskRun
from ldes_model.results.run import Run, RunName
from ldes_model.wording import counted, listed


class Design(NamedTuple):
    """A market design's name and colour. In a sentence, `DESIGN_NAMES` gives the same name after "with"."""

    name: str
    colour: str


# In the order in which they are always shown: the benchmark, what the cap does to it, and the remedy.
DESIGNS: Mapping[RunName, Design] = {
    "eom_voll": Design("No price cap", "#66758a"),
    "eom_pc_opt_mix": Design("Cap, same mix", "#a68b3c"),
    "eom_pc": Design("Cap alone", "#d55e00"),
    "e_cm": Design("Capacity market", "#0072b2"),
}
PAPER_COLOURS = {"ccgt": "#8a8178", "solar": "#e69f00", "wind": "#56b4e9", "battery": "#009e73", "ldes": "#b5529b"}
NAMED_COLOURS = PAPER_COLOURS | {
    "offshore": "#2166ac",
    "nuclear": "#5a4fcf",
    "gas": "#8c510a",
    "iron-air": "#cc6677",
    "pumped-hydro": "#44c9c0",
    "biomass-waste-hydro": "#999933",
    "existing-gas": "#882255",
    "existing-oil": "#4d5a66",
    "new-gas": "#ddcc77",
    "interconnectors": "#f4a6c8",
    "demand-response": "#ee7733",
    "planned-batteries": "#a6d854",
    "pumped-and-liquid-air": "#b3a2e8",
}
MORE_COLOURS = (
    "#999933", "#882255", "#ddcc77", "#117733", "#f4a6c8", "#ee7733", "#b3a2e8", "#a6d854",
    "#4d5a66", "#1b7c8c", "#c9c2b8", "#f2d91d", "#d81b8c", "#a9dcf0", "#5c5214", "#f7b78f",
)  # fmt: skip
KIND_NAMES = {"generators": "generators", "stores": "storage"}  # what pages call a scenario's lists of technologies
MANY_TECHNOLOGIES = 6  # with more technologies than this, charts take a form that has room for them
LIMIT_COLOURS = (
    "#d9a521",
    "#7ab648",
    "#24a07f",
    "#2a788e",
    "#3b528b",
    "#7a3b94",
)  # from the loosest emission limit to the tightest


def runs_in_order(result: Result) -> dict[RunName, Run]:
    """Return the result's runs in the order of `DESIGNS`. The result itself holds them in the paper's order."""
    return {name: result["runs"][name] for name in DESIGNS if name in result["runs"]}


def technologies(result: Result) -> list[str]:
    """Return the names of all technologies, generators first."""
    settings = result["settings"]
    return [technology["name"] for technology in (*settings["generators"], *settings["stores"])]


def has_many_technologies(result: Result) -> bool:
    """Return whether there are so many technologies that charts need their roomier form."""
    return len(technologies(result)) > MANY_TECHNOLOGIES


def colours_of(*results: Result) -> dict[str, str]:
    """Return a colour for each technology in the results.

    A known name always has the same colour. Others take the spare colours in turn, and then those of absent names.
    """
    names = dict.fromkeys(name for result in results for name in technologies(result))
    taken = {NAMED_COLOURS.get(name) for name in names}
    spare = cycle(colour for colour in dict.fromkeys([*MORE_COLOURS, *NAMED_COLOURS.values()]) if colour not in taken)
    return {name: NAMED_COLOURS.get(name) or next(spare) for name in names}


def colour_of(result: Result, name: str) -> str:
    """Return the named technology's colour."""
    return colours_of(result)[name]


def joined(items: Sequence[str]) -> str:
    """Join items into a list in prose, with semicolons if any holds a comma, as a technology's name may."""
    return "; ".join(items) if any("," in item for item in items) else listed(items)


def selected_storage_name(result: Result) -> str:
    """Return the display name of the selected storage, or "Storage" if there is none."""
    return plain_name(result["long_store"] or "Storage")


def data_label(result: Result) -> str:
    """Describe the weather used, as in "40 years of synthetic weather"."""
    years = counted(len(result["years"]), "year")
    data = result["data"]
    return f"{years} of synthetic weather" if data["synthetic"] else f"{years} of {data['name']}"


def setting_text(setting: Setting, value: Any) -> str:
    """Format a setting's value for display, with its unit."""
    if isinstance(setting, Choice):
        text = dict(setting.options)[value]
    elif isinstance(setting, Number) and value is not None:
        text = plain(value)
    else:
        text = setting.write(value)
    return f"{text or '–'} {getattr(setting, 'unit', '')}".strip()


def other_settings(result: Result) -> list[str]:
    """Return phrases for the preset, unless it is the paper's, and for what differs from it besides the sliders."""
    usual = preset_values(result["settings"]["preset"])
    declared = Scenario.settings()
    texts = []
    for name, value in all_settings(result).items():
        if name in SLIDERS or value == usual[name]:
            continue
        if name == "preset":
            texts.append(PRESETS[value].label)
        elif name == "follow_store":
            texts.append(f"selected storage: {plain_name(value)}")
        elif name in declared:
            texts.append(f"{declared[name].label_in_sentence}: {setting_text(declared[name], value)}")
        else:
            texts.append(f"edited {KIND_NAMES[name]}")
    return texts


def settings_line(result: Result, display: DisplayOptions) -> str:
    """Describe a scenario in one line: the four sliders, the weather, and any other changed setting."""
    return _settings_of_all([result], display)


def _settings_of_all(results: Sequence[Result], display: DisplayOptions) -> str:
    def each(text: Callable[[Result], str]) -> str:
        return ", ".join(dict.fromkeys(map(text, results)))

    parts = [
        each(lambda result: plain(result["settings"]["ei"])) + " g/kWh",
        f"cap {each(lambda result: display.money(result['settings']['price_cap']))}/MWh",
        f"VOLL {each(lambda result: display.money(result['settings']['voll']))}/MWh",
        f"credits × {each(lambda result: plain(result['settings']['credit_scale']))}",
        each(data_label),
        *dict.fromkeys(text for result in results for text in other_settings(result)),
    ]
    if display.symbol != "$":
        parts.append(f"{display.symbol}1 = ${1 / display.per_dollar:g}")
    return " · ".join(parts)


def limit_label(result: Result) -> str:
    """Format the result's emission limit, as in "5 g/kWh"."""
    return f"{plain(result['settings']['ei'])}\N{NO-BREAK SPACE}g/kWh"


def limit_colour(place: int, count: int) -> str:
    """Return the colour of the emission limit at index `place`, out of `count` ordered from loose to tight."""
    return LIMIT_COLOURS[round(place * (len(LIMIT_COLOURS) - 1) / max(count - 1, 1))]


def text_across_limits(results: Sequence[Result], texts: Sequence[str]) -> str:
    """Quote a figure at the one emission limit or, with several, at the first and the last.

    `texts` holds the formatted figure for each result.
    """
    if len(results) == 1:
        return texts[0]
    return f"{texts[0]} at {limit_label(results[0])} and {texts[-1]} at {limit_label(results[-1])}"


def risk_runs(result: Result) -> list[tuple[str, RiskRun]]:
    """Return every risk run in the result, each with the name of its stage."""
    if "risk" not in result:
        return []
    found = [(f"risk_{design}", run) for design, run in result["risk"]["runs"].items()]
    return found + [(f"contract_{design}", run) for design, run in result["risk"].get("runs_with_contract", {}).items()]


def _risk_certificate(results: Sequence[Result]) -> str:
    errors = [run["risk_certificate"] for result in results for _, run in risk_runs(result)]
    if not errors:
        return ""
    break_even = max(each["break_even"] for each in errors)
    entry = max(each["entry"] for each in errors)
    return f"; adjusted for risk, break even {break_even:.0e}, an entrant's profit {entry:.0e}"


def _certificate(results: Sequence[Result]) -> str:
    runs = [run for result in results for run in every_run(result)]
    engines = ", ".join(sorted({run["engine"] for run in runs}))
    infeasibility = max(run["certificate"]["infeasibility"] for run in runs)
    gap = max(run["certificate"]["duality_gap"] for run in runs)
    break_even = max(run["certificate"]["break_even"] for run in runs)
    errors = f"infeasibility {infeasibility:.0e}, duality gap {gap:.0e}, break even {break_even:.0e}"
    return f"worst of all runs on {engines}: {errors}{_risk_certificate(results)}"


def certificate_line(result: Result) -> str:
    """Return a sentence with the model version and the worst certified errors of all runs, or "" with no runs."""
    return f"Model version {result['model_version']}. Certificate, {_certificate([result])}." if result["runs"] else ""


def _source(result: Result) -> str:
    data = result["data"]
    return f"{data['name']} ({data['fingerprint'][:8]}). {data['source']}".strip()


def _edited_technologies(result: Result) -> dict[str, list[dict[str, Any]]]:
    preset = result["settings"]["preset"]
    edited = {}
    for field, kind in KINDS.items():
        listed = all_settings(result)[field]
        if listed != preset_values(preset)[field]:
            edited[field] = [non_default_fields(kind(**values), preset) for values in listed]
    return edited


def _contract_terms(contract: Contract) -> str:
    unused = "_share" if contract.basis == "return" else "_return"
    terms = []
    for name, setting in Contract.settings().items():
        if unused not in name and getattr(contract, name) is not None:
            terms.append(f"{setting.label_in_sentence} {setting_text(setting, getattr(contract, name))}")
    return ", ".join(terms)


def provenance_of(results: Sequence[Result], display: DisplayOptions, with_contract: bool = False) -> dict[str, Any]:
    """Return the provenance that a download carries: settings, data, model version, notes and certificate.

    Edited technologies are included. So are the contract's terms, if the scenario has one or `with_contract` is set.
    """
    first = results[0]
    sources = dict.fromkeys(map(_source, results))
    record = {
        "settings": _settings_of_all(results, display),
        "data": " ".join(sources),
        "model_version": first["model_version"],
    }
    edited = _edited_technologies(first)
    if edited:
        record["technologies"] = json.dumps(edited)
    if with_contract or first["settings"]["contract"] != "none":
        record["contract"] = _contract_terms(display.contract)
    record["notes"] = " ".join(dict.fromkeys(note for result in results for note in result["notes"]))
    record["certificate"] = _certificate(results) if first["runs"] else ""
    return record
