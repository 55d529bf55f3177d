"""The stages of limited foresight: water values, then rolling-horizon runs, for the optimal and the market's mix.

They are part of a study only if its scenario has a look-ahead.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ldes_model.inputs.scenario import Scenario
from ldes_model.results.notes import note_fields
from ldes_model.results.result import ForesightSummary, LookAheadsSummary, ShortageSummary
from ldes_model.results.run import RunName
from ldes_model.study.stage import StageContext, never
from ldes_model.study.stages import baseline, e_cm, intervals, stage

if TYPE_CHECKING:
    from ldes_model.engines.problem import Problem
    from ldes_model.foresight.report import ForesightReporter
    from ldes_model.foresight.water_values import WaterValues


def _looks_ahead(scenario: Scenario) -> bool:
    return scenario.look_ahead_hours > 0


def _market(context: StageContext, design: RunName) -> Problem:
    from ldes_model.foresight.timeline import build_timeline
    from ldes_model.market.runs import investment_problem

    scenario = context.scenario
    price_cap = scenario.price_cap if design == "e_cm" else scenario.voll
    return investment_problem(scenario, build_timeline(scenario, context.weather()), price_cap)


def _with_built_mix(context: StageContext, design: RunName, market: Problem) -> Problem:
    from ldes_model.foresight.operation import fixed_mix_problem

    optimal = context.value(baseline)
    if design == "eom_voll":
        return fixed_mix_problem(market, optimal.mix, None, optimal.carbon_price)
    run = context.value(e_cm)["run"]
    return fixed_mix_problem(market, optimal.mix, run, run["carbon_price"] or 0.0)


def _emissions_as_built_t(context: StageContext, design: RunName, market: Problem) -> float:
    """Return the tonnes a year that the mix would emit over the timeline, at the intensity of the run that built it."""
    from ldes_model.engines.accounts import emissions_t
    from ldes_model.market.runs import uncapped_market

    if design == "e_cm":
        t_per_mwh = context.value(e_cm)["run"]["emission_intensity"] / 1000
    else:
        built = uncapped_market(context.scenario, context.value(intervals))
        t_per_mwh = emissions_t(built, context.value(baseline)) / built.intervals.expected(built.load_mw)
    return t_per_mwh * market.intervals.expected(market.load_mw)


def _water_values(context: StageContext, design: RunName) -> WaterValues:
    from ldes_model.foresight.water_values import learn_water_values

    return learn_water_values(_with_built_mix(context, design, _market(context, design)))


@stage("Learning water values for the optimal mix", version=2, reads=(baseline,), is_series=True, in_study=never)
def water_eom_voll(context: StageContext) -> WaterValues:
    return _water_values(context, "eom_voll")


@stage("Learning water values for the market's mix", version=2, reads=(baseline, e_cm), is_series=True, in_study=never)
def water_e_cm(context: StageContext) -> WaterValues:
    return _water_values(context, "e_cm")


def reporter(context: StageContext, design: RunName) -> ForesightReporter:
    """Return the object that runs a design's built mix on a rolling horizon and summarises it."""
    from ldes_model.foresight.operation import Operator
    from ldes_model.foresight.report import ForesightReporter

    market = _market(context, design)
    values = context.value(water_e_cm if design == "e_cm" else water_eom_voll)
    auctioned = context.value(e_cm)["run"]["revenues"] if design == "e_cm" else None
    operator = Operator(
        _with_built_mix(context, design, market), values, _emissions_as_built_t(context, design, market)
    )
    return ForesightReporter(operator, context.scenario.price_cap, market.emission_limit_t or 0.0, auctioned)


@stage(
    "Running the optimal mix with limited foresight",
    version=2,
    settings=("look_ahead_hours", "price_cap"),
    reads=(intervals, baseline, water_eom_voll),
    in_study=_looks_ahead,
)
def foresight_eom_voll(context: StageContext) -> ForesightSummary:
    from ldes_model.foresight.report import few_years_notes

    optimal = reporter(context, "eom_voll")
    found = optimal.compare_foresight(context.scenario.look_ahead_hours, context.tick)
    return {
        "foresight": {"runs": {"eom_voll": found}},
        **note_fields(few_years_notes(len(optimal.operator.problem.intervals.years))),
    }


@stage(
    "Running the market's mix with limited foresight",
    version=2,
    settings=("look_ahead_hours",),
    reads=(baseline, e_cm, water_e_cm),
    in_study=_looks_ahead,
)
def foresight_e_cm(context: StageContext) -> ForesightSummary:
    found = reporter(context, "e_cm").compare_foresight(context.scenario.look_ahead_hours, context.tick)
    return {"foresight": {"runs": {"e_cm": found}}, "notes": []}


@stage(
    "Measuring credits with limited foresight",
    version=2,
    reads=(baseline, e_cm, water_e_cm, foresight_e_cm),
    in_study=_looks_ahead,
)
def foresight_credits(context: StageContext) -> ForesightSummary:
    from ldes_model.foresight.storage_credits import storage_credits

    scenario = context.scenario
    base = context.value(foresight_e_cm)["foresight"]["runs"]["e_cm"]
    operator = reporter(context, "e_cm").operator
    found = storage_credits(operator, scenario.reference_generator, scenario.look_ahead_hours, base, context.tick)
    return {"foresight": {"runs": {}, "credits": found}, "notes": []}


@stage(
    "Running the worst shortage with and without foresight",
    version=2,
    settings=("look_ahead_hours", "price_cap"),
    reads=(intervals, baseline, water_eom_voll),
    in_study=never,  # it holds days of weather, which a study that is pinned or passed on must not
)
def foresight_shortage(context: StageContext) -> ShortageSummary:
    found = reporter(context, "eom_voll").worst_shortage(context.scenario.look_ahead_hours, context.tick)
    return {"foresight_shortage": found, "notes": []}


@stage(
    "Trying look-aheads from a day to a month",
    version=2,
    reads=(intervals, baseline, e_cm, water_eom_voll, water_e_cm),
    in_study=never,
)
def look_aheads(context: StageContext) -> LookAheadsSummary:
    from ldes_model.foresight.report import few_years_notes
    from ldes_model.progress import progress_between

    optimal = reporter(context, "eom_voll")
    return {
        "look_aheads": {
            "eom_voll": optimal.look_ahead_curve(progress_between(context.tick, 0, 0.5)),
            "e_cm": reporter(context, "e_cm").look_ahead_curve(progress_between(context.tick, 0.5, 1)),
        },
        **note_fields(few_years_notes(len(optimal.operator.problem.intervals.years))),
    }
