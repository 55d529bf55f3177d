"""Seeded synthetic weather with the broad shape of Great Britain's."""

import numpy as np

from ldes_model.inputs.data_info import SYNTHETIC_SOURCE, DataInfo
from ldes_model.inputs.weather import Weather

HOURS = 8760
SYNTHETIC = DataInfo(
    name="synthetic", fingerprint="synthetic-0", years=tuple(range(1, 41)), series=("solar", "wind"),
    synthetic=True, source=SYNTHETIC_SOURCE,
)  # fmt: skip


def synthetic_weather(years: int = 40, seed: int = 0) -> Weather:
    from scipy.signal import lfilter

    random, hour = np.random.RandomState(seed), np.arange(years * HOURS)

    def spell(hours: float) -> np.ndarray:
        memory = np.exp(-1 / hours)
        return np.asarray(lfilter([(1 - memory**2) ** 0.5], [1, -memory], random.standard_normal(len(hour))))

    winter, noon = np.cos(2 * np.pi * (hour - 300) / HOURS), -np.cos(2 * np.pi * hour / 24)
    breeze = 0.9 * spell(36) + 0.4 * spell(400)
    demand = 33_000 + 4_000 * winter + 5_500 * noon - 2_500 * (hour // 24 % 7 > 4) + 1_200 * spell(200)
    wind = 0.95 / (1 + np.exp(1.05 - 0.45 * winter - breeze))
    solar = np.maximum(0.55 * noon + 0.12 - 0.25 * winter, 0) * (0.55 + 0.15 * spell(24)).clip(0.1, 1)
    availability = {"solar": solar.round(4), "wind": wind.round(4)}
    return Weather(tuple(range(1, years + 1)), (HOURS,) * years, demand.round(), availability, synthetic=True)
