import hashlib

import numpy as np
import pytest

from benchmarks.climate import offshore_statistics, weather_statistics
from ldes_model import InputError, read_weather, synthetic_weather
from ldes_model.inputs import synthetic
from ldes_model.inputs.climate.fit import fit
from ldes_model.inputs.climate.fit_offshore import fit_offshore
from ldes_model.inputs.droughts import Drought, longest_droughts


def test_the_hours_are_the_same_everywhere_and_more_years_only_add():
    short, long = synthetic_weather(2), synthetic_weather(3)
    assert short.fingerprint == "5fe56ce289587651bc5d5a1e"
    assert np.array_equal(long.availability["wind"][: 2 * 8760], short.availability["wind"])
    assert synthetic_weather(2, seed=1).fingerprint != short.fingerprint


def test_offshore_wind_leaves_the_released_series_and_their_fingerprints_alone():
    assert synthetic.SYNTHETIC.fingerprint == "1f88377182fbadeb54c8b881"
    assert synthetic_weather().fingerprint == "b437e7635d31b71c8083a734"


def test_offshore_wind_never_changes_without_a_new_generator_version():
    """No fingerprint covers it, so different hourly values need a new GENERATOR_VERSION."""
    offshore = synthetic_weather(3).availability["offshore"][: 2 * 8760]
    assert hashlib.sha256(offshore.astype("<f8").tobytes()).hexdigest()[:24] == "024288a85243b1e62a8469a9"


def test_synthetic_weather_can_be_stored_as_a_data_set(workspace):
    weather = synthetic_weather(1)
    loaded = workspace.datasets.load(workspace.datasets.add(weather, "mine"))
    assert np.array_equal(loaded.availability["offshore"], weather.availability["offshore"])


def test_it_has_seasons_days_and_weeks():
    weather = synthetic_weather(7)
    demand, wind, solar, _ = (v.reshape(7, 365, 24) for v in (weather.demand_mw, *weather.availability.values()))
    assert demand[:, :45].mean() > 1.2 * demand[:, 170:230].mean()
    assert wind[:, :45].mean() > 1.4 * wind[:, 170:230].mean()
    assert demand[:, :45].mean(axis=(0, 1)).argmax() == 17
    assert solar[:, :, :3].max() == 0
    by_weekday = demand.reshape(-1, 7, 24).mean(axis=(0, 2))
    assert by_weekday[5:].max() < 0.93 * by_weekday[:5].min()


def test_years_and_seed_are_chosen_by_name(workspace):
    info = workspace.datasets.named("synthetic-3-7")
    assert (info.years, info.synthetic) == ((1, 2, 3), True)
    assert workspace.datasets.load(info).fingerprint == synthetic_weather(3, 7).fingerprint
    with pytest.raises(InputError, match="1 to 500"):
        workspace.datasets.named("synthetic-9999")


def test_a_drought_is_a_run_of_low_weeks():
    wind = np.full(8760, 0.4)
    wind[1000:1400] = 0
    wind[5000:5050] = 0
    ((first, last),) = longest_droughts(wind)
    assert Drought(first, last) == pytest.approx((1000 - 79, 1400 + 79), abs=2)


@pytest.fixture(scope="module")
def real_weather(real_workspace, real_data):
    return real_workspace.datasets.load(real_workspace.datasets.add_file(real_data / "gb-1980-2019.csv.gz"))


@pytest.mark.integration
def test_the_committed_parameters_are_the_fit(real_weather):
    fitted = fit(real_weather)
    committed = synthetic.fitted_parameters("parameters")
    for name in ("demand", "wind", "solar"):
        for part, values in committed[name].items():
            assert np.allclose(fitted[name][part], values, atol=1 if name == "demand" else 0.002)
    assert np.allclose(fitted["loadings"], committed["loadings"], atol=0.02)


def test_the_default_weather_resembles_the_real(real_weather):
    real = weather_statistics(real_weather)
    made = weather_statistics(synthetic_weather())
    for name in ("Mean demand, GW", "Peak demand, GW", "Mean wind, %", "Mean solar, %"):
        assert made[name] == pytest.approx(real[name], rel=0.03)
    for name in ("SD of yearly wind", "Longest wind drought, days", "Droughts of two weeks or more"):
        assert made[name] == pytest.approx(real[name], rel=0.25)


def test_offshore_wind_is_the_fit_and_resembles_the_real(real_data):
    weather = read_weather(real_data / "gb-1980-2019.csv.gz", real_data / "gb-offshore-1980-2016.csv.gz")
    fitted = fit_offshore(weather, synthetic.fitted_parameters("parameters"))
    for part, values in synthetic.fitted_parameters("offshore").items():
        assert np.allclose(fitted[part], values, atol=0.02 if part == "weights" else 0.002)
    real = offshore_statistics(weather)
    made = offshore_statistics(synthetic_weather())
    for name in ("Mean, %", "SD of hours", "Hourly correlation with onshore"):
        assert made[name] == pytest.approx(real[name], rel=0.03)
