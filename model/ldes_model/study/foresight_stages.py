"""The stages of limited foresight: water values, then rolling-horizon runs, for the optimal and the market's mix.

They are part of a study only if its scenario has a look-ahead.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ldes_model.inputs.scenario import Scenario
from ldes_model.results.notes import note_fields
from ldes_model.results.result import ForesightSummary, LookAheadsSummary, ShortageSummary
from ldes_model.results.run import RunName
from ldes_model.study.stage import Given, never
from ldes_model.study.stages import baseline, e_cm, stage

if TYPE_CHECKING:
    from ldes_model.engines.problem import Problem
    from ldes_model.foresight.report import Reporter
    from ldes_model.foresight.water_values import WaterValues


def _looks_ahead(scenario: Scenario) -> bool:
    return scenario.look_ahead_hours > 0


def _market(context: Given, design: RunName) -> Problem:
    from ldes_model.foresight.record import record_of
    from ldes_model.market.runs import investment

    scenario = context.scenario
    price_cap = scenario.price_cap if design == "e_cm" else scenario.voll
    return investment(scenario, record_of(scenario, context.weather()), price_cap)


def _held(context: Given, design: RunName, market: Problem) -> Problem:
    from ldes_model.foresight.operation import held

    optimal = context.value(baseline)
    if design == "eom_voll":
        return held(market, optimal.mix, None, optimal.carbon_price)
    run = context.value(e_cm)["run"]
    return held(market, optimal.mix, run, run["carbon_price"] or 0.0)


def _learnt(context: Given, design: RunName) -> WaterValues:
    from ldes_model.foresight.water_values import learn

    return learn(_held(context, design, _market(context, design)))


@stage("Learning water values for the optimal mix", version=1, reads=(baseline,), is_series=True, in_study=never)
def water_eom_voll(context: Given) -> WaterValues:
    return _learnt(context, "eom_voll")


@stage("Learning water values for the market's mix", version=1, reads=(baseline, e_cm), is_series=True, in_study=never)
def water_e_cm(context: Given) -> WaterValues:
    return _learnt(context, "e_cm")


def reporter(context: Given, design: RunName) -> Reporter:
    """Return the object that runs a design's built mix on a rolling horizon and summarises it."""
    from ldes_model.foresight.operation import Operator
    from ldes_model.foresight.report import Reporter

    market = _market(context, design)
    values = context.value(water_e_cm if design == "e_cm" else water_eom_voll)
    auctioned = context.value(e_cm)["run"]["revenues"] if design == "e_cm" else None
    operator = Operator(_held(context, design, market), values)
    return Reporter(operator, context.scenario.price_cap, market.emission_limit_t or 0.0, auctioned)


@stage(
    "Running the optimal mix with limited foresight",
    version=1,
    settings=("look_ahead_hours", "price_cap"),
    reads=(baseline, water_eom_voll),
    in_study=_looks_ahead,
)
def foresight_eom_voll(context: Given) -> ForesightSummary:
    from ldes_model.foresight.report import notes_on

    optimal = reporter(context, "eom_voll")
    found = optimal.both_ways(context.scenario.look_ahead_hours, context.tick)
    return {
        "foresight": {"runs": {"eom_voll": found}},
        **note_fields(notes_on(len(optimal.operator.problem.intervals.years))),
    }


@stage(
    "Running the market's mix with limited foresight",
    version=1,
    settings=("look_ahead_hours",),
    reads=(baseline, e_cm, water_e_cm),
    in_study=_looks_ahead,
)
def foresight_e_cm(context: Given) -> ForesightSummary:
    found = reporter(context, "e_cm").both_ways(context.scenario.look_ahead_hours, context.tick)
    return {"foresight": {"runs": {"e_cm": found}}, "notes": []}


@stage(
    "Measuring credits with limited foresight",
    version=1,
    reads=(baseline, e_cm, water_e_cm, foresight_e_cm),
    in_study=_looks_ahead,
)
def foresight_credits(context: Given) -> ForesightSummary:
    from ldes_model.foresight.store_credits import store_credits

    scenario = context.scenario
    base = context.value(foresight_e_cm)["foresight"]["runs"]["e_cm"]
    operator = reporter(context, "e_cm").operator
    found = store_credits(operator, scenario.reference_generator, scenario.look_ahead_hours, base, context.tick)
    return {"foresight": {"runs": {}, "credits": found}, "notes": []}


@stage(
    "Running the worst shortage with and without foresight",
    version=1,
    settings=("look_ahead_hours", "price_cap"),
    reads=(baseline, water_eom_voll),
    in_study=never,  # it holds days of weather, which a study that is pinned or passed on must not
)
def foresight_shortage(context: Given) -> ShortageSummary:
    found = reporter(context, "eom_voll").worst_shortage(context.scenario.look_ahead_hours, context.tick)
    return {"foresight_shortage": found, "notes": []}


@stage(
    "Trying look-aheads from a day to a month",
    version=1,
    reads=(baseline, e_cm, water_eom_voll, water_e_cm),
    in_study=never,
)
def look_aheads(context: Given) -> LookAheadsSummary:
    from ldes_model.foresight.report import notes_on
    from ldes_model.progress import part_of

    optimal = reporter(context, "eom_voll")
    return {
        "look_aheads": {
            "eom_voll": optimal.curve(part_of(context.tick, 0, 0.5)),
            "e_cm": reporter(context, "e_cm").curve(part_of(context.tick, 0.5, 1)),
        },
        **note_fields(notes_on(len(optimal.operator.problem.intervals.years))),
    }
