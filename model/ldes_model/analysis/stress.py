"""The worst shortages, and the series that show how a system gets through its years."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ldes_model.analysis import welfare
from ldes_model.analysis.scarcity import events
from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution

MOST_EVENTS = 10
LEAD_HOURS, TAIL_HOURS = 72, 36
CURVE_POINTS = 300
LEAST_SHARE = 1e-6  # of peak demand for an hour: less unserved is rounding


def _short(values: Floats) -> list[float]:
    return [float(f"{value:.5g}") for value in values]


def _window(problem: Problem, solution: Solution, year: int, steps: slice, price_cap: float) -> dict[str, Any]:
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


def worst_events(problem: Problem, runs: Mapping[str, Solution], price_cap: float) -> dict[str, Any]:
    """Spells at the cap in the last of `runs`, by their unserved energy, each with every run's series around it."""
    intervals, capped = problem.intervals, list(runs.values())[-1]
    scarce, ends = welfare.at_or_above(capped, price_cap), np.cumsum(intervals.hours, axis=1)
    lost = {name: intervals.hours * welfare.unserved_mw(problem, run, price_cap) for name, run in runs.items()}
    sized = [
        (list(lost.values())[-1][year, first : last + 1].sum(), year, first, last)
        for year, first, last in events(intervals.hours, scarce)
    ]
    ranked, found = (
        sorted((each for each in sized if each[0] > LEAST_SHARE * intervals.demand_mw.max()), reverse=True),
        [],
    )
    for _, year, first, last in ranked[:MOST_EVENTS]:
        starts, during = ends[year] - intervals.hours[year], slice(first, last + 1)
        around = slice(*np.searchsorted(starts, [starts[first] - LEAD_HOURS, ends[year, last] + TAIL_HOURS]))
        found.append({
            "year": intervals.years[year],
            "first_hour": float(starts[first]),
            "span_hours": float(ends[year, last] - starts[first]),
            "hours_at_cap": float(intervals.hours[year, during] @ scarce[year, during]),
            "unserved_mwh": {name: float(each[year, during].sum()) for name, each in lost.items()},
            "edges_hour": [*starts[around].tolist(), float(ends[year, around][-1])],
            "demand_mw": _short(problem.load_mw[year, around]),
            "runs": {name: _window(problem, run, year, around, price_cap) for name, run in runs.items()},
        })  # fmt: skip
    return {"events": found, "event_count": len(ranked), "unserved_mwh": float(sum(each[0] for each in ranked))}


def price_duration(problem: Problem, solution: Solution) -> dict[str, list[float]]:
    """The price that is reached for so many hours a year, densest where it is highest."""
    order = np.argsort(-solution.price, axis=None)
    hours = np.cumsum(problem.intervals.weight.ravel()[order])
    marks = np.geomspace(hours[0], hours[-1], CURVE_POINTS)
    reached = order[np.searchsorted(hours, marks).clip(max=len(order) - 1)]
    return {"hours": _short(marks), "price": _short(solution.price.ravel()[reached])}


def daily_levels(problem: Problem, solution: Solution, store: str) -> list[list[float]]:
    """For each year, the percentage of the store that is full at the start of each day."""
    size, start, days = solution.mix.energy_mwh[store], solution.mix.start_mwh[store], 24.0 * np.arange(366)
    by_year = zip(np.cumsum(problem.intervals.hours, axis=1), solution.level_mwh[store], strict=True)
    return [
        (100 * np.interp(days, np.append(0, ends), np.append(start, level)) / size).round(1).tolist()
        for ends, level in by_year
    ]
