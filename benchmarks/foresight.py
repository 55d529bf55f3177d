"""Measure the cost of limited foresight: `python -m benchmarks.foresight GB_FILE [SYSTEMS]`."""

import sys
from collections import Counter
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.cases import as_a_fleet, log_uniform, random_scenario
from benchmarks.pool import run_seeds
from ldes_dash.reports.markdown import markdown_table
from ldes_model import Scenario, read_weather, run_study, synthetic_weather
from ldes_model.foresight import water_values
from ldes_model.foresight.operation import PERFECT_FORESIGHT, Operator
from ldes_model.foresight.report import ForesightReporter
from ldes_model.foresight.storage_credits import STEP, storage_credits
from ldes_model.progress import ignore_progress
from ldes_model.results.foresight import FORESIGHT_KINDS
from ldes_model.results.run import RunName
from ldes_model.study import foresight_stages
from ldes_model.study.runner import Study
from ldes_model.study.stage import StageContext

DAYS = (1, 2, 4, 7, 14, 56)


class Outcome(NamedTuple):
    extra_cost_pct: dict[RunName, float]
    engines: set[str]


def reporter_of(study: Study, design: RunName) -> ForesightReporter:
    """Return the object that runs and measures one market design's mix on a rolling horizon."""
    return foresight_stages.reporter(
        StageContext(foresight_stages.look_aheads, study.scenario, study, ignore_progress), design
    )


def run_case(seed: int) -> Outcome:
    """Solve a random system with a random look-ahead. Odd seeds have existing plant, bounds and forced outages."""
    random = np.random.default_rng([2027, seed])
    scenario = random_scenario(random, stores=int(random.choice([0, 1, 2, 2, 3])), steps=300)
    peak = float(random.choice([100, 60_000]))
    flexible = peak * log_uniform(random, 0.005, 0.1) if random.random() < 0.9 else 0.0
    scenario = scenario.replace(peak_mw=peak, flexible_mw=flexible, segments=0)
    if seed % 2:
        scenario = as_a_fleet(random, scenario)
    scenario = scenario.replace(look_ahead_hours=round(log_uniform(random, 24, 1440)))
    runs = run_study(scenario, synthetic_weather(int(random.integers(1, 5)), seed))["foresight"]["runs"]
    engines = {both[sight]["engine"] for both in runs.values() for sight in FORESIGHT_KINDS}
    return Outcome({design: both["extra_cost_pct"] for design, both in runs.items()}, engines)


def _extra_costs(reporter: ForesightReporter, operator: Operator, perfect_cost: float) -> list[str]:
    runs = operator.run_each([24 * days for days in DAYS])
    return [f"{100 * (reporter.measure(run)['total_cost'] / perfect_cost - 1):z.2f}" for run in runs]


def policy_rows(study: Study) -> list[list[str]]:
    """Tabulate the extra cost over perfect foresight, in %, by look-ahead, for the policy and simpler ones."""
    changed: dict[str, AbstractContextManager[Any]] = {
        "The optimal mix": nullcontext(),
        "with one weather state": patch.object(water_values, "STATE_SHARES", ()),
        "with no years held out": patch.object(water_values, "MIN_YEARS", 1000),
    }
    optimal = reporter_of(study, "eom_voll")
    problem = optimal.operator.problem
    perfect_cost = optimal.measure(optimal.operator.run(PERFECT_FORESIGHT))["total_cost"]
    rows = []
    for label, change in changed.items():
        with change:
            rows.append(
                [
                    label,
                    *_extra_costs(optimal, Operator(problem, water_values.learn_water_values(problem)), perfect_cost),
                ]
            )
    values = optimal.operator.values
    flat = replace(values, table=np.full_like(values.table, np.median(values.table)))
    rows.append(["with a constant (median) water value", *_extra_costs(optimal, Operator(problem, flat), perfect_cost)])
    market = reporter_of(study, "e_cm")
    perfect_cost = market.measure(market.operator.run(PERFECT_FORESIGHT))["total_cost"]
    return [*rows, ["E+CM's mix, under the cap", *_extra_costs(market, market.operator, perfect_cost)]]


def credit_rows(study: Study) -> list[list[str]]:
    """Tabulate storage's capacity credits at three step sizes, with a week's and with perfect foresight."""
    market = reporter_of(study, "e_cm")
    base = market.compare_foresight(168, ignore_progress)
    rows = []
    for step in (STEP / 5, STEP, 5 * STEP):
        found = storage_credits(market.operator, study.scenario.reference_generator, 168, base, ignore_progress, step)
        cells = [f"{credit['limited']:.3f} / {credit['perfect']:.3f}" for credit in found.values()]
        rows.append([f"{100 * step:g}% of peak", *cells])
    return rows


def main(file: str, systems: str = "200") -> None:
    weather = read_weather(file)
    study = Study(Scenario(), weather.fingerprint, lambda: weather)
    print(markdown_table(["Extra cost in %, by days of look-ahead", *map(str, DAYS)], policy_rows(study)), end="\n\n")
    print(
        markdown_table(["Capacity credit by step: 7 days / perfect", "Battery", "LDES"], credit_rows(study)),
        end="\n\n",
        flush=True,
    )
    outcomes = list(run_seeds(run_case, int(systems), 0))
    print(f"{len(outcomes)} random systems: {dict(Counter(max(each.engines, key=len) for each in outcomes))}")
    for design in outcomes[0].extra_cost_pct:
        losses = [each.extra_cost_pct[design] for each in outcomes]
        print(
            f"{design}: the lowest extra cost is {min(losses):.4f}%, and {sum(each < -1e-4 for each in losses)} are negative"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
