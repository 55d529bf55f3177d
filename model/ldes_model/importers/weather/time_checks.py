"""Checks the times that were read against the values: solar noon, the daily cycle of demand, and day-to-day change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ldes_model.importers.weather.choices import Choices, Question
from ldes_model.importers.weather.daily_cycles import daily_peak_hour, noon_moves_in_summer, solar_noon, wrap_hours
from ldes_model.importers.weather.hourly import Samples
from ldes_model.importers.weather.per_file import effective_choice
from ldes_model.importers.weather.swapped_dates import roughness_ratio
from ldes_model.importers.weather.time_zone_inference import NOON_LEEWAY
from ldes_model.importers.weather.time_zones import USUAL_ZONES, UTC, fixed_zone, time_zone_question
from ldes_model.importers.weather.timing import Clock, TimedTable

PEAK_AFTER_NOON = (-1.0, 8.5)  # hours after solar noon within which the daily cycle of demand peaks
LOCAL_PEAK_HOURS = (12.0, 19.5)  # the hours between which it peaks on a local clock
FAR_FROM_UTC = 3  # hours
MAX_ROUGHNESS_RATIO = 1.25  # daily means that are pure noise give 1, give or take 0.05


@dataclass(frozen=True, eq=False)
class _Source:
    """One file's clock, and its samples of each series."""

    name: str
    clock: Clock
    frames: dict[str, pd.DataFrame]

    @cached_property
    def noon(self) -> float | None:
        """The UTC hour at which the file's solar output peaks; None if it has no clear solar series."""
        sun = self.frames.get("solar")
        return None if sun is None else solar_noon(sun["minute"], sun["value"])

    @cached_property
    def crest(self) -> float | None:
        """The UTC hour at which the daily cycle of the file's demand peaks; None if it has no clear cycle."""
        demand = self.frames.get("demand")
        return None if demand is None else daily_peak_hour(demand["minute"], demand["value"])

    @cached_property
    def span(self) -> pd.Interval:
        minutes = next(iter(self.frames.values()))["minute"]
        return pd.Interval(minutes.min(), minutes.max())

    @property
    def is_unsure(self) -> bool:
        return self.clock.basis in ("assumed", "undated", "changes")

    @property
    def is_taken_as_utc(self) -> bool:
        return self.clock.basis in ("assumed", "undated") and self.clock.zone in ("", UTC)


def _time_of_day(hour: float) -> str:
    return f"{round(hour) % 24:02}:00"


def _follows_noon(lag: float) -> bool:
    return PEAK_AFTER_NOON[0] <= wrap_hours(lag) <= PEAK_AFTER_NOON[1]


def _check_dates(source: _Source, choices: Choices) -> None:
    """Ask whether day and month are swapped, if the daily means would run more smoothly that way."""
    if source.clock.basis == "undated" or effective_choice(source.name, choices.swapped):
        return
    ahead = round(60 * source.clock.ahead)
    ratios = pd.Series([roughness_ratio(each["minute"] + ahead, each["value"]) for each in source.frames.values()])
    if ratios.mean() > MAX_ROUGHNESS_RATIO:
        raise Question(
            f"The order of the rows in {source.name} and its values disagree about the dates up to the 12th of each "
            "month. Are day and month swapped there?",
            "swapped",
            ("yes", "no"),
            source.name,
        )


def _check_demand_against_sun(demand: _Source, sun: _Source, notes: list[str]) -> None:
    """Ask for a time zone, or add a note, if one file's demand peaks at an odd time beside another's solar noon."""
    assert demand.crest is not None
    assert sun.noon is not None
    lag = demand.crest - sun.noon
    east = wrap_hours(12 - sun.noon)
    seen = (
        f"As read, the sun in {sun.name} is highest at about {_time_of_day(sun.noon)} UTC, "
        f"and demand in {demand.name} at about {_time_of_day(demand.crest)}."
    )
    reason = f"{seen} They may be on different clocks."
    # A value stands for the step after its stamp, so noon comes a little later than it seems to.
    demand_options = [fixed_zone(round(east - 0.25)), UTC]
    sun_options = [fixed_zone(demand.clock.ahead or round(wrap_hours(15 - demand.crest))), UTC]
    demand_looks_local = LOCAL_PEAK_HOURS[0] <= demand.crest <= LOCAL_PEAK_HOURS[1]
    sun_looks_local = abs(east) <= NOON_LEEWAY
    if demand.is_taken_as_utc and demand_looks_local and not sun_looks_local:
        raise time_zone_question(demand.name, reason, demand_options)
    if sun.is_taken_as_utc and sun_looks_local:
        is_far = abs(demand.clock.ahead) >= FAR_FROM_UTC and _follows_noon(lag + demand.clock.ahead)
        if is_far or (not demand_looks_local and not _follows_noon(lag)):
            raise time_zone_question(sun.name, reason, sun_options)
    if _follows_noon(lag):
        return
    if demand.is_unsure:
        raise time_zone_question(demand.name, reason, demand_options)
    if sun.is_unsure:
        raise time_zone_question(sun.name, reason, sun_options)
    notes.append(f"{seen} That is unusual: check their time zones.")


def _check_zones(sources: Sequence[_Source], notes: list[str]) -> None:
    """Ask for the time zone of any file whose times do not fit those of the others."""
    for demand in (source for source in sources if source.crest is not None):
        for sun in (source for source in sources if source.noon is not None):
            undated = demand.clock.basis == sun.clock.basis == "undated"
            if demand is not sun and not undated and demand.span.overlaps(sun.span):
                _check_demand_against_sun(demand, sun, notes)
    known = [source for source in sources if not source.is_taken_as_utc]
    far = [source for source in known if abs(source.clock.ahead) >= FAR_FROM_UTC]
    for source in sources:
        if not (known and source.is_taken_as_utc):
            continue
        if source.noon is not None:
            sun_frame = source.frames["solar"]
            if noon_moves_in_summer(sun_frame["minute"], sun_frame["value"]):
                reason = f"The sun's noon in {source.name} moves by an hour in summer, so its times are local."
                raise time_zone_question(source.name, reason, USUAL_ZONES)
        elif far:
            zone = far[0].clock.zone or fixed_zone(far[0].clock.ahead)
            reason = f"{far[0].name} is in {zone} time, and {source.name} states no zone."
            raise time_zone_question(source.name, reason, [UTC, fixed_zone(far[0].clock.ahead), zone])


def check_times_against_values(
    series: Mapping[str, Samples], tables: Sequence[TimedTable], choices: Choices, notes: list[str]
) -> dict[str, Samples]:
    """Check each file's dates and time zone against its values, and ask where they disagree.

    Return the series, each with the hours by which its files' clock is ahead of UTC. Lesser doubts go into `notes`.
    """
    clocks = {table.grid.name: table.clock for table in tables}
    sources: dict[str, _Source] = {}
    checked = {}
    for name, samples in series.items():
        ahead = []
        for file, frame in samples.frame.groupby("file", sort=False):
            source = sources.setdefault(str(file), _Source(str(file), clocks[str(file)], {}))
            source.frames[name] = frame
            ahead.append(source.clock.ahead)
        checked[name] = replace(samples, ahead=int(np.floor(max(ahead, key=abs))))
    for source in sources.values():
        _check_dates(source, choices)
    if len(sources) > 1:
        _check_zones(list(sources.values()), notes)
    return checked
