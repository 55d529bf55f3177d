"""A rough estimate of how long a request takes to solve, good to a factor of about three.

It orders the queue, and warns before a long solve. Work is counted in *runs*: one investment run of the paper's
system at the paper's size. The figures are rounded from the benchmarks in `docs/performance.md`.
"""

from collections.abc import Collection, Iterator
from typing import Any

from ldes_model.inputs.scenario import Scenario
from ldes_model.study.keys import HOURS_A_YEAR
from ldes_model.study.stage import Stage
from ldes_model.wording import counted

LENGTHY_SECONDS = 120.0  # the page asks before a solve that takes longer, and the command line warns
RUN_SECONDS = 1.2  # with the chain engine, on two cores
PAPER_YEARS, PAPER_STEPS = 40, 3600
PAPER_VARIABLES = 11  # in each interval: two for demand, one for each generator, and three for each storage unit
MIN_SECONDS = 0.03  # for any stage
WEEK_HOURS = 168

# The runs in each stage that solves for capacities, over all years at once.
INVESTING = {
    "baseline": 1.0,
    "eom_pc": 1.0,
    "e_cm": 1.0,
    "voll_search": 6.0,
    **dict.fromkeys(("risk_eom_voll", "risk_eom_pc", "risk_e_cm"), 2.5),
    **dict.fromkeys(("contract_eom_voll", "contract_eom_pc", "contract_e_cm"), 4.0),
    "dispatch": 1.5,
}
# Those in each stage that dispatches a fixed mix, a year at a time.
DISPATCHING = {"capped": 0.8, "eom_pc_opt_mix": 0.2, "credits": 0.7, "check": 2.0}
ALGORITHM_1_RUNS = 1.5  # for each marginal unit
LINEAR_CREDITS_RUNS = 4.0  # with no flexible demand, when Algorithm 1 checks a few
DURATIONS = 56  # marginal units of each storage technology
# Those in each rolling-horizon stage, at a week's look-ahead. They do not depend on the clustering or the engine.
ROLLING = {
    **dict.fromkeys(("water_eom_voll", "water_e_cm"), 2.0),
    **dict.fromkeys(("foresight_eom_voll", "foresight_e_cm", "foresight_shortage"), 1.5),
    "foresight_credits": 4.0,
    "look_aheads": 12.0,
}
BOOKKEEPING = {"intervals": 0.3, "eom_voll": 0.1, "curves": 0.2, "stress": 0.1}
# How many times each stage of the adequacy simulation draws and runs every sample year.
SIMULATING = {
    **dict.fromkeys(("adequacy_installed", "adequacy_best_mix", "adequacy_e_cm"), 3.0),
    **dict.fromkeys(("lole_eom_voll", "lole_eom_pc", "lole_e_cm"), 1.0),
    "voll_search": 6.0,
}
SAMPLE_SECONDS = 1e-4  # to draw and run one sample year, on two cores
# How many times slower than chain each solver is on one year. The gap widens with the square root of the size.
SLOWDOWN = {"piqp": 17.0, "clarabel": 130.0, "highs": 130.0}


def _slowdown(engine: str, intervals: int) -> float:
    if engine not in SLOWDOWN:
        return 1.0
    return float(SLOWDOWN[engine] * max(intervals / PAPER_STEPS, 0.25) ** 0.5)


def _dispatching_runs(name: str, scenario: Scenario) -> float:
    if name == "credits" and scenario.credit_method == "literal":
        return ALGORITHM_1_RUNS * (len(scenario.generators) + DURATIONS * len(scenario.stores))
    if name == "credits" and not scenario.flexible_mw:
        return LINEAR_CREDITS_RUNS
    return DISPATCHING[name]


def _runs(name: str, scenario: Scenario, years: int) -> float:
    """Return a stage's work for this scenario, before allowing for its number of technologies."""
    steps = min(scenario.steps, HOURS_A_YEAR)
    intervals = years * scenario.draws_in_effect * steps
    size = intervals / (PAPER_YEARS * PAPER_STEPS)
    if name in ROLLING:
        return ROLLING[name] * years / PAPER_YEARS * max(scenario.look_ahead_hours / WEEK_HOURS, 1)
    if name in DISPATCHING:
        return _dispatching_runs(name, scenario) * size * _slowdown(scenario.engine, steps)
    if name not in INVESTING:
        return 0.0 if name in SIMULATING else BOOKKEEPING[name] * size
    runs = INVESTING[name] * size * _slowdown(scenario.engine, intervals)
    if name == "e_cm" and "reaccredit" not in scenario.idle_settings:
        runs += scenario.reaccredit * (runs + _runs("capped", scenario, years) + _runs("credits", scenario, years))
    return runs


def _simulating_seconds(name: str, scenario: Scenario, years: int) -> float:
    samples = max(scenario.adequacy_samples, years) if scenario.drawn_outages else years
    return SIMULATING.get(name, 0.0) * samples * SAMPLE_SECONDS


def _with_upstream_series(stage: Stage[Any]) -> Iterator[Stage[Any]]:
    yield stage
    for upstream in stage.reads:
        if upstream.is_series:
            yield from _with_upstream_series(upstream)


def estimated_seconds(stages: Collection[Stage[Any]], scenario: Scenario, years: int) -> float:
    """Estimate the seconds that these stages take to solve, with the time series that they read.

    Parameters
    ----------
    stages
        The stages that are not stored yet.
    scenario
        The settings and technologies.
    years
        The number of weather years that are solved.
    """
    variables = 2 + len(scenario.generators) + 3 * len(scenario.stores)
    run_seconds = RUN_SECONDS * variables / PAPER_VARIABLES
    names = {each.name for stage in stages for each in _with_upstream_series(stage)}
    return sum(
        MIN_SECONDS + run_seconds * _runs(name, scenario, years) + _simulating_seconds(name, scenario, years)
        for name in sorted(names)
    )


def rough_time(seconds: float) -> str:
    """Return a time to one or two significant figures, such as "40 seconds", "3 minutes" or "25 hours"."""
    amount, unit = seconds, "second"
    for larger, ratio in (("minute", 60), ("hour", 60), ("day", 24)):
        if amount < 1.5 * ratio:
            break
        amount, unit = amount / ratio, larger
    step = 1 if amount < 10 else 5
    return counted(max(step * round(amount / step), 1), unit)
