"""What was stored in each released format must open, whole, for ever. Add a folder for a new format; change none."""

import shutil
from pathlib import Path

import pytest

from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.persistence.workspace import Workspace
from ldes_model.inputs.scenario_file import read_toml, with_technologies


def test_format_1(home):
    shutil.copytree(Path(__file__).with_name("1"), home)
    workspace = Workspace(home)
    (pin,) = ScenarioCollection(workspace).pins()
    assert (pin.name, pin.request.scenario.stores[0].capex_per_kwh) == ("Kept", 8)
    assert workspace.request(with_technologies(read_toml(home / "scenario.toml"))) == pin.request
    assert workspace.datasets.load(workspace.datasets.named("synthetic steps")).demand_mw.sum() == 1_890_600
    assert pin.record.result()["runs"]["eom_voll"]["total_cost"] == pytest.approx(30_855_869)
