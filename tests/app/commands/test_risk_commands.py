"""Risk aversion and the contract, from the command line."""

import pandas as pd
import pytest

from tests.helpers import run_cli

pytestmark = pytest.mark.integration

TINY = ("--years", "1-4", "--steps", "40", "--contract", "cap_and_floor")


def test_solve_prints_each_kind_of_investor(capsys):
    printed = run_cli(capsys, "solve", *TINY, "--risk-aversion", "0.3").out
    assert [printed.count(f"\n{word} ") for word in ("Risk-neutral", "Risk-averse", "With contract")] == [3, 3, 3]
    words = " ".join(printed.split())
    assert "a horizon of 1 year" in words and "--risk-years 5 and 25" in words
    assert "Would anyone sign?" in words and "This contract is imposed" in words


@pytest.mark.slow
def test_a_sweep_over_aversion_and_the_floor(capsys, tmp_path):
    out = tmp_path / "sweep.csv"
    run_cli(
        capsys, "sweep", *TINY, "--risk-aversion", "0,0.3", "--floor-return", "2,5", "--workers", "1", "--out", str(out)
    )
    table = pd.read_csv(out).query("run == 'eom_voll'").set_index(["risk_aversion", "floor_return", "investors"])
    cost = table["total_cost"].sort_index()
    assert len(cost) == 12
    assert cost[0, 2, "averse"] == pytest.approx(cost[0, 2, "neutral"])
    assert cost[0.3, 2, "averse"] == cost[0.3, 5, "averse"] > cost[0.3, 2, "neutral"]
    assert table["contract_cost"].notna().sum() == 4
