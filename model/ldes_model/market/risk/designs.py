"""The three designs that choose their own mix, solved again with risk-averse investors or a cap-and-floor contract."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ldes_model.analysis.investor import Investor, investors_of
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.errors import SolveError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import Storage, plain_name
from ldes_model.market.risk.check import MAX_ERROR
from ldes_model.market.risk.equilibrium import EquilibriumOutcome, find_equilibrium
from ldes_model.market.risk.premiums import Premium, is_fixed
from ldes_model.market.runs import SOLVING_SHARE, measure_run
from ldes_model.progress import Tick, progress_between
from ldes_model.results.notes import Note, NoteCode, note_fields
from ldes_model.results.result import RiskSummary
from ldes_model.results.risk import DESIGN_NAMES, Group, MeasuredRiskRun
from ldes_model.results.run import MeasuredRun, RunName
from ldes_model.wording import counted


class Market(NamedTuple):
    """A design's risk-neutral investment problem, and a solution to warm-start from."""

    problem: Problem
    start: Solution  # at or near its risk-neutral solution


def _why_not_converged(design: RunName, group: Group, outcome: EquilibriumOutcome) -> str:
    contract = " and the contract" if group == "runs_with_contract" else ""
    opening = (
        f"With {DESIGN_NAMES[design]}{contract}, the investors' equilibrium did not converge, so no figures are shown."
    )
    if not outcome.findings:
        return f"{opening} One of its solves had no certified answer."
    name, worst = max(outcome.findings.items(), key=lambda each: each[1].error)
    return (
        f"{opening} After {counted(outcome.solves, 'solve')}, {plain_name(name)} was still {worst.error:.2%} of its "
        f"fixed cost from breaking even, where {MAX_ERROR:.1%} is allowed."
    )


def on_a_better_duration(design: RunName, storage: str, best_hours: float, gain: float) -> list[Note]:
    """Note storage that an entrant of another duration, with its own contract, would beat by a share `gain` of cost.

    A floor pays for bad years, so the value of storage can have a second peak at a distant duration.
    """
    if gain <= MAX_ERROR:
        return []
    text = (
        f"With {DESIGN_NAMES[design]}, all {plain_name(storage)} has one duration. A project of {best_hours:,.0f} hours with "
        f"a contract of its own would do better, by {gain:.1%} of fixed cost, so the duration that the contract leads to "
        "is uncertain."
    )
    return [Note(NoteCode.CONTRACT_DURATION_UNCERTAIN, text)]


def summary_of(design: RunName, group: Group, run: MeasuredRiskRun | None, *notes: Note) -> RiskSummary:
    """Return a risk stage's summary. `run` is None if the equilibrium did not converge."""
    return {"equilibrium": {"group": group, "design": design, "run": run}, **note_fields(notes)}


def same_as(other: RiskSummary, design: RunName) -> RiskSummary:
    """Return another design's equilibrium as that of `design`, for when the two markets do not differ."""
    found = other["equilibrium"]
    if found["run"]:
        return summary_of(design, found["group"], found["run"])
    note = Note(
        NoteCode.EQUILIBRIUM_NOT_CONVERGED,
        f"With {DESIGN_NAMES[design]}, investors face the same market as with {DESIGN_NAMES[found['design']]}, whose "
        "equilibrium did not converge.",
    )
    return summary_of(design, found["group"], None, note)


def _unchanged(scenario: Scenario, neutral: MeasuredRun) -> MeasuredRiskRun:
    """Return the risk-neutral run as an equilibrium with no risk premiums."""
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


def _find(
    scenario: Scenario, investors: Sequence[Investor], market: Market, near: MeasuredRiskRun | None, tick: Tick
) -> EquilibriumOutcome:
    """Search for these investors' equilibrium, within their own bounds, from the risk premiums of a run that is `near`."""
    stores = tuple(each.technology for each in investors if isinstance(each.technology, Storage))
    problem = replace(market.problem, stores=stores)
    return find_equilibrium(
        problem, investors, market.start, scenario.engine, tick, _premiums_of(near) if near else None
    )


def solve_equilibrium(
    scenario: Scenario,
    design: RunName,
    investors: Sequence[Investor],
    market: Market,
    near: MeasuredRiskRun | None,
    tick: Tick,
) -> RiskSummary:
    """Find a design's equilibrium, and measure it at the technologies' true costs.

    The search starts from the risk premiums of `near`, if it is given.
    """
    group: Group = "runs_with_contract" if any(each.contract for each in investors) else "runs"
    outcome = _find(scenario, investors, market, near, progress_between(tick, 0, SOLVING_SHARE))
    if outcome.solution is None:
        return summary_of(
            design, group, None, Note(NoteCode.EQUILIBRIUM_NOT_CONVERGED, _why_not_converged(design, group, outcome))
        )
    findings = outcome.findings.values()
    run: MeasuredRiskRun = {
        **measure_run(scenario, market.problem, outcome.solution, progress_between(tick, SOLVING_SHARE, 1)),
        "premiums": {name: {"per_mw": each.per_mw, "per_mwh": each.per_mwh} for name, each in outcome.premiums.items()},
        "risk_certificate": {
            "break_even": max((each.break_even for each in findings), default=0.0),
            "entry": max([0.0, *(each.entry for each in findings)]),
            "entry_apart": max((each.entry_apart for each in findings), default=0.0),
            "solves": outcome.solves,
        },
    }
    notes = []
    for name, finding in outcome.findings.items():
        notes += on_a_better_duration(design, name, finding.best_hours, finding.entry_apart)
    return summary_of(design, group, run, *notes)


def solution_of(
    scenario: Scenario, investors: Sequence[Investor], run: MeasuredRiskRun, market: Market, tick: Tick
) -> Solution:
    """Recover an equilibrium's time series by solving again from its stored risk premiums."""
    outcome = _find(scenario, investors, market, run, tick)
    if outcome.solution is None:
        raise SolveError("This equilibrium could not be found again from its risk premiums, so it has no dispatch.")
    return outcome.solution


def with_risk_aversion(
    scenario: Scenario, design: RunName, neutral: MeasuredRun, market: Callable[[], Market], tick: Tick
) -> RiskSummary:
    """Find a design's equilibrium with risk-averse investors and no contract.

    Parameters
    ----------
    scenario
        The settings, which give the risk aversion, the tail and each technology's hedged share.
    design
        Which market design it is.
    neutral
        The design's risk-neutral run. It is the answer if no risk-averse investor has anything to decide.
    market
        Gives the design's problem. It is called only if there is something to solve.
    tick
        The progress callback.

    Returns
    -------
    RiskSummary
        The equilibrium's run, or None and a note if it did not converge.
    """
    if all(each.is_neutral or is_fixed(each.technology) for each in investors_of(scenario)):
        return summary_of(design, "runs", _unchanged(scenario, neutral))
    return solve_equilibrium(scenario, design, investors_of(scenario), market(), None, tick)
