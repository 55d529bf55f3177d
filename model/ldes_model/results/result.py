"""The whole result, and each stage's part of it. A field is present once its stage is done.

A `...Part` declares fields of `Result`. A `...Summary` is what one stage returns and stores: its part, and its notes.
"""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

from typing_extensions import TypedDict

from ldes_model.results.adequacy import Adequacy, SimulatedReliability
from ldes_model.results.auction import ClearedAuction, Reaccreditation
from ldes_model.results.credits import CreditCheck, CreditCurves, CreditEvidence, Credits
from ldes_model.results.foresight import FORESIGHT_KINDS, AtLookAhead, Foresight, ForesightRun
from ldes_model.results.inputs import DataUsed, Settings
from ldes_model.results.notes import WithNotes
from ldes_model.results.risk import Equilibrium, Risk
from ldes_model.results.run import MeasuredRun, Reliability, Run, RunName, ScarcityHours, VollToMeet, draws_of
from ldes_model.results.stress import Event, Stress

RESULT_FORMAT = 1
Summary = Mapping[str, Any]  # what any stage returns, whatever its fields


class RunSummary(WithNotes):
    run: MeasuredRun


class Header(TypedDict):
    format: Annotated[int, "The version of this layout."]
    model_version: Annotated[int, "Rises with every correction to a stage."]
    settings: Annotated[Settings, "Every setting and technology."]
    data: Annotated[DataUsed, "The weather."]
    years: Annotated[list[int], "The weather years used, each listed once however many `outage_draws` there are."]
    long_store: Annotated[str | None, "The selected storage."]
    stages: Annotated[list[str], "The stages that are done."]
    runs: Annotated[dict[RunName, Run], "For `eom_voll`, `eom_pc_opt_mix`, `e_cm` and `eom_pc`."]


class ReliabilityPart(TypedDict):
    reliability: Annotated[Reliability, "The standard for loss-of-load expectation (LOLE)."]


class OptimalMixPart(TypedDict):
    scarcity_hours: Annotated[ScarcityHours, "When prices are high with no cap."]


class OptimalMixSummary(RunSummary, OptimalMixPart):
    pass


class CreditsPart(TypedDict):
    credits: Annotated[
        Credits | None,
        "Unscaled capacity credits (de-rating factors, EFC, marginal ELCC): a number for a generator, points for "
        "storage. Null if undefined.",
    ]
    credit_evidence: Annotated[CreditEvidence | None, "Their intervals and scarcity events."]
    net_cone: Annotated[float, "The reference unit's fixed cost less its capped rent, $ per accredited MW a year."]


class CreditsSummary(WithNotes, CreditsPart):
    pass


class AdequacyPart(TypedDict):
    adequacy: Annotated[Adequacy, "From `ldes-dash adequacy`, and in a study whose `accreditation` is `adequacy`."]


class AdequacySummary(WithNotes, AdequacyPart):
    pass


class SimulatedLolePart(TypedDict):
    simulated_lole: Annotated[
        dict[RunName, SimulatedReliability],
        "The adequacy simulation of a run's mix, where a view or a command shows it.",
    ]


class SimulatedLoleSummary(WithNotes, SimulatedLolePart):
    pass


class CurvesPart(TypedDict):
    credit_curves: Annotated[CreditCurves | None, "The credits that the market uses. Null if undefined."]


class CurvesSummary(WithNotes, CurvesPart):
    pass


class AuctionPart(TypedDict):
    capacity_target_mw: Annotated[
        float | None, "The optimal mix's accredited capacity, or the adequacy study's requirement."
    ]
    auction: Annotated[ClearedAuction | None, "Null if the market buys nothing."]
    reaccreditation: Annotated[Reaccreditation | None, "Null unless rounds were asked for."]


class AuctionSummary(RunSummary, AuctionPart):
    pass


class StressPart(TypedDict):
    stress: Annotated[Stress, "Only for the *Stress events* view."]


class StressSummary(WithNotes, StressPart):
    pass


class VollPart(TypedDict):
    voll_to_meet: Annotated[VollToMeet, "Only with `--find-voll`."]


class VollSummary(WithNotes, VollPart):
    pass


class CheckPart(TypedDict):
    credit_check: Annotated[CreditCheck, "Only with `--check`."]


class CheckSummary(WithNotes, CheckPart):
    pass


class RiskPart(TypedDict):
    risk: Annotated[Risk, "Only with risk aversion or a contract."]


class RiskSummary(WithNotes):
    equilibrium: Equilibrium


class ForesightPart(TypedDict):
    foresight: Annotated[Foresight, "Only with a look-ahead."]


class ForesightSummary(WithNotes, ForesightPart):
    pass


class ShortagePart(TypedDict):
    foresight_shortage: Annotated[
        Event | None, "The optimal mix's worst shortage with the look-ahead; only for the *Foresight* view."
    ]


class ShortageSummary(WithNotes, ShortagePart):
    pass


class LookAheadsPart(TypedDict):
    look_aheads: Annotated[
        dict[RunName, list[AtLookAhead]], "Look-aheads from a day to a month; only for the *Foresight* view."
    ]


class LookAheadsSummary(WithNotes, LookAheadsPart):
    pass


class Result(
    Header,
    WithNotes,
    ReliabilityPart,
    OptimalMixPart,
    CreditsPart,
    AdequacyPart,
    SimulatedLolePart,
    CurvesPart,
    AuctionPart,
    RiskPart,
    ForesightPart,
    LookAheadsPart,
    StressPart,
    ShortagePart,
    VollPart,
    CheckPart,
):
    """What `solve --json`, the HTTP API and `run_study` give, besides `tables`."""


def all_settings(result: Result) -> Mapping[str, Any]:
    """Return the result's settings as a plain mapping, for reading one whose name is known only at run time."""
    return result["settings"]


class DrawnYear(NamedTuple):
    """A weather year with one draw of forced outages. `draw` counts from 1, and is None where there is only one."""

    year: int
    draw: int | None

    def __str__(self) -> str:
        return f"{self.year}, draw {self.draw}" if self.draw else str(self.year)

    @property
    def columns(self) -> dict[str, int]:
        """The columns that name it in a table: `year`, and `draw` where there are several."""
        return {"year": self.year, "draw": self.draw} if self.draw else {"year": self.year}


def drawn_years(result: Result) -> list[DrawnYear]:
    """Return the weather year and the draw behind each entry of a run's yearly lists."""
    draws = max(map(draws_of, result["runs"].values()), default=1)
    if draws == 1:
        return [DrawnYear(year, None) for year in result["years"]]
    return [DrawnYear(year, draw) for draw in range(1, draws + 1) for year in result["years"]]


def every_run(result: Result) -> list[Run | ForesightRun]:
    """Return every run that carries a certificate: the paper's, the risk-averse equilibria and the foresight runs."""
    runs: list[Run | ForesightRun] = list(result["runs"].values())
    if "risk" in result:
        runs += [*result["risk"]["runs"].values(), *result["risk"].get("runs_with_contract", {}).values()]
    if "foresight" in result:
        runs += [both[kind] for both in result["foresight"]["runs"].values() for kind in FORESIGHT_KINDS]
    return runs
