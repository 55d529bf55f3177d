"""The three designs with no capacity market: no cap, the same mix under the cap, and the cap alone."""

from ldes_model.analysis.scarcity import scarcity_hours
from ldes_model.analysis.summary import summarise
from ldes_model.credits.capped_dispatch import Capped, built_emitters, is_priced_out
from ldes_model.engines.accounts import emissions_t
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Near, Solution
from ldes_model.engines.solve import solve
from ldes_model.errors import InputError
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.technologies import plain_name
from ldes_model.market.rationing import ration
from ldes_model.progress import Tick, part_of
from ldes_model.results.result import BestMixSummary, RunSummary
from ldes_model.results.run import MeasuredRun
from ldes_model.wording import listed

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


def _require_a_cost(scenario: Scenario, intervals: Intervals) -> None:
    """Every error and every loss is measured against total cost."""
    if any(each.min_mw and not each.is_free for each in scenario.technologies):
        return
    free = [each for each in scenario.generators if each.is_free and not each.running_cost(carbon_price=1)]
    supply = sum(each.power_range[1] * intervals.available(each) for each in free)
    if (supply >= intervals.demand_mw + scenario.flexible_mw).all():
        raise InputError(
            f"All demand can be met at no cost by {listed([quoted(each.name) for each in free])}, so there is no market "
            "to study. Give that plant its upkeep (fom_per_kw) or running cost (variable_cost)."
        )


def uncapped_market(scenario: Scenario, intervals: Intervals) -> Problem:
    _require_a_cost(scenario, intervals)
    return investment(scenario, intervals, scenario.voll)


def capped_market(scenario: Scenario, intervals: Intervals) -> Problem:
    return investment(scenario, intervals, scenario.price_cap)


def measure(scenario: Scenario, problem: Problem, solution: Solution, tick: Tick) -> MeasuredRun:
    rationed = ration(problem, solution, scenario.engine, tick)
    run = summarise(problem, solution, scenario.price_cap, rationed.gain)
    run["lost_load_hours"] = float(rationed.yearly_lost_load_hours.mean())
    run["yearly_lost_load_hours"] = rationed.yearly_lost_load_hours.tolist()
    return run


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


def _on_the_carbon_price(baseline: Solution, capped: Capped) -> list[str]:
    problem = capped.problem
    emitters = built_emitters(problem, baseline.mix)
    idle = [plain_name(each.name) for each in emitters if is_priced_out(each, baseline.carbon_price, problem.price_cap)]
    if not idle:
        return []
    cause = f"At the best mix's carbon price ({baseline.carbon_price:,.0f} $/t), {listed(idle)} would never run under this cap."
    if problem.carbon_price == baseline.carbon_price:
        return [f"{cause} That price is held, so the same mix runs without it."]
    return [
        f"{cause} The same mix is run at {problem.carbon_price:,.0f} $/t instead, 99.9% of the price at which it meets "
        "the emission limit. That moves its prices and welfare, the missing money, the credits and net CONE, and so the "
        "capacity market."
    ]


def same_mix_under_cap(scenario: Scenario, baseline: Solution, capped: Capped, tick: Tick) -> RunSummary:
    notes = _on_the_carbon_price(baseline, capped)
    if not scenario.flexible_mw:
        notes.append(
            "With no flexible demand, many prices clear the same mix under the cap. Those nearest the uncapped prices "
            "are taken; the missing money and net CONE rest on that choice. Credits come from Algorithm 1."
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
