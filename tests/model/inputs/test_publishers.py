"""Publishers' layouts: our own fixtures, and their real files checked by a plainer route."""

import csv

import numpy as np
import pytest

from ldes_model import InputError, read_weather
from ldes_model.inputs.data_info import GB_FINGERPRINT
from tests import publishers


@pytest.mark.parametrize(
    ("makers", "series"),
    [
        (("neso", "ninja_wind_country", "ninja_solar_point"), {"wind", "offshore", "solar"}),
        (("entsoe",), set()),
        (("reading",), set()),
        (("opsd",), {"wind", "solar"}),
        (("pypsa",), {"wind", "solar"}),
        (("genx",), {"wind", "solar"}),
    ],
)
def test_a_layout_is_read_with_no_choices(tmp_path, makers, series):
    weather = read_weather(*(getattr(publishers, name)(tmp_path) for name in makers))
    assert weather.availability.keys() == series
    assert np.array_equal(weather.demand_mw, publishers.TABLE["demand"])
    for name in series - {"offshore"}:
        assert np.array_equal(weather.availability[name], publishers.TABLE[name])


def test_a_ratio_of_columns(tmp_path):
    weather = read_weather(
        publishers.neso(tmp_path), columns={"wind": "EMBEDDED_WIND_GENERATION/EMBEDDED_WIND_CAPACITY"}
    )
    assert set(weather.availability["wind"]) == {0.25}


@pytest.fixture
def samples(real_data):
    return real_data / "samples"


def column(path, name, skip=0):
    """In the file's own order, with no regard for times."""
    rows = csv.DictReader(path.read_text().splitlines()[skip:])
    return np.array([float(row[name] or "nan") for row in rows])


def test_the_gb_file_is_recognised(real_store, real_data):
    info = real_store.datasets.add_file(real_data / "gb-1980-2019.csv.gz")
    assert (info.fingerprint, len(info.years)) == (GB_FINGERPRINT, 40)
    assert "hindcast" in info.source


def test_neso(samples):
    # A British year starts and ends on GMT, so its rows in order are its half hours in UTC.
    weather = read_weather(samples / "neso")
    files = sorted((samples / "neso").iterdir())
    parts = ("ND", "EMBEDDED_WIND_GENERATION", "EMBEDDED_SOLAR_GENERATION")
    expected = np.concatenate([sum(column(file, name) for name in parts) for file in files])
    assert weather.years == (2021, 2023)
    assert np.array_equal(weather.demand_mw, expected.reshape(-1, 2).mean(axis=1))


def test_entsoe(samples):
    (file,) = (samples / "entsoe").iterdir()
    load = column(file, "Actual Total Load [MW] - BZN|FI")
    assert np.array_equal(read_weather(file).demand_mw[:-1], load[~np.isnan(load)][1:])


def test_pypsa_joined_with_a_ninja_point(samples):
    point = next((samples / "ninja").glob("ninja_pv*"))
    weather = read_weather(samples / "pypsa", point, columns={"solar": "electricity"})
    assert weather.demand_mw == pytest.approx(column(samples / "pypsa/loads-p_set.csv", "demand").repeat(3))
    assert weather.availability["wind"] == pytest.approx(
        column(samples / "pypsa/generators-p_max_pu.csv", "wind").repeat(3)
    )
    assert weather.availability["solar"] == pytest.approx(column(point, "electricity", skip=3))


def test_genx(samples):
    zones = [f"Demand_MW_z{zone}" for zone in (1, 2, 3)]
    weather = read_weather(
        samples / "genx", columns={"demand": "+".join(zones), "wind": "ME_onshore_wind", "solar": "CT_solar_pv"}
    )
    assert np.array_equal(weather.demand_mw, sum(column(samples / "genx/Demand_data.csv", zone) for zone in zones))
    assert weather.availability["wind"] == pytest.approx(
        column(samples / "genx/Generators_variability.csv", "ME_onshore_wind")
    )


def test_opsd_whose_profiles_stop_after_three_months(samples):
    (file,) = (samples / "opsd").iterdir()
    assert np.isnan(column(file, "GB_GBN_solar_profile")[2300:]).all()
    with pytest.raises(InputError, match=r"solar from 2019-09-30 22:00 UTC to 2019-12-30"):
        read_weather(file)
    weather = read_weather(file, columns=dict.fromkeys(("wind", "solar", "offshore"), "none"), longest_gap=48)
    load = column(file, "GB_GBN_load_actual_entsoe_transparency")[2:]
    assert (weather.first_month, weather.hours) == (10, (8784,))
    assert np.array_equal(weather.demand_mw[~np.isnan(load)], load[~np.isnan(load)])


@pytest.mark.parametrize("publisher", ["ninja", "reading"])
def test_the_head_only_files_are_too_short(samples, publisher):
    (file,) = (samples / publisher).glob("*.head.csv")
    with pytest.raises(InputError, match="too short"):
        read_weather(file)
