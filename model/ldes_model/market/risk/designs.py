"""The three designs that choose their own mix, solved again with risk-averse investors or a cap-and-floor contract."""

from collections.abc import Callable
from typing import NamedTuple

from ldes_model.analysis.investor import investors_of
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.errors import SolveError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import plain_name
from ldes_model.market.risk.check import MAX_ERROR
from ldes_model.market.risk.equilibrium import EquilibriumOutcome, find_equilibrium
from ldes_model.market.risk.premiums import Premium, is_fixed
from ldes_model.market.runs import SOLVING_SHARE, measure_run
from ldes_model.progress import Tick, progress_between
from ldes_model.results.notes import Note, NoteCode, note_fields
from ldes_model.results.result import RiskSummary
from ldes_model.results.risk import Group, MeasuredRiskRun
from ldes_model.results.run import MeasuredRun, RunName
from ldes_model.wording import counted

DESIGNS = {"eom_voll": "no price cap", "eom_pc": "the cap alone", "e_cm": "the cap and a capacity market"}


class Market(NamedTuple):
    """A design's risk-neutral investment problem, and a solution to warm-start from."""

    problem: Problem
    start: Solution  # at or near its risk-neutral solution


def _why_not_converged(design: RunName, group: Group, outcome: EquilibriumOutcome) -> str:
    contract = " and the contract" if group == "runs_with_contract" else ""
    opening = f"With {DESIGNS[design]}{contract}, the investors' equilibrium did not converge, so no figures are shown."
    if not outcome.findings:
        return f"{opening} One of its solves had no certified answer."
    name, worst = max(outcome.findings.items(), key=lambda each: each[1].error)
    return (
        f"{opening} After {counted(outcome.solves, 'solve')}, {plain_name(name)} was still {worst.error:.2%} of its "
        f"fixed cost from breaking even, where {MAX_ERROR:.1%} is allowed."
    )


def _on_a_better_duration(design: RunName, outcome: EquilibriumOutcome) -> list[Note]:
    """Note any storage that an entrant of another duration, with its own contract, would beat.

    A floor pays for bad years, so the value of storage can have a second peak at a distant duration.
    """
    notes = []
    for name, finding in outcome.findings.items():
        if finding.entry_apart > MAX_ERROR:
            notes.append(
                Note(
                    NoteCode.CONTRACT_DURATION_UNCERTAIN,
                    f"With {DESIGNS[design]}, all {plain_name(name)} shares one contract and one duration. A project of "
                    f"{finding.best_hours:,.0f} hours with a contract of its own would do better, by {finding.entry_apart:.1%} "
                    "of fixed cost, so the duration that the contract leads to is uncertain.",
                )
            )
    return notes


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
        f"With {DESIGNS[design]}, investors face the same market as with {DESIGNS[found['design']]}, whose "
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


def _solve_equilibrium(
    scenario: Scenario, design: RunName, market: Market, without: RiskSummary | None, tick: Tick
) -> RiskSummary:
    """Find and measure a design's equilibrium.

    If `without` is given, the contract applies, and the search starts from the premiums of `without`: the same
    design's equilibrium with no contract.
    """
    group: Group = "runs_with_contract" if without else "runs"
    earlier = without["equilibrium"]["run"] if without else None
    first = _premiums_of(earlier) if earlier else None
    investors = investors_of(scenario, scenario.terms if without else None)
    solving = progress_between(tick, 0, SOLVING_SHARE)
    outcome = find_equilibrium(market.problem, investors, market.start, scenario.engine, solving, first)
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
    return summary_of(design, group, run, *_on_a_better_duration(design, outcome))


def solution_of(scenario: Scenario, run: MeasuredRiskRun, market: Market, has_contract: bool, tick: Tick) -> Solution:
    """Recover an equilibrium's time series by solving again from its stored risk premiums."""
    investors = investors_of(scenario, scenario.terms if has_contract else None)
    outcome = find_equilibrium(market.problem, investors, market.start, scenario.engine, tick, _premiums_of(run))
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
    return _solve_equilibrium(scenario, design, market(), None, tick)


def under_contract(scenario: Scenario, without: RiskSummary, market: Market, tick: Tick) -> RiskSummary:
    """Find a design's equilibrium with the selected storage under a cap and floor, starting from that `without` one."""
    return _solve_equilibrium(scenario, without["equilibrium"]["design"], market, without, tick)
