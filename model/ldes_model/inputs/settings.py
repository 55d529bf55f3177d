"""How a setting is declared. Sliders, flags, API fields and the docs are all drawn from these declarations."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ldes_model.errors import InputError

THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def plain(number: float) -> str:
    """A number as a person would type it."""
    return f"{number:,.10g}"


def quoted(value: Any) -> str:
    """What a user gave, short enough to repeat in a message."""
    text = plain(value) if isinstance(value, float) else str(value)
    return f"'{text[:40]}…'" if len(text) > 40 else f"'{text}'"


def in_sentence(label: str) -> str:
    """Return a label with its first letter in lower case, unless it begins with an abbreviation such as WACC."""
    return label if label[:2].isupper() else label[:1].lower() + label[1:]


def require_name(name: str, whose: str, longest: int) -> None:
    if not 0 < len(name) <= longest or not name.isprintable():
        raise InputError(f"{whose} needs a name of 1 to {longest} printable characters, not {quoted(name)}.")


def as_number(value: Any) -> float:
    """NaN, which lies in no range, for anything that is not a number."""
    if isinstance(value, str) and THOUSANDS.fullmatch(value.strip()):
        value = value.replace(",", "")
    try:
        return math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


@dataclass(frozen=True)
class Setting:
    label: str
    help: str

    @property
    def label_in_sentence(self) -> str:
        """The label as it stands in the middle of a sentence."""
        return in_sentence(self.label)

    @property
    def allowed(self) -> str:
        return "text"

    def read(self, value: Any) -> Any:
        """The value in its own type; ValueError if it is not allowed."""
        if not isinstance(value, str):
            raise ValueError
        return value.strip()

    def write(self, value: Any) -> str:
        """The value as it stands in a URL or a flag."""
        return str(value)

    def parse(self, name: str, value: Any) -> Any:
        try:
            return self.read(value)
        except (TypeError, ValueError):
            raise InputError(f"{self.label} ({name}) must be {self.allowed}, not {quoted(value)}.") from None


@dataclass(frozen=True)
class Number(Setting):
    low: float
    high: float
    unit: str = ""
    whole: bool = False
    high_name: str = ""  # another setting that bounds this one more tightly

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
    """A number, or None for no bound."""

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
    """Zero switches it off."""

    @property
    def allowed(self) -> str:
        return f"0 for none, or {super().allowed}"

    def read(self, value: Any) -> float:
        return 0 if as_number(value) == 0 else super().read(value)


@dataclass(frozen=True)
class Choice(Setting):
    options: tuple[tuple[str, str], ...]  # value, and its plain name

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
    each: Number
    most: int

    @property
    def allowed(self) -> str:
        return f"up to {self.most} values with commas between them, each {self.each.allowed}"

    def read(self, value: Any) -> tuple[float, ...]:
        items = re.split(r"[,;\s]+", value.strip(" ,;")) if isinstance(value, str) else value
        values = tuple(dict.fromkeys(map(self.each.read, items)))
        if not 0 < len(values) <= self.most:
            raise ValueError
        return values

    def write(self, value: Any) -> str:
        return ",".join(map(self.each.write, value))


@dataclass(frozen=True)
class CreditTable(Setting):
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
