"""Storage de-rating tables that system operators have published. URLs refer to them by name, so never change one."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ldes_model.inputs.settings import CreditTable

Pairs = tuple[tuple[float, float], ...]  # duration in hours, and its de-rating factor


class PublishedTable(NamedTuple):
    """A system operator's de-rating factors for storage, by duration, with their source."""

    label: str
    source: str
    second_hand: bool  # taken from a third party's summary, not from a copy of the operator's own table
    pairs: Pairs  # the last factor holds for all longer durations


def _pairs(hours: tuple[float, ...], percents: tuple[float, ...]) -> Pairs:
    return tuple((float(each), round(percent / 100, 4)) for each, percent in zip(hours, percents, strict=True))


_GB_HOURS = (0.5, 1, 2, 3, 4, 5, 6, 7, 8, 8.5, 9)
_GB_SOURCE = "NESO's de-rating factors (NESO Open Data Licence), as copied in andrewlyden/PyPSA-GB"
_US_DIGEST = "as digested in jessicacohen554-cyber/market-simulator"

PUBLISHED_TABLES: Mapping[str, PublishedTable] = {
    "gb-t4-2027": PublishedTable(
        label="GB T-4 2027/28",
        source=_GB_SOURCE,
        second_hand=False,
        pairs=_pairs(_GB_HOURS, (3.87, 7.74, 15.39, 23.04, 30.78, 38.43, 45.80, 53.08, 60.36, 63.86, 94.37)),
    ),
    "gb-t4-2030": PublishedTable(
        label="GB T-4 2030/31",
        source=_GB_SOURCE,
        second_hand=False,
        pairs=_pairs(_GB_HOURS, (5.58, 11.15, 22.31, 33.46, 44.61, 55.92, 66.92, 78.22, 90.75, 90.75, 90.75)),
    ),
    "pjm-2027": PublishedTable(
        label="PJM 2027/28",
        source=f"PJM's class ratings, {_US_DIGEST}",
        second_hand=True,
        pairs=_pairs((4, 6, 8, 10), (58, 67, 70, 78)),
    ),
    "nyiso-2025": PublishedTable(
        label="NYISO 2025/26",
        source=f"NYISO's accreditation factors for the rest of the state, {_US_DIGEST}",
        second_hand=True,
        pairs=_pairs((2, 4, 6, 8), (74.32, 78.91, 87.24, 96.77)),
    ),
}


def published_name(pairs: Any) -> str | None:
    """Return the name of the published table with exactly these pairs (tuples or JSON lists), or None."""
    wanted = tuple(map(tuple, pairs))
    return next((name for name, table in PUBLISHED_TABLES.items() if table.pairs == wanted), None)


@dataclass(frozen=True)
class DeratingTable(CreditTable):
    """A credit table that may be given by a published table's name.

    The name is converted to its pairs, so that cache keys depend on the numbers alone.
    """

    @property
    def allowed(self) -> str:
        return f"one of {', '.join(PUBLISHED_TABLES)}; or {super().allowed}"

    def read(self, value: Any) -> Pairs:
        if isinstance(value, str) and value.strip().lower() in PUBLISHED_TABLES:
            return PUBLISHED_TABLES[value.strip().lower()].pairs
        return super().read(value)

    def write(self, value: Any) -> str:
        return published_name(value) or super().write(value)
