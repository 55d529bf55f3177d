"""What was stored in each released format must open, whole, for ever. Add a folder for a new format; change none."""

import shutil
from pathlib import Path

import pytest

from ldes_dash.store.collection import Collection
from ldes_dash.store.store import Store
from ldes_model.inputs.scenario_file import read_toml, with_technologies


def test_format_1(home):
    shutil.copytree(Path(__file__).with_name("1"), home)
    store = Store(home)
    (pin,) = Collection(store).pins()
    assert (pin.name, pin.request.scenario.stores[0].capex_per_kwh) == ("Kept", 8)
    assert store.request(with_technologies(read_toml(home / "scenario.toml"))) == pin.request
    assert store.datasets.load(store.datasets.named("synthetic steps")).demand_mw.sum() == 1_890_600
    assert pin.record.result()["runs"]["eom_voll"]["total_cost"] == pytest.approx(30_855_869)
