"""Publishers' layouts: our own fixtures, and their real files checked by a plainer route."""

import csv

import numpy as np
import pandas as pd
import pytest

from ldes_model import InputError, read_weather
from ldes_model.importers.weather.choices import Choices, Question
from ldes_model.importers.weather.importer import Importer
from ldes_model.importers.weather.numbers import read_numbers
from ldes_model.importers.weather.unpack import Unpacker
from ldes_model.inputs.data_info import GB_FINGERPRINT
from tests import publishers
from tests.helpers import hourly_table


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
@pytest.mark.integration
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


def test_the_gb_file_is_recognised(real_workspace, real_data):
    info = real_workspace.datasets.add_file(real_data / "gb-1980-2019.csv.gz")
    assert (info.fingerprint, len(info.years)) == (GB_FINGERPRINT, 40)
    assert "hindcast" in info.source


@pytest.mark.integration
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


def test_antares(samples):
    weather = read_weather(samples / "antares", units={"wind": "2000"})
    load, wind = (np.loadtxt(samples / f"antares/{name}_area1.txt").T.ravel() for name in ("load", "wind"))
    assert weather.hours == (8760,) * 10
    assert np.array_equal(weather.demand_mw, load)
    assert weather.availability["wind"] == pytest.approx(wind / 2000)


@pytest.mark.integration
def test_rts_gmlc(samples):
    with pytest.raises(Question, match=r"--zone .*1, 2, 3, 1\+2\+3"):
        read_weather(samples / "rts-gmlc")
    weather = read_weather(samples / "rts-gmlc", zone="1+2+3", columns={"wind": "309_WIND_1"}, units={"wind": "148.3"})
    load = sum(column(samples / "rts-gmlc/DAY_AHEAD_regional_Load.csv", zone) for zone in "123")
    assert (weather.years, weather.hours) == ((2020,), (8784,))
    assert weather.demand_mw == pytest.approx(load)
    wind = column(samples / "rts-gmlc/DAY_AHEAD_wind.csv", "309_WIND_1")
    assert weather.availability["wind"] == pytest.approx(wind / 148.3)


@pytest.mark.integration
def test_aemo(samples, tmp_path):
    (file,) = (samples / "aemo").iterdir()
    load = tmp_path / "load.csv"
    hourly_table("2021-07-01")[["time", "demand"]].to_csv(load, index=False)
    with pytest.raises(InputError, match=r"row 6, column '5': 1.032 .*--unit solar="):
        read_weather(load, file, columns={"solar": file.name})
    weather = read_weather(load, file, columns={"solar": file.name}, units={"solar": "2"})
    half_hours = np.loadtxt(file, delimiter=",", skiprows=1)[:365, 3:] / 2
    assert (weather.first_month, weather.availability.keys()) == (7, {"solar"})
    assert weather.availability["solar"] == pytest.approx(half_hours.reshape(-1, 2).mean(axis=1), abs=1e-9)


@pytest.mark.parametrize(("publisher", "header"), [("eia", "demand (MW)"), ("pjm", "mw")])
def test_demand_is_found_in_the_first_lines_of(samples, publisher, header):
    (file,) = (samples / publisher).iterdir()
    importer = Importer(list(Unpacker().from_path(file)), Choices())
    assert importer.picked == {"demand": header}
    values = read_numbers(importer.tables[0].grid, header, "auto")
    assert np.array_equal(values, pd.read_csv(file, na_values="MISSING")[header], equal_nan=True)
