"""Infers the time zone of each table that states none and shows no clock changes, from the other tables and the sun."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ldes_model.importers.weather.choices import Choices
from ldes_model.importers.weather.daily_cycles import noon_moves_in_summer, solar_noon, solar_values, wrap_hours
from ldes_model.importers.weather.dates import MINUTES_PER_DAY
from ldes_model.importers.weather.per_file import EVERY_FILE, LIKE, explicit_choice, require_known_files
from ldes_model.importers.weather.split_files import parts_of_records
from ldes_model.importers.weather.time_zones import (
    EUROPE,
    UTC,
    fixed_zone,
    time_zone_question,
    to_utc,
    utc_offset_range,
)
from ldes_model.importers.weather.timing import Clock, TimedTable, ZoneBasis, with_utc_times
from ldes_model.inputs.data_info import OWN_CLOCK_NOTE

NOON_LEEWAY = 2.25  # hours by which a civil clock may be off solar time


def _from_zone(table: TimedTable, zone: str, basis: ZoneBasis, note: str = "") -> TimedTable:
    """Return the table converted from this time zone to UTC, with any note added."""
    minutes = table.minutes
    assert minutes is not None
    if note:
        table = replace(table, notes=(*table.notes, f"{table.grid.name}: {note}"))
    clock = Clock(basis, zone, utc_offset_range(minutes, zone)[0])
    return with_utc_times(table, to_utc(minutes, zone), clock)


def _zone_by_the_sun(table: TimedTable, zone: str, decimal: str) -> str:
    """Return `zone` or UTC, whichever the table's solar noon shows it to be in; empty if that does not tell."""
    assert table.minutes is not None
    sun = solar_values(table, decimal)
    if sun is None:
        return ""
    if noon_moves_in_summer(table.minutes, sun):
        return zone
    hour = solar_noon(table.minutes, sun)
    assert hour is not None
    winter, summer = utc_offset_range(table.minutes, zone)
    off_if_local = abs(wrap_hours(hour - 12))
    off_if_utc = abs(wrap_hours(hour + winter - 12))
    if off_if_utc <= NOON_LEEWAY and off_if_utc + 1.5 <= off_if_local:
        return UTC
    if winter == summer and off_if_local + 1.5 <= off_if_utc:
        return zone
    return ""


def _records(tables: Sequence[TimedTable]) -> dict[TimedTable, list[TimedTable]]:
    """Return, for each dated table, all the parts of the record that it belongs to, itself among them."""
    records = parts_of_records([table.grid for table in tables], [table.minutes for table in tables])
    return {tables[k]: [tables[other] for other in parts] for parts in records for k in parts}


def _with_zones_of_other_parts(tables: Sequence[TimedTable]) -> list[TimedTable]:
    """Give the time zone of a part that shows clock changes, such as October, to the parts that span none."""
    if not any(table.clock.changes for table in tables) or all(table.clock.basis != "open" for table in tables):
        return list(tables)
    parts = _records(tables)

    def resolved(table: TimedTable) -> TimedTable:
        changing = {part.clock.zone: part.clock for part in parts.get(table, []) if part.clock.changes}
        if table.clock.basis != "open" or len(changing) != 1 or "" in changing:
            return table
        assert table.minutes is not None
        (clock,) = changing.values()
        winter, summer = utc_offset_range(table.minutes, clock.zone)
        return _from_zone(table, clock.zone, clock.basis) if winter == summer else table

    return [resolved(table) for table in tables]


def _apply_common_zone(tables: Sequence[TimedTable], zone: str, decimal: str) -> list[TimedTable]:
    """Apply the time zone given for all files to each table whose zone is open, unless it is evidently in UTC."""
    waiting = [table for table in tables if table.clock.basis == "open"]
    by_sun = {table: _zone_by_the_sun(table, zone, decimal) for table in waiting}
    local = [table for table in tables if table.clock.zone == zone or by_sun.get(table, UTC) != UTC]
    another_changes = any(table.clock.changes for table in local)
    parts = _records(waiting)

    def resolved(table: TimedTable) -> TimedTable:
        assert table.minutes is not None
        name = table.grid.name
        # One month may span no clock change, so the whole record is judged.
        record = pd.concat([part.minutes for part in parts[table] if part.minutes is not None], ignore_index=True)
        winter, summer = utc_offset_range(record, zone)
        options = [UTC, fixed_zone(winter), zone]
        if winter == summer == 0 or by_sun[table] == zone:
            return _from_zone(table, zone, "given")
        if by_sun[table] == UTC:
            return _from_zone(
                table, UTC, "assumed", f"its sun shows that it is in UTC, so it is not taken as {zone} time."
            )
        if another_changes and winter == 0:
            return _from_zone(
                table, UTC, "assumed", f"its times never change as those of {zone} do, so are taken as UTC."
            )
        if another_changes:
            raise time_zone_question(name, f"The times in {name} never change as those of {zone} do.", options)
        holds_other_things = any(set(other.grid.cells) != set(table.grid.cells) for other in local)
        if UTC in by_sun.values() and holds_other_things:
            raise time_zone_question(name, f"Some files are in UTC and some are not, and {name} does not say.", options)
        if winter == summer:
            return _from_zone(table, zone, "assumed")
        files = name if len(parts[table]) == 1 else LIKE + parts[table][0].grid.name
        steady = f"--timezone {files}={fixed_zone(winter)}"
        return _from_zone(table, zone, "assumed", f"it shows no clock changes. If it has no summer time, say {steady}.")

    return [resolved(table) if table in by_sun else table for table in tables]


def _share_one_fixed_clock(tables: Sequence[TimedTable]) -> bool:
    """Return whether all tables share one fixed clock and start at its midnight, so their years are whole on it."""
    if len({table.clock for table in tables}) > 1 or tables[0].clock.zone in EUROPE:
        return False
    return all(table.minutes is not None and table.minutes.min() % MINUTES_PER_DAY == 0 for table in tables)


def resolve_time_zones(tables: Sequence[TimedTable], choices: Choices) -> list[TimedTable]:
    """Give a time zone to each table whose zone is still open, and return all the tables in UTC."""
    names = dict.fromkeys(table.grid.name for table in tables)
    for flag in ("timezone", "stamps", "swapped"):
        require_known_files(f"--{flag}", getattr(choices, flag), names)
    for_all = choices.timezone.get(EVERY_FILE, "")
    on_one_clock = not for_all and _share_one_fixed_clock(tables)
    resolved = []
    for table in _with_zones_of_other_parts(tables):
        clock = table.clock
        given = explicit_choice(table.grid.name, choices.timezone)
        if clock.basis == "undated" and given:
            table = _from_zone(table, given, "given")
        elif clock.basis == "open" and clock.zone and on_one_clock:
            table = _from_zone(table, UTC, "assumed", f"{OWN_CLOCK_NOTE}{clock.zone}.")
        elif clock.basis == "open" and clock.zone:
            table = _from_zone(table, clock.zone, "stated")
        elif clock.basis == "open" and not for_all:
            table = _from_zone(
                table, UTC, "assumed", "its times state no zone and never change, so they are taken as UTC."
            )
        resolved.append(table)
    return _apply_common_zone(resolved, for_all, choices.decimal) if for_all else resolved
