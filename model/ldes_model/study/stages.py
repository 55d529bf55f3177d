"""The paper's stages, each declared once. Order, keys, progress and the result follow from the declarations.

The functions import the economics only when they run: the dashboard needs keys at its start, and not solvers.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from ldes_model.results.result import (
    AuctionSummary,
    BestMixSummary,
    CheckSummary,
    CreditsSummary,
    CurvesSummary,
    RunSummary,
    StressSummary,
    VollSummary,
)
from ldes_model.study.stage import Given, Stage, never

if TYPE_CHECKING:
    from ldes_model.credits.capped_dispatch import Capped
    from ldes_model.engines.solution import Solution
    from ldes_model.inputs.intervals import Intervals

Value = TypeVar("Value")

STAGES: dict[str, Stage[Any]] = {}  # in the order of their declaration, which is the order of their work


def stage(doing: str, *, version: int, **more: Any) -> Callable[[Callable[[Given], Value]], Stage[Value]]:
    """Declares a stage under its function's name. `Stage` lists what more can be said."""

    def declare(compute: Callable[[Given], Value]) -> Stage[Value]:
        STAGES[compute.__name__] = Stage(compute.__name__, compute, doing, version, **more)
        return STAGES[compute.__name__]

    return declare


@stage(
    "Clustering the weather",
    version=1,
    settings=("steps", "years", "peak_mw", "series", "drawn_outages"),
    is_series=True,
)
def intervals(given: Given) -> Intervals:
    from ldes_model.inputs.clustering import cluster
    from ldes_model.inputs.outages import with_outages

    scenario = given.scenario
    clustered = cluster(given.weather().select(scenario.years), scenario.series, scenario.steps, scenario.peak_mw)
    return with_outages(clustered, scenario.drawn_outages)


@stage(
    "Finding the best mix with no price cap",
    version=1,
    settings=("generators", "stores", "flexible_mw", "ei", "voll", "engine"),
    reads=(intervals,),
    is_series=True,
)
def baseline(given: Given) -> Solution:
    from ldes_model.engines.solve import solve
    from ldes_model.market.runs import uncapped_market

    return solve(uncapped_market(given.scenario, given(intervals)), given.scenario.engine, given.tick)


@stage("Measuring the best mix", version=2, settings=("price_cap",), reads=(intervals, baseline))
def eom_voll(given: Given) -> BestMixSummary:
    from ldes_model.market.runs import best_mix

    return best_mix(given.scenario, given(intervals), given(baseline), given.tick)


@stage(
    "Running the best mix under the cap",
    version=2,
    settings=("price_cap",),
    reads=(intervals, baseline),
    is_series=True,
)
def capped(given: Given) -> Solution:
    from ldes_model.credits.capped_dispatch import dispatch_under_cap
    from ldes_model.market.runs import capped_market

    market = capped_market(given.scenario, given(intervals))
    return dispatch_under_cap(market, given(baseline), given.scenario.engine, given.tick).solution


UNDER_THE_CAP = (intervals, baseline, capped)


def under_the_cap(given: Given) -> Capped:
    from ldes_model.credits.capped_dispatch import Capped
    from ldes_model.market.runs import capped_market

    return Capped.of(capped_market(given.scenario, given(intervals)), given(baseline), given(capped))


@stage("Measuring the best mix under the cap", version=1, reads=UNDER_THE_CAP)
def eom_pc_opt_mix(given: Given) -> RunSummary:
    from ldes_model.market.runs import same_mix_under_cap

    return same_mix_under_cap(given.scenario, given(baseline), under_the_cap(given), given.tick)


@stage(
    "Measuring capacity credits",
    version=2,
    settings=("reference", "credit_method", "credit_step"),
    reads=(*UNDER_THE_CAP, eom_pc_opt_mix),  # its tables set the credits beside that run's missing money
)
def credits(given: Given) -> CreditsSummary:
    from ldes_model.credits.measure import measure_credits

    return measure_credits(given.scenario, under_the_cap(given), given.tick)


@stage(
    "Fitting credit curves",
    version=2,
    settings=("segments", "accreditation", "derating"),
    reads=(baseline, credits),
    may_read=UNDER_THE_CAP,
)
def curves(given: Given) -> CurvesSummary:
    from ldes_model.credits.rules import market_curves

    marginal = given(credits)["credits"]
    return market_curves(given.scenario, marginal, given(baseline), lambda: under_the_cap(given), given.tick)


@stage("Investing with the cap alone", version=1, reads=(intervals, baseline, eom_voll))
def eom_pc(given: Given) -> RunSummary:
    from ldes_model.market.runs import cap_alone

    return cap_alone(given.scenario, given(intervals), given(baseline), given(eom_voll)["run"], given.tick)


@stage(
    "Investing with the cap and a capacity market",
    version=1,
    settings=("credit_scale", "target_scale", "reaccredit", "demand_ceiling", "demand_low", "demand_high"),
    reads=(*UNDER_THE_CAP, credits, curves),
    may_read=(eom_pc,),
)
def e_cm(given: Given) -> AuctionSummary:
    from ldes_model.market.capacity_market import with_capacity_market

    return with_capacity_market(
        given.scenario,
        given(intervals),
        baseline=given(baseline),
        capped=given(capped),
        measured=given(credits),
        curves=given(curves)["credit_curves"],
        cap_alone=lambda: given(eom_pc)["run"],
        tick=given.tick,
    )


@stage("Finding the worst shortages", version=1, settings=("follow_store",), reads=UNDER_THE_CAP, in_study=never)
def stress(given: Given) -> StressSummary:
    from ldes_model.analysis.stress import find_stress

    under_cap = under_the_cap(given)
    found = find_stress(under_cap.problem, given(baseline), under_cap.solution, given.scenario.long_store)
    return {"stress": found, "notes": []}


@stage(
    "Finding the VOLL that meets the standard",
    version=1,
    settings=("reliability_standard",),
    reads=(intervals, baseline),
    in_study=never,
)
def voll_search(given: Given) -> VollSummary:
    from ldes_model.market.runs import uncapped_market
    from ldes_model.market.voll_search import voll_to_meet

    scenario = given.scenario
    market = uncapped_market(scenario, given(intervals))
    found = voll_to_meet(market, given(baseline), scenario.reliability_standard, scenario.engine, given.tick)
    return {"voll_to_meet": found, "notes": []}


@stage(
    "Checking a credit with Algorithm 1",
    version=1,
    settings=("reference", "credit_step"),
    reads=UNDER_THE_CAP,
    in_study=never,
)
def check(given: Given) -> CheckSummary:
    from ldes_model.credits.measure import check_credit

    hours, name = given.arguments
    found = check_credit(given.scenario, under_the_cap(given), name, float(hours), given.tick)
    return {"credit_check": found, "notes": []}


def model_version() -> int:
    """1, and one more for every correction to any stage."""
    return 1 + sum(each.version - 1 for each in STAGES.values())
