"""Risk-averse equilibria on the real weather, against an independent solution."""

import json

import pytest

from ldes_model import Scenario, read_weather, run_study
from ldes_model.inputs.scenario_file import read_toml, with_technologies


def test_twenty_years_with_renewables_hedged(real_data):
    folder = real_data.parent / "reference"
    scenario = Scenario(**with_technologies(read_toml(str(folder / "risk.toml"))))
    result = run_study(scenario, read_weather(real_data / "gb-1980-2019.csv.gz"))
    for group, runs in json.loads((folder / "risk.json").read_text())["risk"].items():
        for design, theirs in runs.items():
            for field in ("capacity_mw", "energy_mwh", "carbon_price"):
                assert result["risk"][group][design][field] == pytest.approx(theirs[field], rel=0.015, abs=0.3)
    assert not any(row["would_sign"] for row in result["tables"]["contract_offer"])
    # Here the floor gives a longer store a second peak of worth, and the result must say so.
    assert result["risk"]["runs_with_contract"]["eom_pc"]["risk_certificate"]["entry_apart"] > 1e-3
    assert any("100 hours with a contract of its own" in note for note in result["notes"])


@pytest.mark.parametrize(
    ("goal", "group", "design", "sizes"),
    [
        ("risk_eom_voll", "runs", "eom_voll", (27.6, 40.9, 6553)),
        ("risk_eom_pc", "runs", "eom_pc", (23.1, 40.3, 6461)),
        ("risk_e_cm", "runs", "e_cm", (28.1, 41.0, 6683)),
        ("contract_e_cm", "runs_with_contract", "e_cm", (28.6, 39.3, 6330)),
    ],
)
def test_forty_years_at_full_size(real_study, goal, group, design, sizes):
    run = real_study("1", goal, risk_aversion=0.5, contract="cap_and_floor")["risk"][group][design]
    ours = run["capacity_mw"]["ccgt"], run["capacity_mw"]["ldes"], run["energy_mwh"]["ldes"]
    assert ours == pytest.approx(sizes, rel=0.005)
