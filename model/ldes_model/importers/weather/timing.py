"""Gives each row of a table the UTC minute at which its step starts, as far as the table alone can tell."""

from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import Choices
from ldes_model.importers.weather.clock_changes import ClockChanges
from ldes_model.importers.weather.dates import Timestamps
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.per_file import effective_choice, explicit_choice
from ldes_model.importers.weather.steps import evidence_of_end_stamps, step_lengths
from ldes_model.importers.weather.time_columns import TimeColumns, find_times
from ldes_model.importers.weather.time_zones import (
    EUROPE,
    USUAL_ZONES,
    UTC,
    time_zone_in_header,
    time_zone_question,
    to_utc,
    utc_offset_range,
)
from ldes_model.inputs.settings import quoted
from ldes_model.wording import counted

MAX_FOOTER_ROWS = 10  # rows

# How a table's time zone is known: "stated" in the file, "given" by the user, seen in its clock "changes", or
# "assumed". An "open" table has no zone yet, and an "undated" one no dates: their times are still on their own clock.
ZoneBasis = Literal["stated", "given", "changes", "assumed", "open", "undated"]


@dataclass(frozen=True)
class Clock:
    """The time zone in which a table was written, and how that is known."""

    basis: ZoneBasis = "undated"
    zone: str = ""  # for an open table, the zone that its header names, if any
    ahead: float = 0.0  # hours ahead of UTC, in winter
    changes: bool = False  # whether the table shows changes to and from summer time


@dataclass(frozen=True, eq=False)
class TimedTable:
    """A table, with the time at which each row's step starts."""

    grid: Grid
    minutes: pd.Series | None  # since 1970, by row number; None if the table has no dates
    columns: tuple[str, ...] = ()  # the headers of the columns that gave the times
    notes: tuple[str, ...] = ()
    clock: Clock = Clock()


def with_utc_times(table: TimedTable, utc: pd.Series, clock: Clock) -> TimedTable:
    """Return the table with these UTC minutes and this clock, without the rows whose minute is NaN."""
    notes = table.notes
    if clock.zone not in ("", UTC):
        note = f"{table.grid.name}: converted from {clock.zone} time to UTC."
        if utc.isna().any():
            note += f" Left out {counted(int(utc.isna().sum()), 'row')} at times that spring skips."
        notes = (*notes, note)
    utc = utc.dropna()
    grid = replace(table.grid, cells=table.grid.cells.loc[utc.index])
    return replace(table, grid=grid, minutes=utc.astype("int64"), notes=notes, clock=clock)


def _without_footer(grid: Grid, found: TimeColumns, notes: list[str]) -> Timestamps:
    """Return the timestamps without a few closing rows that have none, such as totals. Refuse any other such row."""
    stamps = found.stamps
    last = stamps.minutes.last_valid_index()
    footer = int((stamps.minutes.index > last).sum()) if last is not None else 0
    if 0 < footer <= MAX_FOOTER_ROWS:
        notes.append(f"{grid.name}: left out {counted(footer, 'closing row')} with no time.")
        stamps = stamps._replace(minutes=stamps.minutes.loc[:last], offsets=stamps.offsets.loc[:last])
    if stamps.minutes.isna().any():
        row = stamps.minutes.isna().idxmax()
        text = " ".join(grid.cells.loc[row, list(found.columns)])
        raise InputError(f"{grid.place(row, found.columns[0])}: {quoted(text)} is not a date and time.")
    return stamps


