"""Checks that demand is not negative and that capacity factors lie from 0 to 1, and offers a remedy where not."""

from dataclasses import replace

import numpy as np

from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import Question
from ldes_model.importers.weather.hourly import Samples
from ldes_model.wording import counted

CLIP_TOLERANCE = 0.02  # of capacity: an idle plant draws a little power, and a busy one passes its rating a little
ROUNDING = 1e-9
RARE_SHARE = 0.01  # of a series' values: more than this out of range are no faults of a meter
OTHER_UNIT_SHARE = 0.2  # with this share above 1, the series is taken to be in another unit
OUTLIER_RATIO = 1.15  # output saturates, so its highest values lie close together, and one this far above is an outlier


def highest_ordinary(values: np.ndarray) -> float:
    """Return the highest value of a generator's output, apart from a few that stand far above all the rest."""
    positive = np.sort(values[np.isfinite(values) & (values > 0)])
    if not len(positive):
        return 0.0
    top = positive[-1 - int(RARE_SHARE * len(positive)) :]
    jumps = np.flatnonzero(top[1:] > OUTLIER_RATIO * top[:-1])
    return float(top[jumps[0]] if len(jumps) else top[-1])


class RangeCheck:
    """The check of one series' values.

    Parameters
    ----------
    samples : Samples
        Demand in MW, or capacity factors.
    scale : float
        What the file's numbers were multiplied by. Messages quote them as the file has them.
    """

    def __init__(self, samples: Samples, scale: float) -> None:
        self.samples = samples
        self.series = samples.name
        self.scale = scale
        self.values = samples.frame["value"].to_numpy()
        self.count = max(int(samples.frame["value"].count()), 1)

    def _written(self, value: float) -> str:
        return f"{value / self.scale:g}"

    def _cell(self, position: int) -> str:
        return f"{self._written(self.values[position])} at {self.samples.place(position)}"

    def _unit_question(self, first: int) -> Question:
        """Ask for the unit of a series that is no capacity factor. An outlier is never offered as its capacity."""
        highest = highest_ordinary(self.values)
        text = (
            f"{self.samples.place(first)}: {self.values[first]:g} is a capacity factor above 1. "
            f"Is {self.series} in percent, or in power to be divided by a capacity? "
            f"The installed capacity is at least {self._written(highest)}, its highest value"
        )
        if np.nanmax(self.values) > highest:
            outliers = counted(int((self.values > highest).sum()), "outlier")
            text += f" apart from {outliers}, up to {self._cell(int(np.nanargmax(self.values)))}"
        may_be_percent = highest / self.scale <= 100 * (1 + CLIP_TOLERANCE)
        return Question(f"{text}.", "units", [*["%"] * may_be_percent, self._written(highest)], self.series)

    def _refusal(self, bad: np.ndarray) -> InputError:
        """Return the error for values that are out of range, with the remedies that suit them."""
        first = int(bad.argmax())
        value = self.values[first]
        text = f"{self.samples.place(first)}: "
        if value < 0 or np.isinf(value):
            text += (
                f"{self._written(value)} is {'negative' if value < 0 else 'too large'}, which {self.series} cannot be."
            )
        elif self.scale == 1:
            text += f"{value:g} is a capacity factor above 1."
        else:
            text += f"{self._written(value)} out of {self._written(1)} is a capacity factor above 1."
        if bad.sum() > 1:
            text += f" In all, {bad.sum():,} values are out of range."
        if 0 < value <= highest_ordinary(self.values):
            text += f" If that is meant, say what to divide by with --unit {self.series}=CAPACITY."
        if bad.sum() <= RARE_SHARE * self.count:
            return Question(f"{text} Should values out of range be filled as gaps?", "wild", ["fill"])
        if value < 0:
            text += " That is too many to fill as outliers. Give gross values, and leave missing ones blank."
        return InputError(text)

    def _clipped(self, values: np.ndarray, notes: list[str]) -> np.ndarray:
        """Return capacity factors clipped to the range from 0 to 1, and report how many were outside it."""
        for outside, side, furthest in (
            (values < 0, "below zero", np.nanargmin),
            (values > 1 + ROUNDING, "above capacity", np.nanargmax),
        ):
            if outside.any():
                notes.append(
                    f"{self.series}: clipped {counted(int(outside.sum()), 'value')} just {side}, "
                    f"as far as {self._cell(int(furthest(values)))}."
                )
        return np.where(values > 1 + ROUNDING, 1.0, np.maximum(values, 0))

    def in_range(self, fill: bool, notes: list[str]) -> Samples:
        """Return the samples with capacity factors just outside 0 to 1 clipped, and the changes added to `notes`.

        Values further out are refused unless they are rare and `fill` is set, which makes gaps of them.
        """
        values = self.values
        if self.series == "demand":
            bad = (values < 0) | np.isinf(values)
        else:
            over = values > 1 + CLIP_TOLERANCE
            if over.sum() >= OTHER_UNIT_SHARE * self.count:
                raise self._unit_question(int(over.argmax()))
            bad = over | (values < -CLIP_TOLERANCE)
        if bad.any():
            if not fill or bad.sum() > RARE_SHARE * self.count:
                raise self._refusal(bad)
            notes.append(
                f"{self.series}: took {counted(int(bad.sum()), 'value')} out of range for a gap, "
                f"starting with {self._cell(int(bad.argmax()))}."
            )
            values = np.where(bad, np.nan, values)
        if self.series != "demand":
            values = self._clipped(values, notes)
        return replace(self.samples, frame=self.samples.frame.assign(value=values))

    def capacity_warning(self) -> str:
        """Return a warning if capacity factors seem to have been divided by an outlier; otherwise empty text."""
        if self.series == "demand" or np.isnan(self.values).all():
            return ""
        peak = int(np.nanargmax(self.values))
        highest = highest_ordinary(self.values)
        if abs(self.values[peak] - 1) > CLIP_TOLERANCE or self.values[peak] <= highest:
            return ""
        return (
            f"The capacity factors of {self.series} reach 1 only in an outlier, {self._cell(peak)}, and otherwise "
            f"{highest:.2f}. If that outlier was taken for the installed capacity, all of them are too low."
        )
