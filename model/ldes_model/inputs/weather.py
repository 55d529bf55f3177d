"""The `Weather` type: whole years of hourly demand and availability."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from ldes_model.errors import InputError
from ldes_model.inputs.dates import times_in_year
from ldes_model.inputs.settings import Number, YearSpan, quoted
from ldes_model.inputs.weather_checks import (
    checked_availability,
    checked_demand,
    checked_hours,
    checked_years,
)

if TYPE_CHECKING:
    import pandas as pd

    from ldes_model.arrays import Floats

MAX_YEARS = 500  # in a data set that is imported or generated
FIRST_MONTH = Number("First month", "The month in which each weather year starts.", 1, 12, whole=True)
YEAR_SPAN = YearSpan("Weather years", "A span such as 1985-1990; empty for all.")


def chosen_years(years: Sequence[int], span: str) -> list[int]:
    """Return the years of a data set that lie in a span such as 1985-1990. An empty span picks them all."""
    if not span:
        return list(years)
    first, last = map(int, span.split("-"))
    picked = [year for year in years if first <= year <= last]
    if first < years[0] or last > years[-1] or not picked:
        raise InputError(
            f"Weather years (years) must be whole years of the data, from {years[0]} to {years[-1]}, not {quoted(span)}."
        )
    return picked


def require_series(present: Sequence[str], needed: Sequence[str]) -> None:
    """Raise InputError, with advice, if a weather series that a generator needs is not in the data."""
    for name in needed:
        if name not in present:
            raise InputError(
                f"A generator needs the weather series {quoted(name)}, but the data has: {', '.join(present) or 'none'}. "
                f"Add the data again with a file that has it, under Setup or with `ldes-dash data add FILES --column "
                f"{name}=COLUMN`; or remove that generator under Edit technologies, or in a scenario file. "
                "Setup → Weather data has a link that leaves it out. "
                "The built-in synthetic weather has wind, solar and offshore."
            )


@dataclass(frozen=True)
class Caution:
    """A warning about suspect data, which is added to the notes of every result that uses any of its years."""

    years: tuple[int, ...]
    text: str


@dataclass(frozen=True, eq=False, repr=False)
class Weather:
    """Whole years of hourly demand and renewable availability. A study treats the years as equally likely.

    Get one from `read_weather` or `synthetic_weather`, or build one from arrays that are already hourly and complete.
    Each array holds all the years end to end. Arrays of floats are not copied, so do not change them afterwards.
    Every parameter is also an attribute.

    Parameters
    ----------
    years : sequence of int
        The weather years, in rising order. Each is named after the calendar year in which it starts.
    hours : sequence of int
        The number of hours in each year: 8760, or 8784 with a leap day.
    demand_mw : array_like
        Demand in each hour, in MW. Only its shape matters, as a study scales it to the scenario's `peak_mw`.
    availability : dict of str to array_like
        Hourly capacity factors from 0 to 1, by series name. A generator picks one with its `series`; the default
        scenario needs `wind` and `solar`.
    first_month : int, default 1
        The month in which each year starts, from 1 to 12.
    synthetic : bool, default False
        Marks the output of `synthetic_weather`. Leave it False for any series that you have made or changed.
    notes : tuple of str, optional
        What was filled, dropped or assumed on import.
    cautions : tuple, optional
        The importer's warnings about suspect data, each with the `years` that it concerns and its `text`.
    source : str, optional
        The data's attribution and licence, which every export carries.

    Attributes
    ----------
    fingerprint : str
        A hash of the years and the hourly values, which identifies the data in caches and results.

    Methods
    -------
    select
        Keep only a span of years.
    to_frame
        Convert to a pandas DataFrame.

    Raises
    ------
    InputError
        If lengths disagree, a value is missing or negative, or availability is above 1.

    Examples
    --------
    >>> import numpy as np
    >>> from ldes_model import Weather
    >>> hour = np.arange(8760)
    >>> demand_mw = 80 + 20 * np.cos(2 * np.pi * hour / 8760)
    >>> Weather(years=[2019], hours=[8760], demand_mw=demand_mw, availability={"wind": np.full(8760, 0.35)})
    <Weather: 1 year (2019) of demand, wind>
    """

    years: tuple[int, ...]
    hours: tuple[int, ...]
    demand_mw: "Floats"
    availability: "Mapping[str, Floats]"
    first_month: int = 1
    synthetic: bool = False
    notes: tuple[str, ...] = ()
    cautions: tuple[Caution, ...] = ()
    source: str = ""

    def __post_init__(self) -> None:
        years = checked_years(self.years)
        hours = checked_hours(self.hours, years)
        checked = {
            "years": years,
            "hours": hours,
            "demand_mw": checked_demand(self.demand_mw, hours),
            "availability": checked_availability(self.availability, hours),
            "first_month": FIRST_MONTH.parse("first_month", self.first_month),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)  # the dataclass is frozen

    def __repr__(self) -> str:
        count = len(self.years)
        kind = "synthetic year" if self.synthetic else "year"
        years = f"1 {kind} ({self.years[0]})" if count == 1 else f"{count} {kind}s ({self.years[0]}-{self.years[-1]})"
        return f"<Weather: {years} of {', '.join(['demand', *self.availability])}>"

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the years and the hourly values. Equal numbers give an equal hash, whatever file they came from.

        Examples
        --------
        >>> from ldes_model import synthetic_weather
        >>> synthetic_weather(years=2).select("1").fingerprint == synthetic_weather(years=1).fingerprint
        True
        """
        names = sorted(self.availability)
        if self.synthetic and "offshore" in names:  # it follows from the same seed as the others
            names.remove("offshore")
        digest = hashlib.sha256(json.dumps([self.years, self.hours, names, self.first_month]).encode())
        for values in (self.demand_mw, *(self.availability[name] for name in names)):
            digest.update(np.ascontiguousarray(values, "<f8").tobytes())
        return digest.hexdigest()[:24]

    def select(self, span: str) -> Self:
        """Return the weather of a span of years.

        Parameters
        ----------
        span : str
            A year or an inclusive span, such as "1985" or "1985-1990". Empty text keeps all years.

        Returns
        -------
        Weather
            Those years, with the same series.

        Raises
        ------
        InputError
            If the span reaches outside the data.

        Examples
        --------
        >>> from ldes_model import synthetic_weather
        >>> synthetic_weather(years=3).select("2-3").years
        (2, 3)
        """
        keep = np.isin(self.years, chosen_years(self.years, YEAR_SPAN.parse("span", span)))
        rows = np.repeat(keep, self.hours)
        return replace(
            self,
            years=tuple(np.array(self.years)[keep].tolist()),
            hours=tuple(np.array(self.hours)[keep].tolist()),
            demand_mw=self.demand_mw[rows],
            availability={name: values[rows] for name, values in self.availability.items()},
        )

    def scaled_demand(self, peak_mw: float, peak_basis: str) -> "Floats":
        """Return hourly demand in MW, scaled so that its highest hour, or the mean of its yearly peaks, is `peak_mw`."""
        peaks = np.maximum.reduceat(self.demand_mw, np.cumsum([0, *self.hours[:-1]]))
        peak = peaks.mean() if peak_basis == "mean_annual" else peaks.max()
        return np.asarray(self.demand_mw * (peak_mw / peak))

    def to_frame(self) -> "pd.DataFrame":
        """Return a copy of the hourly series as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each hour, indexed by its start (`time`). The columns are `demand_mw`, in MW, and each
            availability series, from 0 to 1. Synthetic years count from the year 1, and a year of 8,760 hours has no
            29 February.

        Examples
        --------
        >>> from ldes_model import synthetic_weather
        >>> frame = synthetic_weather(years=2).to_frame()
        >>> list(frame.columns)
        ['demand_mw', 'wind', 'solar', 'offshore']
        >>> frame["solar"].groupby(frame.index.year).mean().round(2).tolist()
        [0.11, 0.11]
        """
        import pandas as pd

        by_year = zip(self.years, self.hours, strict=True)
        times = np.concatenate(
            [times_in_year(year, self.first_month, hours, np.arange(hours)) for year, hours in by_year]
        )
        frame = pd.DataFrame(dict(self.availability), index=pd.DatetimeIndex(times, name="time"))
        frame.insert(0, "demand_mw", self.demand_mw, allow_duplicates=True)
        return frame
