"""Numbers that carry their provenance: a source, or a mark that they are our assumption."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ldes_model.inputs.technologies import Generator, Storage

# Assumed exchange rates. The first is the dashboard's default, so costs shown in pounds match their source.
DOLLARS_PER_POUND = 1.2582
DOLLARS_PER_EURO = 1.13


class Source(NamedTuple):
    """A publication, with a short name for tables and a full citation."""

    short: str
    full: str


PAPER = Source("The paper", "Suski, Spyrou and Green: the technologies of Table I, and the settings of their study.")
PNNL = Source(
    "PNNL 2022",
    "PNNL's storage costs of 2022, for 2030, in 2025 euros, as copied in `PyPSA/technology-data`.",
)


class SourcedValue(NamedTuple):
    """The value of one field, with its source and a note on how it was derived."""

    value: Any  # in the units of its field
    source: Source | None  # None for our assumption
    note: str = ""


def assumed(value: Any, note: str = "") -> SourcedValue:
    """Return a value marked as our own assumption."""
    return SourcedValue(value, None, note)


def pounds(amount: float, source: Source | None, note: str = "") -> SourcedValue:
    """Convert a cost from pounds to dollars, and keep the original amount in its note."""
    return SourcedValue(round(amount * DOLLARS_PER_POUND, 2), source, f"£{amount:,g}. {note}".strip())


def euros(amount: float, source: Source | None, note: str = "") -> SourcedValue:
    """Convert a cost from euros to dollars, and keep the original amount in its note."""
    return SourcedValue(round(amount * DOLLARS_PER_EURO, 2), source, f"€{amount:,g}. {note}".strip())


def values_of(figures: Mapping[str, SourcedValue]) -> dict[str, Any]:
    """Return the bare values by field name, without their sources."""
    return {field: figure.value for field, figure in figures.items()}


class SourcedTechnology(NamedTuple):
    """A technology in which every field carries its source. `about` describes it on the presets page."""

    kind: type[Generator] | type[Storage]
    name: str
    about: str
    figures: Mapping[str, SourcedValue]

    @property
    def technology(self) -> Generator | Storage:
        return self.kind(name=self.name, **values_of(self.figures))
