"""By how much each marginal unit cuts unserved energy, in MWh per MW, year by year.

A credit is a unit's cut over that of a MW of the reference generator that never fails.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ldes_model.arrays import Floats, side_by_side
from ldes_model.credits.capped_dispatch import Capped
from ldes_model.credits.rents import Rents
from ldes_model.credits.units import Unit
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.redispatch import held_charging, years_reaching
from ldes_model.engines.solution import Solution
from ldes_model.engines.solve import solve
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.progress import Tick, part_of

CAP_STEP = 2.0  # $/MWh either side of the cap
FINE_GAP = 1e-11


def cuts_from_rents(capped: Capped, units: Sequence[Unit], step: float, engine: str, tick: Tick) -> Floats:
    """All units from two dispatches: a unit's cut is the derivative of its rent with respect to the price cap.

    It needs unique prices, which flexible demand gives.
    """
    problem = capped.problem
    cuts = np.zeros((len(units), len(problem.load_mw)))
    rows = years_reaching(capped.solution, problem.price_cap - 2 * step)  # the cap changes nothing in other years
    if not len(rows):
        return cuts
    short = problem.only(rows)

    def rents_at(change: float, tick: Tick) -> Rents:
        moved = solve(replace(short, price_cap=problem.price_cap + change), engine, tick, capped.close.only(rows))
        return Rents(short.intervals, moved.price, problem.carbon_price)

    below = rents_at(-step, part_of(tick, 0, 0.3))
    above = rents_at(step, part_of(tick, 0.3, 0.6))
    finished = []

    def cut(unit: Unit) -> Floats:
        # By the envelope theorem the best starting level can stay where it is as the cap moves.
        start = capped.rents.best_start(unit)
        finished.append(unit)
        tick(0.6 + 0.4 * len(finished) / len(units))
        return (above.yearly(unit, start) - below.yearly(unit, start)) / (2 * step)

    cuts[:, rows] = side_by_side(cut, units)
    return cuts


def with_unit(problem: Problem, unit: Unit, added_mw: float) -> Problem:
    """A fixed mix plus a separate small unit. A store is given no starting level, so it chooses its own."""
    assert problem.mix is not None
    name = "\0marginal"  # no user's name holds an unprintable character
    added = unit.technology.model_copy(update={"name": name, "min_mw": 0.0, "max_mw": None})
    mix = problem.mix
    capacity = {**mix.capacity_mw, name: added_mw}
    if isinstance(added, Storage):
        energy = {**mix.energy_mwh, name: added_mw * unit.hours / added.discharge_efficiency}
        return replace(problem, stores=(*problem.stores, added), mix=Mix(capacity, energy, mix.start_mwh))
    # A limit of zero bars emitting plant, yet the reference must still run to be a yardstick.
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


def _dispatch_finely(problem: Problem, capped: Capped, engine: str, tick: Tick) -> Solution:
    """A warm start can stall at a gap that passes the certificate, yet is more than the added sliver is worth."""
    warm = solve(problem, engine, tick, capped.close)
    if warm.engine != "chain" or _gap(warm) <= _gap(capped.solution) + FINE_GAP:
        return warm
    return min(warm, solve(problem, engine, tick), key=_gap)


def cuts_by_adding(capped: Capped, units: Sequence[Unit], added_mw: float, engine: str, tick: Tick) -> Floats:
    """The paper's Algorithm 1, literally: one more dispatch for each unit."""
    problem = capped.problem
    unserved = problem.intervals.yearly(capped.solution.shed_mw)
    cuts = []
    for k, unit in enumerate(units):
        step = part_of(tick, k / len(units), (k + 1) / len(units))
        after = _dispatch_finely(with_unit(problem, unit, added_mw), capped, engine, step)
        cuts.append((unserved - problem.intervals.yearly(after.shed_mw)) / added_mw)
    return np.array(cuts)


def charging_diagnostic(
    capped: Capped, reference: Generator, added_mw: float, engine: str, tick: Tick
) -> dict[str, float]:
    """The reference's cut with storage free to charge from it, and with charging held as it was."""
    rows = years_reaching(capped.solution, capped.problem.price_cap * 0.999)
    years = len(capped.problem.load_mw)
    unserved = capped.problem.intervals.yearly(capped.solution.shed_mw)[rows].sum()

    def cut(held: dict[str, Floats], tick: Tick) -> float:
        problem = with_unit(replace(capped.problem, held_charge_mw=held).only(rows), Unit(reference), added_mw)
        after = solve(problem, engine, tick, capped.close.only(rows))
        return float(unserved - problem.intervals.yearly(after.shed_mw).sum()) / years / added_mw

    return {
        "free": cut({}, part_of(tick, 0, 0.5)),
        "fixed": cut(held_charging(capped.problem, capped.solution), part_of(tick, 0.5, 1)),
    }
