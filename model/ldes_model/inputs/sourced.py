"""Numbers that carry their origin: a source, or a mark that they are our assumption."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ldes_model.inputs.technologies import Generator, Storage

# Our assumptions. The first is the dashboard's usual rate, so that it shows a source's pounds as they were.
DOLLARS_PER_POUND = 1.2582
DOLLARS_PER_EURO = 1.13


class Source(NamedTuple):
    short: str
    full: str


PAPER = Source("The paper", "Suski, Spyrou and Green: the technologies of Table I, and the settings of their study.")
PNNL = Source(
    "PNNL 2022",
    "PNNL's storage costs of 2022, for 2030, in 2025 euros, as copied in `PyPSA/technology-data`.",
)


class Figure(NamedTuple):
    value: Any  # in the units of its field
    source: Source | None  # None for our assumption
    note: str = ""


def assumed(value: Any, note: str = "") -> Figure:
    return Figure(value, None, note)


def pounds(amount: float, source: Source | None, note: str = "") -> Figure:
    return Figure(round(amount * DOLLARS_PER_POUND, 2), source, f"£{amount:,g}. {note}".strip())


def euros(amount: float, source: Source | None, note: str = "") -> Figure:
    return Figure(round(amount * DOLLARS_PER_EURO, 2), source, f"€{amount:,g}. {note}".strip())


def values_of(figures: Mapping[str, Figure]) -> dict[str, Any]:
    return {field: figure.value for field, figure in figures.items()}


class Described(NamedTuple):
    """A technology, as the figures that make it."""

    kind: type[Generator] | type[Storage]
    name: str
    about: str
    figures: Mapping[str, Figure]

    @property
    def technology(self) -> Generator | Storage:
        return self.kind(name=self.name, **values_of(self.figures))
