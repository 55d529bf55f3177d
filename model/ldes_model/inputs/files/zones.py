"""From a file's own clock to UTC."""

import re
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd

from ldes_model.errors import InputError
from ldes_model.inputs.files.choices import Question
from ldes_model.inputs.settings import quoted

# Each changes its clocks at another local hour, so the hour that a file repeats tells them apart.
EUROPE = ("Europe/London", "Europe/Brussels", "Europe/Helsinki")
HEADER_ZONES = {
    "utc": "UTC",
    "bst": EUROPE[0],
    "west": EUROPE[0],
    "cet": EUROPE[1],
    "cest": EUROPE[1],
    "eet": EUROPE[2],
}


def zone_in_header(header: str) -> str:
    return next((HEADER_ZONES[word] for word in re.findall("[a-z]+", header.lower()) if word in HEADER_ZONES), "")


def to_utc(minutes: pd.Series, zone: str) -> pd.Series:
    """NaN for a time that the spring change skips. Of a time that autumn repeats, the first is summer time."""
    try:
        known = ZoneInfo(zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f"Time zone (timezone) must be a name such as UTC or Europe/London, not {quoted(zone)}."
        ) from None
    is_first = ~minutes.duplicated(keep="last" if minutes.diff().median() < 0 else "first").to_numpy()
    local = pd.DatetimeIndex((minutes.to_numpy() * 60).astype("int64").astype("datetime64[s]"))
    utc = local.tz_localize(known, ambiguous=is_first, nonexistent="NaT").tz_convert("UTC").tz_localize(None)
    return pd.Series(np.where(utc.isna(), np.nan, utc.as_unit("s").asi8 / 60), minutes.index)


def zone_from_clock_changes(minutes: pd.Series, name: str) -> str:
    """Empty if the clock never changes. Rows that are merely repeated are left for the caller."""
    repeated = minutes[minutes.duplicated()]
    when = pd.DatetimeIndex((repeated.to_numpy() * 60).astype("int64").astype("datetime64[s]"))
    on_autumn_night = when.month.isin([9, 10, 11]) & (when.day_of_week == 6) & (when.hour < 4)
    if not on_autumn_night.any() or on_autumn_night.mean() < 0.2:
        return ""
    for zone in EUROPE:
        if to_utc(minutes, zone).dropna().duplicated().sum() == (~on_autumn_night).sum():
            return zone
    raise Question(
        f"{name} repeats an hour in autumn, so its times are local. In which time zone?",
        "timezone",
        (*EUROPE, "America/New_York"),
    )
