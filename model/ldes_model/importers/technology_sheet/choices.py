"""What the user says about a sheet, on the page or in flags, and the questions that ask for it."""

import fnmatch
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

NONE = "none"  # as a column's field it leaves the column out, and as a weather series it means dispatchable
EXCHANGE_RATE = "exchange_rate"


@dataclass(frozen=True)
class SheetChoices:
    """How to read a sheet. Headers and names match in any letter case, and `*` in a pattern stands for any text.

    Attributes
    ----------
    columns, units : mapping
        By header: the field or quantity that a column holds, or "none"; and its unit.
    leave_out : sequence of str
        Headers to leave out, or patterns for the unrecognised ones.
    rows : str
        Conditions that a row must meet, with semicolons between: `MA_*`, `Zone=1,2` or `Fuel!=Solar`.
    group_by : str
        The header of a column. Rows with one value in it become the units of one technology, of that name.
    currency : str
        The currency of costs that name none. Empty for dollars.
    exchange_rates : mapping
        Dollars for one unit of each currency.
    values : mapping
        By a technology's name or a pattern, and a field or quantity: a value that stands in for the sheet's.
    decimal : {"auto", "point", "comma"}
        The decimal mark of numbers that are written as text.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    leave_out: Sequence[str] = ()
    rows: str = ""
    group_by: str = ""
    currency: str = ""
    exchange_rates: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[tuple[str, str], str] = field(default_factory=dict)
    decimal: str = "auto"


class SheetQuestion(NamedTuple):
    """A value that only the user can give. It stays listed once it is answered, so that the answer can be changed."""

    subject: str  # a technology's name or, for an exchange rate, a currency
    field: str
    text: str
    answer: str = ""
    example: str = ""


def same_text(one: str, other: str) -> bool:
    """Return whether two headers or names are the same, apart from letter case and blanks."""
    return one.casefold().split() == other.casefold().split()


def matches(pattern: str, text: str) -> bool:
    """Return whether text fits a pattern in which only `*` is special, since headers often hold brackets."""
    escaped = re.sub(r"[\[?]", r"[\g<0>]", " ".join(pattern.casefold().split()))
    return fnmatch.fnmatchcase(" ".join(text.casefold().split()), escaped)
