"""Each built store's credit with limited and with perfect foresight, as a finite difference."""

from dataclasses import replace
from itertools import product

from ldes_model.analysis.welfare import unserved_mw
from ldes_model.arrays import side_by_side
from ldes_model.credits.capped_dispatch import carbon_price_paid
from ldes_model.engines.problem import Mix, Problem
from ldes_model.foresight.fleet import built_stores
from ldes_model.foresight.operation import Operator, hours_seen
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.progress import Tick, shared_by
from ldes_model.results.foresight import SIGHTS, BothWays, Sight, StoreCredit

STEP = 0.001  # of peak demand
LEAST_CUT_HOURS = 1e-3  # MWh a year for each MW of the reference: less is rounding
ADDED = "\0added"  # no technology's name holds such a character


def _with_more(problem: Problem, technology: Generator | Storage, step_mw: float) -> Problem:
    """A store keeps its duration. The reference is a MW that never fails."""
    mix = problem.mix
    assert mix is not None
    if isinstance(technology, Generator):
        running_cost = technology.running_cost(carbon_price_paid(problem, technology))
        changes = {"name": ADDED, "variable_cost": running_cost, "emission_g_per_kwh": 0.0}
        added = technology.never_failing().model_copy(update=changes)
        larger = replace(mix, capacity_mw={**mix.capacity_mw, ADDED: step_mw})
        return replace(problem, generators=(*problem.generators, added), mix=larger)
    name = technology.name
    factor = 1 + step_mw / mix.capacity_mw[name]
    sizes = (mix.capacity_mw, mix.energy_mwh, mix.start_mwh)
    return replace(problem, mix=Mix(*({**each, name: factor * each[name]} for each in sizes)))


def store_credits(
    operator: Operator, reference: Generator, look_ahead_hours: int, base: BothWays, tick: Tick, step: float = STEP
) -> dict[str, StoreCredit]:
    """Water values are held. Learnt anew, they move the levels kept before a few shortages, and the step decides."""
    problem = operator.problem
    stores = built_stores(problem)
    if not stores:
        return {}
    step_mw = step * problem.intervals.demand_mw.max()
    technologies: list[Generator | Storage] = [reference, *stores]
    larger = {each.name: _with_more(problem, each, step_mw) for each in technologies}
    jobs = list(product(larger, SIGHTS))

    def cut_hours(name: str, sight: Sight, own_tick: Tick) -> float:
        solution = Operator(larger[name], operator.values).run(hours_seen(sight, look_ahead_hours), own_tick)
        unserved = problem.intervals.expected(unserved_mw(larger[name], solution, problem.price_cap))
        return float((base[sight]["eue_mwh"] - unserved) / step_mw)

    ticks = dict(zip(jobs, shared_by(tick, len(jobs)), strict=True))
    cuts = dict(zip(jobs, side_by_side(lambda job: cut_hours(*job, ticks[job]), jobs), strict=True))

    def credit(name: str, sight: Sight) -> float | None:
        of_reference = cuts[reference.name, sight]
        return cuts[name, sight] / of_reference if of_reference > LEAST_CUT_HOURS else None

    return {
        each.name: {"limited": credit(each.name, "limited"), "perfect": credit(each.name, "perfect")} for each in stores
    }
