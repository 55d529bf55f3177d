"""Water values: the marginal value of stored energy by date, weather state and state of charge.

They are cross-validated: each year is run with values that were learnt without it.
"""

from dataclasses import dataclass
from typing import cast

import numpy as np

from ldes_model.arrays import Floats, Ints, parallel_map
from ldes_model.engines.problem import Problem
from ldes_model.foresight.bellman import DAYS, POOLED_DAYS, bellman_recursion
from ldes_model.foresight.daily_gains import daily_gains, price_grid
from ldes_model.foresight.fleet import PIECE_EDGES, PIECES, build_fleet, built_generators, built_storage
from ldes_model.foresight.timeline import COMMITTED_STEPS, DAY_STEPS, STEP_HOURS, Timeline
from ldes_model.inputs.technologies import Storage

LONG_HOURS = 24  # storage of at least this duration gets water values
MIN_YEARS = 3  # to hold out a year and the one after it, and still have one to learn from
MAX_FOLDS = 8
MEMORY_HOURS = 12.0  # the time constant of the moving average of net load that defines the weather state
STATE_SHARES = (0.4, 0.7, 0.88, 0.96)  # the quantiles of that net load, at that time of year, that divide the states
GRID_POINTS_PER_PIECE = 2  # states of charge in the recursion, for each piece of the terminal value
MIN_SHORT_VALUE = 0.025  # of the price cap, as is the next
MAX_SHORT_VALUE = 0.5


@dataclass(frozen=True, eq=False)
class WaterValues:
    """Tables of water values, in $ per MWh that storage could deliver.

    A cross-validation fold is a block of consecutive years that share one table.
    """

    table: Floats  # fold, date, state, edge of a piece
    # The values of `smoothed_net_load` that divide the states, by fold, date, step of the day and edge. They are lists
    # because the arrays of one cached value must all have the same size.
    state_edges: list[list[list[list[float]]]]


def long_duration_storage(problem: Problem) -> list[Storage]:
    """Return the built storage technologies whose duration is long enough to get water values."""
    mix = problem.mix
    assert mix is not None
    return [each for each in built_storage(problem) if (mix.duration_hours(each) or 0.0) >= LONG_HOURS * (1 - 1e-6)]


def short_duration_value(problem: Problem) -> float:
    """Return the constant value of energy in short-duration storage, in $ per MWh delivered.

    It is the highest variable cost of any built generator, carbon included, clipped to two shares of the price cap.
    """
    dearest = max((each.running_cost(problem.carbon_price) for each in built_generators(problem)), default=0.0)
    return min(max(dearest, MIN_SHORT_VALUE * problem.price_cap), MAX_SHORT_VALUE * problem.price_cap)


def year_folds(years: int) -> Ints:
    """Return the cross-validation fold of each weather year."""
    count = min(years, MAX_FOLDS) if years >= MIN_YEARS else 1
    return np.arange(years) * count // years


def training_years(years: int, fold: int) -> Ints:
    """Return the indices of the years from which a fold's water values are learnt.

    The fold's own years are held out, and so is the next, into which its last windows reach. With fewer than
    `MIN_YEARS` years, none is held out.
    """
    if years < MIN_YEARS:
        return np.arange(years)
    held_out = np.flatnonzero(year_folds(years) == fold)
    return np.setdiff1d(np.arange(years), [*held_out, held_out[-1] + 1])


def smoothed_net_load(problem: Problem) -> Floats:
    """Return demand less available generation, in MW, as an exponential moving average up to the end of each step."""
    from scipy.signal import lfilter  # slow to import

    assert problem.mix is not None
    net_load = problem.intervals.demand_mw[0].copy()
    for generator in built_generators(problem):
        net_load -= problem.mix.capacity_mw[generator.name] * problem.available(generator)[0]
    decay = np.exp(-STEP_HOURS / MEMORY_HOURS)
    return np.asarray(lfilter([1 - decay], [1, -decay], net_load, zi=[decay * net_load[0]])[0])


def _date_and_time(timeline: Timeline, steps: Ints) -> tuple[Ints, Ints]:
    """Return each step's day of the year, in which a 366th counts as the 365th, and its place in that day."""
    days, times = np.divmod(steps, DAY_STEPS)
    return np.minimum(timeline.day_of_year[days], DAYS - 1), times


def _date_after(timeline: Timeline, steps: Ints) -> Ints:
    """Return the date whose water values apply at the end of each step."""
    return (_date_and_time(timeline, steps)[0] + 1) % DAYS


