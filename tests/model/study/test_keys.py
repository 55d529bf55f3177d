import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ldes_model import Generator, Scenario, Storage
from ldes_model.study import stages
from ldes_model.study.keys import stage_key
from ldes_model.study.stages import STAGES, model_version
from tests.helpers import correct

ROOT = Path(__file__).parents[3]
FROM_THE_MARKET = {
    "foresight_credits",
    "look_aheads",
    "dispatch",
    *(f"{kind}e_cm" for kind in ("", "risk_", "contract_", "water_", "foresight_", "adequacy_", "lole_")),
}


def keys_of(scenario):
    return {name: stage_key(stage, scenario, "weather") for name, stage in STAGES.items()}


def unchanged(before, after):
    return {name for name in before if before[name] == after[name]}


@pytest.mark.parametrize(
    ("change", "kept"),
    [
        ({"credit_scale": 1.2}, set(STAGES) - FROM_THE_MARKET),
        (
            {"price_cap": 3000},
            {"intervals", "baseline", "voll_search", "water_eom_voll", "adequacy_installed", "adequacy_best_mix"},
        ),
        ({"voll": 30_000}, {"intervals", "adequacy_installed"}),
        ({"ei": 5}, {"intervals", "adequacy_installed"}),
        ({"stores": [{"name": "battery"}, {"name": "ldes", "wacc": 0.05}]}, {"intervals"}),
        ({"generators": [{"name": "ccgt"}, {"name": "wind"}]}, set()),
        ({"steps": 100}, {"adequacy_installed"}),
        ({"peak_basis": "mean_annual"}, set()),
        ({"outage_seed": 1, "outage_draws": 2}, set(STAGES)),  # no generator here has sampled outages
        ({"derating": "4:0.5"}, set(STAGES)),
    ],
)
def test_a_setting_changes_only_the_keys_downstream_of_it(change, kept):
    assert unchanged(keys_of(Scenario()), keys_of(Scenario(**change))) == kept


def test_a_correction_changes_only_the_keys_downstream_of_it(monkeypatch):
    before = keys_of(Scenario())
    version = model_version()
    correct(monkeypatch, stages.curves)
    assert unchanged(before, keys_of(Scenario())) == set(STAGES) - {"curves", *FROM_THE_MARKET}
    assert model_version() == version + 1


def test_every_setting_is_part_of_some_key():
    # A preset only supplies values, and `contract` only says which stages there are.
    assert set(Scenario.model_fields) - {"preset", "contract"} <= {
        name for stage in STAGES.values() for name in stage.settings
    }


PRINT_KEYS = """
from ldes_dash.persistence import format_1
from ldes_dash.persistence.request import Request
from ldes_model import Scenario
from ldes_model.inputs.synthetic import SYNTHETIC

print("tax" in Scenario.model_fields)
for settings in ({}, {"ei": 5, "stores": [{"name": "ldes", "wacc": 0.05}, {"name": "iron-air"}]}):
    request = Request(SYNTHETIC, Scenario(**settings))
    print(request.id, request.stage_keys, request.query(), format_1.record_of(request, dict).keys)
"""


def test_adding_a_setting_with_a_default_changes_no_key_and_no_id(tmp_path):
    """On a copy of the source, edited as a developer would."""
    for package in (ROOT / "ldes_dash", ROOT / "model/ldes_model"):
        shutil.copytree(package, tmp_path / package.name, ignore=shutil.ignore_patterns("__pycache__"))

    def printed():
        ran = subprocess.run([sys.executable, "-B", "-c", PRINT_KEYS], cwd=tmp_path, capture_output=True, text=True)
        assert ran.returncode == 0, ran.stderr
        return ran.stdout.splitlines()

    def insert(file, before, text):
        path = tmp_path / "ldes_model" / file
        source = path.read_text(encoding="utf-8")
        assert source.count(before) == 1
        path.write_text(source.replace(before, text + before), encoding="utf-8")

    before = printed()
    insert(
        "inputs/scenario_fields.py", "    ei: Annotated", '    tax: Annotated[float, Number("Tax", "", 0, 1)] = 0.2\n'
    )
    insert(
        "inputs/technologies.py", "    wacc: Annotated", '    aid: Annotated[float, Number("Aid", "", 0, 1)] = 0.1\n'
    )
    insert("study/stages.py", '"flexible_mw", ', '"tax", ')
    after = printed()
    assert (before[0], after[0]) == ("False", "True")
    assert after[1:] == before[1:]


def test_no_default_ever_changes():
    """Keys leave defaults out, so a changed one would find the old one's results. Add new settings to the file."""
    frozen = json.loads(Path(__file__).with_name("defaults.json").read_text())
    scenario = Scenario().plain_values()
    for kind, field in ((Generator, "generators"), (Storage, "stores")):
        defaults = {name: each.default for name, each in kind.model_fields.items() if not each.is_required()}
        assert defaults == frozen[kind.__name__]
        assert [defaults | each for each in frozen["Scenario"][field]] == scenario[field]
        scenario[field] = frozen["Scenario"][field]
    assert scenario == frozen["Scenario"]
