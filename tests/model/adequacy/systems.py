"""Small installed fleets for the adequacy tests."""

import numpy as np

from ldes_model import Generator, Scenario, Storage, Weather, run_adequacy

ENTRANT = Generator(name="entrant", capex_per_kw=500)


def storage(name, mw=None, hours=None, charge=1.0, discharge=1.0, **more):
    """Existing storage or, with no capacity, a technology that could be built at any duration."""
    size = {"max_mw": mw, "max_hours": hours} if mw else {"capex_per_kw": 100, "capex_per_kwh": 10}
    return Storage(name=name, charge_efficiency=charge, discharge_efficiency=discharge, **size, **more)


def installed(generators, stores=(), **settings):
    generators = [*generators, ENTRANT]
    return Scenario(generators=generators, stores=stores, reference="entrant", adequacy_fleet="installed", **settings)


def years_of(demand, **series):
    count = len(demand) // 8760
    return Weather(tuple(range(1, count + 1)), (8760,) * count, np.asarray(demand, float), series)


def adequacy_of(scenario, weather):
    return run_adequacy(scenario, weather)["adequacy"]


def factor(credits, name, hours):
    return credits[name]["credit"][credits[name]["hours"].index(hours)]


def random_storage(random, count):
    return [
        storage(
            f"storage {k}",
            mw=random.uniform(3, 12),
            hours=random.choice([1, 2.5, 6, 30]),
            charge=random.uniform(0.5, 1),
            discharge=random.uniform(0.6, 1),
            outage_rate=random.uniform(0, 0.2),
            charge_ratio=random.uniform(0.5, 1.5),
        )
        for k in range(count)
    ]


def random_fleet(random, stores=0, **settings):
    """Two kinds of plant with sampled outages, and wind, which about meet a peak of 100 MW."""
    generators = [
        Generator(
            name=name,
            max_mw=mw,
            units=int(random.integers(3, 12)),
            outage_rate=random.uniform(0.03, 0.15),
            repair_hours=random.uniform(5, 120),
        )
        for name, mw in (("thermal", 65 - 3 * stores), ("hydro", 35 - 3 * stores))
    ]
    wind = Generator(name="wind", max_mw=30, series="wind", outage_rate=0.05)
    return installed([*generators, wind], random_storage(random, stores), **settings)
