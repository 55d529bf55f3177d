"""Synthetic hours: a regular shape, plus correlated noise with five lengths of memory and seasonal distributions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ldes_model.inputs.climate.shapes import MEMORIES_HOURS, SCORES, SERIES, SMOOTHING_HOURS, Calendar, Values

HOURS = 8760


def _noise(seed: int, stream: int, memory: float, years: int) -> Values:
    """With unit variance from its first hour. Each stream has its own generator, so more years only add to the end."""
    from scipy.signal import lfilter

    slow = np.exp(-1 / memory)
    fast = np.exp(-1 / SMOOTHING_HOURS)
    run_in = int(8 * memory)
    # NumPy keeps the numbers of this legacy generator the same in every version and on every platform.
    white = np.random.RandomState([seed, stream]).standard_normal(run_in + years * HOURS)
    variance = (1 + slow * fast) / ((1 - slow * fast) * (1 - slow**2) * (1 - fast**2))
    return np.asarray(lfilter([variance**-0.5], [1, -slow - fast, slow * fast], white)[run_in:].reshape(years, HOURS))


def _scores(parameters: Mapping[str, Any], calendar: Calendar, years: int, seed: int) -> Values:
    """Standard normal, for each series, year and hour."""
    loadings = np.einsum("sh,smik->mikh", calendar.season_weights, np.array(parameters["loadings"]))
    loadings /= np.sqrt((loadings**2).sum(axis=(0, 2), keepdims=True))
    scores = np.zeros((len(SERIES), years, HOURS))
    for m, memory in enumerate(MEMORIES_HOURS):
        for k in range(len(SERIES)):
            noise = _noise(seed, len(SERIES) * m + k, memory, years)
            for i in range(k, len(SERIES)):
                scores[i] += loadings[m, i, k] * noise
    return scores


def generate(parameters: Mapping[str, Any], years: int, seed: int) -> dict[str, Values]:
    """Years of 365 days. The first starts on a Monday."""
    hour = np.arange(HOURS, dtype=np.float64)
    weeks = [Calendar(hour // 24, hour % 24, (hour // 24 + first) % 7) for first in range(7)]
    calendar = weeks[0]
    departures = {}
    for name, scores in zip(SERIES, _scores(parameters, calendar, years, seed), strict=True):
        by_season = zip(calendar.season_weights, parameters[name]["quantiles"], strict=True)
        departures[name] = sum(weight * np.interp(scores, SCORES, quantiles) for weight, quantiles in by_season)
    coefficients = np.array(parameters["demand"]["shape"])[calendar.clock_hour]
    usual_demand = np.array([(week.demand_terms() * coefficients).sum(axis=1) for week in weeks])[np.arange(years) % 7]
    wind = 1 / (1 + np.exp(-calendar.wind_terms() @ parameters["wind"]["shape"] - departures["wind"]))
    solar = (calendar.solar_terms() @ parameters["solar"]["shape"]).clip(0) * departures["solar"]
    return {
        "demand": (usual_demand + departures["demand"]).round().ravel(),
        "wind": wind.round(4).ravel(),
        "solar": solar.clip(0, parameters["solar"]["highest"]).round(4).ravel() + 0.0,
    }
