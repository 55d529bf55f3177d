"""Stress events: the worst shortages, price duration curves, and state of charge through the year."""

from collections.abc import Mapping

import numpy as np

from ldes_model.analysis import welfare
from ldes_model.analysis.scarcity import EventSpan, events
from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.results.stress import Event, PriceDuration, Stress, Window

MAX_EVENTS = 10
LEAD_HOURS = 72
TAIL_HOURS = 36
CURVE_POINTS = 300
MIN_SHARE = 1e-6  # of peak demand for an hour: less unserved energy is rounding


def _rounded(values: Floats) -> list[float]:
    """Round to five significant figures, which keeps the JSON small."""
    return [float(f"{value:.5g}") for value in values]


def _window(problem: Problem, solution: Solution, year: int, steps: slice, price_cap: float) -> Window:
    supply = {
        **solution.generation_mw,
        **{name: out - solution.charge_mw[name] for name, out in solution.discharge_mw.items()},
    }
    built = [name for name, power in solution.mix.capacity_mw.items() if power > 0]
    return {
        "supply_mw": {name: _rounded(supply[name][year, steps]) for name in built},
        "level_mwh": {name: _rounded(soc[year, steps]) for name, soc in solution.soc_mwh.items() if name in built},
        "unserved_mw": _rounded(welfare.unserved_mw(problem, solution, price_cap)[year, steps]),
        "price": _rounded(solution.price[year, steps]),
    }


def _unserved_mwh(problem: Problem, solution: Solution) -> Floats:
    return problem.intervals.hours * welfare.unserved_mw(problem, solution, problem.price_cap)


def ranked_shortages(problem: Problem, solution: Solution, scarce: Floats) -> list[tuple[float, EventSpan]]:
    """Return the scarcity events that leave energy unserved, each after its unserved MWh, the largest first."""
    unserved_mwh = _unserved_mwh(problem, solution)
    shortages = []
    for spell in events(problem.intervals.hours, scarce):
        size = float(unserved_mwh[spell.row, spell.first : spell.last + 1].sum())
        if size > MIN_SHARE * problem.intervals.demand_mw.max():
            shortages.append((size, spell))
    return sorted(shortages, reverse=True)


def shortage(
    problem: Problem, runs: Mapping[str, Solution], scarce: Floats, spell: EventSpan, lead_hours: float = LEAD_HOURS
) -> Event:
    """Describe one scarcity event, with each run's series from `lead_hours` before it to `TAIL_HOURS` after it."""
    year, first, last = spell
    hours = problem.intervals.hours[year]
    ends = np.cumsum(hours)
    starts = ends - hours
    during = slice(first, last + 1)
    around = slice(*np.searchsorted(starts, [starts[first] - lead_hours, ends[last] + TAIL_HOURS]))
    event: Event = {
        "year": problem.intervals.years[year],
        "first_hour": float(starts[first]),
        "year_hours": float(ends[-1].round()),
        "span_hours": float(ends[last] - starts[first]),
        "hours_at_cap": float(hours[during] @ scarce[year, during]),
        "unserved_mwh": {name: float(_unserved_mwh(problem, run)[year, during].sum()) for name, run in runs.items()},
        "edges_hour": [*starts[around].tolist(), float(ends[around][-1])],
        "demand_mw": _rounded(problem.load_mw[year, around]),
        "runs": {name: _window(problem, run, year, around, problem.price_cap) for name, run in runs.items()},
    }
    if problem.intervals.draws > 1:
        event["draw"] = problem.intervals.draw_of(year)
    return event


def price_duration(problem: Problem, solution: Solution) -> PriceDuration:
    """Return the price duration curve over all weather years, with its points densest at the highest prices."""
    order = np.argsort(-solution.price, axis=None)
    hours = np.cumsum(problem.intervals.weight.ravel()[order])
    marks = np.geomspace(hours[0], hours[-1], CURVE_POINTS)
    reached = order[np.searchsorted(hours, marks).clip(max=len(order) - 1)]
    return {"hours": _rounded(marks), "price": _rounded(solution.price.ravel()[reached])}


def daily_state_of_charge(problem: Problem, solution: Solution, storage: str) -> list[list[float]]:
    """Return a storage unit's state of charge at the start of each day of each year, in % of its energy capacity."""
    size = solution.mix.energy_mwh[storage]
    start = solution.mix.initial_soc_mwh[storage]
    days = 24.0 * np.arange(366)
    years = []
    for hours, soc in zip(problem.intervals.hours, solution.soc_mwh[storage], strict=True):
        daily = np.interp(days, np.append(0, np.cumsum(hours)), np.append(start, soc))
        years.append((100 * daily / size).round(1).tolist())
    return years


def find_stress(problem: Problem, uncapped: Solution, capped: Solution, long_store: str | None) -> Stress:
    """Find the optimal mix's worst shortages under the price cap, and compare its dispatch with and without the cap.

    Parameters
    ----------
    problem
        The capped dispatch problem. Its cap defines the scarcity events, which are ranked by unserved energy.
    uncapped, capped
        The optimal mix's solutions with no cap and with it.
    long_store
        The name of the selected storage, whose daily state of charge is reported if it is built.
    """
    runs = {"eom_voll": uncapped, "eom_pc_opt_mix": capped}
    scarce = welfare.at_or_above(capped, problem.price_cap)
    shortages = ranked_shortages(problem, capped, scarce)
    daily_soc = []
    if long_store and uncapped.mix.energy_mwh[long_store] > 0:
        daily_soc = daily_state_of_charge(problem, uncapped, long_store)
    return {
        "events": [shortage(problem, runs, scarce, spell) for _, spell in shortages[:MAX_EVENTS]],
        "event_count": len(shortages),
        "unserved_mwh": float(sum(size for size, _ in shortages)),
        "price_duration": {name: price_duration(problem, run) for name, run in runs.items()},
        "daily_level_pct": daily_soc,
    }
