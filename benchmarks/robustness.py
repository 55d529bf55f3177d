"""Stress-test the chain engine on studies of random systems: `python -m benchmarks.robustness [COUNT [FIRST_SEED]]`.

With `--linear`, the systems have no flexible demand.
"""

from collections import Counter
from functools import partial
from typing import Any, NamedTuple
from unittest.mock import patch

import click
import numpy as np

from benchmarks.cases import as_a_fleet, log_uniform, random_scenario
from benchmarks.pool import run_seeds
from ldes_model import Scenario, SolveError, synthetic_weather
from ldes_model.engines import accounts
from ldes_model.engines import solve as solving
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.market.runs import uncapped_market
from ldes_model.results.run import RUNS
from ldes_model.study import stages
from ldes_model.study.runner import Study

CHECKED_INTERVALS = 1000  # cases up to this size are solved by PIQP as well
FULL_SIZE_EVERY = 101


class Outcome(NamedTuple):
    seed: int
    verdict: str  # chain, fallback, failed or wrong
    solves: int
    cross_checked: bool
    detail: str = ""


def case(seed: int) -> tuple[Scenario, int]:
    """Return a random scenario and its number of years. Odd seeds have existing plant; one in 101 is full size."""
    random = np.random.default_rng([2024, seed])
    full_size = seed % FULL_SIZE_EVERY == FULL_SIZE_EVERY // 2
    years = 40 if full_size else round(log_uniform(random, 1, 40))
    steps = 3600 if full_size else int(np.clip(log_uniform(random, 200, 6000) / years, 24, 3600))
    scenario = random_scenario(random, stores=int(random.choice([0, 1, 2, 2, 2, 3])), steps=steps, spread=3.0)
    peak = float(random.choice([100, 60_000]))
    scenario = scenario.replace(peak_mw=peak, flexible_mw=peak * log_uniform(random, 0.005, 0.1), segments=0)
    has_no_emissions = random.random() < 0.08
    if seed % 2:
        scenario = as_a_fleet(random, scenario)
    return scenario.without_emissions() if has_no_emissions else scenario, years


def _inconsistency(study: Study, cross_check: bool) -> str:
    """Describe any inconsistency between a study's certified runs, or with PIQP's cost. Return "" if there is none."""
    summaries = study.run()
    optimal_cost = summaries["eom_voll"]["run"]["total_cost"]
    for name in RUNS:
        run = summaries[name]["run"]
        if not optimal_cost * (1 - 1e-6) <= run["total_cost_rationed"] <= run["total_cost"] * (1 + 1e-6):
            return f"{name} beats the baseline, or loses by rationing"
    if cross_check:
        problem = uncapped_market(study.scenario, study.value(stages.intervals))
        ours = accounts.objective(problem, study.value(stages.baseline))
        theirs = accounts.objective(problem, solving.solve(problem, "piqp"))
        if abs(ours / theirs - 1) > 1e-6:
            return f"cost {ours} against PIQP's {theirs}"
    return ""


def run_case(seed: int, linear: bool = False) -> Outcome:
    """Solve one random study, and report whether the chain engine alone solved it correctly."""
    scenario, years = case(seed)
    if linear:
        scenario = scenario.replace(flexible_mw=0)
    weather = synthetic_weather(years, seed)
    engines = []
    certified = solving._first_certified

    def recorded(problem: Problem, attempts: Any) -> Solution:
        solution = certified(problem, attempts)
        engines.append(solution.engine)
        return solution

    study = Study(scenario, weather.fingerprint, lambda: weather)
    cross_check = years * scenario.steps <= CHECKED_INTERVALS
    try:
        with patch.object(solving, "_first_certified", recorded):
            study.run()
        wrong = _inconsistency(study, cross_check)
    except SolveError as error:
        return Outcome(seed, "failed", len(engines), False, str(error))
    if wrong:
        return Outcome(seed, "wrong", len(engines), cross_check, wrong)
    verdict = "chain" if set(engines) == {"chain"} else "fallback"
    return Outcome(seed, verdict, len(engines), cross_check)


@click.command()
@click.argument("count", default=1000)
@click.argument("first", default=0)
@click.option("--linear", is_flag=True, help="Give the systems no flexible demand.")
def main(count: int, first: int, linear: bool) -> None:
    outcomes = []
    for outcome in run_seeds(partial(run_case, linear=linear), count, first):
        outcomes.append(outcome)
        if outcome.verdict != "chain":
            print(outcome, flush=True)
    print(
        f"{count} studies, {sum(each.solves for each in outcomes):,} solves, "
        f"{sum(each.cross_checked for each in outcomes)} also solved by PIQP: {dict(Counter(each.verdict for each in outcomes))}"
    )


if __name__ == "__main__":
    main()
