"""Seeded random power systems, for the benchmarks and the tests."""

import numpy as np

from ldes_model.inputs.clustering import cluster
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.outages import with_outages
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.synthetic import synthetic_weather
from ldes_model.inputs.technologies import PAPER_GENERATORS, PAPER_STORAGE, Generator, Storage

PUMPED_HYDRO = Storage(
    name="pumped",
    capex_per_kw=900,
    capex_per_kwh=60,
    variable_cost=1,
    charge_efficiency=0.87,
    discharge_efficiency=0.87,
)
UNABATED_GAS = Generator(name="ocgt", capex_per_kw=800, fom_per_kw=20, variable_cost=90, emission_g_per_kwh=500)


def log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.clip(np.exp(random.uniform(np.log(low), np.log(high))), low, high))


def random_scenario(random: np.random.Generator, stores: int, steps: int, spread: float = 2.0) -> Scenario:
    """Return a scenario with random slider values, costs and efficiencies.

    Parameters
    ----------
    random
        The source of randomness.
    stores
        The number of storage technologies, from 0 to 3: LDES, then the battery, then pumped hydro.
    steps
        Intervals a year.
    spread
        Each cost lies within this factor of its usual value.
    """

    def varied(technology: Generator | Storage) -> Generator | Storage:
        costs = [name for name in ("capex_per_kw", "capex_per_kwh", "variable_cost") if hasattr(technology, name)]
        changes = {name: getattr(technology, name) * log_uniform(random, 1 / spread, spread) for name in costs}
        if isinstance(technology, Storage):
            lossless = random.random() < 0.15
            for name in ("charge_efficiency", "discharge_efficiency"):
                changes[name] = 1.0 if lossless else min(getattr(technology, name) * random.uniform(0.7, 1.3), 1.0)
        return technology.replace(**changes)

    voll = log_uniform(random, 5_000, 50_000)
    generators = list(PAPER_GENERATORS)
    if random.random() < 0.3:
        generators.append(UNABATED_GAS)
    return Scenario(
        ei=log_uniform(random, 0.1, 40),
        voll=voll,
        price_cap=log_uniform(random, 500, voll),
        credit_scale=random.uniform(0.5, 1.5),
        steps=steps,
        generators=tuple(map(varied, generators)),
        stores=tuple(map(varied, (*PAPER_STORAGE[::-1], PUMPED_HYDRO)[:stores])),
    )


def _bounds(random: np.random.Generator, usual: float, min_field: str, max_field: str) -> dict[str, float]:
    """Return random bounds around the `usual` size: none, a minimum, a maximum, both, or both equal."""
    low, high = sorted(usual * log_uniform(random, 0.1, 3) for _ in range(2))
    options: list[dict[str, float]] = [
        {},
        {min_field: low},
        {max_field: high},
        {min_field: low, max_field: high},
        {min_field: low, max_field: low},
    ]
    return options[random.integers(len(options))]


def _with_bounds_and_outages(
    random: np.random.Generator, technology: Generator | Storage, scenario: Scenario
) -> Generator | Storage:
    usual_mw = scenario.peak_mw * (1.0 if getattr(technology, "series", "") else 0.2)
    changes = _bounds(random, usual_mw, "min_mw", "max_mw")
    if technology.name == scenario.reference:
        changes.pop("max_mw", None)
    if random.random() < 0.6:
        changes["outage_rate"] = random.uniform(0.01, 0.25)
    if isinstance(technology, Storage):
        changes |= _bounds(random, log_uniform(random, 2, 100), "min_hours", "max_hours")
        changes["charge_ratio"] = log_uniform(random, 0.3, 3) if random.random() < 0.6 else 1.0
    elif random.random() < 0.4:
        changes |= {"units": int(random.integers(3, 30)), "repair_hours": log_uniform(random, 10, 200)}
    if "max_mw" in changes and random.random() < 0.6:  # existing plant, sometimes with no fixed O&M either
        changes |= {"capex_per_kw": 0, "fom_per_kw": technology.fom_per_kw if random.random() < 0.8 else 0}
    if "max_hours" in changes and random.random() < 0.5:
        changes |= {"capex_per_kwh": 0, "fom_per_kwh": 0}
    return technology.replace(**changes)


def as_a_fleet(random: np.random.Generator, scenario: Scenario) -> Scenario:
    """Add existing plant, bounds and forced outages to a scenario, with a random emission limit and capacity target."""
    old_gas = Generator(
        name="old",
        capex_per_kw=0,
        max_mw=scenario.peak_mw * random.uniform(0.05, 0.8),
        fom_per_kw=40,
        variable_cost=70,
        emission_g_per_kwh=380,
    )
    return scenario.replace(
        ei=log_uniform(random, 0.1, 1000),
        target_scale=random.uniform(0.9, 1.1),
        generators=[*(_with_bounds_and_outages(random, each, scenario) for each in scenario.generators), old_gas],
        stores=[_with_bounds_and_outages(random, each, scenario) for each in scenario.stores],
    )


def synthetic_intervals(scenario: Scenario, years: int, seed: int) -> Intervals:
    """Return clustered synthetic weather for the scenario, with its forced outages sampled."""
    clustered = cluster(synthetic_weather(years, seed), scenario.series, scenario.steps, scenario.peak_mw)
    return with_outages(clustered, scenario.drawn_outages)
