"""Detects daylight saving time in a file, from the hour that it repeats in autumn and the one it skips in spring."""

from functools import cached_property

import numpy as np
import pandas as pd

from ldes_model.importers.weather.steps import median_step
from ldes_model.importers.weather.time_zones import SOUTH, USUAL_ZONES, as_dates, to_utc

SUNDAY = 6


class ClockChanges:
    """The clock changes that local times show, given as minutes since 1970 on the file's own clock.

    Rows that are repeated or missing at other times of the year are no evidence.
    """

    def __init__(self, minutes: pd.Series) -> None:
        self.minutes = minutes

    def _is_ambiguous(self, minutes: pd.Series, zone: str) -> pd.Series:
        summer = pd.Series(True, minutes.index)
        return (to_utc(minutes, zone, ~summer) - to_utc(minutes, zone, summer)) > 0

    @cached_property
    def repeated(self) -> pd.Series:
        """The times that come twice on an autumn night, in either hemisphere."""
        twice = self.minutes[self.minutes.duplicated()]
        when = as_dates(twice)
        at_a_change = when.month.isin([9, 10, 11]) & (when.day_of_week == SUNDAY) & (when.hour < 4)
        for zone in SOUTH:
            at_a_change |= self._is_ambiguous(twice, zone).to_numpy()
        if at_a_change.sum() < 0.2 * len(twice):
            return twice.iloc[:0]
        return twice[at_a_change]

    @cached_property
    def _skipped(self) -> pd.Series:
        """The first missing time of each gap of one hour; none if the file has many gaps."""
        step = median_step(self.minutes)
        distinct = np.unique(self.minutes)
        gaps = np.diff(distinct)
        if step > 60 or (gaps > step).mean() > 0.01:
            return self.minutes.iloc[:0]
        return pd.Series(distinct[:-1][gaps == step + 60] + step)

    def explains_repeats(self, zone: str) -> bool:
        """Return whether this time zone repeats every autumn time that the file repeats."""
        return bool(self._is_ambiguous(self.repeated, zone).all())

    def misfits(self, zone: str) -> int:
        """Count the rows that this time zone cannot explain: repeats that it lacks, and times that it skips."""
        unexplained = ~self._is_ambiguous(self.repeated, zone)
        return int(unexplained.sum() + to_utc(self.minutes, zone).isna().sum())

    def fits(self, zone: str) -> bool:
        """Return whether the file shows this zone's changes. If an hour repeats, the skipped one may have a row."""
        if len(self.repeated):
            return self.explains_repeats(zone)
        skips = len(self._skipped) > 0 and to_utc(self._skipped, zone).isna().any()
        return bool(skips) and self.misfits(zone) == 0

    @cached_property
    def zones(self) -> list[str]:
        """The time zones, among `USUAL_ZONES`, whose clock changes the file shows."""
        return [zone for zone in USUAL_ZONES if self.fits(zone)]

    @property
    def seen(self) -> bool:
        """Whether the file shows any clock change."""
        return len(self.repeated) > 0 or bool(self.zones)
