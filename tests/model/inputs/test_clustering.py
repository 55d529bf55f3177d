from itertools import pairwise

import numpy as np
import pytest

from ldes_model import InputError, Scenario, synthetic_weather
from ldes_model.inputs.clustering import cluster, cluster_starts
from ldes_model.inputs.weather import Weather
from ldes_model.study import stages
from ldes_model.study.keys import stage_key


def slow_ward(features, count):
    """Merge whichever neighbours add least to the squared error, from the definition."""

    def error(rows):
        return ((features[rows] - features[rows].mean(axis=0)) ** 2).sum()

    groups = [[row] for row in range(len(features))]
    while len(groups) > count:
        k = np.argmin([error(a + b) - error(a) - error(b) for a, b in pairwise(groups)])
        groups[k : k + 2] = [groups[k] + groups[k + 1]]
    return [group[0] for group in groups]


@pytest.mark.parametrize("seed", range(5))
def test_it_is_ward_merging_of_neighbours(seed):
    features = np.random.default_rng(seed).random((60, 3))
    assert cluster_starts(features, 7 + seed).tolist() == slow_ward(features, 7 + seed)


@pytest.mark.parametrize("steps", [2, 500, 8759])
def test_each_year_keeps_its_hours_and_energy(steps):
    weather = synthetic_weather(2)
    intervals = cluster(weather, ("wind",), steps, 100)
    assert intervals.hours.shape == (2, steps)
    assert intervals.yearly(1.0).tolist() == list(weather.hours)
    assert intervals.expected(intervals.demand_mw) == pytest.approx(
        50 * weather.demand_mw.sum() / weather.demand_mw.max()
    )
    assert intervals.expected(intervals.availability["wind"]) == pytest.approx(weather.availability["wind"].sum() / 2)


@pytest.mark.parametrize("steps", [8760, 8784, 99_999])
def test_enough_steps_keep_every_hour_of_leap_and_common_years(steps):
    demand = 1.0 + np.arange(8760 + 8784)
    intervals = cluster(Weather((2019, 2020), (8760, 8784), demand, {}), (), steps, demand.max())
    assert intervals.yearly(1.0).tolist() == [8760, 8784]
    assert np.array_equal(np.unique(intervals.demand_mw), demand)


def test_steps_that_share_a_cache_key_give_the_same_intervals_on_leap_years_alone():
    weather = Weather((2020,), (8784,), 1.0 + np.arange(8784), {})
    keys = {stage_key(stages.intervals, Scenario(steps=steps), "weather") for steps in (8760, 8770, 8784)}
    assert len(keys) == 1
    for steps in (8760, 8770, 8784):
        assert cluster(weather, (), steps, 100).hours.tolist() == [[1.0] * 8784]


def test_the_peak_is_that_of_the_chosen_years():
    weather = Weather((1, 2), (8760, 8760), np.repeat([10.0, 40.0], 8760), {})
    assert cluster(weather.select("1-1"), (), 5, 100).demand_mw.max() == 100
    with pytest.raises(InputError, match="from 1 to 2"):
        weather.select("2-3")