def _state_edges(timeline: Timeline, net_load: Floats, years: Ints) -> Floats:
    """Return the net loads that divide the weather states, by date and step of the day.

    They are quantiles over nearby dates of `years`. Each time of day has its own, or every evening would seem tight.
    """
    by_year = net_load.reshape(-1, DAY_STEPS)[timeline.first_days[years, None] + np.arange(DAYS)]
    near = (np.arange(DAYS)[:, None] + np.arange(-POOLED_DAYS, POOLED_DAYS + 1)) % DAYS
    edges = []
    for step in range(DAY_STEPS):
        pooled = np.sort(by_year[:, :, step].T[near].reshape(DAYS, -1))
        above = (np.array(STATE_SHARES) * pooled.shape[1]).astype(int)
        # Between two days, so that rounding moves neither across.
        edges.append((pooled[:, above - 1] + pooled[:, above]) / 2)
    return np.stack(edges, axis=1)


def _state(net_load: Floats, edges: Floats) -> Ints:
    return np.asarray((net_load[:, None] > edges).sum(axis=1))


def learn_water_values(problem: Problem) -> WaterValues:
    """Learn the water values of a fixed mix over a `Timeline`, with one table for each cross-validation fold.

    All long-duration storage is treated as one unit. If there is none, the tables are placeholders of zeros.
    """
    timeline = cast(Timeline, problem.intervals)
    fleet = build_fleet(problem)
    years = len(timeline.years)
    long_duration = np.flatnonzero([each in long_duration_storage(problem) for each in built_storage(problem)])
    if not len(long_duration):
        shape = year_folds(years)[-1] + 1, DAYS
        return WaterValues(np.zeros((*shape, 1, 1)), np.zeros((*shape, DAY_STEPS, 0)).tolist())
    prices = price_grid(fleet, long_duration)
    # The sampled days start at every time of day in turn, as the windows end, so that the data's clock does not matter.
    first_steps = np.arange(1, len(fleet.load) - DAY_STEPS + 1, COMMITTED_STEPS)
    gains = daily_gains(fleet, long_duration, prices, first_steps)
    net_load = smoothed_net_load(problem)
    step_before, last_step = first_steps - 1, first_steps + DAY_STEPS - 1
    dates = _date_after(timeline, step_before)
    soc_grid = np.interp(
        np.arange(GRID_POINTS_PER_PIECE * PIECES + 1) / GRID_POINTS_PER_PIECE, np.arange(PIECES + 1), PIECE_EDGES
    )

    def of_fold(fold: int) -> tuple[Floats, Floats]:
        training = training_years(years, fold)
        edges = _state_edges(timeline, net_load, training)
        is_known = np.isin(timeline.year_of_day, training).repeat(DAY_STEPS)
        days = np.flatnonzero(is_known[step_before] & is_known[last_step])
        days = days[np.argsort(dates[days], kind="stable")]
        before, after = (
            _state(net_load[steps], edges[_date_and_time(timeline, steps)])
            for steps in (step_before[days], last_step[days])
        )
        starts = np.searchsorted(dates[days], np.arange(DAYS + 1))
        values = bellman_recursion(
            gains, prices, soc_grid, np.column_stack([days, before, after]), starts, len(STATE_SHARES) + 1
        )
        return values[:, :, ::GRID_POINTS_PER_PIECE], edges

    tables, edges = zip(*parallel_map(of_fold, range(year_folds(years)[-1] + 1)), strict=True)
    return WaterValues(np.stack(tables), np.stack(edges).tolist())


def terminal_values_at(problem: Problem, values: WaterValues, planning_days: Ints, ends: Ints) -> Floats:
    """Look up the terminal value of stored energy for each window.

    Parameters
    ----------
    problem
        The fixed mix over a `Timeline`.
    values
        Its water values.
    planning_days
        The day on which each window is planned, which selects the fold.
    ends
        The step after each window's last, which selects the date and the weather state.

    Returns
    -------
    numpy.ndarray
        Marginal values in $ per MWh stored, by window, built storage unit and edge of a piece.
    """
    timeline = cast(Timeline, problem.intervals)
    folds = year_folds(len(timeline.years))[timeline.year_of_day[planning_days]]
    dates = _date_after(timeline, ends - 1)
    edges = np.array(values.state_edges)[folds, *_date_and_time(timeline, ends - 1)]
    states = _state(smoothed_net_load(problem)[ends - 1], edges)
    storage_units = built_storage(problem)
    terminal_values = np.empty((len(ends), len(storage_units), PIECES + 1))
    for i, storage in enumerate(storage_units):
        delivered = (
            values.table[folds, dates, states]
            if storage in long_duration_storage(problem)
            else short_duration_value(problem)
        )
        terminal_values[:, i] = storage.discharge_efficiency * delivered
    return terminal_values
