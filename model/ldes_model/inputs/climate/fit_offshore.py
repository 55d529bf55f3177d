"""Fits the generator's offshore wind to observations, holding the parameters of the other series fixed.

`python -m ldes_model.inputs.climate.fit_offshore GB_FILE OFFSHORE_FILE > offshore.json`
"""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from ldes_model.inputs.climate import fit
from ldes_model.inputs.climate.shapes import SERIES, TIME_CONSTANTS_HOURS, Values
from ldes_model.inputs.weather import Weather

OWN = len(SERIES)  # the index of offshore wind, after the other series; and of its own noise, after theirs


def _weights(scores: Values, in_season: Values, triangles: Values) -> Values:
    """Fit offshore wind's covariances with all four series in one season.

    For each time constant, return its weights on the noises of the other series and on a noise of its own.
    """
    measured, counts = fit.covariances(scores, in_season)
    loadings = np.zeros((len(TIME_CONSTANTS_HOURS), OWN + 1, OWN + 1))
    loadings[:, :OWN, :OWN] = triangles / np.sqrt((triangles**2).sum(axis=(0, 2), keepdims=True))

    def misfit(entries: Values) -> Values:
        loadings[:, OWN] = entries.reshape(len(TIME_CONSTANTS_HOURS), -1)
        modelled = np.einsum("ml,mk,mjk->lj", fit.BASIS, loadings[:, OWN], loadings)
        return np.asarray(((modelled - measured[:, OWN]) * np.sqrt(counts[:, OWN])).ravel())

    # The weight on its own noise stays positive, so that the seasons can be blended.
    is_own = np.tile(np.arange(OWN + 1) == OWN, len(TIME_CONSTANTS_HOURS))
    found = least_squares(misfit, np.where(is_own, 0.2, 0.0), bounds=(np.where(is_own, 0, -np.inf), np.inf))
    return np.asarray(found.x.reshape(len(TIME_CONSTANTS_HOURS), -1))


def fit_offshore(weather: Weather, others: Mapping[str, Any]) -> dict[str, Any]:
    """Fit offshore wind, given the contents of `parameters.json`, and return the contents of `offshore.json`."""
    calendar = fit.calendar_of(weather)
    seasons = fit.seasons_of(calendar)
    shape, departures = fit.wind_shape(weather.availability["offshore"], calendar)
    quantiles, own_scores = fit.normal_scores(departures, seasons)
    _, other_departures = fit.regular_shapes(weather, calendar)
    scores = np.array([*(fit.normal_scores(each, seasons)[1] for each in other_departures), own_scores])
    weights = []
    for in_season, triangles in zip(seasons, np.array(others["loadings"]), strict=True):
        weights.append(_weights(scores, in_season, triangles))
    parameters: dict[str, Any] = fit.rounded({"shape": shape, "quantiles": quantiles, "weights": np.array(weights)}, 3)
    return parameters


if __name__ == "__main__":
    from ldes_model.importers.reader import read_weather
    from ldes_model.inputs.synthetic import fitted_parameters

    print(fit.as_json(fit_offshore(read_weather(*sys.argv[1:]), fitted_parameters("parameters"))))
