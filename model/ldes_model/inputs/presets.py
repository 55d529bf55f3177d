"""Presets: named systems to start from. A preset supplies the other settings' defaults; no stage reads its name."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ldes_model.inputs import great_britain
from ldes_model.inputs.sourced import SourcedTechnology, SourcedValue, values_of
from ldes_model.inputs.technologies import KINDS, KNOWN_TECHNOLOGIES, Generator, Storage


@dataclass(frozen=True)
class Preset:
    """A set of default settings and technologies, in which every number carries its source."""

    label: str
    settings: Mapping[str, SourcedValue] = field(default_factory=dict)
    technologies: tuple[SourcedTechnology, ...] = ()
    currency: str = "USD"  # in which pages show money, unless the user picks another

    @cached_property
    def values(self) -> Mapping[str, Any]:
        """The scenario fields in which this preset differs from the paper's system."""
        values = values_of(self.settings)
        if self.technologies:
            for name, kind in KINDS.items():
                values[name] = tuple(each.technology for each in self.technologies if each.kind is kind)
        return values

    @cached_property
    def known(self) -> Mapping[str, Generator | Storage]:
        """The technologies that a name alone can stand for. The preset's own override the paper's and the examples."""
        return {**KNOWN_TECHNOLOGIES, **{each.name: each.technology for each in self.technologies}}


PAPER_PRESET = "paper"
PRESETS: Mapping[str, Preset] = {
    PAPER_PRESET: Preset("The paper's system"),
    **{
        f"gb-{year}": Preset(
            f"Great Britain in {year}", great_britain.settings(year), great_britain.technologies(year), "GBP"
        )
        for year in (2027, 2040, 2030)  # the last has averaged outages and builds no LDES, so it is of least use
    },
}
