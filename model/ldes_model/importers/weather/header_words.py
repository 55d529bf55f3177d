"""Recognises the words in a header or a file's name that stand for a series, a zone or a version of a series.

A column's "role" is the standard series that it holds: demand, wind, solar or offshore.
"""

import re
from collections.abc import Collection
from functools import cache
from importlib.resources import files

from ldes_model.importers.weather.time_words import words

DEMAND_WORDS = {
    "demand",
    "load",
    "loads",
    "consumption",
    "nd",
    "last",
    "verbrauch",
    "demande",
    "demanda",
    "consommation",
}
ROLES = (
    ("offshore", {"offshore"}),
    ("wind", {"wind", "onshore"}),
    ("solar", {"solar", "pv", "photovoltaic", "sun"}),
    ("demand", DEMAND_WORDS),
)
OTHER_QUANTITIES = {
    *("forecast", "cost", "price", "curtailment", "segment", "installed"),
    *("irradiance", "speed", "temperature", "embedded", "flow"),
}
# A header made only of these words names its series and nothing else, and so ranks above others.
PLAIN_WORDS = {
    *("demand", "load", "wind", "solar", "pv", "onshore", "offshore"),
    *("cf", "capacity", "factor", "mw", "gw", "kw", "pct", "percent"),
}
OTHER_SOURCES = {"hydro", "ror", "river", "tidal", "wave", "csp", "nuclear", "geothermal", "biomass", "gas", "coal"}
VERSION_WORDS = {
    *("raw", "clean", "cleaned", "adjusted", "corrected", "uncorrected", "imputed", "filled", "smoothed", "scaled"),
    *("original", "revised", "old", "new", "final", "provisional", "version", "v", "net", "gross", "total"),
    *("actual", "observed", "measured", "metered", "estimated", "modelled", "modeled", "simulated", "predicted"),
    *("min", "max", "mean", "low", "high", "scenario", "mw", "gw", "kw", "mwh", "gwh", "kwh"),
}
# These mean the same inside any word. Shorter ones do not: a download is no load, and a window no wind.
UNMISTAKABLE = {
    "demand",
    "consumption",
    "verbrauch",
    "solar",
    "onshore",
    "offshore",
    "capacity",
    "factor",
    *OTHER_QUANTITIES,
}
# These are often run together with the name of a series, as in SYSTEMLOAD.
COMPOUND_WORDS = {
    *("system", "sys", "grid", "national", "regional", "area", "zone", "hourly", "electric", "electricity", "elec"),
    *("power", "output", "generation", "gen", "profile", "avail", "availability", "farm", "data", "series", "value"),
    *("netz", "strom", "gesamt", "leistung", "lf", "utility", "rooftop"),
}
PIECES = sorted(PLAIN_WORDS | VERSION_WORDS | COMPOUND_WORDS | {"last"}, key=len, reverse=True)
PIECE = re.compile("|".join(PIECES))
ZONE_CODE = re.compile(r"(?<![A-Za-z\d])([A-Z]{2}\d{0,2}|[Zz]\d+)(?![A-Za-z\d])")
NOT_ZONE_CODES = {"MW", "GW", "KW", "PV", "CF", "ND", "AC", "DC", "PU", "ID", "CO2"}


def split_words(text: str) -> set[str]:
    """Return the words of a text, and also those that are run together in them, as in TOTALDEMAND."""
    found = words(text)
    for word in words(text):
        found |= {inner for inner in UNMISTAKABLE if inner in word}
        pieces = PIECE.findall(word)
        if "".join(pieces) == word:
            found |= set(pieces)
    return found


def roles_among(found: Collection[str]) -> list[str]:
    """Return every role that these words point to, in the order of `ROLES`."""
    return [role for role, signs in ROLES if not signs.isdisjoint(found)]


def role_among(found: Collection[str]) -> str:
    """Return the first role that these words point to; empty if there is none."""
    return next(iter(roles_among(found)), "")


def role_in(text: str) -> str:
    """Return the role that a text names, such as "demand" for "Load (MW)"; empty if it names none."""
    return role_among(words(text)) or role_among(split_words(text))


def names_other_quantity(found: Collection[str]) -> bool:
    """Return whether these words name something other than a series, such as a price, a forecast or a capacity."""
    return not OTHER_QUANTITIES.isdisjoint(found) or ("capacity" in found and "factor" not in found)


def names_percent(text: str) -> bool:
    """Return whether a text says that its numbers are percentages."""
    return "%" in text or bool(words(text) & {"percent", "pct", "percentage"})


def parts(text: str) -> list[str]:
    """Return the runs of letters and digits in a text."""
    return re.findall(r"[^\W_]+", text)


def normalised_name(text: str) -> str:
    """Return a name in lower case and without punctuation, for comparison with others."""
    return "".join(parts(text)).casefold()


def mentions(text: str, name: str) -> bool:
    """Return whether `name` stands in `text` as one or more whole words."""
    inner = " ".join(parts(name)).casefold()
    outer = " ".join(parts(text)).casefold()
    return bool(inner) and (f" {inner} " in f" {outer} " or normalised_name(text) == normalised_name(name))


@cache
def _countries() -> set[str]:
    lines = files("tzdata").joinpath("zoneinfo/iso3166.tab").read_text(encoding="utf-8").splitlines()
    names = [line.split("\t")[1] for line in lines if not line.startswith("#")]
    return {normalised_name(name) for name in [*names, "United Kingdom", "Great Britain", "Czechia"]}


def zone_in(text: str) -> str:
    """Return the zone that a text names: a code in it, such as DE, NO1 or z2, or a country's name; else empty."""
    if normalised_name(text) in _countries():
        return text
    return next((code for code in ZONE_CODE.findall(text) if code not in NOT_ZONE_CODES), "")


def is_zone_name(text: str) -> bool:
    """Return whether a text is nothing but a country's name or a zone's code, such as DE, DE_LU or DEU."""
    if normalised_name(text) in _countries():
        return True
    is_code = re.fullmatch(r"[A-Z]{2,3}\d{0,2}([-_][A-Z\d]{1,4})?|[a-z]{2}\d{0,2}", text)
    return bool(is_code) and text.upper() not in NOT_ZONE_CODES and not words(text) & OTHER_SOURCES


def zone_interpretations(said: str) -> list[list[str]]:
    """Return the possible meanings of the text of `--zone`, in order, each as a list of zones to sum.

    The whole text comes first. Then commas separate the names that different files use, and plus signs make a sum.
    """
    readings = [[said]]
    for name in said.split(","):
        readings.append([part.strip() for part in name.split("+")])
    return [zones for zones in readings if all(zones)]
