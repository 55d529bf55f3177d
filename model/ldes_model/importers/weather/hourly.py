"""Resamples series from any time step to hours, fills their gaps, and keeps the whole years that all of them cover."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import MONTHS, Choices
from ldes_model.importers.weather.gaps import STRAIGHT_HOURS, runs_of, with_gaps_filled
from ldes_model.importers.weather.outliers import check_demand_outliers
from ldes_model.inputs.weather import MAX_YEARS, Weather

MAX_STEP_MINUTES = 180
MAX_UTC_OFFSET_HOURS = 14


def _hour_text(hour: int) -> str:
    """Return an hour since 1970 as a date and time for a message."""
    return f"{str(np.datetime64(int(hour), 'h')).replace('T', ' ')}:00 UTC"


@dataclass(frozen=True, eq=False)
class Samples:
    """One series at its files' own time step, before it is resampled to hours.

    `frame` has the columns minute (UTC, since 1970), value (MW or a capacity factor), and row and file for messages.
    """

    name: str
    column: str
    frame: pd.DataFrame
    ahead: int = 0  # whole hours by which its files' own clock is ahead of UTC

    def place(self, position: int) -> str:
        """Return the file, row and column of the sample at this position, for a message."""
        sample = self.frame.iloc[position].dropna()
        return f"{sample['file']}, row {sample['row']}, column '{sample.get('column', self.column)}'"

    def place_of_hour(self, hour: int) -> str:
        """Return the file, row and column of the sample that is nearest to an hour since 1970."""
        return self.place(int(np.abs(self.frame["minute"].to_numpy() - 60 * hour).argmin()))

    @cached_property
    def _distinct(self) -> pd.DataFrame:
        """The samples without gaps and repeated rows. Two different values for one time are refused."""
        frame = self.frame.reset_index(drop=True).dropna().drop_duplicates(["minute", "value"])
        if frame.empty:
            raise InputError(f"{self.place(0)}: the column holds no values.")
        clash = frame["minute"].duplicated()
        if clash.any():
            first = frame["row"][(frame["minute"] == frame["minute"][clash.idxmax()]).idxmax()]
            raise InputError(f"{self.place(clash.idxmax())}: row {first} has the same time and another value.")
        return frame

    @cached_property
    def step(self) -> int:
        """The commonest time step, in minutes. It is refused if over three hours, or if it does not fit whole hours."""
        gaps = pd.Series(np.diff(np.sort(self.frame["minute"])))
        step = int(gaps[gaps > 0].mode().min()) if gaps.any() else 60
        if step > MAX_STEP_MINUTES or (60 % step and step % 60):
            raise InputError(
                f"{self.place(0)}: its rows are {step:,} minutes apart. Steps of up to 3 hours that fit whole hours can be read."
            )
        return step

    @cached_property
    def hours(self) -> pd.Series:
        """The hourly values, indexed by hours since 1970, in order. A missing hour has no entry."""
        means = self._distinct["value"].groupby(self._distinct["minute"] // 60).mean()
        held = pd.concat([means.set_axis(means.index + later) for later in range(max(self.step // 60, 1))])
        return held[~held.index.duplicated()].sort_index()

    @property
    def notes(self) -> list[str]:
        """The notes for the user on repeated rows and on resampling."""
        notes = []
        repeats = int(self.frame["value"].count()) - len(self._distinct)
        if repeats:
            notes.append(f"{self.name}: left out {repeats:,} repeated row(s).")
        if self.step < 60:
            short = int(((self._distinct["minute"] // 60).value_counts() < 60 // self.step).sum())
            from_fewer = f", {short:,} of them from fewer steps" if short else ""
            notes.append(f"{self.name}: averaged {self.step}-minute steps into hours{from_fewer}.")
        elif self.step > 60:
            notes.append(f"{self.name}: held each value for its {self.step // 60} hours.")
        return notes


class Year(NamedTuple):
    """A weather year, numbered by the calendar year in which it starts."""

    number: int
    hours: np.ndarray  # since 1970


def _year(number: int, month: int, series: Mapping[str, Samples]) -> Year:
    """Return the year that starts in this month, without 29 February if any series lacks that day."""
    first = np.datetime64(12 * (number - 1970) + month - 1, "M")
    hours = np.arange(first, first + 12, dtype="datetime64[h]")
    in_february = hours.astype("datetime64[M]").astype(int) % 12 == 1
    days_into_month = hours.astype("datetime64[D]") - hours.astype("datetime64[M]")
    leap_day = in_february & (days_into_month == 28)
    counted = hours.astype("int64")
    # Climate models often have no 29 February. An hour or two of it may be there through a time zone.
    if leap_day.any():
        in_utc = [(each, counted[leap_day]) for each in series.values()]
        on_own_clock = [(each, counted[leap_day] - each.ahead) for each in series.values()]
        for samples, day in in_utc + on_own_clock:
            if (samples.hours.index.get_indexer(day) >= 0).sum() <= 2:
                return Year(number, np.setdiff1d(counted, day))
    return Year(number, counted)


def _allowed_edge_gap(samples: Samples, gap: int) -> int:
    """Return how many hours may be missing at a year's start or end, given the longest gap that is filled.

    A local year lacks as many hours of the UTC year as its clock is off UTC.
    """
    return max(gap, abs(samples.ahead) + 1) if gap >= STRAIGHT_HOURS else gap


def _covers(samples: Samples, year: Year, gap: int) -> bool:
    """Return whether a series reaches both ends of a year.

    Hours missing at an end make the year partial, unless the series goes on beyond: then they are a gap.
    """
    known = samples.hours.index.to_numpy()
    first = year.hours[0]
    last = year.hours[-1]
    before, begins, ends, after = np.searchsorted(known, [first - 24 * 180, first, last + 1, last + 24 * 180])
    if ends - begins <= 24:
        return False
    edge = _allowed_edge_gap(samples, gap)
    covers_start = known[begins] - first <= edge or begins - before > 24
    covers_end = last - known[ends - 1] <= edge or after - ends > 24
    return bool(covers_start and covers_end)


def _touches(samples: Samples, year: Year) -> bool:
    """Return whether a series has data in a year, beyond the few hours that a time zone can move into it."""
    begins, ends = samples.hours.index.searchsorted([year.hours[0], year.hours[-1] + 1])
    return bool(ends - begins > MAX_UTC_OFFSET_HOURS)


def _filled(samples: Samples, hours: np.ndarray, gap: int, notes: list[str]) -> np.ndarray:
    """Return a series' values at these hours, with gaps of up to `gap` hours filled and noted. Refuse longer ones."""
    values = np.array(samples.hours.reindex(hours), float)
    runs = runs_of(np.isnan(values))
    for run in runs:
        if len(run) <= gap:
            continue
        at_an_edge = hours[run[0]] - 1 not in hours or hours[run[-1]] + 1 not in hours
        if at_an_edge and len(run) <= _allowed_edge_gap(samples, gap):
            notes.append(
                f"{samples.name}: its local year lacks the {len(run)} hours from {_hour_text(hours[run[0]])}, "
                "which are taken from the nearest day."
            )
        else:
            raise InputError(
                f"{samples.place_of_hour(hours[run[0]])}: {len(run):,} hours are missing from {_hour_text(hours[run[0]])}. "
                f"Gaps of up to {gap} hours are filled; --longest-gap changes that."
            )
    if runs:
        lengths = list(map(len, runs))
        notes.append(
            f"{samples.name}: filled {sum(lengths):,} missing hour(s) in {len(runs):,} gap(s), the longest {max(lengths)} h."
        )
    return with_gaps_filled(values, hours)


