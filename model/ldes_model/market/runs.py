"""The three designs with no capacity market: no cap, the same mix under the cap, and the cap alone."""

from ldes_model.analysis.scarcity import scarcity_hours
from ldes_model.analysis.summary import summarise
from ldes_model.credits.capped_dispatch import Capped
from ldes_model.engines.accounts import emissions_t
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Near, Solution
from ldes_model.engines.solve import solve
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.scenario import Scenario
from ldes_model.market.rationing import rationing_gain
from ldes_model.progress import Tick, part_of
from ldes_model.results.result import BestMixSummary, RunSummary
from ldes_model.results.run import MeasuredRun

SOLVING_SHARE = 0.95  # of an investing run's progress; the rest is measuring it


def investment(scenario: Scenario, intervals: Intervals, price_cap: float) -> Problem:
    """EOM VOLL when the cap is VOLL, and EOM PC otherwise. E+CM adds a market to the latter."""
    return Problem(
        intervals=intervals,
        generators=scenario.generators,
        stores=scenario.stores,
        voll=scenario.voll,
        price_cap=price_cap,
        flexible_mw=scenario.flexible_mw,
        emission_limit_t=scenario.ei / 1000 * intervals.expected(intervals.demand_mw + scenario.flexible_mw),
    )


def uncapped_market(scenario: Scenario, intervals: Intervals) -> Problem:
    return investment(scenario, intervals, scenario.voll)


def capped_market(scenario: Scenario, intervals: Intervals) -> Problem:
    return investment(scenario, intervals, scenario.price_cap)


def measure(scenario: Scenario, problem: Problem, solution: Solution, tick: Tick) -> MeasuredRun:
    gain = rationing_gain(problem, solution, scenario.engine, tick)
    return summarise(problem, solution, scenario.price_cap, gain)


def best_mix(scenario: Scenario, intervals: Intervals, baseline: Solution, tick: Tick) -> BestMixSummary:
    problem = uncapped_market(scenario, intervals)
    notes = []
    if scenario.ei == 0:
        notes.append("A limit of zero bars all emitting plant, so there is no carbon price.")
    return {
        "run": measure(scenario, problem, baseline, tick),
        "scarcity_hours": scarcity_hours(problem, baseline, scenario.price_cap),
        "notes": notes,
    }


def same_mix_under_cap(scenario: Scenario, baseline: Solution, capped: Capped, tick: Tick) -> RunSummary:
    held = capped.problem.carbon_price
    notes = []
    if held < baseline.carbon_price:
        notes.append(
            f"At the best mix's carbon price ({baseline.carbon_price:,.0f} $/t) the reference generator would "
            f"never run under this cap. Its capped dispatch, credits and net CONE use {held:,.0f} $/t instead: "
            "99.9% of the price that results when the emission limit is kept."
        )
    run = measure(scenario, capped.problem, capped.solution, tick)
    # This run alone can break the limit. Left free, those emissions would pass for a gain in welfare.
    limit_t = capped_market(scenario, capped.problem.intervals).emission_limit_t or 0.0
    excess_t = emissions_t(capped.problem, capped.solution) - limit_t
    charge = max(excess_t, 0.0) * max(baseline.carbon_price, 0.0)
    run["total_cost"] += charge
    run["total_cost_rationed"] += charge
    return {"run": run, "notes": notes}


def cap_alone(
    scenario: Scenario, intervals: Intervals, baseline: Solution, best: MeasuredRun, tick: Tick
) -> RunSummary:
    if scenario.price_cap == scenario.voll:
        return {"run": best, "notes": []}
    problem = capped_market(scenario, intervals)
    solution = solve(problem, scenario.engine, part_of(tick, 0, SOLVING_SHARE), Near(baseline))
    return {"run": measure(scenario, problem, solution, part_of(tick, SOLVING_SHARE, 1)), "notes": []}
