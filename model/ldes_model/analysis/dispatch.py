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


def _time_columns(problem: Problem) -> dict[str, Floats]:
    """Return each interval's weather year, its draw if there are several, and the hour of the year at which it starts.

    The years may lie in a row each, or end to end in one.
    """
    intervals = problem.intervals
    hours = intervals.hours.ravel()
    starts = np.cumsum(hours) - hours
    firsts = np.cumsum([0, *intervals.yearly(1.0)[:-1]])
    row = np.searchsorted(firsts, starts, side="right") - 1
    columns = {"year": np.array(intervals.years, float)[row]}
    if intervals.draws > 1:
        columns["draw"] = np.array([intervals.draw_of(each) for each in range(len(intervals.years))], float)[row]
    return columns | {"hour_of_year": starts - firsts[row]}


def dispatch_of(problem: Problem, solution: Solution, price_cap: float) -> Dispatch:
    """Lay out a solution's price, demand, unserved energy, output and state of charge as columns.

    `price_cap` is the scenario's, in $/MWh. It decides which demand counts as unserved, even in a run with no cap.
    """
    columns = {
        **_time_columns(problem),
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
    draws = columns["draw"].max() if "draw" in columns else 1
    for year in np.unique(columns["year"]):
        rows = columns["year"] == year
        year_hours = columns["hours"][rows].sum() / draws
        times[rows] = times_in_year(int(year), first_month, year_hours, columns["hour_of_year"][rows])
    return times


def as_frame(dispatch: Dispatch, data: DataInfo) -> pd.DataFrame:
    """Return the dispatch as a DataFrame with timestamps. The weather's attribution is in the first row only."""
    import pandas as pd

    whole_numbers = {name: int for name in ("year", "draw") if name in dispatch.columns}
    frame = pd.DataFrame(dict(dispatch.columns)).astype(whole_numbers)
    frame.insert(0, "start", _start_times(dispatch, data.first_month))
    frame["data_source"] = ""
    frame.loc[0, "data_source"] = data.source
    # The zone has a column of its own, the last, since programs read `start` as times without one.
    frame["time_zone"] = data.time_zone
    return frame
