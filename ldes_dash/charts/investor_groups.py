"""What the risk cards share: the groups of investors in a result, and their names and colours.

The groups are "neutral" (the paper's), "averse", and "contract" (with the cap and floor).
"""

from collections.abc import Mapping

from ldes_dash.cards.card import Offer
from ldes_dash.cards.labels import DESIGNS
from ldes_model.analysis.tables.risk import Investors, investing_runs
from ldes_model.results.notes import NoteCode, texts_with
from ldes_model.results.result import Result
from ldes_model.results.risk import INVESTING_RUNS
from ldes_model.results.run import Run, RunName
from ldes_model.wording import listed

AVERSE_STAGES = tuple(f"risk_{design}" for design in INVESTING_RUNS)
CONTRACT_STAGES = tuple(f"contract_{design}" for design in INVESTING_RUNS)
# How a sentence names each market design. A title quotes the first of them that has a result.
DESIGN_PHRASES: Mapping[RunName, str] = {
    "e_cm": "with a capacity market",
    "eom_pc": "with the cap alone",
    "eom_voll": "with no price cap",
}
COLOURS: Mapping[Investors, str] = {"neutral": "#8b97a6", "averse": "#5a4fcf", "contract": "#b5529b"}


def is_averse(result: Result) -> bool:
    """Return whether investors are risk-averse."""
    return result["settings"]["risk_aversion"] > 0


def is_neutral(result: Result) -> bool:
    """Return whether investors are risk-neutral, as in the paper."""
    return not is_averse(result)


def has_contract(result: Result) -> bool:
    """Return whether the selected storage holds a cap-and-floor contract."""
    return result["settings"]["contract"] != "none"


def has_risk(result: Result) -> bool:
    """Return whether the result has risk runs, which risk aversion or a contract brings."""
    return is_averse(result) or has_contract(result)


def runs_of(result: Result, investors: Investors) -> dict[RunName, Run]:
    """Return a group's runs that are solved and converged, by market design.

    With no risk aversion, the "averse" runs are the paper's.
    """
    found = {design: run for whose, design, run in investing_runs(result) if whose == investors}
    return {design: found[design] for design in DESIGN_PHRASES if design in found}


def is_imposed(result: Result) -> bool:
    """Return whether the selected storage must hold a contract, even if its investors would decline it."""
    return has_contract(result) and result["settings"]["take_up"] == "imposed"


def contract_signposts(result: Result) -> list[Offer]:
    """Return a link to the contract's view if the scenario has a contract, since the cards on risk leave it out."""
    return [Offer("See what the contract does", {}, "/cap-and-floor")] if has_contract(result) else []


def non_convergence_notes(result: Result) -> str:
    """Return the result's notes on equilibria that did not converge, as one text."""
    return " ".join(texts_with(result, NoteCode.EQUILIBRIUM_NOT_CONVERGED))


def unconverged_designs_text(result: Result, *groups: Investors) -> str:
    """Return a sentence that names these groups' designs that did not converge, or "". The page's notes say why."""
    absent = []
    for group in groups:
        for design in DESIGN_PHRASES:
            if design not in runs_of(result, group):
                name = DESIGNS[design].name.lower()
                absent.append(f"{name} with the contract" if group == "contract" else name)
    return f"No figures where the equilibrium did not converge: {listed(absent)}." if absent else ""


def sentences(*parts: str) -> str:
    """Join the sentences that are not empty."""
    return " ".join(filter(None, parts))
