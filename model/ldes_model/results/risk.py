"""The result's fields on what risk-averse investors build, with a cap-and-floor contract and without."""

from typing import Annotated, Literal, NotRequired

from typing_extensions import TypedDict

from ldes_model.results.run import MeasuredRun, Run, RunName

Group = Literal["runs", "runs_with_contract"]
INVESTING_RUNS: tuple[RunName, ...] = ("eom_voll", "eom_pc", "e_cm")
# How a note names each, after "with".
DESIGN_NAMES = {"eom_voll": "no price cap", "eom_pc": "the cap alone", "e_cm": "a capacity market"}


class RiskPremium(TypedDict):
    """The risk premium added to a technology's fixed cost, so that its investor breaks even."""

    per_mw: Annotated[float, "$ a year."]
    per_mwh: Annotated[float, "$ a year, for storage."]


class RiskErrors(TypedDict):
    """The equilibrium's independently checked errors, over a technology's fixed cost."""

    break_even: Annotated[float, "The worst risk-adjusted profit or loss of what is built."]
    entry: Annotated[float, "An entrant's best risk-adjusted profit at any duration tried, or 0."]
    entry_apart: Annotated[
        float, "The worse of the two, for an entrant with its own contract. A note says if it counts."
    ]
    solves: Annotated[int, "The number of solves."]


class TakeUp(TypedDict):
    """Who holds the contract, and what it adds."""

    would_sign: Annotated[
        bool | None, "Whether signing pays at the prices with no contract; null if those are unknown."
    ]
    gain_per_mw: Annotated[float | None, "The risk-adjusted gain from signing at those prices, $ a year."]
    signed_mw: Annotated[float, "The capacity that holds the contract."]
    additional_mw: Annotated[float | None, "Capacity over that of the run with no contract."]
    paid_by_consumers: Annotated[float, "Mean payments under the contract, $ a year; negative if the cap takes more."]
    floor_to_sign: Annotated[
        float | None,
        "If signing does not pay, the floor at which it would, in the floor's unit; null if none up to the cap.",
    ]
    wacc_to_sign: Annotated[float | None, "Likewise, the `contract_wacc` at which it would; null if none."]
    sets_the_mix: Annotated[bool, "False if the mix is that of the run with no contract, so any payment is a windfall."]
    held_hours: Annotated[float | None, "The duration, if it was held at what merchants would choose."]


class RiskFields(TypedDict):
    """The fields that a risk-averse equilibrium adds to a run."""

    premiums: Annotated[dict[str, RiskPremium], "For each technology."]
    risk_certificate: Annotated[RiskErrors, "How exact the equilibrium is."]
    contract: NotRequired[Annotated[TakeUp, "Only in `runs_with_contract`."]]


class MeasuredRiskRun(MeasuredRun, RiskFields):
    pass


class RiskRun(Run, RiskFields):
    """A risk-averse equilibrium. Costs exclude risk premiums; revenues exclude contract payments."""


class Equilibrium(TypedDict):
    """One design's equilibrium, as its stage stores it."""

    group: Group
    design: RunName
    run: MeasuredRiskRun | None  # None if it did not converge


class Risk(TypedDict):
    """Risk-averse equilibria for `eom_voll`, `eom_pc` and `e_cm`. A note names any that did not converge."""

    runs: Annotated[dict[RunName, RiskRun], "With no contract."]
    runs_with_contract: NotRequired[
        Annotated[dict[RunName, RiskRun], "With the selected storage under a cap and floor."]
    ]
