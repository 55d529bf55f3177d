"""Charts read results through declared types, so a wrong key fails before anything is solved."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
CHART = """\
import pytest
from ldes_dash.cards.card import Card, Chart
from ldes_model.analysis.tables import capacities

Chart("tiny", "Tiny", (), lambda results, look: Card(look.money({reading})))
"""
READINGS = {
    "right_key": 'results[0]["runs"]["e_cm"]["mean_price"]',
    "right_column": 'capacities(results[0])[0]["change_mw"]',
    "wrong_key": 'results[0]["runs"]["e_cm"]["mean_prise"]',
    "wrong_run": 'results[0]["runs"]["ecm"]["mean_price"]',
    "wrong_column": 'capacities(results[0])[0]["change_kw"]',
}


@pytest.mark.integration
def test_mypy_refuses_a_misspelt_key_and_accepts_the_right_one(tmp_path):
    charts = []
    for name, reading in READINGS.items():
        charts.append(tmp_path / f"{name}.py")
        charts[-1].write_text(CHART.format(reading=reading))
    # Leaving out numpy and pydantic saves most of the time, and no result's type rests on them.
    quick = ["--no-site-packages", "--follow-imports=silent", f"--cache-dir={tmp_path / 'cache'}"]
    checked = subprocess.run([sys.executable, "-m", "mypy", *quick, *charts], cwd=ROOT, capture_output=True, text=True)
    errors = dict(re.findall(r"(\w+)\.py:\d+: error: (.*)", checked.stdout))
    assert errors.keys() == {"wrong_key", "wrong_run", "wrong_column"}, checked.stdout + checked.stderr
    assert 'has no key "mean_prise"' in errors["wrong_key"]
    assert "Invalid index type" in errors["wrong_run"]
    assert 'has no key "change_kw"' in errors["wrong_column"]
