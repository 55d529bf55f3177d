"""Parses dates and times as people write them into minutes since 1970, on the file's own clock."""

import datetime
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ldes_model.importers.weather.choices import MONTHS, Question

MINUTES_PER_DAY = 1440
ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3}
ZONE_HOURS |= {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
ZONE_HOURS |= {"aest": 10, "aedt": 11, "jst": 9}
SUMMER_TIME_MARK = r"\s*(?:\(?dst\)?|\*)$"
CLOCK = (
    r"(?P<hour>\d{1,2})(?:[:.h](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?)?\s*(?P<half>[ap]\.?m\.?)?"
    rf"\s*(?P<zone>{'|'.join(ZONE_HOURS)})?\s*(?P<offset>[+-]\d\d(?::?\d\d)?)?"
)
# The date ends at the blank or T before the last thing that can be a time of day.
DATE_AND_TIME = r"^(.*?\d)(?:[t_ ,]+|, at | at )(\d{1,2}(?:[:h]\d\d|\.\d\d(?:\.\d\d)?\b|\s*[ap]\.?m).*)$"
MONTH_NUMBERS = {name[:3].lower(): k + 1 for k, name in enumerate(MONTHS)}
EPOCH = datetime.date(1970, 1, 1)
EXCEL_EPOCH_DAYS = 25_569


class Timestamps(NamedTuple):
    """A column of parsed timestamps, each part indexed by row, with what their spelling revealed."""

    minutes: pd.Series  # since 1970, on the file's clock; NaN where a cell is not a time
    offsets: pd.Series  # minutes ahead of UTC; NaN where a cell states none
    days: pd.Series  # the dates as written, in days since 1970
    runs_to_24: bool = False  # midnight is written 24:00
    are_ranges: bool = False  # each cell gives both ends of its step
    in_summer: pd.Series | None = None  # where marks tell the two runs of autumn's repeated hour apart
    swapped_rows: int = 0  # how many rows had their day and month put back


def _parse_time_of_day(text: str) -> tuple[float, float]:
    """Return a time of day as minutes since midnight, and its offset from UTC in minutes; NaN for what is unknown."""
    found = re.fullmatch(CLOCK, text or "0")
    if not found or int(found["hour"]) > 24 or int(found["minute"] or 0) > 59:
        return np.nan, np.nan
    hour = int(found["hour"])
    if found["half"]:
        hour %= 12
        if found["half"].startswith("p"):
            hour += 12
    seconds = float((found["second"] or "0").replace(",", "."))
    minutes = round(60 * hour + int(found["minute"] or 0) + seconds / 60)
    if found["offset"]:
        digits = found["offset"][1:].replace(":", "")
        offset = 60 * int(digits[:2]) + int(digits[2:] or 0)
        return minutes, -offset if found["offset"].startswith("-") else offset
    return minutes, 60 * ZONE_HOURS.get(found["zone"], np.nan)


def _parse_date(text: str, order: str) -> float:
    """Return a date as days since 1970, or NaN. `order`, such as "dmy", matters only where the text leaves it open."""
    numbers = re.findall(r"\d+", text)
    named = [MONTH_NUMBERS[word[:3]] for word in re.findall(r"[a-z]{3,}", text) if word[:3] in MONTH_NUMBERS]
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if len(numbers) + len(named) != 3 or len(named) > 1:
        return np.nan
    if len(numbers[0]) == 4 and order != "ydm":
        order = "ymd"
    if named:
        order = order.replace("m", "")
    parts = dict(zip(order, numbers, strict=True))
    year = int(parts["y"])
    if len(parts["y"]) <= 2:
        year += 1900 if year >= 50 else 2000
    try:
        month = named[0] if named else int(parts["m"])
        return (datetime.date(year, month, int(parts["d"])) - EPOCH).days
    except (ValueError, OverflowError):
        return np.nan


def _parse_dates(texts: list[str], order: str, name: str) -> np.ndarray:
    """Return dates as days since 1970, in the order of day, month and year that fits most. Ask if two orders tie."""
    if all(re.match(r"\d{4}", text) for text in texts):
        orders = ["ymd", "ydm"]
    elif order == "auto":
        orders = ["dmy", "mdy", "ymd"]
    else:
        orders = [order]
    readings = {each: np.array([_parse_date(text, each) for text in texts]) for each in orders}
    max_parsed = max(np.isfinite(days).sum() for days in readings.values())
    fitting = {each: days for each, days in readings.items() if np.isfinite(days).sum() == max_parsed}
    if "ymd" in fitting and "ydm" in fitting:
        return fitting["ymd"]
    both_fit = max_parsed > 0 and "dmy" in fitting and "mdy" in fitting
    if both_fit and not np.array_equal(fitting["dmy"], fitting["mdy"], equal_nan=True):
        raise Question(f"In {name}, does '{texts[-1]}' give the day or the month first?", "date_order", ("dmy", "mdy"))
    # With two-digit years, reading the wrong end as the year scatters the days over decades.
    return min(fitting.values(), key=lambda days: np.nanmax(days) - np.nanmin(days) if max_parsed else 0)


def _from_numbers(values: pd.Series) -> Timestamps | None:
    """Read numbers as spreadsheet days, or Unix seconds or milliseconds; None for smaller ones, which count rows."""
    steps = values.sort_values().diff().median()
    unknown = pd.Series(np.nan, values.index)
    if values.min() > 3_000 and 0 < steps < 0.2:
        minutes = ((values - EXCEL_EPOCH_DAYS) * MINUTES_PER_DAY).round()
        return Timestamps(minutes, unknown, minutes // MINUTES_PER_DAY)
    if steps >= 300 and steps % 60 == 0:
        minutes = (values / (60_000 if steps >= 300_000 else 60)).round()
        return Timestamps(minutes, unknown.fillna(0), minutes // MINUTES_PER_DAY)
    return None


def _split(text: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Split timestamps into dates and times of day. If all rows are laid out alike, slicing does it far faster."""
    first = re.match(DATE_AND_TIME, text.iloc[0])
    if first and text.str.len().nunique() == 1 and text.str.slice(first.end(1), first.start(2)).nunique() == 1:
        return text.str.slice(0, first.end(1)), text.str.slice(first.start(2))
    dates = text.str.replace(DATE_AND_TIME, r"\1", regex=True)
    return dates, text.str.replace(DATE_AND_TIME, r"\2", regex=True).where(dates != text, "")


def _without_marks(text: pd.Series) -> tuple[pd.Series, pd.Series | None]:
    """Return the text without its summer-time marks (DST or *), and which rows are in summer time, if any is marked.

    A mark stands either on every row in summer time, or only on the second run of autumn's repeated hour.
    """
    marked = text.str.contains(SUMMER_TIME_MARK)
    if not marked.any():
        return text, None
    return text.str.replace(SUMMER_TIME_MARK, "", regex=True), marked if marked.mean() > 0.05 else ~marked


def _range_starts(clocks: list[str]) -> list[str] | None:
    """Return the starts of ranges such as 00:00-01:00; None for other times.

    A range's end looks like an offset from UTC, but takes far more values.
    """
    parts = [re.split(r"\s*[-–]\s*", clock, maxsplit=1) for clock in clocks]
    if len({part[1] for part in parts if len(part) > 1}) <= 4:
        return None
    return [part[0] for part in parts]


def read_timestamps(text: pd.Series, order: str, name: str) -> Timestamps | None:
    """Parse a column of text as timestamps; None if it holds none.

    `order` is the choice `date_order`, and `name` is what a question about it calls the file.
    """
    text = text.str.lower().str.replace("[\u00a0\u202f]", " ", regex=True)
    are_ranges = bool(text.iloc[:50].str.contains(" [-–] ").any())
    text = text.str.replace(r" [-–] .*$|^'", "", regex=True)  # a range stands for its start
    text, in_summer = _without_marks(text)
    sample = text.iloc[:: len(text) // 200 + 1]
    if sample.str.fullmatch(r"(1[6-9]|2[0-4])\d\d[01]\d[0-3]\d([t:]?[0-2]\d(\d\d){0,2}z?)?").mean() > 0.9:
        text = text.str.replace(r"^(\d{8})[t:]?(\d\d)(\d\d)?(\d\d)?(z?)$", r"\1 \2:\3\5", regex=True)
        text = text.str.replace(r":(z?)$", r":00\1", regex=True)
    elif sample.str.fullmatch(r"-?\d+([.,]\d+)?").mean() > 0.9:
        return _from_numbers(pd.to_numeric(text.str.replace(",", "."), errors="coerce"))
    date_text, clock_text = _split(text)
    date_codes, dates = pd.factorize(date_text)
    clock_codes, clocks = pd.factorize(clock_text)
    if not any(np.isfinite(_parse_date(each, tried)) for each in dates[:50] for tried in ("dmy", "mdy", "ymd")):
        return None
    starts = _range_starts(list(clocks))
    times = starts or list(clocks)
    into_day, offsets = np.array([_parse_time_of_day(each) for each in times], float)[clock_codes].T
    if not any("cdt" in each for each in times):  # alone, CST is China's time too
        offsets[np.array(["cst" in each for each in times])[clock_codes]] = np.nan
    days = pd.Series(_parse_dates(list(dates), order, name)[date_codes], text.index)
    written_24 = np.array([bool(re.match(r"24\D00", each)) for each in times])[clock_codes]
    runs_to_24 = bool(written_24.sum() > (into_day == 0).sum())
    are_ranges = are_ranges or starts is not None
    return Timestamps(
        days * MINUTES_PER_DAY + into_day, pd.Series(offsets, text.index), days, runs_to_24, are_ranges, in_summer
    )
