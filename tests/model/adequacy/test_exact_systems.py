"""The two published test systems whose LOLE and EUE are known exactly."""

from pathlib import Path

import pytest

from benchmarks.reliability import RTS_79, RTS_GMLC, read_year, simulated, table_row

PAGE = Path(__file__).parents[3] / "docs" / "validation.md"


@pytest.mark.parametrize(("system", "file"), [(RTS_79, "rts-1979-load.csv.gz"), (RTS_GMLC, "rts-gmlc-2020.csv.gz")])
def test_lole_and_eue_are_within_three_standard_errors_as_the_validation_page_says(real_data, system, file):
    for estimate in simulated(system, read_year(real_data / file)):
        assert estimate.standard_error < 0.1 * estimate.exact
        assert abs(estimate.errors_apart) < 3
        assert " | ".join(table_row(estimate)) in PAGE.read_text(encoding="utf-8")
