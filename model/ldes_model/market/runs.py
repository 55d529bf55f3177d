"""The three runs with no capacity market: no price cap, the optimal mix under the cap, and the cap alone."""

from ldes_model.analysis.scarcity import scarcity_hours
from ldes_model.analysis.summary import summarise
from ldes_model.credits.capped_dispatch import CappedDispatch, built_emitters, is_priced_out
from ldes_model.engines.accounts import emissions_t
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution, WarmStart
from ldes_model.engines.solve import solve
from ldes_model.errors import InputError
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.technologies import plain_name
from ldes_model.market.rationing import ration
from ldes_model.progress import Tick, progress_between
from ldes_model.results.notes import Note, NoteCode, note_fields
from ldes_model.results.result import OptimalMixSummary, RunSummary
from ldes_model.results.run import MeasuredRun
from ldes_model.wording import listed

SOLVING_SHARE = 0.95  # of an investing run's progress; the rest is measuring it


def investment_problem(scenario: Scenario, intervals: Intervals, price_cap: float) -> Problem:
    """Return the capacity expansion problem of an energy-only market with this price cap, in $/MWh.

    It is the paper's EOM VOLL when the cap is VOLL, and EOM PC otherwise. E+CM adds a capacity market to the latter.
    """
    return Problem(
        intervals=intervals,
        generators=scenario.generators,
        stores=scenario.stores,
        voll=scenario.voll,
        price_cap=price_cap,
        flexible_mw=scenario.flexible_mw,
        emission_limit_t=scenario.ei / 1000 * intervals.expected(intervals.demand_mw + scenario.flexible_mw),
    )


def _require_a_cost(scenario: Scenario, intervals: Intervals) -> None:
    """Refuse a system that meets all demand at no cost, since every error and loss is measured against total cost."""
    if any(each.min_mw and not each.is_free for each in scenario.technologies):
        return
    free = [each for each in scenario.generators if each.is_free and not each.running_cost(carbon_price=1)]
    supply = sum(each.power_range[1] * intervals.available(each) for each in free)
    if (supply >= intervals.demand_mw + scenario.flexible_mw).all():
        raise InputError(
            f"All demand can be met at no cost by {listed([quoted(each.name) for each in free])}, so there is no market "
            "to study. Give that plant a fixed O&M cost (fom_per_kw) or a variable cost (variable_cost)."
        )


def uncapped_market(scenario: Scenario, intervals: Intervals) -> Problem:
    """Return the investment problem with no price cap (EOM VOLL), whose solution is the optimal mix."""
    _require_a_cost(scenario, intervals)
    return investment_problem(scenario, intervals, scenario.voll)


def capped_market(scenario: Scenario, intervals: Intervals) -> Problem:
    """Return the investment problem with the scenario's price cap and no capacity market (EOM PC)."""
    return investment_problem(scenario, intervals, scenario.price_cap)


def measure_run(scenario: Scenario, problem: Problem, solution: Solution, tick: Tick) -> MeasuredRun:
    """Summarise a solved run, with its total cost after rationing and its loss-of-load expectation (LOLE)."""
    rationed = ration(problem, solution, scenario.engine, tick)
    run = summarise(problem, solution, scenario.price_cap, rationed.gain)
    run["lost_load_hours"] = float(rationed.yearly_lost_load_hours.mean())
    run["yearly_lost_load_hours"] = rationed.yearly_lost_load_hours.tolist()
    return run


def summarise_optimal_mix(
    scenario: Scenario, intervals: Intervals, baseline: Solution, tick: Tick
) -> OptimalMixSummary:
    """Summarise the run with no price cap (EOM VOLL) from `baseline`, its solution."""
    problem = uncapped_market(scenario, intervals)
    notes = []
    if scenario.ei == 0:
        notes.append(
            Note(
                NoteCode.ZERO_EMISSION_LIMIT,
                "An emission limit of zero bars all emitting plant, so there is no carbon price.",
            )
        )
    return {
        "run": measure_run(scenario, problem, baseline, tick),
        "scarcity_hours": scarcity_hours(problem, baseline, scenario.price_cap),
        **note_fields(notes),
    }


def _on_the_carbon_price(baseline: Solution, capped: CappedDispatch) -> list[Note]:
    problem = capped.problem
    emitters = built_emitters(problem, baseline.mix)
    idle = [plain_name(each.name) for each in emitters if is_priced_out(each, baseline.carbon_price, problem.price_cap)]
    if not idle:
        return []
    cause = (
        f"At the optimal mix's carbon price ({baseline.carbon_price:,.0f} $/t), {listed(idle)} would never run under "
        "this cap."
    )
    if problem.carbon_price == baseline.carbon_price:
        return [Note(NoteCode.PLANT_PRICED_OUT, f"{cause} That price is held, so the same mix runs without it.")]
    return [
        Note(
            NoteCode.PLANT_PRICED_OUT,
            f"{cause} The same mix is run at {problem.carbon_price:,.0f} $/t instead, 99.9% of the price at which it meets "
            "the emission limit. That moves its prices and welfare, the missing money, the capacity credits and net CONE, "
            "and so the capacity market.",
        )
    ]


def same_mix_under_cap(scenario: Scenario, baseline: Solution, capped: CappedDispatch, tick: Tick) -> RunSummary:
    """Summarise the optimal mix's dispatch under the price cap (EOM PC opt. mix).

    Any emissions over the limit are added to total cost, at the optimal mix's carbon price.
    """
    notes = _on_the_carbon_price(baseline, capped)
    if not scenario.flexible_mw:
        notes.append(
            Note(
                NoteCode.PRICES_NOT_UNIQUE,
                "With no flexible demand, many prices clear the same mix under the cap. Those nearest the uncapped prices "
                "are taken; the missing money and net CONE rest on that choice.",
            )
        )
    run = measure_run(scenario, capped.problem, capped.solution, tick)
    # This run alone can break the limit. Left free, those emissions would pass for a gain in welfare.
    limit_t = capped_market(scenario, capped.problem.intervals).emission_limit_t or 0.0
    excess_t = emissions_t(capped.problem, capped.solution) - limit_t
    charge = max(excess_t, 0.0) * max(baseline.carbon_price, 0.0)
    run["total_cost"] += charge
    run["total_cost_rationed"] += charge
    return {"run": run, **note_fields(notes)}


def cap_alone(
    scenario: Scenario, intervals: Intervals, baseline: Solution, optimal: MeasuredRun, tick: Tick
) -> RunSummary:
    """Solve and summarise the design with a price cap and no capacity market (EOM PC).

    With the cap at VOLL it is `optimal`, the run with no cap, and nothing is solved.
    """
    if scenario.price_cap == scenario.voll:
        return {"run": optimal, "notes": []}
    problem = capped_market(scenario, intervals)
    solution = solve(problem, scenario.engine, progress_between(tick, 0, SOLVING_SHARE), WarmStart(baseline))
    return {"run": measure_run(scenario, problem, solution, progress_between(tick, SOLVING_SHARE, 1)), "notes": []}
