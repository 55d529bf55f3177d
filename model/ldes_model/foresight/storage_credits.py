"""Each built storage technology's capacity credit with limited and with perfect foresight, by finite difference."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from typing import NamedTuple

import numpy as np

from ldes_model.analysis.bootstrap import MIN_YEARS, bootstrap_ratios
from ldes_model.analysis.welfare import unserved_mw
from ldes_model.arrays import Floats, parallel_map
from ldes_model.credits.capped_dispatch import carbon_price_paid
from ldes_model.engines.problem import Mix, Problem
from ldes_model.foresight.fleet import built_storage
from ldes_model.foresight.operation import PERFECT_FORESIGHT, Operator
from ldes_model.foresight.rolling import RollingHorizon, run_rolling
from ldes_model.foresight.timeline import COMMITTED_STEPS
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.progress import Tick, progress_between, split_progress
from ldes_model.results.foresight import ForesightComparison, StorageCredit

STEP = 0.001  # the capacity added, as a share of peak demand
MIN_EUE_REDUCTION = 1e-3  # MWh a year per MW of the reference unit: anything less is rounding error
ADDED = "\0added"  # no technology's name holds such a character
# Schedules times look-ahead, in hours. A longer look-ahead takes longer to run, so it is run on fewer schedules.
SCHEDULE_HOURS = 336
PERFECT_SHARE = 0.3  # of the progress bar


class Estimate(NamedTuple):
    """A capacity credit and the ends of its 90% bootstrap interval. What cannot be measured is None."""

    credit: float | None = None
    low: float | None = None
    high: float | None = None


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


def _schedules(look_ahead_hours: int) -> list[int]:
    """Return the schedules of planning times to average over, as evenly spread values of `early_steps` from 0."""
    if look_ahead_hours == PERFECT_FORESIGHT:
        return [0]
    count = min(ceil(SCHEDULE_HOURS / look_ahead_hours), COMMITTED_STEPS)
    return [number * COMMITTED_STEPS // count for number in range(count)]


def _yearly_unserved_mwh(operator: Operator, problems: Sequence[Problem], look_ahead_hours: int, tick: Tick) -> Floats:
    """Return each problem's unserved energy by year, run with the operator's terminal values and averaged over schedules."""
    by_schedule = []
    schedules = _schedules(look_ahead_hours)
    ticks = iter(split_progress(tick, len(schedules) * len(problems)))

    def unserved(job: tuple[Problem, RollingHorizon, Tick]) -> Floats:
        problem = job[0]
        return problem.intervals.yearly(unserved_mw(problem, run_rolling(*job), problem.price_cap))

    for early_steps in schedules:
        horizon = operator.horizon(look_ahead_hours, early_steps)
        by_schedule.append(parallel_map(unserved, [(problem, horizon, next(ticks)) for problem in problems]))
    return np.asarray(np.mean(by_schedule, axis=0))


def _estimates(reductions: Floats) -> list[Estimate]:
    """Return each storage unit's credit from yearly EUE reductions per MW. The first row is the reference unit's."""
    of_reference, of_storage = reductions[0], reductions[1:]
    if of_reference.mean() <= MIN_EUE_REDUCTION:
        return [Estimate()] * len(of_storage)
    credits = (of_storage.mean(axis=1) / of_reference.mean()).tolist()
    ends = bootstrap_ratios(of_storage, of_reference, MIN_EUE_REDUCTION)
    if ends is None:
        return [Estimate(credit) for credit in credits]
    return [Estimate(*each) for each in zip(credits, ends[0].tolist(), ends[1].tolist(), strict=True)]


def storage_credits(
    operator: Operator,
    reference: Generator,
    look_ahead_hours: int,
    base: ForesightComparison,
    tick: Tick,
    step: float = STEP,
) -> dict[str, StorageCredit]:
    """Measure each built storage technology's capacity credit: its EUE reduction over the reference unit's.

    Every window's terminal values are held fixed. Found anew for each larger mix, they would move the state of charge
    before a few shortages, and the size of the increment would decide the answer. Whether storage runs out in a shortage
    also turns on the hour at which it last planned, so the reductions are averaged over schedules of planning times.

    Parameters
    ----------
    operator
        The mix and its rolling-horizon policy.
    reference
        The generator that serves as the reference unit.
    look_ahead_hours
        The look-ahead under limited foresight.
    base
        The results of the unchanged mix, with each year's unserved energy.
    tick
        Progress callback.
    step
        The capacity added, as a share of peak demand.

    Returns
    -------
    dict
        By technology, the "limited" and the "perfect" credit, each with its 90% bootstrap interval. A credit is None if
        the reference unit reduces no EUE. The limited one is also None if too few years have a shortage for an interval.
    """
    problem = operator.problem
    storage_units = built_storage(problem)
    if not storage_units:
        return {}
    step_mw = step * problem.intervals.demand_mw.max()
    technologies: list[Generator | Storage] = [reference, *storage_units]
    larger = [_with_more(problem, each, step_mw) for each in technologies]

    unserved = _yearly_unserved_mwh(operator, larger, PERFECT_FORESIGHT, progress_between(tick, 0, PERFECT_SHARE))
    perfect = _estimates((np.array(base["perfect"]["yearly_unserved_mwh"]) - unserved) / step_mw)

    limited = [Estimate()] * len(storage_units)
    is_short = np.array(base["limited"]["yearly_unserved_mwh"]) > MIN_EUE_REDUCTION * step_mw
    if is_short.sum() >= MIN_YEARS:
        own_tick = progress_between(tick, PERFECT_SHARE, 1)
        unserved = _yearly_unserved_mwh(operator, [problem, *larger], look_ahead_hours, own_tick)
        found = _estimates((unserved[0] - unserved[1:]) / step_mw)
        limited = [Estimate() if each.low is None else each for each in found]

    return {
        storage.name: {
            "limited": rolling.credit,
            "limited_low": rolling.low,
            "limited_high": rolling.high,
            "perfect": knowing.credit,
            "perfect_low": knowing.low,
            "perfect_high": knowing.high,
        }
        for storage, rolling, knowing in zip(storage_units, limited, perfect, strict=True)
    }