def _too_short(series: Mapping[str, Samples]) -> InputError:
    spans = "; ".join(
        f"{name} from {_hour_text(each.hours.index[0])} to {_hour_text(each.hours.index[-1])}"
        for name, each in series.items()
    )
    hint = " --column NAME=none leaves a series out." if len(series) > 1 else ""
    return InputError(f"The data is too short: no whole year is covered by every series ({spans}).{hint}")


def build_weather(series: Mapping[str, Samples], choices: Choices, made_up_years: bool, notes: list[str]) -> Weather:
    """Build a `Weather` from the whole years that every series covers.

    Parameters
    ----------
    series : mapping of str to Samples
        Demand in MW, under "demand", and any capacity factors.
    choices : Choices
        Gives the years' first month, the longest gap to fill, and what to do with outliers.
    made_up_years : bool
        Whether the dates are placeholders, in which case the years are numbered from 1.
    notes : list of str
        The notes so far. More are appended, and all go into the result.

    Returns
    -------
    Weather
        Hourly values, with demand rounded to 6 decimals and capacity factors to 9.
    """
    edges = np.array([each.hours.index[[0, -1]] for each in series.values()]).astype("datetime64[h]")
    first, last = (1970 + int(edge.astype("datetime64[Y]").astype(int)) for edge in (edges.min(), edges.max()))
    if last - first > MAX_YEARS + 1:
        raise InputError(f"The data runs from {first} to {last}, over the limit of {MAX_YEARS} years.")
    notes += [note for each in series.values() for note in each.notes]
    shift = first - 1 if made_up_years else 0
    months = range(1, 13) if choices.first_month == "auto" else [int(choices.first_month)]
    gap = max(choices.longest_gap, 3)
    for month in months:
        earliest = first if month == 1 else first - 1
        touched = [_year(number, month, series) for number in range(earliest, last + 1)]
        kept = [year for year in touched if all(_covers(each, year, gap) for each in series.values())]
        if kept:
            break
    else:
        raise _too_short(series)
    if len(kept) > MAX_YEARS:
        raise InputError(f"The data holds {len(kept)} years, over the limit of {MAX_YEARS}.")
    if month > 1:
        notes.append(f"Years run from 1 {MONTHS[month - 1]}, and are named after the year in which they start.")
    numbers = {year.number for year in kept}
    dropped = [year for year in touched if year.number not in numbers]
    partial = [str(year.number - shift) for year in dropped if any(_touches(each, year) for each in series.values())]
    if partial:
        notes.append(f"Dropped, since not every series covers them whole: {', '.join(partial)}.")
    common = [str(year.number) for year in kept if np.ptp(year.hours) >= len(year.hours)]
    if common and not made_up_years:
        notes.append(f"With no 29 February in the data, these years keep 365 days: {', '.join(common)}.")
    hours = np.concatenate([year.hours for year in kept])
    # Rounding makes the same numbers in another unit or step the same data set.
    values = {}
    for name, each in series.items():
        digits = 6 if name == "demand" else 9
        values[name] = _filled(each, hours, choices.longest_gap, notes).round(digits) + 0.0
    demand = values.pop("demand")
    if demand.max() == 0:
        raise InputError(f"{series['demand'].place(0)}: demand is zero throughout.")
    years = tuple(year.number - shift for year in kept)
    lengths = tuple(len(year.hours) for year in kept)
    checked = check_demand_outliers(
        demand,
        hours,
        np.repeat(years, lengths),
        place=lambda position: series["demand"].place_of_hour(hours[position]),
        fill=choices.wild == "fill",
    )
    notes = list(dict.fromkeys(checked.notes + notes))
    return Weather(years, lengths, checked.demand, values, month, notes=tuple(notes), cautions=tuple(checked.cautions))
