import json

import pandas as pd
import pytest

from tests.helpers import SMALL_FLAGS, run_cli

TABLE = """Plant,Type,Build,Zone,Ramp rate
Peaker,OCGT,400000,north,5
Sunny,Solar PV,600000,north,0
Far,OCGT,1,south,5
"""
ANSWERS = (
    *("--map", "Build=capex_per_kw:EUR/MW", "--exchange-rate", "EUR=1.25", "--leave-out", "Ramp rate"),
    *("--rows", "Zone=north", "--series", "Sunny=solar", "--set", "Peaker.variable_cost=90"),
)


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "ours.csv"
    path.write_text(TABLE)
    return path


@pytest.mark.integration
def test_solve_takes_a_table_and_its_answers(capsys, table):
    flags = ("--technologies", table, *ANSWERS, "--reference", "Peaker", "--run", "eom_voll", "--json")
    ran = run_cli(capsys, "solve", *SMALL_FLAGS, *flags)
    settings = json.loads(ran.out)["settings"]
    read = [
        (each["name"], each["capex_per_kw"], each["variable_cost"], each["series"]) for each in settings["generators"]
    ]
    assert read == [("Peaker", 500, 90, ""), ("Sunny", 750, 0, "solar")]
    assert settings["stores"] == []
    assert "Defaults, for 'Peaker': fixed O&M 0 $/kW a year, lifetime 30 years" in ran.err


@pytest.mark.integration
def test_dispatch_can_keep_the_scenarios_technologies(capsys, table, tmp_path):
    flags = ("--technologies", table, *ANSWERS, "--keep-technologies", "--run", "eom_voll")
    assert run_cli(capsys, "dispatch", *SMALL_FLAGS, *flags, "--out", tmp_path / "run.csv").code == 0
    columns = " ".join(pd.read_csv(tmp_path / "run.csv").columns)
    assert "Sunny" in columns
    assert "ldes" in columns


@pytest.mark.parametrize("command", ["solve", "sweep", "dispatch"])
@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ((), "not recognised: 'Build'"),
        (ANSWERS, "Name one with --reference: Peaker."),
        (("--set", "Peaker=3"), "Write --set as NAME.FIELD=VALUE"),
        (("--technologies", "absent.csv"), "absent.csv cannot be opened"),
    ],
)
def test_what_is_missing_is_named(capsys, table, command, flags, cause):
    ran = run_cli(capsys, command, "--technologies", table, *flags)
    assert ran.code == 2
    assert cause in ran.err


def test_an_answer_without_a_table_is_refused(capsys):
    assert "needs --technologies FILE" in run_cli(capsys, "solve", "--group-by", "Zone").err
