"""The built-in weather: synthetic, seeded, and fitted to forty years of data for Great Britain."""

import hashlib
import json
import re
from functools import cache
from importlib.resources import files
from typing import Any

from ldes_model.inputs.climate.generator import HOURS, generate
from ldes_model.inputs.data_info import SYNTHETIC_SOURCE, DataInfo
from ldes_model.inputs.settings import Number
from ldes_model.inputs.weather import MAX_YEARS, Weather

GENERATOR_VERSION = 1  # raise it whenever the same parameters would give different hourly values
DEFAULT_YEARS = 40
YEARS = Number("Synthetic years", "The number of years to generate.", 1, MAX_YEARS, whole=True)
SEED = Number("Seed", "The seed of the random generator.", 0, 2**32 - 1, whole=True)


@cache
def fitted_parameters(name: str) -> Any:
    """Return the generator's fitted parameters from one of its JSON files: "parameters" or "offshore"."""
    return json.loads((files("ldes_model.inputs.climate") / f"{name}.json").read_text(encoding="utf-8"))


def synthetic_weather(years: int = DEFAULT_YEARS, seed: int = 0) -> Weather:
    """Generate hourly demand and wind, solar and offshore availability that resemble Great Britain's.

    Parameters
    ----------
    years : int, default 40
        The number of weather years, from 1 to 500. Each has 8,760 hours, and they are numbered from 1.
    seed : int, default 0
        The seed of the random generator, from 0 to 2**32 - 1.

    Returns
    -------
    Weather
        Demand in MW, and the series `wind`, `solar` and `offshore` as fractions of capacity.

    Notes
    -----
    These are not observations. The values are the same on every platform, and asking for more years only adds to the
    end: the earlier years do not change.

    Examples
    --------
    >>> from ldes_model import synthetic_weather
    >>> weather = synthetic_weather(years=2)
    >>> weather
    <Weather: 2 synthetic years (1-2) of demand, wind, solar, offshore>
    >>> weather.demand_mw.shape
    (17520,)
    """
    years = YEARS.parse("years", years)
    series = generate(fitted_parameters("parameters"), fitted_parameters("offshore"), years, SEED.parse("seed", seed))
    return Weather(tuple(range(1, years + 1)), (HOURS,) * years, series.pop("demand"), series, synthetic=True)


def parse_synthetic_name(name: str) -> tuple[int, int] | None:
    """Return the years and seed in a name such as synthetic, synthetic-100 or synthetic-100-7; None for other names."""
    found = re.fullmatch(r"synthetic(?:-(\d+)(?:-(\d+))?)?", name)
    if not found:
        return None
    return YEARS.parse("data", found[1] or DEFAULT_YEARS), SEED.parse("data", found[2] or 0)


def synthetic_info(name: str, years: int, seed: int) -> DataInfo:
    """Describe a synthetic data set without generating it. Its fingerprint hashes the recipe, not the hourly values.

    The offshore parameters are not in the recipe, so any change to them must raise GENERATOR_VERSION.
    """
    recipe = json.dumps([GENERATOR_VERSION, fitted_parameters("parameters"), years, seed])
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


SYNTHETIC = synthetic_info("synthetic", DEFAULT_YEARS, 0)
