"""Splits headers into words, and lists the words that mark a column of dates, times or row numbers."""

import re

TIME_WORDS = {
    "time",
    "timestamp",
    "datetime",
    "date",
    "snapshot",
    "timestep",
    "mtu",
    "utc",
    "zeit",
    "datum",
    "fecha",
    "start",
}
PERIOD_WORDS = {"period", "sp", "hour", "hours", "he", "hr", "time", "uhrzeit", "heure", "hora"}
COUNTER_WORDS = {"index", "year", "month", "day", "minute", "id", "row"}
END_WORDS = {"end", "ending", "ended", "he", "ende", "bis", "fin", "fine", "hasta", "eind", "slut"}
START_WORDS = {"start", "starting", "begin", "beginning", "from", "von", "anfang", "beginn"}
SERIES_WORDS = {"load", "demand", "wind", "solar"}


def words(header: str) -> set[str]:
    """Return the words of a header in lower case, split at anything but letters and within camelCase."""
    return set(re.findall(r"[a-z]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header).lower()))


def names_only_time(header: str) -> bool:
    """Return whether a header has no word but those for dates, times and counters, unlike "Day-ahead price"."""
    others = {"of", "the", "local", "settlement", "number", "no", "week", "weather", "climate", "step"}
    return words(header) <= TIME_WORDS | PERIOD_WORDS | COUNTER_WORDS | END_WORDS | START_WORDS | others


def is_time_header(header: str) -> bool:
    """Return whether a header names a date, a time or a row counter, and no series."""
    found = words(header)
    return bool(found & (TIME_WORDS | PERIOD_WORDS | COUNTER_WORDS)) and not found & SERIES_WORDS
