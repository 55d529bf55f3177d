"""Finds outliers in hourly demand, and warns of them or fills them.

All demand is scaled to its peak, so one hour that is far too high rescales the whole study.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ldes_model.importers.weather.choices import FILL_OUTLIERS_HINT
from ldes_model.importers.weather.gaps import runs_of, with_gaps_filled
from ldes_model.inputs.settings import plain
from ldes_model.inputs.weather import Caution
from ldes_model.wording import counted

Flags = NDArray[np.bool_]
Values = NDArray[np.float64]

# Each hour is compared with two rolling medians: "usual", of the same hour on the days around it, and "around", of
# the neighbouring hours.
USUAL_DAYS = 29
AROUND_HOURS = 7
SPIKE_RATIO = 1.25  # too high above this many times both medians, if also among the highest 1% of hours
GROSS_RATIO = 1.8  # too high above this many times both medians, and too low as far below both
PLATEAU_RATIO = 1.6  # too high above this many times the 99th percentile, however long it lasts
LONG_SPELL_RATIO = 3.0  # too high above this many times the usual: for spells so long that they move that percentile
NEAR_ZERO_RATIO = 0.15  # too low at or below this share of the usual, however long it lasts
MAX_SPELLS_NAMED = 5


class Outliers(NamedTuple):
    """Flags for the hours in which demand is far too high, and for those in which it is far too low."""

    high: Flags
    low: Flags


def _median(values: pd.Series | pd.DataFrame, window: int) -> Values:
    return np.asarray(values.rolling(window, center=True, min_periods=1).median()).ravel()


def _find_outliers(demand: Values) -> Outliers:
    """Flag the outliers in hourly demand, which must hold whole days."""
    usual = _median(pd.DataFrame(demand.reshape(-1, 24)), USUAL_DAYS)
    around = _median(pd.Series(demand), AROUND_HOURS)
    expected = np.maximum(usual, around)
    percentile_99 = np.percentile(demand, 99)
    high = demand > GROSS_RATIO * expected
    high |= (demand > SPIKE_RATIO * expected) & (demand > percentile_99)
    high |= demand > PLATEAU_RATIO * percentile_99
    high |= demand > LONG_SPELL_RATIO * np.maximum(usual, np.median(demand))
    low = demand < np.minimum(usual, around) / GROSS_RATIO
    low |= demand <= NEAR_ZERO_RATIO * usual
    return Outliers(high, low)


def _list_spells(flags: Flags, demand: Values, worst_first: Values, place: Callable[[int], str]) -> str:
    """List the worst spells of flagged hours for a message, each with its place in the files and its value in MW.

    `worst_first` is lowest in the worst hours, and `place` gives the file, row and column of an hour.
    """
    spells = sorted(runs_of(flags), key=lambda spell: worst_first[spell].min())
    names = []
    for spell in spells[:MAX_SPELLS_NAMED]:
        value = f"{plain(round(float(demand[spell[worst_first[spell].argmin()]]), 1))} MW"
        length = f", for {len(spell):,} hours" if len(spell) > 1 else ""
        names.append(f"{place(int(spell[0]))} ({value}{length})")
    if len(spells) > MAX_SPELLS_NAMED:
        names.append(f"and {len(spells) - MAX_SPELLS_NAMED:,} more")
    return "; ".join(names)


def _findings(
    outliers: Outliers, demand: Values, years: NDArray[np.int64], place: Callable[[int], str]
) -> list[Caution]:
    """Describe the high outliers and the low ones, with their places. `years` gives the weather year of each hour."""
    found = []
    for flags, fault, worst_first in (
        (outliers.high, "far too high", -demand),
        (outliers.low, "zero or far too low", demand),
    ):
        if flags.any():
            hours = counted(int(flags.sum()), "hour")
            text = f"Demand looks {fault} in {hours}: {_list_spells(flags, demand, worst_first, place)}."
            found.append(Caution(years=tuple(np.unique(years[flags]).tolist()), text=text))
    return found


def _warnings(outliers: Outliers, demand: Values, found: list[Caution]) -> list[Caution]:
    """Extend the findings with what keeping the outliers does to the peak, and with how to fill them."""
    texts = [f"{each.text} {FILL_OUTLIERS_HINT}" for each in found]
    peak_of_rest = demand[~outliers.high].max()
    if demand.max() > peak_of_rest:
        harm = (
            f"That sets the peak, to which all demand is scaled: the highest other hour is "
            f"{plain(round(float(peak_of_rest), 1))} MW, so the rest shrinks by {1 - peak_of_rest / demand.max():.0%}."
        )
        texts[0] = f"{found[0].text} {harm} {FILL_OUTLIERS_HINT}"
    return [Caution(years=each.years, text=text) for each, text in zip(found, texts, strict=True)]


class CheckedDemand(NamedTuple):
    """Demand in MW after the check for outliers, with the notes and cautions that the check gave."""

    demand: Values
    notes: list[str]
    cautions: list[Caution]


def check_demand_outliers(
    demand: Values, hours: NDArray[np.int64], years: NDArray[np.int64], place: Callable[[int], str], fill: bool
) -> CheckedDemand:
    """Find the outliers in demand, and either fill them or keep them with a caution that follows them into results.

    Parameters
    ----------
    demand : ndarray
        Hourly demand in MW, for whole days.
    hours, years : ndarray
        The time of each value, in hours since 1970, and its weather year.
    place : callable
        Gives the file, row and column of the value at a position, for messages.
    fill : bool
        Whether to fill the outliers as gaps.
    """
    outliers = _find_outliers(demand)
    found = _findings(outliers, demand, years, place)
    if not found:
        return CheckedDemand(demand, [], [])
    if not fill:
        cautions = _warnings(outliers, demand, found)
        return CheckedDemand(demand, [caution.text for caution in cautions], cautions)
    filled = with_gaps_filled(np.where(outliers.high | outliers.low, np.nan, demand), hours)
    return CheckedDemand(filled.round(6), [f"{each.text} Filled from the hours around." for each in found], [])
