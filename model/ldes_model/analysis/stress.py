"""The worst shortages, and the series that show how a system gets through its years."""

from collections.abc import Mapping

import numpy as np

from ldes_model.analysis import welfare
from ldes_model.analysis.scarcity import Spell, events
from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.results.stress import Event, PriceDuration, Stress, Window

MOST_EVENTS = 10
LEAD_HOURS = 72
TAIL_HOURS = 36
CURVE_POINTS = 300
LEAST_SHARE = 1e-6  # of peak demand for an hour: less unserved is rounding


def _short(values: Floats) -> list[float]:
    return [float(f"{value:.5g}") for value in values]


def _window(problem: Problem, solution: Solution, year: int, steps: slice, price_cap: float) -> Window:
    supply = {
        **solution.generation_mw,
        **{name: out - solution.charge_mw[name] for name, out in solution.discharge_mw.items()},
    }
    built = [name for name, power in solution.mix.capacity_mw.items() if power > 0]
    return {
        "supply_mw": {name: _short(supply[name][year, steps]) for name in built},
        "level_mwh": {name: _short(level[year, steps]) for name, level in solution.level_mwh.items() if name in built},
        "unserved_mw": _short(welfare.unserved_mw(problem, solution, price_cap)[year, steps]),
        "price": _short(solution.price[year, steps]),
    }


def _lost_mwh(problem: Problem, solution: Solution) -> Floats:
    return problem.intervals.hours * welfare.unserved_mw(problem, solution, problem.price_cap)


def ranked_shortages(problem: Problem, solution: Solution, scarce: Floats) -> list[tuple[float, Spell]]:
    """The spells in which it leaves energy unserved, and how much; the worst first."""
    lost_mwh = _lost_mwh(problem, solution)
    shortages = []
    for spell in events(problem.intervals.hours, scarce):
        size = float(lost_mwh[spell.row, spell.first : spell.last + 1].sum())
        if size > LEAST_SHARE * problem.intervals.demand_mw.max():
            shortages.append((size, spell))
    return sorted(shortages, reverse=True)


def shortage(
    problem: Problem, runs: Mapping[str, Solution], scarce: Floats, spell: Spell, lead_hours: float = LEAD_HOURS
) -> Event:
    year, first, last = spell
    hours = problem.intervals.hours[year]
    ends = np.cumsum(hours)
    starts = ends - hours
    during = slice(first, last + 1)
    around = slice(*np.searchsorted(starts, [starts[first] - lead_hours, ends[last] + TAIL_HOURS]))
    return {
        "year": problem.intervals.years[year],
        "first_hour": float(starts[first]),
        "span_hours": float(ends[last] - starts[first]),
        "hours_at_cap": float(hours[during] @ scarce[year, during]),
        "unserved_mwh": {name: float(_lost_mwh(problem, run)[year, during].sum()) for name, run in runs.items()},
        "edges_hour": [*starts[around].tolist(), float(ends[around][-1])],
        "demand_mw": _short(problem.load_mw[year, around]),
        "runs": {name: _window(problem, run, year, around, problem.price_cap) for name, run in runs.items()},
    }


def price_duration(problem: Problem, solution: Solution) -> PriceDuration:
    """The price that is reached for so many hours a year, densest where it is highest."""
    order = np.argsort(-solution.price, axis=None)
    hours = np.cumsum(problem.intervals.weight.ravel()[order])
    marks = np.geomspace(hours[0], hours[-1], CURVE_POINTS)
    reached = order[np.searchsorted(hours, marks).clip(max=len(order) - 1)]
    return {"hours": _short(marks), "price": _short(solution.price.ravel()[reached])}


def daily_levels(problem: Problem, solution: Solution, store: str) -> list[list[float]]:
    """For each year, the percentage of the store that is full at the start of each day."""
    size = solution.mix.energy_mwh[store]
    start = solution.mix.start_mwh[store]
    days = 24.0 * np.arange(366)
    years = []
    for hours, level in zip(problem.intervals.hours, solution.level_mwh[store], strict=True):
        daily = np.interp(days, np.append(0, np.cumsum(hours)), np.append(start, level))
        years.append((100 * daily / size).round(1).tolist())
    return years


def find_stress(problem: Problem, uncapped: Solution, capped: Solution, long_store: str | None) -> Stress:
    """Spells at the problem's cap, ranked by their unserved energy under it."""
    runs = {"eom_voll": uncapped, "eom_pc_opt_mix": capped}
    scarce = welfare.at_or_above(capped, problem.price_cap)
    shortages = ranked_shortages(problem, capped, scarce)
    levels = []
    if long_store and uncapped.mix.energy_mwh[long_store] > 0:
        levels = daily_levels(problem, uncapped, long_store)
    return {
        "events": [shortage(problem, runs, scarce, spell) for _, spell in shortages[:MOST_EVENTS]],
        "event_count": len(shortages),
        "unserved_mwh": float(sum(size for size, _ in shortages)),
        "price_duration": {name: price_duration(problem, run) for name, run in runs.items()},
        "daily_level_pct": levels,
    }
