"""Generates hourly weather: a regular shape, plus correlated noise on five time scales with seasonal distributions."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ldes_model.inputs.climate.shapes import SCORES, SERIES, SMOOTHING_HOURS, TIME_CONSTANTS_HOURS, Calendar, Values

HOURS = 8760
FIRST_OFFSHORE_STREAM = len(SERIES) * len(TIME_CONSTANTS_HOURS)


def _noise(seed: int, stream: int, time_constant: float, years: int) -> Values:
    """Return autocorrelated Gaussian noise by year and hour, with unit variance from the first hour.

    Each stream has its own random generator, so asking for more years only adds to the end.
    """
    from scipy.signal import lfilter

    slow = np.exp(-1 / time_constant)
    fast = np.exp(-1 / SMOOTHING_HOURS)
    burn_in = int(8 * time_constant)
    # NumPy keeps the numbers of this legacy generator the same in every version and on every platform.
    white = np.random.RandomState([seed, stream]).standard_normal(burn_in + years * HOURS)
    variance = (1 + slow * fast) / ((1 - slow * fast) * (1 - slow**2) * (1 - fast**2))
    return np.asarray(lfilter([variance**-0.5], [1, -slow - fast, slow * fast], white)[burn_in:].reshape(years, HOURS))


def _scores(
    parameters: Mapping[str, Any], offshore: Mapping[str, Any], calendar: Calendar, years: int, seed: int
) -> tuple[Values, Values]:
    """Return correlated standard normal scores by year and hour: for each of SERIES, and for offshore wind."""
    loadings = np.einsum("sh,smik->mikh", calendar.season_weights, np.array(parameters["loadings"]))
    loadings /= np.sqrt((loadings**2).sum(axis=(0, 2), keepdims=True))
    weights = np.einsum("sh,smk->mkh", calendar.season_weights, np.array(offshore["weights"]))
    weights /= np.sqrt((weights**2).sum(axis=(0, 1)))
    scores = np.zeros((len(SERIES), years, HOURS))
    offshore_scores = np.zeros((years, HOURS))
    for m, time_constant in enumerate(TIME_CONSTANTS_HOURS):
        for k in range(len(SERIES)):
            noise = _noise(seed, len(SERIES) * m + k, time_constant, years)
            for i in range(k, len(SERIES)):
                scores[i] += loadings[m, i, k] * noise
            offshore_scores += weights[m, k] * noise
        offshore_scores += weights[m, -1] * _noise(seed, FIRST_OFFSHORE_STREAM + m, time_constant, years)
    return scores, offshore_scores


def _departures(scores: Values, by_season: Sequence[Sequence[float]], calendar: Calendar) -> Values:
    """Map normal scores to departures from the regular shape, through quantiles that are blended between seasons."""
    seasons = zip(calendar.season_weights, by_season, strict=True)
    return np.asarray(sum(weight * np.interp(scores, SCORES, quantiles) for weight, quantiles in seasons))


def _wind(parameters: Mapping[str, Any], departures: Values, calendar: Calendar) -> Values:
    """Return wind capacity factors, given their departures in log-odds from the regular shape."""
    return np.asarray(1 / (1 + np.exp(-calendar.wind_terms() @ parameters["shape"] - departures)))


def generate(parameters: Mapping[str, Any], offshore: Mapping[str, Any], years: int, seed: int) -> dict[str, Values]:
    """Return hourly demand in MW, and wind, solar and offshore capacity factors, with the years end to end.

    `parameters` and `offshore` are the contents of the two JSON files. Every year has 365 days, and the first starts
    on a Monday.
    """
    hour = np.arange(HOURS, dtype=np.float64)
    weeks = [Calendar(hour // 24, hour % 24, (hour // 24 + first) % 7) for first in range(7)]
    calendar = weeks[0]
    scores, offshore_scores = _scores(parameters, offshore, calendar, years, seed)
    departures = {"offshore": _departures(offshore_scores, offshore["quantiles"], calendar)}
    for name, own in zip(SERIES, scores, strict=True):
        departures[name] = _departures(own, parameters[name]["quantiles"], calendar)
    coefficients = np.array(parameters["demand"]["shape"])[calendar.clock_hour]
    expected_demand = np.array([(week.demand_terms() * coefficients).sum(axis=1) for week in weeks])[
        np.arange(years) % 7
    ]
    solar = (calendar.solar_terms() @ parameters["solar"]["shape"]).clip(0) * departures["solar"]
    return {
        "demand": (expected_demand + departures["demand"]).round().ravel(),
        "wind": _wind(parameters["wind"], departures["wind"], calendar).round(4).ravel(),
        "solar": solar.clip(0, parameters["solar"]["highest"]).round(4).ravel() + 0.0,
        "offshore": _wind(offshore, departures["offshore"], calendar).round(4).ravel(),
    }
