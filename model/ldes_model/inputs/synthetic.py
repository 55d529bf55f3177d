"""The built-in weather: synthetic, seeded, and fitted to forty years of Great Britain's."""

import hashlib
import json
import re
from functools import cache
from importlib.resources import files
from typing import Any

from ldes_model.inputs.climate.generator import HOURS, generate
from ldes_model.inputs.data_info import SYNTHETIC_SOURCE, DataInfo
from ldes_model.inputs.files.choices import MOST_YEARS
from ldes_model.inputs.settings import Number
from ldes_model.inputs.weather import Weather

GENERATOR_VERSION = 1  # raise it whenever the same parameters would give other hours
USUAL_YEARS = 40
YEARS = Number("Synthetic years", "The number of years to generate.", 1, MOST_YEARS, whole=True)
SEED = Number("Seed", "The seed of the random generator.", 0, 2**32 - 1, whole=True)


@cache
def fitted(name: str) -> Any:
    """The contents of one of the generator's files: parameters or offshore."""
    return json.loads((files("ldes_model.inputs.climate") / f"{name}.json").read_text(encoding="utf-8"))


def synthetic_weather(years: int = USUAL_YEARS, seed: int = 0) -> Weather:
    """The same on every platform. More years only add to the end."""
    years = YEARS.parse("years", years)
    series = generate(fitted("parameters"), fitted("offshore"), years, SEED.parse("seed", seed))
    return Weather(tuple(range(1, years + 1)), (HOURS,) * years, series.pop("demand"), series, synthetic=True)


def synthetic_choice(name: str) -> tuple[int, int] | None:
    """The years and the seed in a name such as synthetic, synthetic-100 or synthetic-100-7; None for any other name."""
    found = re.fullmatch(r"synthetic(?:-(\d+)(?:-(\d+))?)?", name)
    if not found:
        return None
    return YEARS.parse("data", found[1] or USUAL_YEARS), SEED.parse("data", found[2] or 0)


def synthetic_info(name: str, years: int, seed: int) -> DataInfo:
    """Known without making the hours. Offshore wind is no part of the recipe, so a change to it raises the version."""
    recipe = json.dumps([GENERATOR_VERSION, fitted("parameters"), years, seed])
    fingerprint = hashlib.sha256(recipe.encode()).hexdigest()[:24]
    numbers = tuple(range(1, years + 1))
    return DataInfo(
        name=name,
        fingerprint=fingerprint,
        years=numbers,
        series=("wind", "solar", "offshore"),
        synthetic=True,
        source=SYNTHETIC_SOURCE,
    )


SYNTHETIC = synthetic_info("synthetic", USUAL_YEARS, 0)
