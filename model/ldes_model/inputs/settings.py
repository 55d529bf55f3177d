"""The kinds of setting. Sliders, flags, API fields and the docs are all generated from these declarations."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ldes_model.errors import InputError

THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def plain(number: float) -> str:
    """Format a number with thousands separators and no trailing zeros, as in 20,300 or 0.071."""
    return f"{number:,.10g}"


def quoted(value: Any) -> str:
    """Return a user's value in quotes, cut to 40 characters, for an error message."""
    text = plain(value) if isinstance(value, float) else str(value)
    return f"'{text[:40]}…'" if len(text) > 40 else f"'{text}'"


def in_sentence(label: str) -> str:
    """Return a label with its first letter in lower case, unless it begins with an abbreviation such as WACC."""
    return label if label[:2].isupper() else label[:1].lower() + label[1:]


def require_name(name: str, whose: str, longest: int) -> None:
    """Raise InputError unless a name has from 1 to `longest` printable characters. `whose` begins the message."""
    if not 0 < len(name) <= longest or not name.isprintable():
        raise InputError(f"{whose} needs a name of 1 to {longest} printable characters, not {quoted(name)}.")


def as_number(value: Any) -> float:
    """Convert a value to a float, allowing thousands separators. A non-number gives NaN, which lies in no range."""
    if isinstance(value, str) and THOUSANDS.fullmatch(value.strip()):
        value = value.replace(",", "")
    try:
        return math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


@dataclass(frozen=True)
class Setting:
    """The declaration of a text setting, and the base class of all other kinds.

    Attributes
    ----------
    label : str
        Its name on the page, in reports and in error messages.
    help : str
        A sentence or two, shown beside its control, in `--help` and in the docs.
    """

    label: str
    help: str

    @property
    def label_in_sentence(self) -> str:
        """The label as it stands in the middle of a sentence."""
        return in_sentence(self.label)

    @property
    def python_type(self) -> str:
        """The type of its values, as a docstring names it."""
        return "str"

    @property
    def allowed(self) -> str:
        """The values that it accepts, in words that can follow "must be"."""
        return "text"

    def read(self, value: Any) -> Any:
        """Convert a value to the setting's type. Raise ValueError if it is not allowed."""
        if not isinstance(value, str):
            raise ValueError
        return value.strip()

    def write(self, value: Any) -> str:
        """Return a value as text for a URL or a flag, in a form that `read` accepts."""
        return str(value)

    def parse(self, name: str, value: Any) -> Any:
        """Convert a value as `read` does, but raise an InputError that names the setting and what it allows."""
        try:
            return self.read(value)
        except (TypeError, ValueError):
            raise InputError(f"{self.label} ({name}) must be {self.allowed}, not {quoted(value)}.") from None


@dataclass(frozen=True)
class Number(Setting):
    """A numeric setting from `low` to `high` inclusive, in `unit`. If `whole`, it must be an integer."""

    low: float
    high: float
    unit: str = ""
    whole: bool = False
    high_name: str = ""  # another setting that bounds this one more tightly

    @property
    def python_type(self) -> str:
        return "int" if self.whole else "float"

    @property
    def allowed(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        high = f"{self.high_name} (at most {plain(self.high)})" if self.high_name else plain(self.high)
        return f"{kind} from {plain(self.low)} to {high} {self.unit}".strip()

    def read(self, value: Any) -> float:
        number = as_number(value)
        if not self.low <= number <= self.high or (self.whole and not number.is_integer()):
            raise ValueError
        return int(number) if self.whole else number + 0.0

    def write(self, value: Any) -> str:
        return repr(value).removesuffix(".0")


@dataclass(frozen=True)
class Bound(Number):
    """An optional upper limit: a number, or None for no bound."""

    @property
    def python_type(self) -> str:
        return "float or None"

    @property
    def allowed(self) -> str:
        return f"{super().allowed}, or empty for none"

    def read(self, value: Any) -> float | None:  # type: ignore[override]
        if value is None or str(value).strip().lower() in ("", "none", "inf"):
            return None
        return super().read(value)

    def write(self, value: Any) -> str:
        return "" if value is None else super().write(value)


@dataclass(frozen=True)
class NumberOrZero(Number):
    """A number in its range, or 0 to switch the feature off."""

    @property
    def allowed(self) -> str:
        return f"0 for none, or {super().allowed}"

    def read(self, value: Any) -> float:
        return 0 if as_number(value) == 0 else super().read(value)


@dataclass(frozen=True)
class Choice(Setting):
    """A setting that takes one of a fixed list of values, in any letter case."""

    options: tuple[tuple[str, str], ...]  # each value, and its label

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(value for value, _ in self.options)

    def read(self, value: Any) -> str:
        text = super().read(str(value) if isinstance(value, int) else value).lower()  # a month is a number in Python
        if text not in dict(self.options):
            raise ValueError
        return str(text)


@dataclass(frozen=True)
class YearSpan(Setting):
    """A span of years, held as text such as "1985-1990". Empty text means all years."""

    @property
    def allowed(self) -> str:
        return "a year or a span of years in order, such as 1985-1990"

    def read(self, value: Any) -> str:
        text = "" if value is None else str(value).replace(" ", "").replace("–", "-").lower()
        if text in ("", "all"):
            return ""
        match = re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", text)
        if not match or int(match[1]) > int(match[2] or match[1]):
            raise ValueError
        return f"{int(match[1])}-{int(match[2] or match[1])}"


@dataclass(frozen=True)
class NumberList(Setting):
    """A list of up to `max_count` distinct numbers, each checked by the setting `each`."""

    each: Number
    max_count: int

    @property
    def allowed(self) -> str:
        return f"up to {self.max_count} values with commas between them, each {self.each.allowed}"

    def read(self, value: Any) -> tuple[float, ...]:
        items = re.split(r"[,;\s]+", value.strip(" ,;")) if isinstance(value, str) else value
        values = tuple(dict.fromkeys(map(self.each.read, items)))
        if not 0 < len(values) <= self.max_count:
            raise ValueError
        return values

    def write(self, value: Any) -> str:
        return ",".join(map(self.each.write, value))


@dataclass(frozen=True)
class CreditTable(Setting):
    """A table of capacity credit against storage duration, as (hours, credit) pairs in rising order."""

    @property
    def python_type(self) -> str:
        return "str or sequence of (hours, credit)"

    @property
    def allowed(self) -> str:
        return (
            "pairs of hours:credit such as 1:0.1,4:0.4, with hours from 0.01 to 10,000 and credits rising from 0 to 1"
        )

    def read(self, value: Any) -> tuple[tuple[float, float], ...]:
        if isinstance(value, str):
            value = [pair.split(":") for pair in re.split(r"[,;\s]+", re.sub(r"\s*:\s*", ":", value.strip(" ,;")))]
        pairs = sorted((as_number(hours), as_number(credit)) for hours, credit in value)
        in_range = all(0.01 <= hours <= 10_000 and 0 <= credit <= 1 for hours, credit in pairs)
        rising = all(left[0] < right[0] and left[1] <= right[1] for left, right in pairwise(pairs))
        if not (0 < len(pairs) <= 100 and in_range and rising):
            raise ValueError
        return tuple(pairs)

    def write(self, value: Any) -> str:
        return ",".join(":".join(repr(float(number)).removesuffix(".0") for number in pair) for pair in value)
