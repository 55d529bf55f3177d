"""The value of lost load (VOLL) at which the optimal mix would meet a LOLE standard, found by repeated solves.

No rule of thumb will do: with storage and flexible demand, LOLE falls far faster than 1 / VOLL.
"""

import math
from dataclasses import replace

from ldes_model.adequacy.study import reliability_of
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution, WarmStart
from ldes_model.engines.solve import solve
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import Number
from ldes_model.inputs.weather import Weather
from ldes_model.progress import Tick, progress_between
from ldes_model.results.run import VollToMeet

CLOSE_ENOUGH = 1.03  # the ratio of a VOLL that meets the standard to one that does not
MAX_SOLVES = 9  # for the progress bar


def voll_to_meet(scenario: Scenario, weather: Weather, uncapped: Problem, baseline: Solution, tick: Tick) -> VollToMeet:
    """Bisect VOLL's allowed range until a VOLL that meets the standard lies within 3% above one that does not.

    Parameters
    ----------
    scenario, weather
        The settings and the hourly data, from which the adequacy simulation gives each mix's LOLE.
    uncapped, baseline
        The investment problem with no price cap, and its solution at the scenario's own VOLL.
    tick
        The progress callback.
    """
    slider = Scenario.settings()["voll"]
    assert isinstance(slider, Number)
    hours: dict[float, float] = {}

    def meets(voll: float) -> bool:
        this_solve = progress_between(tick, len(hours) / MAX_SOLVES, (len(hours) + 1) / MAX_SOLVES)
        problem = replace(uncapped, voll=voll, price_cap=voll)
        solution = baseline
        if voll != uncapped.voll:
            solution = solve(problem, scenario.engine, this_solve, WarmStart(baseline))
        simulated = reliability_of(scenario, weather, solution.mix, progress_between(this_solve, 1, 1))
        hours[voll] = simulated["lole_hours"]
        return hours[voll] <= scenario.reliability_standard

    low = float(slider.low)
    high = float(slider.high)
    if meets(uncapped.voll):
        high = uncapped.voll
        if meets(low):
            return {"voll": low, "lost_load_hours": hours[low], "too_low": None}
    else:
        low = uncapped.voll
        if not meets(high):
            return {"voll": None, "lost_load_hours": hours[high], "too_low": high}
    while high > CLOSE_ENOUGH * low:
        middle = round(math.sqrt(low * high), -1)
        if meets(middle):
            high = middle
        else:
            low = middle
    return {"voll": high, "lost_load_hours": hours[high], "too_low": low}
