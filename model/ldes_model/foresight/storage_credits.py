"""Each built storage technology's capacity credit with limited and with perfect foresight, by finite difference."""

from dataclasses import replace
from itertools import product

from ldes_model.analysis.welfare import unserved_mw
from ldes_model.arrays import parallel_map
from ldes_model.credits.capped_dispatch import carbon_price_paid
from ldes_model.engines.problem import Mix, Problem
from ldes_model.foresight.fleet import built_storage
from ldes_model.foresight.operation import Operator, look_ahead_for
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.progress import Tick, split_progress
from ldes_model.results.foresight import FORESIGHT_KINDS, ForesightComparison, ForesightKind, StorageCredit

STEP = 0.001  # the capacity added, as a share of peak demand
MIN_EUE_REDUCTION = 1e-3  # MWh a year per MW of the reference unit: anything less is rounding error
ADDED = "\0added"  # no technology's name holds such a character


def _with_more(problem: Problem, technology: Generator | Storage, step_mw: float) -> Problem:
    """Return the problem with `step_mw` more of a technology.

    Storage keeps its duration. A generator is added as the reference unit, which has no forced outages.
    """
    mix = problem.mix
    assert mix is not None
    if isinstance(technology, Generator):
        variable_cost = technology.running_cost(carbon_price_paid(problem, technology))
        changes = {"name": ADDED, "variable_cost": variable_cost, "emission_g_per_kwh": 0.0}
        added = technology.never_failing().model_copy(update=changes)
        larger = replace(mix, capacity_mw={**mix.capacity_mw, ADDED: step_mw})
        return replace(problem, generators=(*problem.generators, added), mix=larger)
    name = technology.name
    factor = 1 + step_mw / mix.capacity_mw[name]
    sizes = (mix.capacity_mw, mix.energy_mwh, mix.initial_soc_mwh)
    return replace(problem, mix=Mix(*({**each, name: factor * each[name]} for each in sizes)))


def storage_credits(
    operator: Operator,
    reference: Generator,
    look_ahead_hours: int,
    base: ForesightComparison,
    tick: Tick,
    step: float = STEP,
) -> dict[str, StorageCredit]:
    """Measure each built storage technology's capacity credit: its EUE reduction over the reference unit's.

    The water values are held fixed. Learnt anew for each larger mix, they would move the state of charge before a few
    shortages, and the size of the increment would decide the answer.

    Parameters
    ----------
    operator
        The mix and its rolling-horizon policy.
    reference
        The generator that serves as the reference unit.
    look_ahead_hours
        The look-ahead under limited foresight.
    base
        The results of the unchanged mix, whose expected unserved energy (EUE) the reductions are measured from.
    tick
        Progress callback.
    step
        The capacity added, as a share of peak demand.

    Returns
    -------
    dict
        By technology, the "limited" and the "perfect" credit. One is None if the reference unit reduces no EUE.
    """
    problem = operator.problem
    storage_units = built_storage(problem)
    if not storage_units:
        return {}
    step_mw = step * problem.intervals.demand_mw.max()
    technologies: list[Generator | Storage] = [reference, *storage_units]
    larger = {each.name: _with_more(problem, each, step_mw) for each in technologies}
    jobs = list(product(larger, FORESIGHT_KINDS))

    def eue_reduction(name: str, foresight: ForesightKind, own_tick: Tick) -> float:
        solution = Operator(larger[name], operator.values).run(look_ahead_for(foresight, look_ahead_hours), own_tick)
        unserved = problem.intervals.expected(unserved_mw(larger[name], solution, problem.price_cap))
        return float((base[foresight]["eue_mwh"] - unserved) / step_mw)

    ticks = dict(zip(jobs, split_progress(tick, len(jobs)), strict=True))
    reductions = dict(zip(jobs, parallel_map(lambda job: eue_reduction(*job, ticks[job]), jobs), strict=True))

    def credit(name: str, foresight: ForesightKind) -> float | None:
        of_reference = reductions[reference.name, foresight]
        return reductions[name, foresight] / of_reference if of_reference > MIN_EUE_REDUCTION else None

    return {
        each.name: {"limited": credit(each.name, "limited"), "perfect": credit(each.name, "perfect")}
        for each in storage_units
    }
