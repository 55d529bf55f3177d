"""Seeded random power systems, for the robustness run and for the tests."""

import numpy as np

from ldes_model.inputs.clustering import cluster
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.synthetic import synthetic_weather
from ldes_model.inputs.technologies import PAPER_GENERATORS, PAPER_STORES, Generator, Storage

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
    """Sliders anywhere in their range, and each cost within a factor `spread` of its usual value."""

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
        stores=tuple(map(varied, (*PAPER_STORES[::-1], PUMPED_HYDRO)[:stores])),
    )


def synthetic_intervals(scenario: Scenario, years: int, seed: int) -> Intervals:
    return cluster(synthetic_weather(years, seed), scenario.series, scenario.steps, scenario.peak_mw)
