import json
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from ldes_dash.cli import main
from ldes_model import Generator, Scenario, Storage, synthetic_weather
from ldes_model.credits.capped_dispatch import CappedDispatch
from ldes_model.engines.problem import Problem
from ldes_model.inputs.intervals import Intervals
from ldes_model.market import runs
from ldes_model.study import stages
from ldes_model.study.runner import Study

# A study that takes about a second. Long intervals flatten price spikes, so it takes a low cap to bind.
SMALL = {"years": "1-2", "steps": 400, "price_cap": 2000}
SMALL_FLAGS = ("--years", "1-2", "--steps", "400", "--price-cap", "2000")


def plant(name, per_mw, **more):
    """A generator whose yearly cost is exactly `per_mw`."""
    return Generator(name=name, capex_per_kw=0, fom_per_kw=per_mw / 1000, **more)


def battery(name, per_mw, per_mwh, charge=1.0, discharge=1.0, **more):
    costs = {"capex_per_kw": 0, "capex_per_kwh": 0, "fom_per_kw": per_mw / 1000, "fom_per_kwh": per_mwh / 1000}
    return Storage(name=name, charge_efficiency=charge, discharge_efficiency=discharge, **costs, **more)


def tiny(hours, demand, generators, stores=(), availability=None, voll=10_000.0, flexible_mw=0.0, **more):
    """A one-year problem small enough to solve by hand."""
    series = {name: np.array([values], float) for name, values in (availability or {}).items()}
    intervals = Intervals((1,), np.array([hours], float), np.array([demand], float), series)
    return Problem(intervals, tuple(generators), tuple(stores), voll, more.pop("price_cap", voll), flexible_mw, **more)


@cache
def two_years():
    return synthetic_weather(2)


class OpenStudy(Study):
    """With the problems and solutions behind its stages in reach."""

    @property
    def intervals(self):
        return self.value(stages.intervals)

    @property
    def baseline(self):
        return self.value(stages.baseline)

    @property
    def uncapped_market(self):
        return runs.uncapped_market(self.scenario, self.intervals)

    @property
    def capped_market(self):
        return runs.capped_market(self.scenario, self.intervals)

    @property
    def capped(self):
        return CappedDispatch.of(self.capped_market, self.baseline, self.value(stages.capped))


def correct(monkeypatch, stage):
    """As a later release would, after mending that stage."""
    monkeypatch.setitem(vars(stage), "version", stage.version + 1)


def study_of(scenario, weather=None, **more):
    weather = weather or two_years()
    return OpenStudy(scenario, weather.fingerprint, lambda: weather, **more)


def small_study(**settings):
    return study_of(Scenario(**{**SMALL, **settings}))


def hourly_table(start="2021-01-01", hours=8760):
    """Synthetic values under real dates."""
    weather = two_years()
    time = pd.date_range(start, periods=hours, freq="h").strftime("%Y-%m-%d %H:%M")
    series = {"demand": weather.demand_mw, "wind": weather.availability["wind"], "solar": weather.availability["solar"]}
    return pd.DataFrame({"time": time, **{name: np.resize(values, hours) for name, values in series.items()}})


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


def run_cli(capsys, *words):
    code = 0
    try:
        main([str(word) for word in words])
    except SystemExit as stop:
        code = stop.code
    return Ran(code, *capsys.readouterr())
