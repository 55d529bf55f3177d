"""What energy left in a store is worth, by date, weather and level, learnt without the years on which it is used."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from ldes_model.arrays import Floats, Ints, side_by_side
from ldes_model.engines.problem import Problem
from ldes_model.foresight.bellman import DAYS, POOLED_DAYS, recursion
from ldes_model.foresight.daily_gains import daily_gains, price_grid
from ldes_model.foresight.fleet import PIECE_EDGES, PIECES, built_generators, built_stores, fleet_of
from ldes_model.foresight.record import DAY_STEPS, STEP_HOURS, Record
from ldes_model.inputs.technologies import Storage

LONG_HOURS = 24  # stores that last this long get water values
LEAST_YEARS = 3  # to hold out a year and the one after it, and still have one to learn from
MOST_FOLDS = 8
MEMORY_HOURS = 12.0  # of the weather's state
STATE_SHARES = (0.4, 0.7, 0.88, 0.96)  # of days at that time of year, from the easiest, at which each state ends
FINER = 2  # levels in the recursion for each piece
LEAST_SHORT_VALUE = 0.025  # of the price cap, as is the next
MOST_SHORT_VALUE = 0.5


@dataclass(frozen=True, eq=False)
class WaterValues:
    """In $ for each MWh that a store could deliver. A fold is a run of years that share one table."""

    table: Floats  # fold, date, state, edge of a piece
    state_edges: list[list[list[float]]]  # fold, date, edge: on `recent_shortfall`


def long_stores(problem: Problem) -> list[Storage]:
    mix = problem.mix
    assert mix is not None
    return [each for each in built_stores(problem) if (mix.duration_hours(each) or 0.0) >= LONG_HOURS * (1 - 1e-6)]


def short_store_value(problem: Problem) -> float:
    """$ for each MWh that it could deliver: what the dearest plant costs to run, within limits."""
    dearest = max((each.running_cost(problem.carbon_price) for each in built_generators(problem)), default=0.0)
    return min(max(dearest, LEAST_SHORT_VALUE * problem.price_cap), MOST_SHORT_VALUE * problem.price_cap)


def folds_of(years: int) -> Ints:
    """Each year's."""
    count = min(years, MOST_FOLDS) if years >= LEAST_YEARS else 1
    return np.arange(years) * count // years


def years_to_learn_from(years: int, fold: int) -> Ints:
    """A fold's last windows reach into the next year, so that is held out too."""
    if years < LEAST_YEARS:
        return np.arange(years)
    held = np.flatnonzero(folds_of(years) == fold)
    return np.setdiff1d(np.arange(years), [*held, held[-1] + 1])


def recent_shortfall(problem: Problem) -> Floats:
    """Demand less what the plant can give, as a fading mean up to the end of each step."""
    from scipy.signal import lfilter  # slow to import

    assert problem.mix is not None
    shortfall = problem.intervals.demand_mw[0].copy()
    for generator in built_generators(problem):
        shortfall -= problem.mix.capacity_mw[generator.name] * problem.available(generator)[0]
    fading = np.exp(-STEP_HOURS / MEMORY_HOURS)
    return np.asarray(lfilter([1 - fading], [1, -fading], shortfall, zi=[fading * shortfall[0]])[0])


def _dates(record: Record) -> Ints:
    return np.minimum(record.day_of_year, DAYS - 1)


def _state_edges(record: Record, at_dawn: Floats, years: Ints) -> Floats:
    by_year = at_dawn[record.first_days[years, None] + np.arange(DAYS)]
    near = (np.arange(DAYS)[:, None] + np.arange(-POOLED_DAYS, POOLED_DAYS + 1)) % DAYS
    pooled = np.sort(by_year.T[near].reshape(DAYS, -1))
    above = (np.array(STATE_SHARES) * pooled.shape[1]).astype(int)
    return (pooled[:, above - 1] + pooled[:, above]) / 2  # between two days, so that rounding moves neither across


def _state(shortfall: Floats, edges: Floats) -> Ints:
    return np.asarray((shortfall[:, None] > edges).sum(axis=1))


def learn(problem: Problem) -> WaterValues:
    record = cast(Record, problem.intervals)
    fleet = fleet_of(problem)
    years = len(record.years)
    long = np.flatnonzero([each in long_stores(problem) for each in built_stores(problem)])
    if not len(long):
        shape = folds_of(years)[-1] + 1, DAYS
        return WaterValues(np.zeros((*shape, 1, 1)), np.zeros((*shape, 0)).tolist())
    prices = price_grid(fleet, long)
    gains = daily_gains(fleet, long, prices)
    at_dusk = recent_shortfall(problem)[DAY_STEPS - 1 :: DAY_STEPS]
    at_dawn = np.append(at_dusk[0], at_dusk[:-1])
    dates = _dates(record)
    levels = np.interp(np.arange(FINER * PIECES + 1) / FINER, np.arange(PIECES + 1), PIECE_EDGES)

    def of_fold(fold: int) -> tuple[Floats, Floats]:
        known = years_to_learn_from(years, fold)
        edges = _state_edges(record, at_dawn, known)
        days = np.flatnonzero(np.isin(record.year_of_day, known))
        days = days[np.argsort(dates[days], kind="stable")]
        before = _state(at_dawn[days], edges[dates[days]])
        after = _state(at_dusk[days], edges[(dates[days] + 1) % DAYS])
        starts = np.searchsorted(dates[days], np.arange(DAYS + 1))
        values = recursion(gains, prices, levels, np.column_stack([days, before, after]), starts, len(STATE_SHARES) + 1)
        return values[:, :, ::FINER], edges

    tables, edges = zip(*side_by_side(of_fold, range(folds_of(years)[-1] + 1)), strict=True)
    return WaterValues(np.stack(tables), np.stack(edges).tolist())


def worth_at(problem: Problem, values: WaterValues, decided: Ints, ends: Ints) -> Floats:
    """By window, built store and edge of a piece, in $ per MWh stored. Each is planned on a day, and ends before a step."""
    record = cast(Record, problem.intervals)
    folds = folds_of(len(record.years))[record.year_of_day[decided]]
    dates = (_dates(record)[(ends - 1) // DAY_STEPS] + 1) % DAYS
    states = _state(recent_shortfall(problem)[ends - 1], np.array(values.state_edges)[folds, dates])
    stores = built_stores(problem)
    worth = np.empty((len(ends), len(stores), PIECES + 1))
    for i, store in enumerate(stores):
        delivered = values.table[folds, dates, states] if store in long_stores(problem) else short_store_value(problem)
        worth[:, i] = store.discharge_efficiency * delivered
    return worth
