"""The stages of limited foresight: for the best mix and the capacity market's, water values and then the runs.

They are part of a study only if its scenario has a look-ahead.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ldes_model.inputs.scenario import Scenario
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


def _market(given: Given, design: RunName) -> Problem:
    from ldes_model.foresight.record import record_of
    from ldes_model.market.runs import investment

    scenario = given.scenario
    price_cap = scenario.price_cap if design == "e_cm" else scenario.voll
    return investment(scenario, record_of(scenario, given.weather()), price_cap)


def _held(given: Given, design: RunName, market: Problem) -> Problem:
    from ldes_model.foresight.operation import held

    best = given(baseline)
    if design == "eom_voll":
        return held(market, best.mix, None, best.carbon_price)
    run = given(e_cm)["run"]
    return held(market, best.mix, run, run["carbon_price"] or 0.0)


def _learnt(given: Given, design: RunName) -> WaterValues:
    from ldes_model.foresight.water_values import learn

    return learn(_held(given, design, _market(given, design)))


@stage("Learning water values for the best mix", version=1, reads=(baseline,), is_series=True, in_study=never)
def water_eom_voll(given: Given) -> WaterValues:
    return _learnt(given, "eom_voll")


@stage("Learning water values for the market's mix", version=1, reads=(baseline, e_cm), is_series=True, in_study=never)
def water_e_cm(given: Given) -> WaterValues:
    return _learnt(given, "e_cm")


def reporter(given: Given, design: RunName) -> Reporter:
    from ldes_model.foresight.operation import Operator
    from ldes_model.foresight.report import Reporter

    market = _market(given, design)
    values = given(water_e_cm if design == "e_cm" else water_eom_voll)
    auctioned = given(e_cm)["run"]["revenues"] if design == "e_cm" else None
    operator = Operator(_held(given, design, market), values)
    return Reporter(operator, given.scenario.price_cap, market.emission_limit_t or 0.0, auctioned)


@stage(
    "Running the best mix without knowing the weather",
    version=1,
    settings=("look_ahead_hours", "price_cap"),
    reads=(baseline, water_eom_voll),
    in_study=_looks_ahead,
)
def foresight_eom_voll(given: Given) -> ForesightSummary:
    from ldes_model.foresight.report import notes_on

    best = reporter(given, "eom_voll")
    found = best.both_ways(given.scenario.look_ahead_hours, given.tick)
    return {
        "foresight": {"runs": {"eom_voll": found}},
        "notes": notes_on(len(best.operator.problem.intervals.years)),
    }


@stage(
    "Running the market's mix without knowing the weather",
    version=1,
    settings=("look_ahead_hours",),
    reads=(baseline, e_cm, water_e_cm),
    in_study=_looks_ahead,
)
def foresight_e_cm(given: Given) -> ForesightSummary:
    found = reporter(given, "e_cm").both_ways(given.scenario.look_ahead_hours, given.tick)
    return {"foresight": {"runs": {"e_cm": found}}, "notes": []}


@stage(
    "Measuring credits without knowing the weather",
    version=1,
    reads=(baseline, e_cm, water_e_cm, foresight_e_cm),
    in_study=_looks_ahead,
)
def foresight_credits(given: Given) -> ForesightSummary:
    from ldes_model.foresight.store_credits import store_credits

    scenario = given.scenario
    base = given(foresight_e_cm)["foresight"]["runs"]["e_cm"]
    operator = reporter(given, "e_cm").operator
    found = store_credits(operator, scenario.reference_generator, scenario.look_ahead_hours, base, given.tick)
    return {"foresight": {"runs": {}, "credits": found}, "notes": []}


@stage(
    "Running the worst shortage both ways",
    version=1,
    settings=("look_ahead_hours", "price_cap"),
    reads=(baseline, water_eom_voll),
    in_study=never,  # it holds days of weather, which a study that is pinned or passed on must not
)
def foresight_shortage(given: Given) -> ShortageSummary:
    found = reporter(given, "eom_voll").worst_shortage(given.scenario.look_ahead_hours, given.tick)
    return {"foresight_shortage": found, "notes": []}


@stage(
    "Trying look-aheads from a day to a month",
    version=1,
    reads=(baseline, e_cm, water_eom_voll, water_e_cm),
    in_study=never,
)
def look_aheads(given: Given) -> LookAheadsSummary:
    from ldes_model.foresight.report import notes_on
    from ldes_model.progress import part_of

    best = reporter(given, "eom_voll")
    return {
        "look_aheads": {
            "eom_voll": best.curve(part_of(given.tick, 0, 0.5)),
            "e_cm": reporter(given, "e_cm").curve(part_of(given.tick, 0.5, 1)),
        },
        "notes": notes_on(len(best.operator.problem.intervals.years)),
    }
