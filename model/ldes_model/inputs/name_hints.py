"""What a technology's name suggests about it. A hint only ever prompts a question or a note, and sets no value."""

import re

USUAL_SERIES = ("wind", "offshore", "solar")
SOLAR_WORDS = {"solar", "pv", "rtpv", "upv", "dpv", "csp", "photovoltaic", "photovoltaics", "photovoltaik"}
WIND_WORDS = {"wind", "onwind", "offwind", "windfarm", "windpark", "windpower"}
FUEL_WORDS = {"gas", "oil", "diesel", "coal", "nuclear", "ccgt", "ocgt", "interconnector"}


def words_in(name: str) -> set[str]:
    """Return the words of a name in lower case. `MA_solar_pv`, `SolarPV` and `Solar PV 2` all have solar and pv."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return set(re.findall(r"[^\W\d_]+", spaced.lower()))


def series_suggested_by(name: str) -> str:
    """Return the usual weather series for a name that says wind or solar, or else empty text."""
    words = words_in(name)
    if words & SOLAR_WORDS:
        return "solar"
    if words & WIND_WORDS or (words & {"onshore", "offshore"} and not words & FUEL_WORDS):
        return "offshore" if words & {"offshore", "offwind"} else "wind"
    return ""
