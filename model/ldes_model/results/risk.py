"""What investors who mind risk build, with a cap-and-floor contract and without."""

from typing import Annotated, Literal, NotRequired

from typing_extensions import TypedDict

from ldes_model.results.run import MeasuredRun, Run, RunName

Group = Literal["runs", "runs_with_contract"]
INVESTING_RUNS: tuple[RunName, ...] = ("eom_voll", "eom_pc", "e_cm")


class AddedCost(TypedDict):
    """What the usual program adds to a technology's cost, so that its investor just breaks even."""

    per_mw: Annotated[float, "$ a year."]
    per_mwh: Annotated[float, "$ a year, for a store."]


class RiskErrors(TypedDict):
    """The errors that the check outside the iteration found, each over a technology's cost."""

    break_even: Annotated[float, "The worst risk-adjusted profit or loss of what is built."]
    entry: Annotated[float, "The best risk-adjusted profit of an entrant, at any duration tried; 0 if none has one."]
    entry_apart: Annotated[
        float, "The worse of the two, for an entrant with a contract of its own. A note tells if it counts."
    ]
    solves: Annotated[int, "How many programs it took."]


class Settled(TypedDict):
    premiums: Annotated[dict[str, AddedCost], "For each technology."]
    risk_certificate: Annotated[RiskErrors, "How exact the equilibrium is."]


class MeasuredRiskRun(MeasuredRun, Settled):
    pass


class RiskRun(Run, Settled):
    """Shaped like a run. Costs are the true ones, with no premium; revenues are before any contract is settled."""


class Equilibrium(TypedDict):
    """As its stage stores it."""

    group: Group
    design: RunName
    run: MeasuredRiskRun | None  # None if it did not settle


class Risk(TypedDict):
    """Each holds `eom_voll`, `eom_pc` and `e_cm`, less any that did not settle, which a note then says."""

    runs: Annotated[dict[RunName, RiskRun], "With no contract."]
    runs_with_contract: NotRequired[Annotated[dict[RunName, RiskRun], "With the long store under a cap and floor."]]
