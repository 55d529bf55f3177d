"""A run's dispatch as a table, with a row for each interval."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ldes_model.analysis import welfare
from ldes_model.arrays import Floats
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.dates import times_in_year

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Dispatch:
    """A run's time series by column name, each flattened over all the weather years."""

    columns: Mapping[str, Floats]


def _year_and_hour(problem: Problem) -> tuple[Floats, Floats]:
    """Return the weather year and hour of the year at which each interval starts, however the years lie in rows."""
    intervals = problem.intervals
    hours = intervals.hours.ravel()
    starts = np.cumsum(hours) - hours
    firsts = np.cumsum([0, *intervals.yearly(1.0)[:-1]])
    row = np.searchsorted(firsts, starts, side="right") - 1
    return np.array(intervals.years, float)[row], starts - firsts[row]


def dispatch_of(problem: Problem, solution: Solution, price_cap: float) -> Dispatch:
    """Lay out a solution's price, demand, unserved energy, output and state of charge as columns.

    `price_cap` is the scenario's, in $/MWh. It decides which demand counts as unserved, even in a run with no cap.
    """
    year, hour = _year_and_hour(problem)
    columns = {
        "year": year,
        "hour_of_year": hour,
        "hours": problem.intervals.hours,
        "price": solution.price,
        "demand_mw": problem.intervals.demand_mw + problem.flexible_mw,
        "not_consumed_mw": welfare.curtailed_mw(solution),
        "unserved_mw": welfare.unserved_mw(problem, solution, price_cap),
    }
    series = {
        "generation_mw": solution.generation_mw,
        "charge_mw": solution.charge_mw,
        "discharge_mw": solution.discharge_mw,
        "level_mwh": solution.soc_mwh,
    }
    for prefix, by_name in series.items():
        columns |= {f"{prefix}_{name}": values for name, values in by_name.items()}
    return Dispatch({name: values.ravel() for name, values in columns.items()})


def _start_times(dispatch: Dispatch, first_month: int) -> np.ndarray:
    """Return each interval's start as a timestamp."""
    columns = dispatch.columns
    times = np.empty(len(columns["year"]), "datetime64[s]")
    for year in np.unique(columns["year"]):
        rows = columns["year"] == year
        times[rows] = times_in_year(int(year), first_month, columns["hours"][rows].sum(), columns["hour_of_year"][rows])
    return times


def as_frame(dispatch: Dispatch, data: DataInfo) -> pd.DataFrame:
    """Return the dispatch as a DataFrame with timestamps. The weather's attribution is in the first row only."""
    import pandas as pd

    frame = pd.DataFrame(dict(dispatch.columns)).astype({"year": int})
    frame.insert(0, "start", _start_times(dispatch, data.first_month))
    frame["data_source"] = ""
    frame.loc[0, "data_source"] = data.source
    # The zone has a column of its own, the last, since programs read `start` as times without one.
    frame["time_zone"] = data.time_zone
    return frame
