"""Whole years of hourly demand and availability."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from ldes_model.errors import InputError
from ldes_model.inputs.settings import quoted

if TYPE_CHECKING:
    from ldes_model.arrays import Floats


def chosen_years(years: Sequence[int], span: str) -> list[int]:
    """The years of a data set that a span such as 1985-1990 picks."""
    if not span:
        return list(years)
    first, last = map(int, span.split("-"))
    picked = [year for year in years if first <= year <= last]
    if first < years[0] or last > years[-1] or not picked:
        raise InputError(
            f"Weather years (years) must be whole years of the data, from {years[0]} to {years[-1]}, not {quoted(span)}."
        )
    return picked


def require_series(present: Sequence[str], needed: Sequence[str]) -> None:
    for name in needed:
        if name not in present:
            raise InputError(
                f"A generator needs the weather series {quoted(name)}, but the data has: {', '.join(present) or 'none'}. "
                f"Add the data again with a file that has it, under Setup or with `ldes-dash data add FILES --column "
                f"{name}=COLUMN`; or remove that generator under Edit technologies, or in a scenario file. "
                "The built-in synthetic weather has wind, solar and offshore."
            )


@dataclass(frozen=True)
class Caution:
    """Something in the data that may be wrong. Every result on any of its years carries it."""

    years: tuple[int, ...]
    text: str


@dataclass(frozen=True, eq=False)
class Weather:
    """Series hold the years end to end. A year is named by the calendar year in which it starts."""

    years: tuple[int, ...]
    hours: tuple[int, ...]  # of each year
    demand_mw: "Floats"
    availability: "Mapping[str, Floats]"
    first_month: int = 1
    synthetic: bool = False
    notes: tuple[str, ...] = ()  # what was filled, dropped or assumed on the way in
    cautions: tuple[Caution, ...] = ()
    source: str = ""  # the credit and licence that every export must carry

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal numbers, whatever file they came from."""
        names = sorted(self.availability)
        if self.synthetic and "offshore" in names:  # it follows from the same seed as the others
            names.remove("offshore")
        digest = hashlib.sha256(json.dumps([self.years, self.hours, names, self.first_month]).encode())
        for values in (self.demand_mw, *(self.availability[name] for name in names)):
            digest.update(np.ascontiguousarray(values, "<f8").tobytes())
        return digest.hexdigest()[:24]

    def select(self, span: str) -> Self:
        keep = np.isin(self.years, chosen_years(self.years, span))
        rows = np.repeat(keep, self.hours)
        return replace(
            self,
            years=tuple(np.array(self.years)[keep].tolist()),
            hours=tuple(np.array(self.hours)[keep].tolist()),
            demand_mw=self.demand_mw[rows],
            availability={name: values[rows] for name, values in self.availability.items()},
        )
