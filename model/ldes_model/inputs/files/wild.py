"""Hours of demand that cannot be right. One that is far too high sets the peak, and so rescales the whole study."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ldes_model.inputs.files.choices import FILL_OFFER
from ldes_model.inputs.files.gaps import runs_of, with_gaps_filled
from ldes_model.inputs.settings import plain
from ldes_model.inputs.weather import Caution
from ldes_model.wording import counted

Flags = NDArray[np.bool_]
Values = NDArray[np.float64]

USUAL_DAYS = 29  # an hour is set against the same hour of this many days around it,
AROUND_HOURS = 7  # and against its neighbours
SPIKE = 1.25  # times both, among the highest hours
GROSS = 1.8  # times both, anywhere; or as far below
PLATEAU = 1.6  # times the 99th percentile, for however long
MANIFOLD = 3.0  # times the usual, which tells a wild spell too long for that
NEXT_TO_NOTHING = 0.15  # of the usual, for however long
MOST_NAMED = 5


class Wild(NamedTuple):
    high: Flags
    low: Flags


def _median(values: pd.Series | pd.DataFrame, window: int) -> Values:
    return np.asarray(values.rolling(window, center=True, min_periods=1).median()).ravel()


def _find_wild(demand: Values) -> Wild:
    """`demand` holds whole days of hours."""
    usual = _median(pd.DataFrame(demand.reshape(-1, 24)), USUAL_DAYS)
    around = _median(pd.Series(demand), AROUND_HOURS)
    expected = np.maximum(usual, around)
    seldom_passed = np.percentile(demand, 99)
    high = demand > GROSS * expected
    high |= (demand > SPIKE * expected) & (demand > seldom_passed)
    high |= demand > PLATEAU * seldom_passed
    high |= demand > MANIFOLD * np.maximum(usual, np.median(demand))
    low = demand < np.minimum(usual, around) / GROSS
    low |= demand <= NEXT_TO_NOTHING * usual
    return Wild(high, low)


def _named(flags: Flags, demand: Values, worst_first: Values, place: Callable[[int], str]) -> str:
    """`worst_first` ranks the hours, and `place` says where in the files one stands."""
    spells = sorted(runs_of(flags), key=lambda spell: worst_first[spell].min())
    names = []
    for spell in spells[:MOST_NAMED]:
        value = f"{plain(round(float(demand[spell[worst_first[spell].argmin()]]), 1))} MW"
        length = f", for {len(spell):,} hours" if len(spell) > 1 else ""
        names.append(f"{place(int(spell[0]))} ({value}{length})")
    if len(spells) > MOST_NAMED:
        names.append(f"and {len(spells) - MOST_NAMED:,} more")
    return "; ".join(names)


def _findings(wild: Wild, demand: Values, years: NDArray[np.int64], place: Callable[[int], str]) -> list[Caution]:
    """What is wrong and where. `years` holds each hour's."""
    found = []
    for flags, fault, worst_first in ((wild.high, "far too high", -demand), (wild.low, "zero or far too low", demand)):
        if flags.any():
            hours = counted(int(flags.sum()), "hour")
            text = f"Demand looks {fault} in {hours}: {_named(flags, demand, worst_first, place)}."
            found.append(Caution(years=tuple(np.unique(years[flags]).tolist()), text=text))
    return found


def _warnings(wild: Wild, demand: Values, found: list[Caution]) -> list[Caution]:
    """The findings as warnings, with what comes of keeping those hours and how to fill them."""
    texts = [f"{each.text} {FILL_OFFER}" for each in found]
    sound_peak = demand[~wild.high].max()
    if demand.max() > sound_peak:
        harm = (
            f"That sets the peak, to which all demand is scaled: the highest sound hour is "
            f"{plain(round(float(sound_peak), 1))} MW, so the rest shrinks by {1 - sound_peak / demand.max():.0%}."
        )
        texts[0] = f"{found[0].text} {harm} {FILL_OFFER}"
    return [Caution(years=each.years, text=text) for each, text in zip(found, texts, strict=True)]


class Checked(NamedTuple):
    demand: Values
    notes: list[str]
    cautions: list[Caution]


def check_demand(
    demand: Values, hours: NDArray[np.int64], years: NDArray[np.int64], place: Callable[[int], str], fill: bool
) -> Checked:
    """Wild hours are filled if that is asked for, and otherwise kept, with a caution that follows them into results."""
    wild = _find_wild(demand)
    found = _findings(wild, demand, years, place)
    if not found:
        return Checked(demand, [], [])
    if not fill:
        cautions = _warnings(wild, demand, found)
        return Checked(demand, [caution.text for caution in cautions], cautions)
    filled = with_gaps_filled(np.where(wild.high | wild.low, np.nan, demand), hours)
    return Checked(filled.round(6), [f"{each.text} Filled from the hours around." for each in found], [])
