"""Small synthetic files in PECD's layout, and a clock for their download."""

import hashlib
import time

import numpy as np

from benchmarks.mock_zenodo import synthetic_table, synthetic_values
from ldes_model.importers.pecd.archive import FILES

YEARS = (1983, 1984)


class SkippingClock:
    """Stands in for the `time` module. Sleeping moves it on at once."""

    time = staticmethod(time.time)

    def __init__(self):
        self.slept = 0.0

    def monotonic(self):
        return self.slept

    def sleep(self, seconds):
        self.slept += seconds


def write_pecd(folder, years=YEARS, **changes):
    """Czechia has no offshore wind. `changes` give, by part, a function that alters its table."""
    folder.mkdir(exist_ok=True)
    for part, name in FILES.items():
        table = synthetic_table(part, ["DE", "UK"] if part == "offshore" else ["CZ", "UK", "DE"], years)
        changes.get(part, lambda same: same)(table).to_parquet(folder / name, index=False)
    return folder


def add_malta(archive):
    """Give the stand-in a country with demand and solar, and no wind."""
    for part in ("demand", "solar"):
        path = archive.folder / FILES[part]
        synthetic_table(part, ["CZ", "UK", "DE", "MT"], YEARS).to_parquet(path, index=False)
        archive.checksums[path.name] = hashlib.md5(path.read_bytes()).hexdigest()


def assert_holds(weather, country, years=YEARS):
    assert weather.years == years
    series = {"demand": weather.demand_mw, **weather.availability}
    for name, values in series.items():
        part = "onshore" if name == "wind" else name
        expected = np.concatenate([synthetic_values(part, country, year) for year in years])
        np.testing.assert_allclose(values, expected, rtol=0, atol=1e-6)
