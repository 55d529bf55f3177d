import numpy as np
import pytest

from ldes_model import InputError, read_weather
from tests.helpers import hourly_table


@pytest.mark.parametrize("name", ["data.csv", "data.csv.gz"])
def test_a_clean_file_is_read_exactly(tmp_path, name):
    table = hourly_table("2020-01-01", 8784 + 8760 + 100)
    table.to_csv(tmp_path / name, index=False)
    weather = read_weather(tmp_path / name)
    assert (weather.years, weather.hours) == ((2020, 2021), (8784, 8760))
    assert np.array_equal(weather.availability["wind"], table["wind"][:-100])
    assert "2022" in " ".join(weather.notes)


@pytest.mark.parametrize(("column", "value"), [("demand", -5), ("wind", 1.2), ("solar", "cloudy"), ("time", "soon")])
def test_a_bad_cell_is_named_by_row_and_column(tmp_path, column, value):
    table = hourly_table().astype(object)
    table.loc[10, column] = value
    table.to_csv(tmp_path / "data.csv", index=False)
    with pytest.raises(InputError, match=rf"row 12, column '?{column}"):
        read_weather(tmp_path / "data.csv")
