"""Which investors a result holds, and what cards call them."""

from collections.abc import Mapping

from ldes_dash.cards.labels import DESIGNS
from ldes_model.analysis.tables.risk import Investors, investing_runs
from ldes_model.results.result import Result
from ldes_model.results.risk import INVESTING_RUNS
from ldes_model.results.run import Run, RunName
from ldes_model.wording import listed

AVERSE_STAGES = tuple(f"risk_{design}" for design in INVESTING_RUNS)
CONTRACT_STAGES = tuple(f"contract_{design}" for design in INVESTING_RUNS)
# In the order in which a title picks them.
UNDER: Mapping[RunName, str] = {
    "e_cm": "with a capacity market",
    "eom_pc": "with the cap alone",
    "eom_voll": "with no price cap",
}
NAMES: Mapping[Investors, str] = {"neutral": "Neutral", "averse": "Averse", "contract": "Averse, with the contract"}
COLOURS: Mapping[Investors, str] = {"neutral": "#8b97a6", "averse": "#5a4fcf", "contract": "#b5529b"}


def is_averse(result: Result) -> bool:
    return result["settings"]["risk_aversion"] > 0


def is_neutral(result: Result) -> bool:
    return not is_averse(result)


def has_contract(result: Result) -> bool:
    return result["settings"]["contract"] != "none"


def has_risk(result: Result) -> bool:
    return is_averse(result) or has_contract(result)


def runs_of(result: Result, investors: Investors) -> dict[RunName, Run]:
    """Those that are done and settled. With no aversion, the `averse` ones are the paper's."""
    found = {design: run for whose, design, run in investing_runs(result) if whose == investors}
    return {design: found[design] for design in UNDER if design in found}


def groups_done(result: Result) -> list[Investors]:
    """The contract's comes last, and is drawn once all its designs are there."""
    if set(CONTRACT_STAGES) <= set(result["stages"]):
        return ["neutral", "averse", "contract"]
    return ["neutral", "averse"]


def why_unsettled(result: Result) -> str:
    return " ".join(note for note in result["notes"] if "did not settle" in note)


def left_out(result: Result, *groups: Investors) -> str:
    """A sentence on the designs of these groups that did not settle; the page's notes say why."""
    absent = []
    for group in groups:
        for design in UNDER:
            if design not in runs_of(result, group):
                name = DESIGNS[design].short.lower()
                absent.append(f"{name} with the contract" if group == "contract" else name)
    return f"No figures where investors did not settle: {listed(absent)}." if absent else ""


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))
