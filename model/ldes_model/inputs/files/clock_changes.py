"""What the hours that a file repeats and skips say about its clock."""

from functools import cached_property

import numpy as np
import pandas as pd

from ldes_model.inputs.files.steps import usual_step
from ldes_model.inputs.files.zones import SOUTH, USUAL_ZONES, as_dates, to_utc

SUNDAY = 6


class ClockChanges:
    """Of times on a file's own clock. Rows that are merely repeated or missing are no evidence."""

    def __init__(self, minutes: pd.Series) -> None:
        self.minutes = minutes

    def _is_ambiguous(self, minutes: pd.Series, zone: str) -> pd.Series:
        summer = pd.Series(True, minutes.index)
        return (to_utc(minutes, zone, ~summer) - to_utc(minutes, zone, summer)) > 0

    @cached_property
    def repeated(self) -> pd.Series:
        """The times that come twice on an autumn night, north or south."""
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
        """The first times of gaps of one hour, in a file that has few gaps."""
        step = usual_step(self.minutes)
        distinct = np.unique(self.minutes)
        gaps = np.diff(distinct)
        if step > 60 or (gaps > step).mean() > 0.01:
            return self.minutes.iloc[:0]
        return pd.Series(distinct[:-1][gaps == step + 60] + step)

    def explains_repeats(self, zone: str) -> bool:
        return bool(self._is_ambiguous(self.repeated, zone).all())

    def misfits(self, zone: str) -> int:
        """How many rows this zone has no time for."""
        unexplained = ~self._is_ambiguous(self.repeated, zone)
        return int(unexplained.sum() + to_utc(self.minutes, zone).isna().sum())

    def fits(self, zone: str) -> bool:
        """Whether the file shows this zone's changes. Beside a repeated hour, the skipped one may have a row."""
        if len(self.repeated):
            return self.explains_repeats(zone)
        skips = len(self._skipped) > 0 and to_utc(self._skipped, zone).isna().any()
        return bool(skips) and self.misfits(zone) == 0

    @cached_property
    def zones(self) -> list[str]:
        """Those of the usual zones whose changes the file shows."""
        return [zone for zone in USUAL_ZONES if self.fits(zone)]

    @property
    def seen(self) -> bool:
        return len(self.repeated) > 0 or bool(self.zones)
