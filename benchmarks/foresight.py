"""How good the operators' policy is, and what makes it so: `python -m benchmarks.foresight GB_FILE [SYSTEMS]`."""

import sys
from collections import Counter
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.cases import as_a_fleet, log_uniform, random_scenario
from benchmarks.pool import each_outcome
from ldes_dash.reports.markdown import markdown_table
from ldes_model import Scenario, read_weather, run_study, synthetic_weather
from ldes_model.foresight import water_values
from ldes_model.foresight.operation import PERFECT, Operator
from ldes_model.foresight.report import Reporter
from ldes_model.foresight.store_credits import STEP, store_credits
from ldes_model.progress import ignore
from ldes_model.results.foresight import SIGHTS
from ldes_model.results.run import RunName
from ldes_model.study import foresight_stages
from ldes_model.study.runner import Study
from ldes_model.study.stage import Given

DAYS = (1, 2, 4, 7, 14, 56)


class Outcome(NamedTuple):
    extra_cost_pct: dict[RunName, float]
    engines: set[str]


def reporter_of(study: Study, design: RunName) -> Reporter:
    return foresight_stages.reporter(Given(foresight_stages.look_aheads, study.scenario, study, ignore), design)


def run_case(seed: int) -> Outcome:
    """A whole study of a random system. Every other is a fleet."""
    random = np.random.default_rng([2027, seed])
    scenario = random_scenario(random, stores=int(random.choice([0, 1, 2, 2, 3])), steps=300)
    peak = float(random.choice([100, 60_000]))
    flexible = peak * log_uniform(random, 0.005, 0.1) if random.random() < 0.9 else 0.0
    scenario = scenario.replace(peak_mw=peak, flexible_mw=flexible, segments=0)
    if seed % 2:
        scenario = as_a_fleet(random, scenario)
    scenario = scenario.replace(look_ahead_hours=round(log_uniform(random, 24, 1440)))
    runs = run_study(scenario, synthetic_weather(int(random.integers(1, 5)), seed))["foresight"]["runs"]
    engines = {both[sight]["engine"] for both in runs.values() for sight in SIGHTS}
    return Outcome({design: both["extra_cost_pct"] for design, both in runs.items()}, engines)


def _losses(reporter: Reporter, operator: Operator, least: float) -> list[str]:
    runs = operator.run_each([24 * days for days in DAYS])
    return [f"{100 * (reporter.measure(run)['total_cost'] / least - 1):z.2f}" for run in runs]


def policy_rows(study: Study) -> list[list[str]]:
    changed: dict[str, AbstractContextManager[Any]] = {
        "The best mix": nullcontext(),
        "with one state of the weather": patch.object(water_values, "STATE_SHARES", ()),
        "with no years held out": patch.object(water_values, "LEAST_YEARS", 1000),
    }
    best = reporter_of(study, "eom_voll")
    problem = best.operator.problem
    least = best.measure(best.operator.run(PERFECT))["total_cost"]
    rows = []
    for label, change in changed.items():
        with change:
            rows.append([label, *_losses(best, Operator(problem, water_values.learn(problem)), least)])
    values = best.operator.values
    flat = replace(values, table=np.full_like(values.table, np.median(values.table)))
    rows.append(["with one constant bid, the median", *_losses(best, Operator(problem, flat), least)])
    market = reporter_of(study, "e_cm")
    least = market.measure(market.operator.run(PERFECT))["total_cost"]
    return [*rows, ["The market's mix, under the cap", *_losses(market, market.operator, least)]]


def credit_rows(study: Study) -> list[list[str]]:
    market = reporter_of(study, "e_cm")
    base = market.both_ways(168, ignore)
    rows = []
    for step in (STEP / 5, STEP, 5 * STEP):
        found = store_credits(market.operator, study.scenario.reference_generator, 168, base, ignore, step)
        cells = [f"{credit['limited']:.3f} / {credit['perfect']:.3f}" for credit in found.values()]
        rows.append([f"{100 * step:g}% of peak", *cells])
    return rows


def main(file: str, systems: str = "200") -> None:
    weather = read_weather(file)
    study = Study(Scenario(), weather.fingerprint, lambda: weather)
    print(markdown_table(["Extra cost in %, seeing so many days", *map(str, DAYS)], policy_rows(study)), end="\n\n")
    print(markdown_table(["Step", "Battery", "LDES"], credit_rows(study)), end="\n\n", flush=True)
    outcomes = list(each_outcome(run_case, int(systems), 0))
    print(f"{len(outcomes)} random systems: {dict(Counter(max(each.engines, key=len) for each in outcomes))}")
    for design in outcomes[0].extra_cost_pct:
        losses = [each.extra_cost_pct[design] for each in outcomes]
        print(
            f"{design}: the least extra cost is {min(losses):.4f}%, and {sum(each < -1e-4 for each in losses)} are negative"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
