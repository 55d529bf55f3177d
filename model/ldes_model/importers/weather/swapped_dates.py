"""Detects and repairs dates whose day and month were swapped wherever they could be, which is up to the 12th.

A spreadsheet does this when it opens a file that was written in the other order.
"""

import numpy as np
import pandas as pd

from ldes_model.importers.weather.dates import MINUTES_PER_DAY, Timestamps

MIN_JUMPS = 8  # a whole year of swapped dates has about 140
MIN_DAYS = 300


def swap_day_and_month(days: np.ndarray) -> np.ndarray:
    """Return these days since 1970 with day and month swapped, up to the 12th of each month."""
    dates = days.astype("int64").astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    day = (dates - months).astype("int64")
    month = months.astype("int64") % 12
    other = (months - month + day).astype("datetime64[D]") + month
    return np.where(day < 12, other, dates).astype("int64")


def _jumps(days: np.ndarray) -> int:
    return int((np.abs(np.diff(days)) > 1).sum())


def _in_order_once_swapped(days: np.ndarray) -> np.ndarray:
    """Return, for each row, whether its year's dates jump about as written and run in order once swapped.

    Rows that are merely unsorted jump about either way.
    """
    years = days.astype("datetime64[D]").astype("datetime64[Y]")
    starts_run = np.diff(days, prepend=days[0] - 1) != 0
    run_days = days[starts_run]
    run_years = years[starts_run]
    found = []
    for year in np.unique(run_years):
        within = run_days[run_years == year]
        jumps = _jumps(within)
        if jumps >= MIN_JUMPS and 4 * _jumps(swap_day_and_month(within)) <= jumps:
            found.append(year)
    return np.isin(years, np.array(found, years.dtype))


def unswap_dates(stamps: Timestamps, swapped: str) -> Timestamps:
    """Return the timestamps with swapped days and months put back.

    `swapped` is the user's choice: "yes", "no", or empty to judge each year by the order of its rows.
    """
    days = stamps.days.dropna().astype("int64")
    if swapped == "no" or days.empty:
        return stamps
    if swapped != "yes":
        days = days[_in_order_once_swapped(days.to_numpy())]
    moved = (swap_day_and_month(days.to_numpy()) - days).reindex(stamps.days.index, fill_value=0)
    return stamps._replace(
        minutes=stamps.minutes + moved * MINUTES_PER_DAY, days=stamps.days + moved, swapped_rows=int((moved != 0).sum())
    )


def roughness_ratio(minutes: pd.Series, values: pd.Series) -> float:
    """Return the mean day-to-day change as dated, divided by that with day and month swapped; NaN if it cannot tell.

    Weather changes slowly, so a ratio well above 1 shows swapped dates even after the rows were sorted by them.
    """
    daily = values.groupby(minutes // MINUTES_PER_DAY).mean().dropna()
    if len(daily) < MIN_DAYS:
        return np.nan
    otherwise = daily.set_axis(swap_day_and_month(daily.index.to_numpy())).sort_index().diff().abs().mean()
    if otherwise <= 1e-6 * daily.abs().mean():
        return np.nan
    return float(daily.diff().abs().mean() / otherwise)