class _ClockInference:
    """Works out a table's time zone, and whether its timestamps mark the start or the end of each step."""

    def __init__(self, grid: Grid, found: TimeColumns, stamps: Timestamps, choices: Choices) -> None:
        self.name = grid.name
        self.found = found
        self.stamps = stamps
        self.choices = choices
        self.headers = " ".join(found.columns)
        self.as_written = ClockChanges(stamps.minutes)
        self.steps = step_lengths(stamps.minutes, ends=True)
        self.stepped_back = ClockChanges(stamps.minutes - self.steps)
        self.has_offsets = bool(stamps.offsets.notna().all())
        self.changes = not self.has_offsets and (self.as_written.seen or self.stepped_back.seen)
        self.stated = time_zone_in_header(self.headers, self.changes)
        if not self.stated and "time in UTC" in grid.preamble:
            self.stated = UTC
        self.named_zone = (
            explicit_choice(self.name, choices.timezone) or self.stated or effective_choice(self.name, choices.timezone)
        )

    def _first_offset(self) -> float:
        """Return the hours by which the table's earliest timestamp is ahead of UTC."""
        first = self.stamps.minutes.nsmallest(1)
        if self.has_offsets:
            return float(self.stamps.offsets[first.index[0]] / 60)
        zone = self.named_zone or next(iter(self.as_written.zones), UTC)
        return utc_offset_range(first, zone)[0]

    def why_ends(self) -> str:
        """Return the reason to take the timestamps as the ends of their steps; empty if they mark starts."""
        said = effective_choice(self.name, self.choices.stamps)
        if self.found.counted or self.stamps.are_ranges or said == "start":
            return ""
        if said == "end":
            return "times were said to be ends"
        if self.found.numbered:
            return ""
        sign = evidence_of_end_stamps(self.stamps, self.headers, self._first_offset())
        zone = self.named_zone
        if not sign and self.changes and zone and self.stepped_back.fits(zone) and not self.as_written.fits(zone):
            return "its clock changes come one step late"
        return sign

    def _zone_from_changes(self, ends: bool) -> str:
        """Return the European time zone whose clock changes the table shows. Ask in any other case."""
        fitting = self.as_written.zones
        if ends and self.stamps.runs_to_24 and self.stepped_back.zones:
            fitting = self.stepped_back.zones
        elif ends:
            fitting = [*self.stepped_back.zones, *fitting]
        repeats = len(self.as_written.repeated) > 0
        if repeats and len(fitting) == 1 and fitting[0] in EUROPE:
            return fitting[0]
        options = fitting or self.stepped_back.zones or list(USUAL_ZONES)
        if repeats:
            raise time_zone_question(
                self.name, f"{self.name} repeats an hour in autumn, so its times are local.", options
            )
        reason = f"{self.name} skips the hour that clocks skip in spring, so its times may be local."
        raise time_zone_question(self.name, reason, [*options, UTC])

    def _require_fit(self, zone: str) -> None:
        """Ask for another time zone if the table repeats an autumn hour that `zone` does not, and another zone does."""
        readings = (self.as_written, self.stepped_back)
        if any(each.explains_repeats(zone) for each in readings):
            return
        others = [other for each in readings for other in each.zones if each.misfits(other) == 0]
        if others:
            raise time_zone_question(self.name, f"{self.name} repeats an hour in autumn that {zone} does not.", others)

    def clock(self, ends: bool) -> Clock:
        """Return the table's clock: from offsets in its cells, the user's choice, its header or its clock changes."""
        if self.has_offsets:
            offsets = self.stamps.offsets
            return Clock("stated", self.found.zone, float(offsets.min() / 60), offsets.nunique() > 1)
        basis: ZoneBasis
        if explicit_choice(self.name, self.choices.timezone):
            basis = "given"
        elif self.stated == UTC or (self.stated and self.changes):
            basis = "stated"
        elif not self.changes:
            return Clock("open", self.stated)
        elif self.named_zone:
            basis = "given"
        else:
            basis = "changes"
        zone = self.named_zone or self._zone_from_changes(ends)
        self._require_fit(zone)
        return Clock(basis, zone, utc_offset_range(self.stamps.minutes, zone)[0], self.changes)

    def starts(self, clock: Clock, ends: bool) -> pd.Series:
        """Return the minute at which each row's step starts: in UTC, or on the table's clock if its zone is open."""
        minutes = self.stamps.minutes
        back = self.steps if ends else 0
        zone = UTC if clock.basis == "open" else clock.zone
        in_summer = self.stamps.in_summer
        if in_summer is not None:
            in_summer = in_summer.loc[minutes.index]
        by_offsets = minutes - self.stamps.offsets - back
        if self.has_offsets:
            return by_offsets
        # An end is either the clock's time at that moment, or its time at the start plus one step.
        if ends and self.changes and self.as_written.misfits(zone) < self.stepped_back.misfits(zone):
            return by_offsets.fillna(to_utc(minutes, zone, in_summer) - back)
        return by_offsets.fillna(to_utc(minutes - back, zone, in_summer))


def assign_times(grid: Grid, choices: Choices) -> TimedTable:
    """Read a table's times, and convert them to UTC if its time zone is known.

    A table whose zone is left open gets one later, beside the others, from `time_zone_inference.resolve_time_zones`.
    """
    found = find_times(grid, choices)
    if found is None:
        return TimedTable(grid, None)
    notes: list[str] = []
    stamps = _without_footer(grid, found, notes)
    if stamps.swapped_rows:
        notes.append(
            f"{grid.name}: day and month were swapped up to the 12th, and are put back in "
            f"{counted(stamps.swapped_rows, 'row')}; --swapped no takes the dates as written."
        )
    reading = _ClockInference(grid, found, stamps, choices)
    why_ends = reading.why_ends()
    if why_ends:
        notes.append(f"{grid.name}: {why_ends}, so each is taken as the end of its step; --stamps start overrules.")
    clock = reading.clock(bool(why_ends))
    if reading.has_offsets and not found.zone and explicit_choice(grid.name, choices.timezone):
        notes.append(f"{grid.name}: its times state their own offsets, so the time zone given for it is not used.")
    starts = reading.starts(clock, bool(why_ends))
    table = TimedTable(grid, None, found.columns, tuple(notes))
    if clock.basis == "open":
        return replace(with_utc_times(table, starts, Clock()), clock=clock)
    return with_utc_times(table, starts, clock)
