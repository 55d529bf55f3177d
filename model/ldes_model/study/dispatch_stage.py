"""The stage that gives any run interval by interval. Few runs keep their series, so the others are solved again."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ldes_model.errors import InputError, SolveError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import quoted
from ldes_model.results.foresight import FORESIGHT_RUNS, SIGHTS
from ldes_model.results.risk import INVESTING_RUNS
from ldes_model.results.run import RUNS, RunName
from ldes_model.study import foresight_stages, risk_stages
from ldes_model.study.stage import Given, never
from ldes_model.study.stages import STAGES, baseline, capped, e_cm, intervals, stage, under_the_cap

if TYPE_CHECKING:
    from ldes_model.analysis.dispatch import Dispatch
    from ldes_model.engines.problem import Problem
    from ldes_model.engines.solution import Solution
    from ldes_model.market.risk.designs import Market

AVERSE = tuple(f"risk_{design}" for design in INVESTING_RUNS)
CONTRACTED = tuple(f"contract_{design}" for design in INVESTING_RUNS)
OPERATED = tuple(f"{sight}_{design}" for design in FORESIGHT_RUNS for sight in SIGHTS)
ALL_RUNS = (*RUNS, *AVERSE, *CONTRACTED, *OPERATED)


def runs_of(scenario: Scenario) -> list[str]:
    runs: list[str] = list(RUNS)
    if scenario.risk_aversion:
        runs += AVERSE
    if scenario.has_contract:
        runs += CONTRACTED
    if scenario.look_ahead_hours:
        runs += OPERATED
    return runs


def dispatch_goal(scenario: Scenario, run: str) -> str:
    if run not in runs_of(scenario):
        raise InputError(
            f"Run (run) must be one of {', '.join(runs_of(scenario))}, not {quoted(run)}. "
            "Aversion to risk, a contract and a look-ahead each add runs of their own."
        )
    return f"dispatch:{run}"


def _market(given: Given, design: str) -> Market:
    if design == "eom_voll" or given.scenario.price_cap == given.scenario.voll:
        return risk_stages.with_no_cap(given)
    if design == "eom_pc" or given(e_cm)["auction"] is None:
        return risk_stages.with_the_cap(given)
    return risk_stages.with_the_auction(given)


def _neutral(given: Given, design: str) -> tuple[Problem, Solution]:
    from ldes_model.engines.solution import Near
    from ldes_model.engines.solve import solve

    problem, start = _market(given, design)
    if problem.price_cap == problem.voll:
        return problem, start
    return problem, solve(problem, given.scenario.engine, given.tick, Near(start))


def _minding_risk(given: Given, kind: str, design: str) -> tuple[Problem, Solution]:
    from ldes_model.market.risk.designs import solution_of

    summary = given(STAGES[f"{kind}_{design}"])
    run = summary["equilibrium"]["run"]
    if run is None:
        raise SolveError(" ".join(summary["notes"]))
    market = _market(given, design)
    return market.problem, solution_of(given.scenario, run, market, kind == "contract", given.tick)


def _operated(given: Given, sight: str, design: RunName) -> tuple[Problem, Solution]:
    from ldes_model.foresight.operation import hours_seen

    operator = foresight_stages.reporter(given, design).operator
    return operator.problem, operator.run(hours_seen(sight, given.scenario.look_ahead_hours), given.tick)


def _solved(given: Given, run: str) -> tuple[Problem, Solution]:
    kind, _, design = run.partition("_")
    if run == "eom_pc_opt_mix":
        same_mix = under_the_cap(given)
        return same_mix.problem, same_mix.solution
    if run in RUNS:
        return _neutral(given, run)
    if run in OPERATED:
        return _operated(given, kind, "e_cm" if design == "e_cm" else "eom_voll")
    return _minding_risk(given, kind, design)


@stage(
    "Laying a run out interval by interval",
    version=1,
    may_read=(
        intervals,
        baseline,
        capped,
        *(STAGES[name] for name in ("credits", "curves", "e_cm", *AVERSE, *CONTRACTED, "water_eom_voll", "water_e_cm")),
    ),
    settings=("look_ahead_hours",),
    is_series=True,
    in_study=never,
)
def dispatch(given: Given) -> Dispatch:
    from ldes_model.analysis.dispatch import dispatch_of

    return dispatch_of(*_solved(given, given.arguments[0]), given.scenario.price_cap)
