"""Lost load beside a reliability standard."""

from ldes_model.inputs.scenario import Scenario
from ldes_model.results.run import MeasuredRun, Reliability


def _answers_to_voll(scenario: Scenario, best: MeasuredRun) -> bool:
    """Whether some firm plant or store lies between its bounds, so that VOLL decides how much of it there is."""
    for technology in scenario.technologies:
        least, most = technology.power_range
        if not getattr(technology, "series", "") and least < best["capacity_mw"][technology.name] < most:
            return True
    return False


def reliability(scenario: Scenario, best: MeasuredRun) -> Reliability:
    """The last firm MW repays its cost from VOLL times the hours of lost load, so the one falls as the other rises."""
    hours = best.get("lost_load_hours")
    voll = None
    if hours and _answers_to_voll(scenario, best):
        voll = scenario.voll * hours / scenario.reliability_standard
    return {"standard_hours": scenario.reliability_standard, "voll_to_meet": voll}
