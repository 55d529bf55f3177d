"""The stage that gives any run's dispatch by interval. Few runs keep their series, so the others are solved again."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ldes_model.analysis.investor import investors_of
from ldes_model.errors import InputError, SolveError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import quoted
from ldes_model.progress import progress_between
from ldes_model.results.foresight import FORESIGHT_KINDS, FORESIGHT_RUNS
from ldes_model.results.risk import INVESTING_RUNS
from ldes_model.results.run import RUNS, RunName
from ldes_model.study import foresight_stages, risk_stages
from ldes_model.study.stage import StageContext, never
from ldes_model.study.stages import STAGES, baseline, capped, e_cm, intervals, stage, under_the_cap

if TYPE_CHECKING:
    from ldes_model.analysis.dispatch import Dispatch
    from ldes_model.engines.problem import Problem
    from ldes_model.engines.solution import Solution
    from ldes_model.market.risk.designs import Market

AVERSE = tuple(f"risk_{design}" for design in INVESTING_RUNS)
CONTRACTED = tuple(f"contract_{design}" for design in INVESTING_RUNS)
ROLLING_HORIZON_RUNS = tuple(f"{foresight}_{design}" for design in FORESIGHT_RUNS for foresight in FORESIGHT_KINDS)
ALL_RUNS = (*RUNS, *AVERSE, *CONTRACTED, *ROLLING_HORIZON_RUNS)


def runs_of(scenario: Scenario) -> list[str]:
    """Return the names of the runs whose dispatch this scenario can give."""
    runs: list[str] = list(RUNS)
    if scenario.risk_aversion:
        runs += AVERSE
    if scenario.has_contract:
        runs += CONTRACTED
    if scenario.look_ahead_hours:
        runs += ROLLING_HORIZON_RUNS
    return runs


def dispatch_goal(scenario: Scenario, run: str) -> str:
    """Return the goal that gives a run's dispatch, or raise InputError if the scenario has no such run."""
    if run not in runs_of(scenario):
        raise InputError(
            f"Run (run) must be one of {', '.join(runs_of(scenario))}, not {quoted(run)}. "
            "Risk aversion, a contract and a look-ahead each add runs of their own."
        )
    return f"dispatch:{run}"


def _market(context: StageContext, design: str) -> Market:
    if design == "eom_voll" or context.scenario.price_cap == context.scenario.voll:
        return risk_stages.with_no_cap(context)
    if design == "eom_pc" or context.value(e_cm)["auction"] is None:
        return risk_stages.with_the_cap(context)
    return risk_stages.with_the_auction(context)


def _risk_neutral_run(context: StageContext, design: str) -> tuple[Problem, Solution]:
    from ldes_model.engines.solution import WarmStart
    from ldes_model.engines.solve import solve

    problem, start = _market(context, design)
    if problem.price_cap == problem.voll:
        return problem, start
    return problem, solve(problem, context.scenario.engine, context.tick, WarmStart(start))


def _risk_averse_run(context: StageContext, kind: str, design: str) -> tuple[Problem, Solution]:
    from ldes_model.market.risk.designs import solution_of
    from ldes_model.market.risk.take_up import solution_under_contract

    summary = context.value(STAGES[f"{kind}_{design}"])
    run = summary["equilibrium"]["run"]
    if run is None:
        raise SolveError(" ".join(summary["notes"]))
    market = _market(context, design)
    if kind == "contract":
        return market.problem, solution_under_contract(context.scenario, run, market, context.tick)
    return market.problem, solution_of(context.scenario, investors_of(context.scenario), run, market, context.tick)


def _rolling_horizon_run(context: StageContext, foresight: str, design: RunName) -> tuple[Problem, Solution]:
    from ldes_model.foresight.operation import look_ahead_for

    operator = foresight_stages.reporter(context, design).operator
    return operator.problem, operator.run(look_ahead_for(foresight, context.scenario.look_ahead_hours), context.tick)


def _solved(context: StageContext, run: str) -> tuple[Problem, Solution]:
    kind, _, design = run.partition("_")
    if run == "eom_pc_opt_mix":
        same_mix = under_the_cap(context)
        return same_mix.problem, same_mix.solution
    if run in RUNS:
        return _risk_neutral_run(context, run)
    if run in ROLLING_HORIZON_RUNS:
        return _rolling_horizon_run(context, kind, "e_cm" if design == "e_cm" else "eom_voll")
    return _risk_averse_run(context, kind, design)


@stage(
    "Tabulating the dispatch",
    version=2,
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
def dispatch(context: StageContext) -> Dispatch:
    from ldes_model.analysis.dispatch import dispatch_of
    from ldes_model.engines.ties import with_least_cycling

    run = context.arguments[0]
    problem, solution = _solved(context, run)
    if run not in ROLLING_HORIZON_RUNS:  # solving one of those again would give its operators perfect foresight
        solution = with_least_cycling(problem, solution, context.scenario.engine, progress_between(context.tick, 1, 1))
    return dispatch_of(problem, solution, context.scenario.price_cap)
