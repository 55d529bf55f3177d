"""The result, and the part of it that each stage gives. A field is there once its stage is done."""

from collections.abc import Mapping
from typing import Annotated, Any

from typing_extensions import TypedDict

from ldes_model.results.auction import ClearedAuction, Reaccreditation
from ldes_model.results.credits import CreditCheck, CreditCurves, CreditEvidence, Credits
from ldes_model.results.foresight import SIGHTS, AtLookAhead, Foresight, Operated
from ldes_model.results.inputs import DataUsed, Settings
from ldes_model.results.risk import Equilibrium, Risk
from ldes_model.results.run import MeasuredRun, Reliability, Run, RunName, ScarcityHours, VollToMeet
from ldes_model.results.stress import Event, Stress

RESULT_FORMAT = 1
Summary = Mapping[str, Any]  # any stage's


class Noted(TypedDict):
    notes: Annotated[list[str], "Sentences on anything undefined or unusual. Read them."]


class RunSummary(Noted):
    run: MeasuredRun


class Header(TypedDict):
    format: Annotated[int, "The version of this layout."]
    model_version: Annotated[int, "Rises with every correction to a stage."]
    settings: Annotated[Settings, "Every setting and technology."]
    data: Annotated[DataUsed, "The weather."]
    years: Annotated[list[int], "The weather years used."]
    long_store: Annotated[str | None, "The store that the pages follow."]
    stages: Annotated[list[str], "Those that are done."]
    runs: Annotated[dict[RunName, Run], "For `eom_voll`, `eom_pc_opt_mix`, `e_cm` and `eom_pc`."]


class Verdict(TypedDict):
    reliability: Annotated[Reliability, "Lost load against the user's standard."]


class BestMixPart(TypedDict):
    scarcity_hours: Annotated[ScarcityHours, "When prices are high with no cap."]


class BestMixSummary(RunSummary, BestMixPart):
    pass


class CreditsPart(TypedDict):
    credits: Annotated[
        Credits | None, "Unscaled marginal credits: a number for a generator, points for a store. Null if undefined."
    ]
    credit_evidence: Annotated[CreditEvidence | None, "Their bands and events."]
    net_cone: Annotated[float, "The reference's fixed cost less its capped rent, $ per accredited MW a year."]


class CreditsSummary(Noted, CreditsPart):
    pass


class CurvesPart(TypedDict):
    credit_curves: Annotated[CreditCurves | None, "The credits that the market uses. Null if undefined."]


class CurvesSummary(Noted, CurvesPart):
    pass


class AuctionPart(TypedDict):
    capacity_target_mw: Annotated[float | None, "The best mix's accredited capacity."]
    auction: Annotated[ClearedAuction | None, "Null if the market buys nothing."]
    reaccreditation: Annotated[Reaccreditation | None, "Null unless rounds were asked for."]


class AuctionSummary(RunSummary, AuctionPart):
    pass


class StressPart(TypedDict):
    stress: Annotated[Stress, "Only for the *Stress events* view."]


class StressSummary(Noted, StressPart):
    pass


class VollPart(TypedDict):
    voll_to_meet: Annotated[VollToMeet, "Only with `--find-voll`."]


class VollSummary(Noted, VollPart):
    pass


class CheckPart(TypedDict):
    credit_check: Annotated[CreditCheck, "Only with `--check`."]


class CheckSummary(Noted, CheckPart):
    pass


class RiskPart(TypedDict):
    risk: Annotated[Risk, "Only with aversion to risk, or a contract."]


class RiskSummary(Noted):
    equilibrium: Equilibrium


class ForesightPart(TypedDict):
    foresight: Annotated[Foresight, "Only with a look-ahead."]


class ForesightSummary(Noted, ForesightPart):
    pass


class ShortagePart(TypedDict):
    foresight_shortage: Annotated[
        Event | None, "The best mix's worst with the look-ahead, run both ways; only for the *Foresight* view."
    ]


class ShortageSummary(Noted, ShortagePart):
    pass


class LookAheadsPart(TypedDict):
    look_aheads: Annotated[dict[RunName, list[AtLookAhead]], "From a day to a month; only for the *Foresight* view."]


class LookAheadsSummary(Noted, LookAheadsPart):
    pass


class Result(
    Header,
    Noted,
    Verdict,
    BestMixPart,
    CreditsPart,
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
    """For reading settings by a name that is known only at run time."""
    return result["settings"]


def every_run(result: Result) -> list[Run | Operated]:
    """All that carry a certificate: the paper's, averse investors' and operators'."""
    runs: list[Run | Operated] = list(result["runs"].values())
    if "risk" in result:
        runs += [*result["risk"]["runs"].values(), *result["risk"].get("runs_with_contract", {}).values()]
    if "foresight" in result:
        runs += [both[sight] for both in result["foresight"]["runs"].values() for sight in SIGHTS]
    return runs
