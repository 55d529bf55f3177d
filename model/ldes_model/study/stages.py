"""The paper's stages, each declared once. Their order, cache keys, progress messages and result fields follow from that.

The functions import the economics only when they run, since the dashboard needs the keys at start-up but no solver.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from ldes_model.inputs.scenario import Scenario
from ldes_model.results.result import (
    AdequacySummary,
    AuctionSummary,
    CheckSummary,
    CreditsSummary,
    CurvesSummary,
    OptimalMixSummary,
    RunSummary,
    StressSummary,
)
from ldes_model.study.stage import Stage, StageContext, never

if TYPE_CHECKING:
    from ldes_model.credits.capped_dispatch import CappedDispatch
    from ldes_model.engines.solution import Solution
    from ldes_model.inputs.intervals import Intervals

Value = TypeVar("Value")

STAGES: dict[str, Stage[Any]] = {}  # in the order of their declaration, which is the order of their work


def stage(message: str, *, version: int, **more: Any) -> Callable[[Callable[[StageContext], Value]], Stage[Value]]:
    """Return a decorator that declares a stage under its function's name. `more` takes the other fields of `Stage`."""

    def declare(compute: Callable[[StageContext], Value]) -> Stage[Value]:
        STAGES[compute.__name__] = Stage(compute.__name__, compute, message, version, **more)
        return STAGES[compute.__name__]

    return declare


@stage(
    "Clustering the weather",
    version=1,
    settings=("steps", "years", "peak_mw", "peak_basis", "series", "drawn_outages", "outage_seed", "outage_draws"),
    is_series=True,
)
def intervals(context: StageContext) -> Intervals:
    """Cluster the hourly weather into intervals, and add any sampled forced outages."""
    from ldes_model.inputs.clustering import cluster
    from ldes_model.inputs.outages import with_outages

    scenario = context.scenario
    weather = context.weather().select(scenario.years)
    clustered = cluster(weather, scenario.series, scenario.steps, scenario.peak_mw, scenario.peak_basis)
    return with_outages(clustered, scenario.drawn_outages, scenario.outage_seed, scenario.draws_in_effect)


@stage(
    "Finding the optimal mix with no price cap",
    version=1,
    settings=("generators", "stores", "flexible_mw", "ei", "voll", "engine"),
    reads=(intervals,),
    is_series=True,
)
def baseline(context: StageContext) -> Solution:
    """Solve for the optimal mix: investment and dispatch with prices free to rise to VOLL."""
    from ldes_model.engines.solve import solve
    from ldes_model.market.runs import uncapped_market

    return solve(uncapped_market(context.scenario, context.value(intervals)), context.scenario.engine, context.tick)


@stage("Measuring the optimal mix", version=2, settings=("price_cap",), reads=(intervals, baseline))
def eom_voll(context: StageContext) -> OptimalMixSummary:
    from ldes_model.market.runs import summarise_optimal_mix

    return summarise_optimal_mix(context.scenario, context.value(intervals), context.value(baseline), context.tick)


@stage(
    "Running the optimal mix under the cap",
    version=3,
    settings=("price_cap",),
    reads=(intervals, baseline),
    is_series=True,
)
def capped(context: StageContext) -> Solution:
    """Dispatch the optimal mix under the price cap. Capacity credits and net CONE are measured on this dispatch."""
    from ldes_model.credits.capped_dispatch import dispatch_under_cap
    from ldes_model.market.runs import capped_market

    market = capped_market(context.scenario, context.value(intervals))
    return dispatch_under_cap(market, context.value(baseline), context.scenario.engine, context.tick).solution


UNDER_THE_CAP = (intervals, baseline, capped)


def under_the_cap(context: StageContext) -> CappedDispatch:
    """Return the capped dispatch of the optimal mix with its problem, for a stage that reads `UNDER_THE_CAP`."""
    from ldes_model.credits.capped_dispatch import CappedDispatch
    from ldes_model.market.runs import capped_market

    return CappedDispatch.of(
        capped_market(context.scenario, context.value(intervals)), context.value(baseline), context.value(capped)
    )


@stage("Measuring the optimal mix under the cap", version=1, reads=UNDER_THE_CAP)
def eom_pc_opt_mix(context: StageContext) -> RunSummary:
    from ldes_model.market.runs import same_mix_under_cap

    return same_mix_under_cap(context.scenario, context.value(baseline), under_the_cap(context), context.tick)


