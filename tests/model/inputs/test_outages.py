import numpy as np
import pytest

from benchmarks import reliability
from ldes_model import Scenario, read_weather
from ldes_model.inputs.outages import available_share
from ldes_model.inputs.technologies import SampledOutages
from tests.helpers import study_of


@pytest.mark.parametrize(("rate", "repair_hours"), [(0.05, 50), (0.5, 10), (0.9, 200)])
def test_a_unit_is_down_as_often_and_as_long_as_it_is_said_to_be(rate, repair_hours):
    down = 1 - np.array(
        [available_share(SampledOutages("unit", 1, rate, repair_hours), year, 8760) for year in range(400)]
    )
    assert down.mean() == pytest.approx(rate, rel=0.07)
    assert down[:, 0].mean() == pytest.approx(rate, abs=4 * (rate * (1 - rate) / 400) ** 0.5)
    autocorrelation = np.exp(-10 / (repair_hours * (1 - rate)))  # of a two-state chain, after ten hours
    assert np.corrcoef(down[:, :-10].ravel(), down[:, 10:].ravel())[0, 1] == pytest.approx(autocorrelation, abs=0.02)


def units_up(**settings):
    sampled = {"outage_rate": 0.1, "units": 4}
    generators = [{"name": "ccgt", **sampled}, {"name": "wind"}, {"name": "gas", **sampled}]
    intervals = study_of(Scenario(generators=generators, **settings)).intervals
    return {name: intervals.yearly(share) for name, share in intervals.units_up.items()}


def test_only_the_name_and_the_year_seed_the_sample():
    hourly = units_up(steps=8760)
    assert len({*hourly["ccgt"], *hourly["gas"]}) == 4
    assert units_up(steps=100, ei=7, peak_mw=500)["gas"] == pytest.approx(hourly["gas"])
    assert units_up(steps=100, years="2")["gas"] == pytest.approx(hourly["gas"][1:])


@pytest.fixture(scope="module")
def load(real_data):
    return read_weather(real_data / "rts-1979-load.csv.gz").demand_mw


def counted_shortages(load, years):
    """Count each year's hours of lost load and unserved MWh with no solver, as load against the units that are up."""
    hours, unserved = [], []
    for year in years:
        up = sum(
            each.max_mw * available_share(each.drawn_outages, year, len(load)) for each in reliability.RTS_79.plant
        )
        hours.append((load > up + 1e-6).sum())
        unserved.append(np.maximum(load - up, 0).sum())
    return np.array(hours), np.array(unserved)


@pytest.mark.integration
def test_the_reliability_test_system_has_its_exact_answer_within_sampling_error(load):
    hours, unserved = counted_shortages(load, range(1, 2001))
    for yearly, exact in ((hours, reliability.RTS_79.lole_hours), (unserved, reliability.RTS_79.eue_mwh)):
        error = yearly.std() / len(yearly) ** 0.5
        assert error < 0.07 * exact
        assert yearly.mean() == pytest.approx(exact, abs=3 * error)


def test_the_model_finds_the_same_shortages_as_counting_does(load):
    hours, unserved = counted_shortages(load, range(1, 7))
    assert hours.sum() > 0
    found = reliability.shortages(load, range(1, 7))
    assert found == (pytest.approx(hours), pytest.approx(unserved, abs=0.01))
