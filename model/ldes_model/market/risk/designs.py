"""Each investing design again, with investors who mind risk or hold a contract."""

from collections.abc import Callable
from typing import NamedTuple

from ldes_model.analysis.investor import investors_of
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.errors import SolveError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import plain_name
from ldes_model.market.risk.check import MOST_ERROR
from ldes_model.market.risk.equilibrium import Outcome, find_equilibrium
from ldes_model.market.risk.premiums import Premium, is_fixed
from ldes_model.market.runs import SOLVING_SHARE, measure
from ldes_model.progress import Tick, part_of
from ldes_model.results.result import RiskSummary
from ldes_model.results.risk import Group, MeasuredRiskRun
from ldes_model.results.run import MeasuredRun, RunName
from ldes_model.wording import counted

DESIGNS = {"eom_voll": "no price cap", "eom_pc": "the cap alone", "e_cm": "the cap and a capacity market"}


class Market(NamedTuple):
    problem: Problem
    start: Solution  # at or near its risk-neutral answer


def _why_unsettled(design: RunName, group: Group, outcome: Outcome) -> str:
    contract = " and the contract" if group == "runs_with_contract" else ""
    opening = f"With {DESIGNS[design]}{contract}, investors' choices did not settle, so no figures are shown."
    if not outcome.findings:
        return f"{opening} One of the programs on the way had no certified answer."
    name, worst = max(outcome.findings.items(), key=lambda each: each[1].error)
    return (
        f"{opening} After {counted(outcome.solves, 'solve')}, {plain_name(name)} was still {worst.error:.2%} of its "
        f"cost from breaking even, where {MOST_ERROR:.1%} is allowed."
    )


def _on_a_better_duration(design: RunName, outcome: Outcome) -> list[str]:
    """A floor pays for bad years, so a store's worth can have a second peak at a distant duration."""
    notes = []
    for name, finding in outcome.findings.items():
        if finding.entry_apart > MOST_ERROR:
            notes.append(
                f"With {DESIGNS[design]}, all {plain_name(name)} shares one contract and one duration. A project of "
                f"{finding.best_hours:,.0f} hours with a contract of its own would do better, by {finding.entry_apart:.1%} "
                "of cost, so the duration that the contract leads to is not firm."
            )
    return notes


def summary_of(design: RunName, group: Group, run: MeasuredRiskRun | None, *notes: str) -> RiskSummary:
    return {"equilibrium": {"group": group, "design": design, "run": run}, "notes": list(notes)}


def same_as(other: RiskSummary, design: RunName) -> RiskSummary:
    """For a design that differs in nothing from another."""
    found = other["equilibrium"]
    if found["run"]:
        return summary_of(design, found["group"], found["run"])
    note = (
        f"With {DESIGNS[design]}, investors face what they face with {DESIGNS[found['design']]}, which did not settle."
    )
    return summary_of(design, found["group"], None, note)


def _unchanged(scenario: Scenario, neutral: MeasuredRun) -> MeasuredRiskRun:
    return {
        **neutral,
        "premiums": {each.name: {"per_mw": 0.0, "per_mwh": 0.0} for each in scenario.technologies},
        "risk_certificate": {
            "break_even": neutral["certificate"]["break_even"],
            "entry": 0.0,
            "entry_apart": 0.0,
            "solves": 0,
        },
    }


def _premiums_of(run: MeasuredRiskRun) -> dict[str, Premium]:
    return {name: Premium(**added) for name, added in run["premiums"].items()}


def _settle(
    scenario: Scenario, design: RunName, market: Market, without: RiskSummary | None, tick: Tick
) -> RiskSummary:
    """With the contract if `without`, the same design's equilibrium with none, is given."""
    group: Group = "runs_with_contract" if without else "runs"
    earlier = without["equilibrium"]["run"] if without else None
    first = _premiums_of(earlier) if earlier else None
    investors = investors_of(scenario, scenario.terms if without else None)
    solving = part_of(tick, 0, SOLVING_SHARE)
    outcome = find_equilibrium(market.problem, investors, market.start, scenario.engine, solving, first)
    if outcome.solution is None:
        return summary_of(design, group, None, _why_unsettled(design, group, outcome))
    findings = outcome.findings.values()
    run: MeasuredRiskRun = {
        **measure(scenario, market.problem, outcome.solution, part_of(tick, SOLVING_SHARE, 1)),
        "premiums": {name: {"per_mw": each.per_mw, "per_mwh": each.per_mwh} for name, each in outcome.premiums.items()},
        "risk_certificate": {
            "break_even": max((each.break_even for each in findings), default=0.0),
            "entry": max([0.0, *(each.entry for each in findings)]),
            "entry_apart": max((each.entry_apart for each in findings), default=0.0),
            "solves": outcome.solves,
        },
    }
    return summary_of(design, group, run, *_on_a_better_duration(design, outcome))


def solution_of(scenario: Scenario, run: MeasuredRiskRun, market: Market, has_contract: bool, tick: Tick) -> Solution:
    """An equilibrium's series, found again from its premiums."""
    investors = investors_of(scenario, scenario.terms if has_contract else None)
    outcome = find_equilibrium(market.problem, investors, market.start, scenario.engine, tick, _premiums_of(run))
    if outcome.solution is None:
        raise SolveError("This equilibrium could not be found again from its premiums, so it has no series.")
    return outcome.solution


def minding_risk(
    scenario: Scenario, design: RunName, neutral: MeasuredRun, market: Callable[[], Market], tick: Tick
) -> RiskSummary:
    if all(each.is_neutral or is_fixed(each.technology) for each in investors_of(scenario)):
        return summary_of(design, "runs", _unchanged(scenario, neutral))
    return _settle(scenario, design, market(), None, tick)


def under_contract(scenario: Scenario, without: RiskSummary, market: Market, tick: Tick) -> RiskSummary:
    return _settle(scenario, without["equilibrium"]["design"], market, without, tick)
