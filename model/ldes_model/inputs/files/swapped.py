"""Dates whose day and month changed places wherever they could, which is up to the 12th."""

import numpy as np
import pandas as pd

from ldes_model.inputs.files.dates import DAY, Stamps

FEWEST_JUMPS = 8  # a whole year of swapped dates has about 140
FEWEST_DAYS = 300


def exchanged(days: np.ndarray) -> np.ndarray:
    """Days since 1970, with day and month exchanged up to the 12th."""
    dates = days.astype("int64").astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    day = (dates - months).astype("int64")
    month = months.astype("int64") % 12
    other = (months - month + day).astype("datetime64[D]") + month
    return np.where(day < 12, other, dates).astype("int64")


def _jumps(days: np.ndarray) -> int:
    return int((np.abs(np.diff(days)) > 1).sum())


def _in_order_once_exchanged(days: np.ndarray) -> np.ndarray:
    """For each row, whether its year is. Rows that are merely unsorted jump about either way."""
    years = days.astype("datetime64[D]").astype("datetime64[Y]")
    starts_run = np.diff(days, prepend=days[0] - 1) != 0
    run_days = days[starts_run]
    run_years = years[starts_run]
    found = []
    for year in np.unique(run_years):
        within = run_days[run_years == year]
        jumps = _jumps(within)
        if jumps >= FEWEST_JUMPS and 4 * _jumps(exchanged(within)) <= jumps:
            found.append(year)
    return np.isin(years, np.array(found, years.dtype))


def unswapped(stamps: Stamps, swapped: str) -> Stamps:
    """`swapped` is what the user said: yes, no, or nothing."""
    days = stamps.days.dropna().astype("int64")
    if swapped == "no" or days.empty:
        return stamps
    if swapped != "yes":
        days = days[_in_order_once_exchanged(days.to_numpy())]
    moved = (exchanged(days.to_numpy()) - days).reindex(stamps.days.index, fill_value=0)
    return stamps._replace(
        minutes=stamps.minutes + moved * DAY, days=stamps.days + moved, swapped_rows=int((moved != 0).sum())
    )


def roughness_ratio(minutes: pd.Series, values: pd.Series) -> float:
    """How much more the daily means jump as they stand than with day and month exchanged; NaN if they cannot tell.

    Weather changes slowly, so this shows swapped dates even after the rows were sorted by them.
    """
    daily = values.groupby(minutes // DAY).mean().dropna()
    if len(daily) < FEWEST_DAYS:
        return np.nan
    otherwise = daily.set_axis(exchanged(daily.index.to_numpy())).sort_index().diff().abs().mean()
    if otherwise <= 1e-6 * daily.abs().mean():
        return np.nan
    return float(daily.diff().abs().mean() / otherwise)
