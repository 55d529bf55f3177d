"""The simulation against other statements of the same things: convolution, the dispatch program, finite differences."""

import numpy as np
import pytest

from ldes_model import Generator, InputError, run_adequacy, synthetic_weather
from ldes_model.adequacy.fleet import StorageFleet, storage_fleet
from ldes_model.adequacy.fleet import installed as installed_mix
from ldes_model.adequacy.marginal import eue_reductions
from ldes_model.adequacy.operation import operate, operate_and_record
from ldes_model.adequacy.sampling import WARM_UP, Sampler
from ldes_model.adequacy.study import reliability_of
from ldes_model.credits.marginal_units import MarginalUnit
from ldes_model.engines.problem import Mix, Problem
from ldes_model.engines.solve import solve
from ldes_model.inputs.intervals import Intervals
from ldes_model.progress import ignore_progress
from tests.model.adequacy.systems import adequacy_of, random_fleet, storage

WEATHER = synthetic_weather(2)


def by_convolution(scenario, weather):
    """The exact LOLE and EUE of a fleet with no storage, from its table of outage probabilities."""
    table = {0.0: 1.0}
    net_demand = weather.demand_mw * scenario.peak_mw / weather.demand_mw.max()
    for plant in scenario.generators:
        if plant.series:
            net_demand = net_demand - plant.max_mw * (1 - plant.outage_rate) * weather.availability[plant.series]
        for _ in range(plant.units):
            grown = {}
            for mw, chance in table.items():
                for more, share in ((0, plant.outage_rate), (plant.max_mw / plant.units, 1 - plant.outage_rate)):
                    grown[round(mw + more, 8)] = grown.get(round(mw + more, 8), 0) + chance * share
            table = grown
    short = np.maximum(net_demand[:, None] - np.array(list(table)), 0)
    chances = np.array(list(table.values())) / len(weather.years)
    return (short > 0).sum(axis=0) @ chances, short.sum(axis=0) @ chances


@pytest.mark.parametrize("seed", range(6))
def test_random_fleets_are_within_three_standard_errors_of_convolution(seed):
    scenario = random_fleet(np.random.default_rng(seed), adequacy_samples=1500)
    found = reliability_of(scenario, WEATHER, installed_mix(scenario), ignore_progress)
    for name, exact in zip(("lole_hours", "eue_mwh"), by_convolution(scenario, WEATHER), strict=True):
        assert abs(found[name] - exact) < 3 * found[f"{name}_se"] < 0.2 * exact


@pytest.mark.integration
def test_the_standard_errors_are_the_spread_between_seeds():
    scenario = random_fleet(np.random.default_rng(0), stores=2, adequacy_samples=200, reliability_standard=10)
    studies = [adequacy_of(scenario.replace(outage_seed=seed), WEATHER) for seed in range(16)]
    pairs = [
        [(each["as_is"]["lole_hours"], each["as_is"]["lole_hours_se"]) for each in studies],
        [(each["firm_mw_to_standard"], each["firm_mw_to_standard_se"]) for each in studies],
        [(each["requirement_mw"], each["requirement_mw_se"]) for each in studies],
        [(each["credits"]["thermal"], each["credit_evidence"]["standard_error"]["thermal"]) for each in studies],
    ]
    for values, errors in (np.array(each).T for each in pairs):
        assert 0.55 < values.std(ddof=1) / errors.mean() < 1.5  # 99% of ratios from 16 seeds lie between these


def least_unserved(scenario, margin):
    """What the market's own dispatch program leaves unserved, from full storage to full storage."""
    margin = np.append(margin, np.full(150, 100.0))[None]
    intervals = Intervals((1,), np.ones_like(margin), np.maximum(-margin, 0), {"surplus": np.maximum(margin, 0) / 100})
    surplus = Generator(name="surplus", max_mw=100, series="surplus")
    fleet = installed_mix(scenario)
    mix = Mix({**fleet.capacity_mw, "surplus": 100}, fleet.energy_mwh, fleet.energy_mwh)
    problem = Problem(intervals, (surplus,), scenario.stores, voll=1e4, price_cap=1e4, flexible_mw=0, mix=mix)
    return solve(problem, "highs").shed_mw.sum()


@pytest.mark.parametrize("stores", [1, 3])
def test_one_storage_unit_is_run_as_well_as_by_the_dispatch_program_and_several_never_better(stores):
    excess = []
    for seed in range(6):
        scenario = random_fleet(np.random.default_rng(seed), stores)
        mix = installed_mix(scenario)
        margin = Sampler(scenario, WEATHER, mix).draw(seed).margin_mw[:300] - np.float32(12 + 2 * stores)
        ours = operate(margin, 0, storage_fleet(scenario, mix)).unserved_mw.sum()
        least = least_unserved(scenario, margin.astype(float))
        assert least > 1
        excess.append(ours / least - 1)
    assert min(excess) > -1e-6
    assert (max(excess) < 1e-6) == (stores == 1)


