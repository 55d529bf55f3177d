"""The stages that simulate the adequacy of what a market builds. Those that feed the market are in `stages.py`."""

from ldes_model.results.result import AdequacySummary, SimulatedLoleSummary, VollSummary
from ldes_model.results.run import RunName
from ldes_model.study.stage import StageContext, never
from ldes_model.study.stages import (
    CALIBRATION_SETTINGS,
    SIMULATION_SETTINGS,
    STAGES,
    baseline,
    e_cm,
    eom_pc,
    eom_voll,
    intervals,
    stage,
)


@stage(
    "Simulating the adequacy of the capacity market's mix",
    version=1,
    settings=(*CALIBRATION_SETTINGS, "adequacy_fleet"),
    reads=(e_cm,),
    in_study=lambda scenario: scenario.accreditation == "adequacy" and scenario.adequacy_fleet == "e_cm",
)
def adequacy_e_cm(context: StageContext) -> AdequacySummary:
    from ldes_model.adequacy.fleet import built_in
    from ldes_model.adequacy.study import study_adequacy

    mix = built_in(context.value(e_cm)["run"])
    return study_adequacy(context.scenario, context.weather(), "e_cm", mix, context.tick)


def _simulated_lole(context: StageContext, run: RunName) -> SimulatedLoleSummary:
    from ldes_model.adequacy.fleet import built_in
    from ldes_model.adequacy.study import reliability_of

    mix = built_in(context.value(STAGES[run])["run"])
    return {
        "simulated_lole": {run: reliability_of(context.scenario, context.weather(), mix, context.tick)},
        "notes": [],
    }


@stage(
    "Simulating the optimal mix's lost load", version=1, settings=SIMULATION_SETTINGS, reads=(eom_voll,), in_study=never
)
def lole_eom_voll(context: StageContext) -> SimulatedLoleSummary:
    return _simulated_lole(context, "eom_voll")


@stage(
    "Simulating lost load with the cap alone", version=1, settings=SIMULATION_SETTINGS, reads=(eom_pc,), in_study=never
)
def lole_eom_pc(context: StageContext) -> SimulatedLoleSummary:
    return _simulated_lole(context, "eom_pc")


@stage(
    "Simulating lost load with a capacity market",
    version=1,
    settings=SIMULATION_SETTINGS,
    reads=(e_cm,),
    in_study=never,
)
def lole_e_cm(context: StageContext) -> SimulatedLoleSummary:
    return _simulated_lole(context, "e_cm")


@stage(
    "Finding the VOLL that meets the standard",
    version=2,
    settings=CALIBRATION_SETTINGS,
    reads=(intervals, baseline),
    in_study=never,
)
def voll_search(context: StageContext) -> VollSummary:
    from ldes_model.market.runs import uncapped_market
    from ldes_model.market.voll_search import voll_to_meet

    market = uncapped_market(context.scenario, context.value(intervals))
    found = voll_to_meet(context.scenario, context.weather(), market, context.value(baseline), context.tick)
    return {"voll_to_meet": found, "notes": []}
