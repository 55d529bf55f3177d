"""Finds the length of each row's time step, and whether its timestamp marks the start or the end of that step."""

import numpy as np
import pandas as pd

from ldes_model.importers.weather.dates import MINUTES_PER_DAY, Timestamps
from ldes_model.importers.weather.time_words import END_WORDS, START_WORDS, words

NEIGHBOURS = 193  # rows among which one step's length is judged


def median_step(minutes: pd.Series) -> float:
    """Return the median number of minutes between distinct times; 60 if there is only one time."""
    gaps = np.diff(np.unique(minutes))
    return float(np.median(gaps)) if len(gaps) else 60.0


def step_lengths(minutes: pd.Series, ends: bool = False) -> pd.Series:
    """Return the length of each row's step, in minutes. With `ends`, it is the step before the row's time.

    It varies by row, since publishers have moved from hours to quarter hours in the middle of a file.
    """
    distinct = np.unique(minutes)
    if len(distinct) < 2:
        return pd.Series(60.0, minutes.index)
    gaps = pd.Series(np.diff(distinct))
    # Where rows are missing, a gap is longer than its step. So a length counts only if it holds for a long run.
    in_a_run = gaps.rolling(NEIGHBOURS, center=True, min_periods=1).median()
    lengths = np.minimum(gaps, in_a_run).to_numpy()
    position = np.searchsorted(distinct, minutes)
    if ends:
        position = position - 1
    return pd.Series(lengths[position.clip(0, len(lengths) - 1)], minutes.index)


def evidence_of_end_stamps(stamps: Timestamps, headers: str, utc_offset_hours: float) -> str:
    """Return the reason, for a note, why the timestamps seem to mark the end of each step; empty if they do not."""
    minutes = stamps.minutes
    if stamps.runs_to_24:
        return "times run to 24:00"
    # 00:59 ends the very hour that it lies in.
    if stamps.are_ranges or words(headers) & START_WORDS or (minutes % 5 == 4).all():
        return ""
    if words(headers) & END_WORDS:
        return "its header says that times are ends"
    step = median_step(minutes)
    from_midnight_in_utc = step == 60 * utc_offset_hours
    if minutes.min() % MINUTES_PER_DAY == step and minutes.max() % MINUTES_PER_DAY == 0 and not from_midnight_in_utc:
        return "times run from one step after midnight to midnight"
    return ""