@pytest.mark.parametrize("seed", range(6))
def test_the_backward_pass_gives_what_a_small_addition_really_does(seed):
    scenario = random_fleet(np.random.default_rng(seed), stores=seed % 4)
    mix = installed_mix(scenario)
    sampler, fleet = Sampler(scenario, WEATHER, mix), storage_fleet(scenario, mix)
    chain = sampler.draw(0)
    new = storage("new", charge=0.7, discharge=0.6, outage_rate=0.1, charge_ratio=0.4)
    durations = (0.5, 3, 20, 400)
    units = [*map(MarginalUnit, scenario.generators), *(MarginalUnit(new, hours) for hours in durations)]
    firm_mw, step = -8.0, 1e-5

    def unserved(more=0.0, stores=fleet):
        shortages = operate(chain.margin_mw + np.broadcast_to(more, chain.margin_mw.shape), firm_mw, stores)
        return shortages.unserved_mw[sampler.weather_year[shortages.hour] != WARM_UP].sum()

    every_hour = np.arange(len(chain.margin_mw))
    after = [unserved(step)]
    after += [unserved(step * sampler.available(each, chain, every_hour)) for each in scenario.generators]
    for hours in durations:
        added = (0.9 * step, 0.36 * step, hours * step, 0.42)
        after.append(unserved(stores=StorageFleet(*map(np.append, fleet, added))))
    run = operate_and_record(chain.margin_mw, firm_mw, fleet)
    derivatives = eue_reductions(sampler, chain, firm_mw, fleet, run, units).sum(axis=0)
    assert derivatives[0] > 100
    assert derivatives == pytest.approx((unserved() - np.array(after)) / step, rel=2e-3)


def test_calibrating_on_the_tight_stretches_gives_what_whole_years_do():
    scenario = random_fleet(np.random.default_rng(3), stores=3, adequacy_samples=300)
    found = adequacy_of(scenario, WEATHER)
    curve = dict(zip(*found["lole_curve"].values(), strict=True))
    assert curve[found["firm_mw_to_standard"]] == found["at_standard"]["lole_hours"] == pytest.approx(2.995, abs=0.006)
    assert list(curve.values()) == sorted(curve.values(), reverse=True)
    assert max(curve.values()) > 6 > 0.3 >= min(curve.values())
    shortages = found["shortages"]
    assert np.sum(shortages["lole_by_month_and_hour"]) == pytest.approx(found["at_standard"]["lole_hours"])
    assert np.dot(shortages["event_hours"], shortages["events_per_year"]) == pytest.approx(2.995, abs=0.006)


def test_neither_a_name_nor_the_systems_scale_moves_anything():
    scenario = random_fleet(np.random.default_rng(1), stores=2, adequacy_samples=200)
    found = adequacy_of(scenario, WEATHER)
    thermal, *others = scenario.generators
    renamed = adequacy_of(scenario.replace(generators=[*others, thermal.replace(name="coal")]), WEATHER)
    assert renamed["as_is"] == pytest.approx(found["as_is"])
    assert renamed["credits"]["coal"] == pytest.approx(found["credits"]["thermal"])

    def times_600(listed):
        return [each.replace(max_mw=600 * each.max_mw) if each.max_mw else each for each in listed]

    large = scenario.replace(
        peak_mw=60_000, generators=times_600(scenario.generators), stores=times_600(scenario.stores)
    )
    scaled = adequacy_of(large, WEATHER)
    assert scaled["as_is"]["lole_hours"] == pytest.approx(found["as_is"]["lole_hours"])
    assert scaled["requirement_mw"] == pytest.approx(600 * found["requirement_mw"], rel=1e-4)
    assert scaled["credits"]["thermal"] == pytest.approx(found["credits"]["thermal"], rel=1e-3)


def test_more_draws_narrow_the_standard_error_and_not_the_weathers_interval():
    weather = synthetic_weather(8)
    scenario = random_fleet(np.random.default_rng(2), reliability_standard=10)
    few, many = (adequacy_of(scenario.replace(adequacy_samples=n), weather) for n in (395, 3600))
    assert (few["samples"], few["draws"]) == (400, 50)
    assert many["firm_mw_to_standard_se"] < 0.5 * few["firm_mw_to_standard_se"]
    widths = [each["firm_mw_to_standard_high"] - each["firm_mw_to_standard_low"] for each in (few, many)]
    assert widths[1] > 0.6 * widths[0]


def test_samples_that_would_not_fit_in_memory_are_refused_before_they_are_drawn(monkeypatch):
    monkeypatch.setenv("LDES_DASH_MEMORY_MB", "500")
    scenario = random_fleet(np.random.default_rng(0), stores=2, adequacy_samples=1_000_000, reliability_standard=100)
    with pytest.raises(InputError, match=r"fewer sample years \(adequacy_samples\)"):
        run_adequacy(scenario, WEATHER)
