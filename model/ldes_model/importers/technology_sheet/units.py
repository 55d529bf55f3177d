"""Reads units as tables write them, such as "GW", "Btu/kWh" or "2022 £m/MW-yr", and converts them to the model's."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from ldes_model.importers.technology_sheet.columns import unit_of

GJ_PER_MMBTU = 1.05505585262
MMBTU_PER_MWH = 3.6 / GJ_PER_MMBTU
KG_PER_LB = 0.45359237
DOLLARS = "USD"
CODES = "USD EUR GBP AUD BRL CAD CHF CNY DKK INR JPY KRW NOK NZD PLN SEK ZAR"
CURRENCIES = {code.lower(): code for code in CODES.split()} | {
    **dict.fromkeys(("$", "us$", "dollars"), DOLLARS),
    **dict.fromkeys(("€", "euro", "euros"), "EUR"),
    **dict.fromkeys(("a$", "au$"), "AUD"),
    **dict.fromkeys(("c$", "ca$"), "CAD"),
    "£": "GBP",
    "nz$": "NZD",
    "₹": "INR",
}
MULTIPLES = {"": 1, "k": 1e3, "thousand": 1e3, "m": 1e6, "mn": 1e6, "mio": 1e6, "million": 1e6, "bn": 1e9}
_MULTIPLE = "|".join(MULTIPLES)
AMOUNT = re.compile(rf"({_MULTIPLE})({'|'.join(map(re.escape, CURRENCIES))}|)({_MULTIPLE})")
PRICE_YEAR = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)")
PER_ELECTRICITY = re.compile(r"([kmg]?)(wh?)(?:el|e|ac)?(a?y(?:ea)?r?|a|annum|pa)?")
KILOWATTS = {"": 1e-3, "k": 1, "m": 1e3, "g": 1e6}
MMBTU_IN = {"mmbtu": 1, "gj": 1 / GJ_PER_MMBTU, "therm": 0.1} | dict.fromkeys(("mwh", "mwhth", "mwht"), MMBTU_PER_MWH)
KILOGRAMS = {"kg": 1, "t": 1e3, "lb": KG_PER_LB}

# For each unit other than money, the factor that converts each accepted unit to it, spelt as `_spelling` returns it.
CONVERSION_FACTORS: Mapping[str, Mapping[str, float]] = {
    "MW": {"mw": 1, "mwe": 1, "gw": 1e3, "kw": 1e-3},
    "MWh": {"mwh": 1, "gwh": 1e3, "kwh": 1e-3},
    "g/kWh": {"g/kwh": 1, "kg/kwh": 1e3} | {f"{mass}/mwh": kg for mass, kg in KILOGRAMS.items()},
    "MMBtu/MWh": {"mmbtu/mwh": 1, "btu/kwh": 1e-3, "gj/mwh": 1 / GJ_PER_MMBTU, "kj/kwh": 1e-3 / GJ_PER_MMBTU},
    "kg/MMBtu": {f"{mass}/{heat}": kg / mmbtu for mass, kg in KILOGRAMS.items() for heat, mmbtu in MMBTU_IN.items()},
    "years": {"y": 1, "a": 1},
    "hours": {"h": 1, "days": 24},
    "fraction": {"fraction": 1, "pu": 1, "0-1": 1, "%": 0.01, "%/y": 0.01, "%ofcapex": 0.01, "%ofcapex/y": 0.01},
    "": {},
}
SPELLINGS = (
    (r"per ?cent", "%"),
    (r"co2(eq?)?|\b(real|nominal|hhv|lhv)\b", ""),
    (r"\b(years?|yrs?)\b", "y"),
    (r"\b(hours?|hrs?)\b", "h"),
    (r"\blbs\b", "lb"),
    (r"\btonnes?\b", "t"),
    (r"\bper\b", "/"),
    (r"[\s.,()\[\]]", ""),
)


class Unit(NamedTuple):
    """A unit as read: the factor to the model's unit and, for a cost, what else it says."""

    factor: float
    currency: str = ""  # empty if it names none
    price_year: str = ""
    is_yearly: bool = False
    is_assumed: bool = False  # it does not say what the number is measured in, or per


def is_cost(field: str) -> bool:
    """Return whether a field or quantity is an amount of money."""
    return "$" in unit_of(field)


def _spelling(text: str) -> str:
    for pattern, replacement in SPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text


def _per_factor(per: str, own: str) -> tuple[float, bool] | None:
    """Return the factor from a cost per `per` to the model's unit `own`, and whether `per` is by the year."""
    if own == "$/MMBtu":
        return (1 / MMBTU_IN[per], False) if per in MMBTU_IN else None
    given = PER_ELECTRICITY.fullmatch(per)
    wanted = PER_ELECTRICITY.fullmatch(re.sub(r"\W", "", own.lower()))
    if not given or not wanted or given[2] != wanted[2] or (given[3] and not wanted[3]):
        return None
    return KILOWATTS[wanted[1]] / KILOWATTS[given[1]], bool(given[3])


def _cost_unit(text: str, own: str) -> Unit | None:
    year = PRICE_YEAR.search(text)
    price_year = year[0] if year else ""
    text = re.sub(r"\b(real|constant|nominal|prices?|in)\b", "", PRICE_YEAR.sub(" ", text))
    money, _, per = re.sub(r"\bper\b", "/", text).partition("/")
    amount = AMOUNT.fullmatch(re.sub(r"[\s.,()\[\]-]", "", money))
    if not amount:
        return None
    multiple = MULTIPLES[amount[1]] * MULTIPLES[amount[3]]
    currency = CURRENCIES.get(amount[2], "")
    if not per:
        return Unit(1, currency, price_year, is_assumed=True) if multiple == 1 else None
    found = _per_factor(re.sub(r"[\s/.,()\[\]*·–-]", "", per), own)
    return Unit(multiple * found[0], currency, price_year, found[1]) if found else None


def read_unit(written: str, field: str) -> Unit | None:
    """Return how to convert a unit to the field's own, or None if it cannot be. No unit means the field's own."""
    text = unicodedata.normalize("NFKC", written).lower().replace("_", " ")
    if is_cost(field):
        return _cost_unit(text, unit_of(field))
    spelling = _spelling(text)
    if spelling in ("", "-"):
        return Unit(1, is_assumed=True)
    factor = CONVERSION_FACTORS[unit_of(field)].get(spelling)
    return None if factor is None else Unit(factor)
