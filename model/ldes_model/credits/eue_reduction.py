"""The reduction in expected unserved energy (EUE) from each marginal unit, in MWh per MW for each weather year.

A capacity credit is a unit's EUE reduction over that of a MW of the reference unit that never fails.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from ldes_model.arrays import Floats, Ints, parallel_map
from ldes_model.credits.capped_dispatch import CappedDispatch
from ldes_model.credits.marginal_units import MarginalUnit
from ldes_model.credits.rents import Rents
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.redispatch import held_charging, years_reaching
from ldes_model.engines.solution import Solution
from ldes_model.engines.solve import solve
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.progress import Tick, progress_between

CAP_STEP = 2.0  # $/MWh either side of the cap
FINE_GAP = 1e-11  # of total cost: a duality gap wider by more than this could hide the added unit's effect
MIN_SHED = 1e-2  # MWh per MW added: a year that sheds less is not short
CHECKED_SHARES = (0.2, 0.5, 0.8)  # of the way through a storage technology's durations
AGREEMENT = 1e-4  # of a capacity credit, in one year


def reductions_from_rents(
    capped: CappedDispatch, units: Sequence[MarginalUnit], step: float, engine: str, tick: Tick
) -> Floats:
    """Return every unit's EUE reduction from just two dispatches: the fast method.

    With C the least operating cost, EUE is dC / d cap, and a unit's rent is -dC / d capacity. Mixed derivatives
    commute, so::

        EUE reduction = d rent / d cap = (rent(cap + step) - rent(cap - step)) / (2 * step)

    `step` is in $/MWh. The result has a row for each unit and a column for each year. The method needs unique prices,
    which flexible demand gives.
    """
    problem = capped.problem
    reductions = np.zeros((len(units), len(problem.load_mw)))
    rows = years_reaching(capped.solution, problem.price_cap - 2 * step)  # the cap changes nothing in other years
    if not len(rows):
        return reductions
    short = problem.only(rows)

    def rents_at(change: float, tick: Tick) -> Rents:
        moved = solve(replace(short, price_cap=problem.price_cap + change), engine, tick, capped.warm_start.only(rows))
        return Rents(short.intervals, moved.price, problem.carbon_price)

    below = rents_at(-step, progress_between(tick, 0, 0.3))
    above = rents_at(step, progress_between(tick, 0.3, 0.6))
    finished = []

    def reduction(unit: MarginalUnit) -> Floats:
        # By the envelope theorem the best initial state of charge can stay where it is as the cap moves.
        start = capped.rents.best_initial_soc(unit)
        finished.append(unit)
        tick(0.6 + 0.4 * len(finished) / len(units))
        return (above.yearly(unit, start) - below.yearly(unit, start)) / (2 * step)

    reductions[:, rows] = parallel_map(reduction, units)
    return reductions


def with_unit(problem: Problem, unit: MarginalUnit, added_mw: float, start_share: float | None = None) -> Problem:
    """Return the fixed-mix problem with `added_mw` of a separate unit.

    Storage begins each year `start_share` full. With None, the solve chooses that, which couples the years.
    """
    assert problem.mix is not None
    name = "\0marginal"  # no user's name holds an unprintable character
    added = unit.technology.model_copy(update={"name": name, "min_mw": 0.0, "max_mw": None})
    mix = problem.mix
    capacity = {**mix.capacity_mw, name: added_mw}
    if isinstance(added, Storage):
        energy = {**mix.energy_mwh, name: added_mw * unit.hours / added.discharge_efficiency}
        start = {} if start_share is None else {name: start_share * energy[name]}
        mix = Mix(capacity, energy, {**mix.initial_soc_mwh, **start})
        return replace(problem, stores=(*problem.stores, added), mix=mix)
    # A limit of zero bars emitting plant, yet the reference unit must still run to be measured against.
    added = added.model_copy(
        update={"variable_cost": added.running_cost(problem.carbon_price), "emission_g_per_kwh": 0}
    )
    intervals = problem.intervals
    if added.drawn_outages:  # more of a technology is larger units, which fail together with the rest
        intervals = replace(intervals, units_up={**intervals.units_up, name: intervals.units_up[unit.technology.name]})
    generators = (*problem.generators, added)
    return replace(problem, intervals=intervals, generators=generators, mix=replace(mix, capacity_mw=capacity))


def _gap(solution: Solution) -> float:
    assert solution.certificate is not None
    return solution.certificate.duality_gap


def _dispatch_finely(problem: Problem, capped: CappedDispatch, engine: str, tick: Tick) -> Solution:
    """Solve from a warm start, and again from cold if the duality gap is too wide to show the added unit's effect.

    A warm start can stall at a gap that passes the certificate, yet is more than the small unit is worth.
    """
    warm = solve(problem, engine, tick, capped.warm_start)
    if warm.engine != "chain" or _gap(warm) <= _gap(capped.solution) + FINE_GAP:
        return warm
    return min(warm, solve(problem, engine, tick), key=_gap)


def reductions_by_adding(
    capped: CappedDispatch, units: Sequence[MarginalUnit], added_mw: float, engine: str, tick: Tick
) -> Floats:
    """Return every unit's EUE reduction by the paper's Algorithm 1: add `added_mw` of it, and dispatch again.

    The result has a row for each unit and a column for each year.
    """
    problem = capped.problem
    unserved = problem.intervals.yearly(capped.solution.shed_mw)  # under the cap, load shed is the unserved energy
    reductions = []
    for k, unit in enumerate(units):
        step = progress_between(tick, k / len(units), (k + 1) / len(units))
        after = _dispatch_finely(with_unit(problem, unit, added_mw), capped, engine, step)
        reductions.append((unserved - problem.intervals.yearly(after.shed_mw)) / added_mw)
    return np.array(reductions)


def _spot_checks(units: Sequence[MarginalUnit]) -> list[int]:
    """Return the places of the first unit, and of a few durations of each storage technology."""
    places = [0]
    for technology, group in groupby(range(len(units)), key=lambda place: units[place].technology):
        if isinstance(technology, Storage):
            own = list(group)
            places += dict.fromkeys(own[int(share * len(own))] for share in CHECKED_SHARES)
    return places


def reductions_without_flexible_demand(
    capped: CappedDispatch, units: Sequence[MarginalUnit], step: float, added_mw: float, engine: str, tick: Tick
) -> Floats:
    """Return every unit's EUE reduction in a linear program, where prices need not be unique. The first is the reference.

    Prices are ambiguous where the mix is exactly used up, and `added_mw` of the reference settles them. So the fast
    method is applied there, to the years that shed load. Algorithm 1 then checks each year on a few units, and measures
    them all in any year that disagrees. Added storage starts each year as a price-taker would choose to.
    """
    unserved = capped.problem.intervals.yearly(capped.solution.shed_mw)
    rows = np.flatnonzero(unserved > MIN_SHED * added_mw)
    reductions = np.zeros((len(units), len(unserved)))
    if not len(rows):
        return reductions
    settled = with_unit(capped.problem, units[0], added_mw)

    def rents_in(problem: Problem) -> Rents:
        return Rents(problem.intervals, solve(problem, engine).price, problem.carbon_price)

    starts = parallel_map(rents_in(settled).best_initial_soc, units)

    def by_adding(places: Sequence[int], rows: Ints, tick: Tick) -> Floats:
        found = []
        for done, place in enumerate(places):
            tick(done / len(places))
            added = with_unit(capped.problem.only(rows), units[place], added_mw, starts[place])
            after = added.intervals.yearly(solve(added, engine).shed_mw)
            found.append((unserved[rows] - after) / added_mw)
        return np.array(found)

    below, above = (rents_in(replace(settled.only(rows), price_cap=settled.price_cap + each)) for each in (-step, step))
    changes = parallel_map(lambda each: above.yearly(*each) - below.yearly(*each), zip(units, starts, strict=True))
    reductions[:, rows] = np.array(changes) / (2 * step)
    checked = _spot_checks(units)
    literal = by_adding(checked, rows, progress_between(tick, 0.2, 0.7))
    disagreeing = rows[abs(literal - reductions[checked][:, rows]).max(axis=0) > AGREEMENT * literal[0].sum()]
    if len(disagreeing):
        reductions[:, disagreeing] = by_adding(range(len(units)), disagreeing, progress_between(tick, 0.7, 1))
    return reductions


def charging_diagnostic(
    capped: CappedDispatch, reference: Generator, added_mw: float, engine: str, tick: Tick
) -> dict[str, float]:
    """Return the reference unit's EUE reduction, in MWh per MW a year, with storage charging `free` and held `fixed`.

    The difference is what the unit achieves by charging storage before a shortage.
    """
    rows = years_reaching(capped.solution, capped.problem.price_cap * 0.999)
    years = len(capped.problem.load_mw)
    unserved = capped.problem.intervals.yearly(capped.solution.shed_mw)[rows].sum()

    def reduction(held: dict[str, Floats], tick: Tick) -> float:
        problem = with_unit(replace(capped.problem, held_charge_mw=held).only(rows), MarginalUnit(reference), added_mw)
        after = solve(problem, engine, tick, capped.warm_start.only(rows))
        return float(unserved - problem.intervals.yearly(after.shed_mw).sum()) / years / added_mw

    return {
        "free": reduction({}, progress_between(tick, 0, 0.5)),
        "fixed": reduction(held_charging(capped.problem, capped.solution), progress_between(tick, 0.5, 1)),
    }
