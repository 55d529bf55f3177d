"""Counts of lost load: its hours, energy and events by weather year, when it falls, and how long it lasts."""

from collections import Counter
from collections.abc import Sequence
from typing import cast

import numpy as np

from ldes_model.adequacy.estimates import estimate
from ldes_model.adequacy.operation import Shortages
from ldes_model.adequacy.sampling import WARM_UP, Sampler
from ldes_model.analysis.scarcity import EVENT_GAP_HOURS
from ldes_model.arrays import Ints
from ldes_model.inputs.dates import times_in_year
from ldes_model.results.adequacy import ShortagePattern, SimulatedReliability

MEASURES = ("lole_hours", "eue_mwh", "events_per_year")


class Tally:
    """The lost load of one batch of chains. With `keeps_hours`, it also keeps when each lost hour falls."""

    def __init__(self, sampler: Sampler, keeps_hours: bool = False) -> None:
        self.keeps_hours = keeps_hours
        self.sampler = sampler
        self.totals = np.zeros((len(MEASURES), sampler.years))
        self.weather_hours: list[Ints] = []  # for each chain, the index in the weather of each lost hour
        self.event_hours: Counter[int] = Counter()  # how many events have each number of lost hours

    def add(self, shortages: Shortages) -> None:
        """Count one chain's shortages. An event belongs to the weather year in which it starts."""
        is_counted = self.sampler.weather_year[shortages.hour] != WARM_UP
        hours = shortages.hour[is_counted]
        years = self.sampler.weather_year[hours]
        starts_event = np.diff(hours, prepend=-np.inf) > EVENT_GAP_HOURS
        for total, amounts in zip(self.totals, (None, shortages.unserved_mw[is_counted], starts_event), strict=True):
            total += np.bincount(years, amounts, self.sampler.years)
        if self.keeps_hours:
            self.weather_hours.append(self.sampler.weather_hour[hours])
            self.event_hours.update(np.diff(np.flatnonzero(starts_event), append=len(hours)).tolist())


def years_with_events(tallies: Sequence[Tally]) -> int:
    """Return how many weather years lose load in any draw."""
    return int(np.count_nonzero(np.sum([tally.totals[0] for tally in tallies], axis=0)))


def reliability(tallies: Sequence[Tally]) -> SimulatedReliability:
    """Return LOLE, EUE and the frequency of shortages, with their errors, from the tally of each batch."""
    totals = np.stack([tally.totals for tally in tallies], axis=1)
    estimates = estimate(tallies[0].sampler, totals, years_with_events(tallies))
    fields: dict[str, float | None] = {}
    for row, name in enumerate(MEASURES):
        fields |= estimates.fields(name, row)
    return cast(SimulatedReliability, fields)


def shortage_pattern(tallies: Sequence[Tally]) -> ShortagePattern:
    """Return when load is lost, on the weather's own clock, and for how long."""
    sampler = tallies[0].sampler
    weather = sampler.weather
    by_year = zip(weather.years, weather.hours, strict=True)
    times = np.concatenate(
        [times_in_year(year, weather.first_month, hours, np.arange(hours)) for year, hours in by_year]
    )
    lost_times = times[np.concatenate([hours for tally in tallies for hours in tally.weather_hours])]
    months = lost_times.astype("datetime64[M]").astype(int) % 12
    hours_of_day = lost_times.astype("datetime64[h]").astype(int) % 24
    lost = np.bincount(24 * months + hours_of_day, minlength=12 * 24).reshape(12, 24)
    events: Counter[int] = sum((tally.event_hours for tally in tallies), Counter())
    return {
        "lole_by_month_and_hour": (lost / sampler.samples).tolist(),
        "event_hours": sorted(events),
        "events_per_year": [events[hours] / sampler.samples for hours in sorted(events)],
    }
