"""What the words of a header or a file's name stand for: a series, a zone, or a version."""

import re
from collections.abc import Collection
from functools import cache
from importlib.resources import files

from ldes_model.inputs.files.time_words import words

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
NO_SERIES = {
    *("forecast", "cost", "price", "curtailment", "segment", "installed"),
    *("irradiance", "speed", "temperature", "embedded", "flow"),
}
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
UNMISTAKABLE = {"demand", "consumption", "verbrauch", "solar", "onshore", "offshore", "capacity", "factor", *NO_SERIES}
JOINED_WITH = {
    *("system", "sys", "grid", "national", "regional", "area", "zone", "hourly", "electric", "electricity", "elec"),
    *("power", "output", "generation", "gen", "profile", "avail", "availability", "farm", "data", "series", "value"),
    *("netz", "strom", "gesamt", "leistung", "lf", "utility", "rooftop"),
}
PIECES = sorted(PLAIN_WORDS | VERSION_WORDS | JOINED_WITH | {"last"}, key=len, reverse=True)
PIECE = re.compile("|".join(PIECES))
ZONE_CODE = re.compile(r"(?<![A-Za-z\d])([A-Z]{2}\d{0,2}|[Zz]\d+)(?![A-Za-z\d])")
NO_ZONES = {"MW", "GW", "KW", "PV", "CF", "ND", "AC", "DC", "PU", "ID", "CO2"}


def split_words(text: str) -> set[str]:
    """Its words, and those that are run together in them, as in TOTALDEMAND."""
    found = words(text)
    for word in words(text):
        found |= {inner for inner in UNMISTAKABLE if inner in word}
        pieces = PIECE.findall(word)
        if "".join(pieces) == word:
            found |= set(pieces)
    return found


def roles_among(found: Collection[str]) -> list[str]:
    return [role for role, signs in ROLES if not signs.isdisjoint(found)]


def role_among(found: Collection[str]) -> str:
    return next(iter(roles_among(found)), "")


def role_in(text: str) -> str:
    return role_among(words(text)) or role_among(split_words(text))


def is_no_series(found: Collection[str]) -> bool:
    return not NO_SERIES.isdisjoint(found) or ("capacity" in found and "factor" not in found)


def parts(text: str) -> list[str]:
    """Its runs of letters and digits."""
    return re.findall(r"[^\W_]+", text)


def bare(text: str) -> str:
    """For comparing names, whatever their case and punctuation."""
    return "".join(parts(text)).casefold()


def mentions(text: str, name: str) -> bool:
    """Whether `name` stands in `text` as one or more whole words."""
    inner = " ".join(parts(name)).casefold()
    outer = " ".join(parts(text)).casefold()
    return bool(inner) and (f" {inner} " in f" {outer} " or bare(text) == bare(name))


@cache
def _countries() -> set[str]:
    lines = files("tzdata").joinpath("zoneinfo/iso3166.tab").read_text(encoding="utf-8").splitlines()
    names = [line.split("\t")[1] for line in lines if not line.startswith("#")]
    return {bare(name) for name in [*names, "United Kingdom", "Great Britain", "Czechia"]}


def zone_in(text: str) -> str:
    """A code such as DE, NO1 or z2 in the text, or the country that it names; empty if there is neither."""
    if bare(text) in _countries():
        return text
    return next((code for code in ZONE_CODE.findall(text) if code not in NO_ZONES), "")


def is_zone_name(text: str) -> bool:
    """Whether it is nothing but a country or a code, such as DE, DE_LU or DEU."""
    if bare(text) in _countries():
        return True
    is_code = re.fullmatch(r"[A-Z]{2,3}\d{0,2}([-_][A-Z\d]{1,4})?|[a-z]{2}\d{0,2}", text)
    return bool(is_code) and text.upper() not in NO_ZONES and not words(text) & OTHER_SOURCES


def zone_choices(said: str) -> list[list[str]]:
    """What `--zone` may mean, in order. Commas separate names that different files use, and plus signs make a sum."""
    readings = [[said]]
    for name in said.split(","):
        readings.append([part.strip() for part in name.split("+")])
    return [zones for zones in readings if all(zones)]