@stage(
    "Measuring capacity credits",
    version=2,
    settings=("reference", "credit_method", "credit_step"),
    reads=(*UNDER_THE_CAP, eom_pc_opt_mix),  # its tables set the credits beside that run's missing money
)
def credits(context: StageContext) -> CreditsSummary:
    from ldes_model.credits.measure import measure_credits

    return measure_credits(context.scenario, under_the_cap(context), context.tick)


# What the adequacy simulation reads, with or without a solve before it.
SIMULATION_SETTINGS = ("years", "peak_mw", "peak_basis", "generators", "stores", "outage_seed", "adequacy_samples")
CALIBRATION_SETTINGS = (*SIMULATION_SETTINGS, "reliability_standard")


@stage("Simulating the installed fleet's adequacy", version=1, settings=CALIBRATION_SETTINGS, in_study=never)
def adequacy_installed(context: StageContext) -> AdequacySummary:
    from ldes_model.adequacy.fleet import installed
    from ldes_model.adequacy.study import study_adequacy

    return study_adequacy(context.scenario, context.weather(), "installed", installed(context.scenario), context.tick)


@stage(
    "Simulating the optimal mix's adequacy", version=1, settings=CALIBRATION_SETTINGS, reads=(baseline,), in_study=never
)
def adequacy_best_mix(context: StageContext) -> AdequacySummary:
    from ldes_model.adequacy.study import study_adequacy

    return study_adequacy(context.scenario, context.weather(), "best_mix", context.value(baseline).mix, context.tick)


def _accrediting_study(scenario: Scenario) -> tuple[Stage[AdequacySummary], ...]:
    """Return the adequacy study whose de-rating factors the capacity market takes, if it takes any."""
    return (STAGES[f"adequacy_{scenario.accredited_fleet}"],) if scenario.accredited_fleet else ()


@stage(
    "Fitting credit curves",
    version=3,
    settings=("segments", "accreditation", "derating", "accredited_fleet"),
    reads=(baseline, credits),
    also_reads=_accrediting_study,
    may_read=UNDER_THE_CAP,
)
def curves(context: StageContext) -> CurvesSummary:
    from ldes_model.credits.rules import by_adequacy, market_curves

    for study in _accrediting_study(context.scenario):
        adequacy = context.value(study)["adequacy"]
        return by_adequacy(context.scenario, adequacy, context.value(baseline).mix, under_the_cap(context))
    marginal = context.value(credits)["credits"]
    return market_curves(
        context.scenario, marginal, context.value(baseline), lambda: under_the_cap(context), context.tick
    )


@stage("Investing with the cap alone", version=1, reads=(intervals, baseline, eom_voll))
def eom_pc(context: StageContext) -> RunSummary:
    from ldes_model.market.runs import cap_alone

    return cap_alone(
        context.scenario,
        context.value(intervals),
        context.value(baseline),
        context.value(eom_voll)["run"],
        context.tick,
    )


@stage(
    "Investing with a capacity market",
    version=1,
    settings=("credit_scale", "target_scale", "reaccredit", "demand_ceiling", "demand_low", "demand_high"),
    reads=(*UNDER_THE_CAP, credits, curves),
    may_read=(eom_pc,),
)
def e_cm(context: StageContext) -> AuctionSummary:
    from ldes_model.market.capacity_market import with_capacity_market

    return with_capacity_market(
        context.scenario,
        context.value(intervals),
        baseline=context.value(baseline),
        capped=context.value(capped),
        measured=context.value(credits),
        curves=context.value(curves)["credit_curves"],
        cap_alone=lambda: context.value(eom_pc)["run"],
        tick=context.tick,
    )


@stage("Finding the worst shortages", version=2, settings=("follow_store",), reads=UNDER_THE_CAP, in_study=never)
def stress(context: StageContext) -> StressSummary:
    from ldes_model.analysis.stress import find_stress

    under_cap = under_the_cap(context)
    found = find_stress(under_cap.problem, context.value(baseline), under_cap.solution, context.scenario.long_store)
    return {"stress": found, "notes": []}


@stage(
    "Checking a credit with Algorithm 1",
    version=1,
    settings=("reference", "credit_step"),
    reads=UNDER_THE_CAP,
    in_study=never,
)
def check(context: StageContext) -> CheckSummary:
    """Measure one capacity credit by both methods. The stage's arguments are the duration and the technology."""
    from ldes_model.credits.measure import check_credit

    hours, name = context.arguments
    found = check_credit(context.scenario, under_the_cap(context), name, float(hours), context.tick)
    return {"credit_check": found, "notes": []}


def model_version() -> int:
    """Return the model's version: 1, plus one for every correction to any stage."""
    return 1 + sum(each.version - 1 for each in STAGES.values())
