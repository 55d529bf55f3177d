"""Fits the weather generator to observations: `python -m ldes_model.inputs.climate.fit FILE > parameters.json`.

Only the statistics of the series are fitted. Nothing here looks at the market model's results.
"""

import json
import re
import sys
from typing import Any

import numpy as np
from scipy.optimize import least_squares
from scipy.stats import norm, rankdata

from ldes_model.inputs.climate.shapes import SCORES, SERIES, TIME_CONSTANTS_HOURS, Calendar, Values, correlation
from ldes_model.inputs.weather import Weather

LAGS_HOURS = np.array([0, 3, 6, 12, 18, 24, 48, 72, 96, 120, 168, 240, 336, 480, 720, 960, 1440, 2160])
BASIS = np.array([correlation(constant, LAGS_HOURS.astype(float)) for constant in TIME_CONSTANTS_HOURS])
DAYLIGHT = 0.04  # the expected solar capacity factor below which an hour says little about cloud
LEAP_DAY = 59  # of the year, from 0
LOWER = np.tril_indices(len(SERIES))


def calendar_of(weather: Weather) -> Calendar:
    """Return the calendar of weather whose years start in January. 29 February counts as a second 28 February."""
    hour = np.concatenate([np.arange(hours) for hours in weather.hours])
    is_leap = np.repeat(np.array(weather.hours) > 8760, weather.hours)
    first_weekday = (np.datetime64(f"{weather.years[0]:04}-01-01").astype(int) + 3) % 7
    weekday = (np.arange(len(hour)) // 24 + first_weekday) % 7
    day = hour // 24
    day[is_leap & (day >= LEAP_DAY)] -= 1
    return Calendar(day.astype(float), (hour % 24).astype(float), weekday.astype(float))


def _regress(terms: Values, values: Values) -> Values:
    return np.asarray(np.linalg.lstsq(terms, values)[0])


def wind_shape(factors: Values, calendar: Calendar) -> tuple[Values, Values]:
    """Regress the log-odds of wind capacity factors on the calendar. Return the coefficients and the residuals."""
    factors = factors.clip(1e-3, 0.999)
    odds = np.log(factors / (1 - factors))
    shape = _regress(calendar.wind_terms(), odds)
    return shape, odds - calendar.wind_terms() @ shape


def regular_shapes(weather: Weather, calendar: Calendar) -> tuple[dict[str, Any], Values]:
    """Fit the seasonal and daily shapes of demand, wind and solar. Return them, and each series' departures from them.

    Departures are in MW for demand, in log-odds for wind, and a ratio for solar, which is NaN at night.
    """
    terms = calendar.demand_terms()
    clock = calendar.clock_hour
    demand = np.array([_regress(terms[clock == hour], weather.demand_mw[clock == hour]) for hour in range(24)])
    sun = weather.availability["solar"]
    wind, wind_departures = wind_shape(weather.availability["wind"], calendar)
    solar = _regress(calendar.solar_terms(), sun)
    expected_sun = calendar.solar_terms() @ solar
    departures = [
        weather.demand_mw - (terms * demand[clock]).sum(axis=1),
        wind_departures,
        sun / np.where(expected_sun > DAYLIGHT, expected_sun, np.nan),
    ]
    shapes = {"demand": {"shape": demand}, "wind": {"shape": wind}, "solar": {"shape": solar, "highest": sun.max()}}
    return shapes, np.array(departures)


def seasons_of(calendar: Calendar) -> list[Values]:
    """Return a boolean mask of the hours in each season."""
    return [calendar.season_weights.argmax(axis=0) == season for season in range(len(calendar.season_weights))]


def normal_scores(departures: Values, seasons: list[Values]) -> tuple[Values, Values]:
    """Return one series' quantiles in each season, and each hour's normal score (by rank) within its season."""
    present = [in_season & ~np.isnan(departures) for in_season in seasons]
    scores = np.full_like(departures, np.nan)
    for rows in present:
        scores[rows] = norm.ppf(rankdata(departures[rows]) / (rows.sum() + 1))
    return np.array([np.quantile(departures[rows], norm.cdf(SCORES)) for rows in present]), scores


def covariances(scores: Values, in_season: Values) -> tuple[Values, Values]:
    """Return the series' covariance matrix at each lag in one season, and the share of hours behind each entry."""
    known = np.where(np.isnan(scores), 0.0, 1.0)
    filled = np.nan_to_num(scores)
    middle = np.flatnonzero(in_season)
    middle = middle[(middle >= LAGS_HOURS[-1]) & (middle < len(in_season) - LAGS_HOURS[-1])]
    measured, counts = [], []
    for lag in LAGS_HOURS:
        early = middle - lag // 2
        late = middle + (lag + 1) // 2
        products = filled[:, early] @ filled[:, late].T
        pairs = known[:, early] @ known[:, late].T
        measured.append((products + products.T) / (pairs + pairs.T).clip(1))
        counts.append((pairs + pairs.T) / (2 * len(middle)))
    return np.array(measured), np.array(counts)


def _loadings(scores: Values, in_season: Values) -> Values:
    """Fit a season's covariances with a lower-triangular matrix of weights on three noises, for each time constant."""
    measured, counts = covariances(scores, in_season)

    def triangles(entries: Values) -> Values:
        loadings = np.zeros((len(TIME_CONSTANTS_HOURS), len(SERIES), len(SERIES)))
        loadings[:, *LOWER] = entries.reshape(len(TIME_CONSTANTS_HOURS), -1)
        return loadings

    def misfit(entries: Values) -> Values:
        modelled = np.einsum("ml,mik,mjk->lij", BASIS, triangles(entries), triangles(entries))
        return np.asarray(((modelled - measured) * np.sqrt(counts))[:, *LOWER].ravel())

    # Diagonals stay positive, so that the seasons' triangles can be blended.
    diagonal = np.tile(LOWER[0] == LOWER[1], len(TIME_CONSTANTS_HOURS))
    start = np.where(diagonal, 0.4, 0.0)
    lowest = np.where(diagonal, 0, -np.inf)
    return triangles(least_squares(misfit, start, bounds=(lowest, np.inf)).x)


def fit(weather: Weather) -> dict[str, Any]:
    """Fit the generator to observed demand, wind and solar, and return the contents of `parameters.json`."""
    calendar = calendar_of(weather)
    parameters, departures = regular_shapes(weather, calendar)
    seasons = seasons_of(calendar)
    scores = np.empty_like(departures)
    for k, name in enumerate(SERIES):
        parameters[name]["quantiles"], scores[k] = normal_scores(departures[k], seasons)
    parameters["loadings"] = np.array([_loadings(scores, in_season) for in_season in seasons])
    return {name: rounded(value, 0 if name == "demand" else 3) for name, value in parameters.items()}


def rounded(value: Any, digits: int) -> Any:
    """Round an array, or nested dicts of arrays, and convert it to lists for JSON."""
    if isinstance(value, dict):
        return {name: rounded(part, digits) for name, part in value.items()}
    return (np.round(value, digits) + 0.0).astype(float if digits else int).tolist()


def as_json(parameters: dict[str, Any]) -> str:
    """Format parameters as JSON, with one row of numbers on each line."""
    text = json.dumps(parameters, indent=1)
    return re.sub(r"\[[^\[\]]*\]", lambda row: json.dumps(json.loads(row[0])), text)


if __name__ == "__main__":
    from ldes_model.importers.reader import read_weather

    print(as_json(fit(read_weather(sys.argv[1]))))
