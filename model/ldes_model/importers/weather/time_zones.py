"""Time zones: reads their names, finds them in headers, and converts local times to UTC."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

import numpy as np
import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import Question
from ldes_model.inputs.settings import quoted

UTC = "UTC"
# Each changes its clocks at another local hour, so the hour that a file repeats tells them apart.
EUROPE = ("Europe/London", "Europe/Brussels", "Europe/Helsinki")
# These all change at the same local hour, so a file's repeated hour does not tell them apart.
AMERICA = ("America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles")
SOUTH = ("Australia/Sydney", "Australia/Adelaide", "Pacific/Auckland", "America/Santiago", "America/Sao_Paulo")
USUAL_ZONES = (*EUROPE, *AMERICA, *SOUTH)
OFFSET = r"([-+−])\s*(\d\d?)(?::?([0-5]\d))?"
# For a word in a header: the zone if the file's clock changes, and the zone if it does not.
HEADER_ZONES = {
    "bst": (EUROPE[0], EUROPE[0]),
    "west": (EUROPE[0], EUROPE[0]),
    "cest": (EUROPE[1], EUROPE[1]),
    "mesz": (EUROPE[1], EUROPE[1]),
    "eest": (EUROPE[2], EUROPE[2]),
    "ept": (AMERICA[0], AMERICA[0]),
    "edt": (AMERICA[0], AMERICA[0]),
    "cpt": (AMERICA[1], AMERICA[1]),
    "cdt": (AMERICA[1], AMERICA[1]),
    "mdt": (AMERICA[2], AMERICA[2]),
    "pdt": (AMERICA[3], AMERICA[3]),
    "utc": (UTC, UTC),
    "gmt": (EUROPE[0], UTC),
    "cet": (EUROPE[1], "UTC+1"),
    "mez": (EUROPE[1], "UTC+1"),
    "eet": (EUROPE[2], "UTC+2"),
    "est": (AMERICA[0], "UTC-5"),
    "mst": (AMERICA[2], "UTC-7"),
    "pst": (AMERICA[3], "UTC-8"),
    "aest": (SOUTH[0], "UTC+10"),
    "jst": ("UTC+9", "UTC+9"),
}


def time_zone_question(file: str, reason: str, options: Sequence[str]) -> Question:
    """Return the question that asks for a file's time zone, after the reason for asking."""
    return Question(f"{reason} In which time zone is {file}?", "timezone", list(dict.fromkeys(options)), file)


def fixed_zone(hours: float) -> str:
    """Return the name of the time zone that is always `hours` ahead of UTC, such as UTC+10 or UTC-3:30."""
    if not hours:
        return UTC
    whole, minutes = divmod(round(abs(hours) * 60), 60)
    sign = "+" if hours > 0 else "-"
    return f"UTC{sign}{whole}:{minutes:02}" if minutes else f"UTC{sign}{whole}"


def _tzinfo(zone: str) -> datetime.tzinfo:
    """Return the tzinfo for a fixed offset, or for an IANA name in upper or lower case."""
    fixed = re.fullmatch(rf"(?:utc|gmt)?\s*{OFFSET}", zone, re.IGNORECASE)
    if fixed and int(fixed[2]) <= 14:
        offset = datetime.timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return datetime.timezone(offset if fixed[1] == "+" else -offset)
    with suppress(ZoneInfoNotFoundError, ValueError, OSError):
        return ZoneInfo(zone)
    for name in available_timezones():
        if name.lower() == zone.lower().replace(" ", "_"):
            return ZoneInfo(name)
    raise InputError(f"Time zone (timezone) must be a name such as UTC, Europe/London or UTC+10, not {quoted(zone)}.")


def time_zone_in_header(header: str, changes: bool) -> str:
    """Return the time zone that a header names, or empty. `changes` is whether the file shows clock changes."""
    offset = re.search(rf"(?:utc|gmt)\s*{OFFSET}", header, re.IGNORECASE)
    if offset:
        hours = int(offset[2]) + int(offset[3] or 0) / 60
        if hours and changes:  # it can only be the winter's offset
            return ""
        return fixed_zone(hours if offset[1] == "+" else -hours)
    found = re.findall("[a-z]+", header.lower())
    for word, (changing, steady) in HEADER_ZONES.items():
        if word in found:
            return changing if changes else steady
    return ""


def as_dates(minutes: pd.Series | np.ndarray) -> pd.DatetimeIndex:
    """Convert minutes since 1970 to datetimes with no time zone."""
    return pd.DatetimeIndex((np.asarray(minutes) * 60).astype("int64").astype("datetime64[s]"))


def to_utc(minutes: pd.Series, zone: str, in_summer: pd.Series | None = None) -> pd.Series:
    """Convert minutes since 1970 from a time zone's local clock to UTC, with NaN for a time that spring skips.

    Of a time that autumn repeats, the first is taken as summer time, unless `in_summer` says which is.
    """
    if zone == UTC:
        return minutes
    if in_summer is None:
        in_summer = ~minutes.duplicated(keep="last" if minutes.diff().median() < 0 else "first")
    local = as_dates(minutes).tz_localize(_tzinfo(zone), ambiguous=in_summer.to_numpy(), nonexistent="NaT")
    utc = local.tz_convert("UTC").tz_localize(None)
    return pd.Series(np.where(utc.isna(), np.nan, utc.as_unit("s").asi8 / 60), minutes.index)


def utc_offset_range(minutes: pd.Series, zone: str) -> tuple[float, float]:
    """Return the minimum (winter) and maximum (summer) hours by which a time zone is ahead of UTC at these times."""
    sample = minutes.iloc[:: len(minutes) // 2000 + 1]
    ahead = (sample - to_utc(sample, zone)) / 60
    return float(ahead.min()), float(ahead.max())
